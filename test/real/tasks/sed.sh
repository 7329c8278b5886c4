sed -n '/timber/s/^\(..\)\(..\):\([^:]*\).*/\3 on \2.\1/p' $IN/ledger
sed -e '/^$/,$d' -e 'y/aeiou/AEIOU/' -e '2i\
inserted' $IN/prose
sed -n '1!G;h;$p' $IN/ledger | sed 3q
echo 1234567890, | sed -e ':again' -e 's/\([0-9]\)\([0-9][0-9][0-9],\)/\1,\2/' -e 't again'
