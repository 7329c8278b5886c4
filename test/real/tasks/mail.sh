test -d /usr/spool || mkdir /usr/spool
test -d /usr/spool/mail || mkdir /usr/spool/mail
rm -f /usr/spool/mail/root
mail -s timber root <$IN/ledger
# A process in the background delivers it.
for try in 1 2 3 4 5 6 7 8 9; do grep Adair /usr/spool/mail/root >/dev/null 2>&1 || sleep 2; done
sleep 2
egrep '^(To|Subject|0[0-9]*):' /usr/spool/mail/root
(echo 's 1 saved'; echo x) | mail >/dev/null
grep -c Okafor saved
