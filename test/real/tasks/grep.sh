grep -n 'l[ai].*house' $IN/prose
grep -c -v '^$' $IN/prose
egrep '(Ito|Silva):(paint|nails)+' $IN/ledger
fgrep -x '0119:Okafor:glue:3:2.10' $IN/ledger
grep absent $IN/prose; echo status $?
