cat $IN/prose $IN/numbers.c $IN/family.c $IN/prose >text; cp text kept
pack text >/dev/null; sum text.z
pcat text | cmp - kept && echo same
unpack text >/dev/null; cmp text kept && echo restored
