/* The record that acct writes for each process that ends. */
#ifndef _SYS_ACCT_H
#define _SYS_ACCT_H

#include <sys/types.h>

/* Thirteen bits of fraction under three of exponent, in base 8. */
#ifndef comp_t
typedef ushort comp_t;
#endif

struct acct {
	char ac_flag, ac_stat;
	ushort ac_uid, ac_gid;
	dev_t ac_tty;
	time_t ac_btime;
	comp_t ac_utime, ac_stime, ac_etime, ac_mem, ac_io, ac_rw;
	char ac_comm[8];
};

#define AFORK 1
#define ASU 2
#define ACCTF 0300

#endif
