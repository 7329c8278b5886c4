/* The headers of x.out programs and of the older a.out and b.out, and the lists that nlist and xlist fill in. */
#ifndef _A_OUT_H
#define _A_OUT_H

#define X_MAGIC 0x0206
#define ARCMAGIC 0xff65

struct xexec {
	unsigned short x_magic, x_ext;
	long x_text, x_data, x_bss, x_syms, x_reloc, x_entry;
	char x_cpu, x_relsym;
	unsigned short x_renv;
};

/* x_cpu */
#define XC_NONE 0
#define XC_PDP11 1
#define XC_23 2
#define XC_Z8K 3
#define XC_8086 4
#define XC_68K 5
#define XC_Z80 6
#define XC_VAX 7
#define XC_16032 8
#define XC_286 9
#define XC_386 10
#define XC_186 11
#define XC_CPU 0x3f
#define XC_WSWAP 0x40
#define XC_BSWAP 0x80

/* x_relsym: the form of the symbols, then of the relocation. */
#define XR_SXOUT 0
#define XR_SBOUT 1
#define XR_SAOUT 2
#define XR_S86REL 3
#define XR_S86ABS 4
#define XR_SUCBVAX 5
#define XR_S286ABS 6
#define XR_S286REL 7
#define XR_SXSEG 8
#define XR_SYM 0x0f
#define XR_RXOUT 0
#define XR_RXEXEC 0x10
#define XR_RBOUT 0x20
#define XR_RAOUT 0x30
#define XR_R86REL 0x40
#define XR_R86ABS 0x50
#define XR_R286ABS 0x60
#define XR_R286REL 0x70
#define XR_REL 0xf0

/* x_renv */
#define XE_EXEC 0x1
#define XE_SEP 0x2
#define XE_PURE 0x4
#define XE_FS 0x8
#define XE_OVER 0x10
#define XE_LDATA 0x20
#define XE_LTEXT 0x40
#define XE_FPH 0x80
#define XE_HDATA 0x100
#define XE_ITER 0x200
#define XE_ABS 0x400
#define XE_SEG 0x800
#define XE_V2 0x4000
#define XE_V3 0x8000
#define XE_VERS 0xc000

#define XEXTPOS(h) ((long)sizeof(struct xexec))
#define XTEXTPOS(h) (XEXTPOS(h) + (h)->x_ext)
#define XDATAPOS(h) (XTEXTPOS(h) + (h)->x_text)
#define XSYMPOS(h) (XDATAPOS(h) + (h)->x_data)
#define XRELPOS(h) (XSYMPOS(h) + (h)->x_syms)
#define XENDPOS(h) (XRELPOS(h) + (h)->x_reloc)
#define XRTEXTPOS(h, e) XRELPOS(h)
#define XRDATAPOS(h, e) (XRELPOS(h) + (e)->xe_trsize)

/* It follows the header, and has x_ext bytes. */
struct xext {
	long xe_trsize, xe_drsize, xe_tbase, xe_dbase, xe_stksize, xe_segpos, xe_segsize, xe_mdtpos, xe_mdtsize;
	char xe_mdttype, xe_pagesize, xe_ostype, xe_osvers;
	unsigned short xe_eseg, xe_sres;
};

#define XE_MDTNONE 0
#define XE_MDT286 1
#define XE_OSNONE 0
#define XE_OSXENIX 1
#define XE_OSRMX 2
#define XE_OSCCPM 3
#define XE_OSXV3 1

/* An entry of the table of segments. */
struct xseg {
	unsigned short xs_type, xs_attr, xs_seg, xs_sres;
	long xs_filpos, xs_psize, xs_vsize, xs_rbase, xs_lres, xs_lres2;
};

#define XS_TNULL 0
#define XS_TTEXT 1
#define XS_TDATA 2
#define XS_TSYMS 3
#define XS_TREL 4
#define XS_TI64 64
#define XS_TI65 65
#define XS_TI66 66
#define XS_TI67 67
#define XS_TIDBG 68
#define XS_AITER 0x1
#define XS_AHUGE 0x2
#define XS_ABSS 0x4
#define XS_APURE 0x8
#define XS_AEDOWN 0x10
#define XS_AMASK 0x7fff
#define XS_AMEM 0x8000
#define XS_SXSEG 1

/* A run of repeated data. */
struct xiter {
	long xi_size, xi_rep, xi_offset;
};

struct aexec {
	unsigned short xa_magic, xa_text, xa_data, xa_bss, xa_syms, xa_entry, xa_unused, xa_flag;
};

#define OMAGIC 0405
#define FMAGIC 0407
#define NMAGIC 0410
#define IMAGIC 0411
#define ZMAGIC 0413
#define A_MAGIC1 0407
#define A_MAGIC2 0410
#define A_MAGIC3 0411
#define A_MAGIC4 0405
#define Z_MAGIC1 0xe807
#define Z_MAGIC2 0xe808
#define Z_MAGIC3 0xe809
#define Z_MAGIC4 0xe805

/* xa_flag is set when there is no relocation. */
#define ATEXTPOS(h) ((long)sizeof(struct aexec))
#define ADATAPOS(h) (ATEXTPOS(h) + (h)->xa_text)
#define ARTEXTPOS(h) (ADATAPOS(h) + (h)->xa_data)
#define ARDATAPOS(h) (ARTEXTPOS(h) + (h)->xa_text * !(h)->xa_flag)
#define ASYMPOS(h) (ARDATAPOS(h) + (h)->xa_data * !(h)->xa_flag)
#define AENDPOS(h) (ASYMPOS(h) + (h)->xa_syms)

struct bexec {
	long xb_magic, xb_text, xb_data, xb_bss, xb_syms, xb_trsize, xb_drsize, xb_entry;
};

#define BTEXTPOS(h) ((long)sizeof(struct bexec))
#define BDATAPOS(h) (BTEXTPOS(h) + (h)->xb_text)
#define BSYMPOS(h) (BDATAPOS(h) + (h)->xb_data)
#define BRTEXTPOS(h) (BSYMPOS(h) + (h)->xb_syms)
#define BRDATAPOS(h) (BRTEXTPOS(h) + (h)->xb_trsize)
#define BENDPOS(h) (BRDATAPOS(h) + (h)->xb_drsize)

/* For files from a machine with another order of bytes or words. */
#define SBSWAP(n) ((n) << 8 & 0xff00 | (n) >> 8 & 0xff)
#define LBSWAP(n) (((long)(n) & 0xff00ffL) << 8 | (long)(n) >> 8 & 0xff00ffL)
#define LWSWAP(n) ((long)(n) << 16 | (long)(n) >> 16 & 0xffffL)
#define STRUCTOFF(tag, member) ((int)&((struct tag *)0)->member)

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
