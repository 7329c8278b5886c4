#include <malloc.h>
#include <search.h>

/* The key comes first, so that a pointer to a node is a pointer to its key. */
typedef struct node {
	char *key;
	struct node *left, *right;
} NODE;

/* The link that holds the key, or would. `*parent` becomes the node with that link, unless it is the root. */
static NODE **place(key, link, compare, parent)
char *key;
NODE **link, **parent;
int (*compare)();
{
	int order;

	while (*link && (order = (*compare)(key, (*link)->key)) != 0) {
		*parent = *link;
		link = order < 0 ? &(*link)->left : &(*link)->right;
	}
	return link;
}

char *tfind(key, root, compare)
char *key;
NODE **root;
int (*compare)();
{
	NODE *parent;

	return root ? (char *)*place(key, root, compare, &parent) : 0;
}

char *tsearch(key, root, compare)
char *key;
NODE **root;
int (*compare)();
{
	NODE *parent, **link;

	if (!root)
		return 0;
	link = place(key, root, compare, &parent);
	if (!*link && (*link = (NODE *)calloc(1, sizeof(NODE))))
		(*link)->key = key;
	return (char *)*link;
}

char *tdelete(key, root, compare)
char *key;
NODE **root;
int (*compare)();
{
	NODE *parent, *gone, *heir, **link, **next;

	if (!root)
		return 0;
	parent = *root;
	link = place(key, root, compare, &parent);
	if (!(gone = *link))
		return 0;
	if (gone->left && gone->right) {
		for (next = &gone->right; (*next)->left; next = &(*next)->left)
			;
		heir = *next;
		*next = heir->right;
		heir->left = gone->left;
		heir->right = gone->right;
	} else
		heir = gone->left ? gone->left : gone->right;
	*link = heir;
	free(gone);
	return (char *)parent;
}

static walk(node, visit, level)
NODE *node;
int (*visit)();
{
	if (!node)
		return;
	if (!node->left && !node->right) {
		(*visit)(node, leaf, level);
		return;
	}
	(*visit)(node, preorder, level);
	walk(node->left, visit, level + 1);
	(*visit)(node, postorder, level);
	walk(node->right, visit, level + 1);
	(*visit)(node, endorder, level);
}

twalk(root, visit)
NODE *root;
int (*visit)();
{
	walk(root, visit, 0);
}
