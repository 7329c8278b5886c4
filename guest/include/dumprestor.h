/* The records of a dump tape, and of /etc/ddate. */
#ifndef _DUMPRESTOR_H
#define _DUMPRESTOR_H

#include <sys/ino.h>
#include <sys/param.h>

#define NTREC 10
#define MLEN 16
#define MSIZ 4096
#define MAGIC ((int)60011)
#define CHECKSUM 18910

/* c_type */
#define TS_TAPE 1
#define TS_INODE 2
#define TS_BITS 3
#define TS_ADDR 4
#define TS_END 5
#define TS_CLRI 6

struct spcl {
	int c_type;
	time_t c_date, c_ddate;
	int c_volume;
	daddr_t c_tapea;
	ino_t c_inumber;
	int c_magic, c_checksum;
	struct dinode c_dinode;
	int c_count;
	char c_addr[BSIZE];
};

struct idates {
	char id_name[16], id_incno;
	time_t id_ddate;
};

#endif
