/** Signal n is at index n - 1. */
export const SIGNAL_NAMES = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGILL',
  'SIGTRAP',
  'SIGIOT',
  'SIGEMT',
  'SIGFPE',
  'SIGKILL',
  'SIGBUS',
  'SIGSEGV',
  'SIGSYS',
  'SIGPIPE',
  'SIGALRM',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGCLD',
  'SIGPWR',
  'SIGPOLL',
] as const;

export type SignalName = (typeof SIGNAL_NAMES)[number];

export const SIGHUP = 1;
export const SIGINT = 2;
export const SIGQUIT = 3;
export const SIGILL = 4;
export const SIGTRAP = 5;
export const SIGIOT = 6;
export const SIGEMT = 7;
export const SIGFPE = 8;
export const SIGKILL = 9;
export const SIGBUS = 10;
export const SIGSEGV = 11;
export const SIGSYS = 12;
export const SIGPIPE = 13;
export const SIGALRM = 14;
export const SIGTERM = 15;
export const SIGUSR1 = 16;
export const SIGUSR2 = 17;
export const SIGCLD = 18;
export const SIGPWR = 19;
export const SIGPOLL = 20;

export const SIG_DFL = 0;
export const SIG_IGN = 1;
export const SIG_HOLD = 2;

/** In the high byte of signal's first argument, they make it sigset, sighold, sigrelse, sigignore or sigpause. */
export const SIGDEFER = 0x100;
export const SIGHOLD = 0x200;
export const SIGRELSE = 0x400;
export const SIGIGNORE = 0x800;
export const SIGPAUSE = 0x1000;
