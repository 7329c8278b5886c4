cp $IN/prose text
ed text <<'END'
/recieve/s//receive/p
g/shop/s/shop/store/g
1,2m$
$a
The end.
.
/^$/d
1ka
'a,'a+1j
w
1,$p
q
END
