/* Searches of tables. */
#ifndef _SEARCH_H
#define _SEARCH_H

extern char *bsearch(), *lsearch();

#endif
