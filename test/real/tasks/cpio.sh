mkdir from from/deep to passed
cp $IN/ledger from; cp $IN/prose from/deep
find from -print | sort | cpio -oc >all.cpio
cpio -ict <all.cpio
(cd to; cpio -icd <../all.cpio)
find from -print | cpio -pdl passed
find to passed -type f -print | sort | xargs sum
