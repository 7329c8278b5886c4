cat $IN/ledger $IN/prose $IN/*.c >text; cat text text text >kept; cp kept text
compress text; sum text.Z
zcat text.Z | cmp - kept && echo same
compress -b 12 <kept | sum
uuencode text.Z copy.Z >letter; uudecode letter; uncompress copy.Z; cmp copy kept && echo restored
