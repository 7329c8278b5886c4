m4 <<'END'
define(`power', `ifelse($2, 0, 1, `eval($1 * power($1, decr($2)))')')dnl
define(`decr', `eval($1 - 1)')dnl
divert(1)held back
divert(0)power(3, 9) len(lighthouse) substr(lighthouse, 5) translit(ferry, fr, mn)
syscmd(echo from a shell >note)include(note)dnl
END
