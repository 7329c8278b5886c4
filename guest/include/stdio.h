/* Buffered input and output. */
#ifndef _STDIO_H
#define _STDIO_H

#ifndef NULL
#define NULL 0
#endif
#define EOF (-1)
#define BUFSIZ 512
#define _NFILE 20
#define L_ctermid 9
#define L_cuserid 9
#define L_tmpnam 19
#define P_tmpdir "/usr/tmp/"
#define LFNMAX 15
#define LPNMAX 128

struct _iobuf {
	char *_ptr;
	int _cnt;
	char *_base;
	char _flag, _file;
};

#define FILE struct _iobuf

#define _IOREAD 01
#define _IOWRT 02
#define _IONBF 04
#define _IOMYBUF 010
#define _IOEOF 020
#define _IOERR 040
#define _IOSTRG 0100
#define _IORW 0200

extern FILE _iob[_NFILE];

#define stdin (_iob + 0)
#define stdout (_iob + 1)
#define stderr (_iob + 2)

#define getc(f) ((f)->_cnt > 0 ? ((f)->_cnt--, *(f)->_ptr++ & 0xff) : _filbuf(f))
#define putc(c, f) ((f)->_cnt > 0 ? ((f)->_cnt--, (*(f)->_ptr++ = (c)) & 0xff) : _flsbuf((int)(c), f))
#define getchar() getc(stdin)
#define putchar(c) putc(c, stdout)
#define feof(f) (!!((f)->_flag & _IOEOF))
#define ferror(f) (!!((f)->_flag & _IOERR))
#define fileno(f) ((f)->_file)

extern FILE *fopen(), *freopen(), *fdopen(), *popen(), *tmpfile();
extern char *gets(), *fgets(), *ctermid(), *cuserid(), *tmpnam(), *tempnam();
extern long ftell();

#endif
