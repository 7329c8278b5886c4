/* The commands of uadmin, and their functions. */
#ifndef _SYS_UADMIN_H
#define _SYS_UADMIN_H

#define A_REBOOT 1
#define A_SHUTDOWN 2
#define A_REMOUNT 4
#define AD_HALT 0
#define AD_BOOT 1
#define AD_IBOOT 2

#endif
