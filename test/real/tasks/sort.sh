sort -t: +2 -3 +3nr $IN/ledger
tr -cs '[A-Z][a-z]' '[\012*]' <$IN/prose | sort -f | uniq -c >counts
sort +0nr +1 counts | sed 5q
# More than fits in memory, so that it merges temporary files.
cp $IN/ledger many
for digit in 7 2 9 4 1 8 3 6; do sed "s/./$digit&/" many >more; cat more >>many; done
sum many; sort -o many many; sum many
sort -c many; echo status $?
