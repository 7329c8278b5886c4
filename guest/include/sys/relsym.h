/* Symbols and relocation, in x.out, a.out and b.out files. */
#ifndef _SYS_RELSYM_H
#define _SYS_RELSYM_H

/* In an x.out file, the name follows. */
struct sym {
	unsigned short s_type, s_seg;
	long s_value;
};

#define S_UNDEF 0
#define S_ABS 1
#define S_TEXT 2
#define S_DATA 3
#define S_BSS 4
#define S_COMM 5
#define S_REG 6
#define S_COMB 7
#define S_SEG 8
#define S_FN 0x1f
#define S_TYPE 0x1f
#define S_EXTERN 0x20
#define SYMLENGTH 50
#define FWIDTH 8
#define FORMAT "%08lx"

struct reloc {
	unsigned short r_desc, r_symbol;
	long r_pos;
};

#define RD_DISP 0x800
#define RD_BYTE 0
#define RD_WORD 0x1000
#define RD_LONG 0x2000
#define RD_SIZE 0x3000
#define RD_TEXT 0
#define RD_DATA 0x4000
#define RD_BSS 0x8000
#define RD_EXT 0xc000
#define RD_SEG 0xc000

struct xreloc {
	long xr_cmd;
};

#define XR_OFFS 0x3fffffffL
#define XR_LONG 0x40000000L
#define XR_CODE 0x80000000L

struct asym {
	char sa_name[8];
	unsigned short sa_type, sa_value;
};

#define N_UNDF 0
#define N_ABS 1
#define N_TEXT 2
#define N_DATA 3
#define N_BSS 4
#define N_REG 0x14
#define N_FN 0x1f
#define N_TYPE 0x1f
#define N_EXT 0x20

struct bsym {
	char sb_type;
	long sb_value;
};

#define RD_BTEXT 0
#define RD_BDATA 1
#define RD_BBSS 2
#define RD_BEXT 3
#define RD_BSEG 3
#define RD_BBYTE 0
#define RD_BWORD 4
#define RD_BLONG 8
#define RD_BSIZE 12
#define RD_BDISP 16

#endif
