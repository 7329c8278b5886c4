dc <<'END'
2 200 ^ p
40 k 2 v p
0 k [d 1 - d 1 <f *] sf 30 lf x p
16 o 48879 p
END
