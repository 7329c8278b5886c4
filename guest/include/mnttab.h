/* A record of /etc/mnttab. */
#ifndef _MNTTAB_H
#define _MNTTAB_H

#include <stdio.h>
#include <sys/types.h>

struct mnttab {
	char mt_dev[LFNMAX], mt_filsys[LPNMAX];
	short mt_ro_flg;
	time_t mt_time;
};

#define ISMNTFREE(record) (!(record)->mt_dev[0])
#define NMOUNT 32
#define MDMNTTAB 0644
#define PNMNTTAB "/etc/mnttab"
#define PNMNTLCK "/etc/mntlock"
#define PNMNTTMP "/tmp/mntXXXXXX"

#endif
