# yacc, lex and cc together.
yacc $IN/sums.y && lex $IN/sums.l && cc -o sums y.tab.c
./sums <<END
2 + 3 * (10 - 4)
1 + + 2
-100 / 7
END
