#include <math.h>
#include <stdio.h>

main()
{
	printf("hello, %.3f\n", sqrt(2.0));
	return 0;
}
