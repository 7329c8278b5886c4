mkdir a a/b a/b/c
cp $IN/ledger a/one.txt; cp $IN/numbers.c a/b; >a/b/c/empty.txt; ln a/one.txt a/b/two
chmod 600 a/b/numbers.c
find a -name '*.txt' -print | sort
find a -type d -print | sort
find a -type f \( -links 2 -o -perm 600 \) -print | sort
find a -type f -size 0 -exec echo empty {} \;
