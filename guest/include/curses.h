/* Windows on a terminal that termcap describes. */
#ifndef _CURSES_H
#define _CURSES_H

#include <sgtty.h>
#include <stdio.h>

#define bool char
#define reg register
#define TRUE 1
#define FALSE 0
#define OK 1
#define ERR 0

struct _win_st {
	short _cury, _curx, _maxy, _maxx, _begy, _begx, _flags;
	bool _clear, _leave, _scroll;
	char **_y;
	short *_firstch, *_lastch;
	struct _win_st *_nextp, *_orig;
};

#define WINDOW struct _win_st

#define _ENDLINE 01
#define _FULLWIN 02
#define _SCROLLWIN 04
#define _FLUSH 010
#define _STANDOUT 0200
#define _NOCHANGE (-1)

typedef struct sgttyb SGTTY;

extern WINDOW *stdscr, *curscr, *initscr(), *newwin(), *subwin();
extern int LINES, COLS, _tty_ch, _res_flg;
extern SGTTY _tty;
extern bool My_term, _echoit, _rawmode, _endwin, CA, GT, NONL, UPPERCASE;
extern char *Def_term, ttytype[], *_unctrl[], *getcap(), *longname();

/* The terminal's capabilities, under their termcap names. */
extern bool AM, BS, DA, DB, EO, IN, MI, MS, NC, OS, UL, XN;
#ifndef HZ
extern bool HZ;
#endif
extern char *AL, *BC, *BT, *CD, *CE, *CL, *CM, *CR, *DC, *DL, *DM, *DO, *ED, *EI, *HO, *IC, *IM, *IP;
extern char *LL, *MA, *ND, *NL, *SE, *SF, *SO, *SR, *TA, *TE, *TI, *UC, *UE, *UP, *US, *VB, *VE, *VS, PC;

#define clearok(w, on) ((w)->_clear = (on))
#define leaveok(w, on) ((w)->_leave = (on))
#define scrollok(w, on) ((w)->_scroll = (on))
#define flushok(w, on) ((on) ? ((w)->_flags |= _FLUSH) : ((w)->_flags &= ~_FLUSH))
#define VOID(value) (value)
#define getyx(w, y, x) ((y) = (w)->_cury, (x) = (w)->_curx)
#define winch(w) ((w)->_y[(w)->_cury][(w)->_curx] & 0x7f)
#define unctrl(c) (_unctrl[(c) & 0x7f])

#define addch(c) waddch(stdscr, c)
#define addstr(text) waddstr(stdscr, text)
#define clear() wclear(stdscr)
#define clrtobot() wclrtobot(stdscr)
#define clrtoeol() wclrtoeol(stdscr)
#define delch() wdelch(stdscr)
#define deleteln() wdeleteln(stdscr)
#define erase() werase(stdscr)
#define getch() wgetch(stdscr)
#define getstr(buffer) wgetstr(stdscr, buffer)
#define inch() winch(stdscr)
#define insch(c) winsch(stdscr, c)
#define insertln() winsertln(stdscr)
#define move(y, x) wmove(stdscr, y, x)
#define refresh() wrefresh(stdscr)
#define standend() wstandend(stdscr)
#define standout() wstandout(stdscr)

#define mvwaddch(w, y, x, c) (wmove(w, y, x) ? waddch(w, c) : ERR)
#define mvwaddstr(w, y, x, text) (wmove(w, y, x) ? waddstr(w, text) : ERR)
#define mvwdelch(w, y, x) (wmove(w, y, x) ? wdelch(w) : ERR)
#define mvwgetch(w, y, x) (wmove(w, y, x) ? wgetch(w) : ERR)
#define mvwgetstr(w, y, x, buffer) (wmove(w, y, x) ? wgetstr(w, buffer) : ERR)
#define mvwinch(w, y, x) (wmove(w, y, x) ? winch(w) : ERR)
#define mvwinsch(w, y, x, c) (wmove(w, y, x) ? winsch(w, c) : ERR)

#define mvaddch(y, x, c) mvwaddch(stdscr, y, x, c)
#define mvaddstr(y, x, text) mvwaddstr(stdscr, y, x, text)
#define mvdelch(y, x) mvwdelch(stdscr, y, x)
#define mvgetch(y, x) mvwgetch(stdscr, y, x)
#define mvgetstr(y, x, buffer) mvwgetstr(stdscr, y, x, buffer)
#define mvinch(y, x) mvwinch(stdscr, y, x)
#define mvinsch(y, x, c) mvwinsch(stdscr, y, x, c)

#endif
