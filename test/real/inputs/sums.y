%{
#include <stdio.h>
%}
%token NUMBER
%left '+' '-'
%left '*' '/'
%right NEGATE
%%
lines	: | lines sum '\n'	{ printf("%d\n", $2); }
	| lines error '\n'	{ yyerrok; } ;
sum	: sum '+' sum	{ $$ = $1 + $3; }
	| sum '-' sum	{ $$ = $1 - $3; }
	| sum '*' sum	{ $$ = $1 * $3; }
	| sum '/' sum	{ $$ = $1 / $3; }
	| '-' sum %prec NEGATE	{ $$ = -$2; }
	| '(' sum ')'	{ $$ = $2; }
	| NUMBER ;
%%
#include "lex.yy.c"
yywrap() { return 1; }
yyerror() { printf("not a sum\n"); }
main() { return yyparse(); }
