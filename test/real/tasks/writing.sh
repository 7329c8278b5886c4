(echo '.B bold'; echo 'plain \fIwords\fR') | deroff -w
cut -d: -f2 $IN/ledger | paste -s -d, -
echo 'the island ferry' | ptx -f -w 40
