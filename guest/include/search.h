/* Searches of tables, of a hash table and of trees. */
#ifndef _SEARCH_H
#define _SEARCH_H

typedef struct entry { char *key, *data; } ENTRY;
typedef enum { FIND, ENTER } ACTION;
typedef enum { preorder, postorder, endorder, leaf } VISIT;

extern char *bsearch(), *lsearch(), *lfind(), *tsearch(), *tfind(), *tdelete();
extern ENTRY *hsearch();

#endif
