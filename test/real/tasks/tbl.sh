(echo .TS; echo 'tab(:);'; echo 'l l l n n.'; cat $IN/ledger; echo .TE) >table
tbl table >laid; sum laid
nroff laid | col -b | sed '/^$/d'
