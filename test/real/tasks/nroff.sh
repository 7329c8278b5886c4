cat >layout <<'END'
.pl 22
.ll 44
.de HD
.sp
.tl 'Ferry''page %'
.sp
..
.wh 0 HD
.nr n 6*7
.ce
Notice \nn
.sp
.in 4
END
nroff layout $IN/prose | col -b
(echo '.H 1 Crossing'; echo .P; cat $IN/prose) | nroff -mm | sum
