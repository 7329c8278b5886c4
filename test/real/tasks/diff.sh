cp $IN/ledger old
sed -e 2d -e 's/Ito/Itoh/' old >new
sed '$s/13.00/13.50/' old >other
diff old new; echo status $?
(diff -e old new; echo '1,$p') | ed - old | cmp - new && echo patched
diff3 new old other
sdiff -w 70 old new
bdiff old other
cmp -l old other
