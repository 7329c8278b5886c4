cp $IN/numbers.c $IN/family.c .
ctags numbers.c family.c; cat tags
echo 'f(a){if(a){return 1;}else{while(a)a--;}}' | cb
strings - numbers.c | sum
tsort <<END
wall roof floor wall ground floor
END
ratfor <<END | sum
for (i = 1; i < 9; i = i + 1) if (i > 4) call show(i) else next
END
spline -n 4 <<END
0 0 1 1 2 4 3 9
END
