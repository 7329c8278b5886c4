/* The commands of proctl. */
#ifndef _SYS_PROCTL_H
#define _SYS_PROCTL_H

#define PRHUGEX 1
#define PRNORMEX 2

#endif
