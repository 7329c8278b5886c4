# Pipes, here-documents, traps, backquotes, and the shell's own control flow.
trap 'echo leaving' 0
trap 'echo caught TERM' 15
kill -15 $$
for name in pear fig apple; do echo $name >$name.fruit; done
count=`ls *.fruit | wc -l`
set -- $count `cat \`ls [af]*\``
echo "$# words: $*"
sed 's/^/> /' <<END | sort -r
there are $1 files
the first holds `sed 1q apple.fruit`
END
cat <<'END'
$nothing is `expanded` here
END
n=1
while test $n -lt 200; do
	case $n in
	1 | 3) echo small $n ;;
	??) echo two digits $n ;;
	*) echo other $n ;;
	esac
	n=`expr $n \* 3`
done
(trap 'echo inner trap; exit 5' 0; exit 1)
echo status $?
sh -c 'kill -2 $$'
echo status $?
(echo behind >late) &
wait
word=`cat late`
echo $word ${unset-default} ${word+set}
echo one two | (read a b; echo $b $a)
test -f absent || echo absent && echo next
eval "v$n=computed"; echo $v243
umask 027; >private; ls -l private | sed 's/ .*//'
