/* An entry of /etc/group. */
#ifndef _GRP_H
#define _GRP_H

struct group {
	char *gr_name, *gr_passwd;
	int gr_gid;
	char **gr_mem;
};

extern struct group *getgrent(), *getgrgid(), *getgrnam();

#endif
