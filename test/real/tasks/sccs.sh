LOGNAME=root; export LOGNAME
(echo '%Z%%M% %I%'; cat $IN/ledger) >first
admin -ifirst s.ledger
get -e s.ledger
sed -e /glue/d -e s/Ito/Itoh/ ledger >changed; cp changed ledger
delta -y'spell a name' s.ledger
get -s s.ledger; what ledger; grep -c Itoh ledger
get -s -p -r1.1 s.ledger | grep glue
prs -e -r1.2 -d':I: :Li:/:Ld:/:Lu:' s.ledger
val s.ledger; echo status $?
rmdel -r1.2 s.ledger; get -s -p s.ledger | sed -n "1s/^....//p"
