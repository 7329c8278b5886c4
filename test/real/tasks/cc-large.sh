cp $IN/numbers.c $IN/family.c .
cc -Ml -O -o numbers numbers.c -lm && ./numbers 1.75; echo status $?
cc -Ml -i -o family family.c && ./family
sum numbers family
