cp $IN/numbers.c $IN/family.c .
cc -Mm -O -o numbers numbers.c -lm && ./numbers 1.75; echo status $?
cc -Mm -i -o family family.c && ./family
sum numbers family
