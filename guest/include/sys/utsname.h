/* What uname reports, which depends on how the program is marked. */
#ifndef _SYS_UTSNAME_H
#define _SYS_UTSNAME_H

#define SYS_NMLN 9

struct utsname {
	char sysname[SYS_NMLN], nodename[SYS_NMLN], release[SYS_NMLN], version[SYS_NMLN];
#ifdef M_SYSV
	char machine[SYS_NMLN], reserved[15];
#endif
	unsigned short sysorigin, sysoem;
	long sysserial;
};

#endif
