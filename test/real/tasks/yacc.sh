yacc -v $IN/sums.y; sum y.tab.c y.output
