/* Changes a bit-field in a unit of `size` bytes, for src/toolchain/rewrite/bit-fields.ts. */
long _bits(unit, size, shift, width, operator, operand)
char *unit;
long operand;
{
	unsigned long whole = 0, mask = ~(unsigned long)0 >> 32 - width;
	long before, after;
	int i;

	for (i = 0; i < size; i++)
		((char *)&whole)[i] = unit[i];
	after = before = whole >> shift & mask;
	switch (operator) {
	case '=': after = operand; break;
	case 'p':
	case '+': after += operand; break;
	case '-': after -= operand; break;
	case '*': after *= operand; break;
	case '/': after /= operand; break;
	case '%': after %= operand; break;
	case '&': after &= operand; break;
	case '|': after |= operand; break;
	case '^': after ^= operand; break;
	case '<': after <<= (int)operand; break;
	case '>': after >>= (int)operand; break;
	}
	after &= mask;
	whole = whole & ~(mask << shift) | after << shift;
	for (i = 0; i < size; i++)
		unit[i] = ((char *)&whole)[i];
	return operator == 'p' ? before : after;
}
