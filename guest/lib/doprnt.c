/* What programs called before there was a vfprintf. */
_doprnt(format, list, stream)
char *format, *list, *stream;
{
	return vfprintf(stream, format, list);
}
