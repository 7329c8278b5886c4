/* Ends the program if a condition is false, unless NDEBUG is defined. */
#include <stdio.h>

#undef assert
#undef _assert
#define _assert(condition) assert(condition)
#ifdef NDEBUG
#define assert(condition)
#else
#define assert(condition) \
	((condition) || (fprintf(stderr, "Assertion failed: file %s, line %d\n", __FILE__, __LINE__), exit(1), 0))
#endif
