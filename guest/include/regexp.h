/* ed's regular expressions. The program first defines INIT, GETC, PEEKC, UNGETC, RETURN and ERROR. */
#ifndef _REGEXP_H
#define _REGEXP_H

#define NBRA 9

char *loc1, *loc2, *locs, *braslist[NBRA], *braelist[NBRA];
int circf, nbra, nodelim, sed;

/* Only gathers the pattern, after a mark. The library checks it, and matches it in step and advance. */
char *compile(instring, expbuf, endbuf, delimiter)
char *instring, *expbuf, *endbuf;
{
	INIT
	char *_end = expbuf, *_class = 0;
	int _c = GETC(), _escaped = 0, _error;

	if (_c != delimiter && _c != '\n') {
		*_end++ = 1;
		if ((circf = _c == '^') != 0)
			_c = GETC();
	}
	for (; _c != '\n' && (_c != delimiter || _escaped || _class); _c = GETC()) {
		if (_c == 0) {
			ERROR(_class ? 49 : 36);
		}
		if (_end + 1 >= endbuf) {
			ERROR(50);
		}
		/* _class is where a bracket can first close the class. */
		if (!_class && !_escaped && _c == '[')
			_class = _end + 2;
		else if (_c == '^' && _class == _end + 1 && _end[-1] == '[')
			_class++;
		else if (_c == ']' && _end >= _class)
			_class = 0;
		_escaped = _c == '\\' && !_escaped && !_class;
		*_end++ = _c;
	}
	if (_c == '\n') {
		if (_class || _escaped || (sed && _end > expbuf)) {
			ERROR(_class ? 49 : 36);
		}
		UNGETC(_c);
		nodelim = 1;
	}
	if (_end > expbuf) {
		*_end++ = 0;
		if ((_error = _compile(expbuf)) != 0) {
			ERROR(_error);
		}
	} else if (*expbuf == 0 && !sed) {
		ERROR(41);
	}
	RETURN(_end);
}

#endif
