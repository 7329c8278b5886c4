echo 'int counter = 5; twice(n) { return 2 * n + counter; }' >twice.c
cat >main.c <<'END'
main() { printf("%d\n", twice(18)); }
END
cc -c twice.c
ar rc libtwice.a twice.o; ranlib libtwice.a; ar t libtwice.a
cc -o program main.c libtwice.a; ./program
nm program | egrep 'twice|counter'
size program
echo 'twice,4?i' | adb program -; echo
strip program; sum program; ./program
