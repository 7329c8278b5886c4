awk -F: '{ due[$2] += $4 * $5; all += $4 * $5 }
END { for (who in due) printf "%-8s %9.2f %5.1f%%\n", who, due[who], 100 * due[who] / all }' $IN/ledger | sort
awk '{ for (i = 1; i <= NF; i++) if (length($i) > 9) print NR, substr($i, 1, 5), index($i, "s") }' $IN/prose
echo 2 | awk '{ printf "%.10f %.10f %.10f %d\n", sqrt($1), log($1), exp($1), int(-7.9); print 1 / 3, 1e9 * $1 }'
awk -F: '$3 ~ /^(nails|glue)$/ { print $2 > "buyers" }' $IN/ledger; cat buyers
