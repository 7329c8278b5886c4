lex $IN/sums.l; sum lex.yy.c
