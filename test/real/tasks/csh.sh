cat >script <<'END'
set fruit = (pear fig apple)
@ n = $#fruit * 14
alias say 'echo said \!*'
foreach f ($fruit[2-])
	if ($f == apple) then
		say $f $n
	else
		echo {$f,x}.c `echo $f | tr '[a-z]' '[A-Z]'`
	endif
end
set path_name = /usr/src/main.c
echo $path_name:h $path_name:t $path_name:r
exit 3
END
csh -f script; echo status $?
