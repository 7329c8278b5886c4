/* An archive is ARMAG, and then each member after a header, at an even offset. */
#ifndef _AR_H
#define _AR_H

#define ARMAG 0xff65

struct ar_hdr {
	char ar_name[14];
	long ar_date;
	char ar_uid, ar_gid;
	short ar_mode;
	long ar_size;
};

#define ARHSIZE sizeof(struct ar_hdr)
#define ARBASE(header) (header)

#endif
