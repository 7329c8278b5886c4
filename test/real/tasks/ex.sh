cp $IN/ledger text
TERM=dumb ex - text <<'END'
g/nails/d
%s/:/ /g
1,3t$
2,4>
w
q
END
cat text
