/* What ftw tells its function: a file, a directory, one that cannot be read, or a failed stat. */
#ifndef _FTW_H
#define _FTW_H

#define FTW_F 0
#define FTW_D 1
#define FTW_DNR 2
#define FTW_NS 3

#endif
