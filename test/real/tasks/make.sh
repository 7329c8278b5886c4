cat >makefile <<'END'
PARTS = a.up b.up
.SUFFIXES: .low .up
whole: $(PARTS)
	cat $(PARTS) >$@
	@echo newer: $?
.low.up:
	tr '[a-z]' '[A-Z]' <$< >$*.up
broken:
	@exit 3
END
echo first >a.low; echo second >b.low
touch 0101000084 a.low b.low
make; cat whole
make -q; echo status $?
touch 0101000083 b.up; touch 0601000084 a.up whole
make
make broken >/dev/null 2>&1; echo status $?
