cat >flawed.c <<'END'
half(n) long n; { int unused; if (n) return n / 2; return; }
main() { int unset; return half(unset, 2); }
END
lint flawed.c >report 2>&1
egrep -c 'unused|unset|half' report; sum <report
