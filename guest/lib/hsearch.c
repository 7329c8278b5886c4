#include <malloc.h>
#include <search.h>

static ENTRY *table;
static unsigned slots;

hcreate(count)
unsigned count;
{
	/* Programs count on the room that XENIX adds: it rounds up to a power of two. */
	for (slots = 1; slots && slots < count; slots *= 2)
		;
	table = slots ? (ENTRY *)calloc(slots, sizeof(ENTRY)) : 0;
	return table != 0;
}

hdestroy()
{
	if (table)
		free(table);
	table = 0;
}

ENTRY *hsearch(item, action)
ENTRY item;
ACTION action;
{
	unsigned hash = 0, tries;
	char *at;
	ENTRY *slot;

	for (at = item.key; *at; at++)
		hash = hash * 31 + *at;
	for (tries = 0; table && tries < slots; tries++) {
		slot = table + (hash + tries) % slots;
		if (!slot->key && action == FIND)
			break;
		if (!slot->key)
			*slot = item;
		if (strcmp(slot->key, item.key) == 0)
			return slot;
	}
	return 0;
}
