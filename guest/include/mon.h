/* What monitor writes to mon.out: a header, a record for each function, and the histogram. */
#ifndef _MON_H
#define _MON_H

struct monhdr {
	int (*mh_lowpc)(), (*mh_highpc)();
	unsigned short mh_nfunc;
};

struct mon {
	long m_count;
	int (*m_proc)();
};

#endif
