sort -t: +1 -2 $IN/ledger >sales
cat >towns <<END
Brandt:Kiel
Ito:Kobe
Silva:Porto
END
join -t: -j1 2 -o 2.2 1.3 sales towns
sed 5q $IN/ledger >first; tail -7 $IN/ledger >last
comm -12 first last
head -2 last | nl
pr -t -2 -l5 -w60 $IN/ledger
split -4 $IN/ledger part; wc part*
csplit -s $IN/ledger /0202/ /0303/; wc -l xx*
