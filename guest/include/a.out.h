/* The header of an x.out program, and the lists that nlist and xlist fill in. */
#ifndef _A_OUT_H
#define _A_OUT_H

#define X_MAGIC 0x0206

struct xexec {
	unsigned short x_magic, x_ext;
	long x_text, x_data, x_bss, x_syms, x_reloc, x_entry;
	char x_cpu, x_relsym;
	unsigned short x_renv;
};

struct nlist {
	char n_name[8];
	int n_type;
	unsigned n_value;
};

struct xlist {
	unsigned short xl_type, xl_seg;
	long xl_value;
	char *xl_name;
};

#endif
