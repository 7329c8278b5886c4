mkdir from from/deep to
cp $IN/ledger from; cp $IN/prose from/deep; ln from/ledger from/twin
chmod 600 from/ledger
tar cf all.tar from
tar tf all.tar | sort
(cd to; tar xf ../all.tar)
cmp from/deep/prose to/from/deep/prose && echo same
ls -l to/from/ledger | awk '{ print $1, $2, $5 }'
