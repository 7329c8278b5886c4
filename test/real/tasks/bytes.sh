dd if=$IN/ledger bs=16 skip=1 count=2 conv=ucase,swab 2>/dev/null | tee piece | od -c
dd if=piece conv=ebcdic 2>/dev/null | od -x
hd piece
sum $IN/prose; sum -r $IN/prose
basename /a/b/name.c .c; dirname /a/b/name.c
getopt ab: -a -b value rest
