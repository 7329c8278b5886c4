cp $IN/numbers.c $IN/family.c .
cc -Ms -O -o numbers numbers.c -lm && ./numbers 1.75; echo status $?
cc -Ms -i -o family family.c && ./family
sum numbers family
