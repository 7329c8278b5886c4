{
	for (i = 1; i < NF; i++) {
		letters += length($i)
		if ($i ~ /^ren/)
			seen[substr($i, 1, 5)]++
	}
	sum += $NF / 7
}
END {
	for (word in seen)
		kinds++
	printf "%d %.0f %.4f\n", kinds, letters, sum
}
