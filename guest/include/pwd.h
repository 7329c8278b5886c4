/* An entry of /etc/passwd. */
#ifndef _PWD_H
#define _PWD_H

struct passwd {
	char *pw_name, *pw_passwd;
	int pw_uid, pw_gid;
	char *pw_age, *pw_comment, *pw_gecos, *pw_dir, *pw_shell;
};

extern struct passwd *getpwent(), *getpwuid(), *getpwnam();

#endif
