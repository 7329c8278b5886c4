cat >formula <<'END'
.EQ
x sub 1 = {-b + sqrt {b sup 2 - 4ac}} over 2a
.EN
END
checkeq formula
eqn formula >set; sum set
troff -t set | sum
neqn formula | nroff | sum
