bc -l <<'END'
scale = 30
4 * a(1)
e(1)
l(10)
scale = 0
define g(a, b) {
	if (b == 0) return (a)
	return (g(b, a % b))
}
g(2 ^ 40 - 1, 2 ^ 24 - 1)
END
