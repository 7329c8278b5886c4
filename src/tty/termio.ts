/** `struct termio`, the state of a line discipline. */
export interface Modes {
  input: number;
  output: number;
  control: number;
  local: number;
  discipline: number;
  /** c_cc, indexed by VINTR and the like. */
  characters: number[];
}

export const VINTR = 0;
export const VQUIT = 1;
export const VERASE = 2;
export const VKILL = 3;
export const VEOF = 4;
export const VEOL = 5;
export const VEOL2 = 6;
export const VMIN = VEOF;
export const VTIME = VEOL;

export const BRKINT = 0o2;
export const IGNPAR = 0o4;
export const INPCK = 0o20;
export const ISTRIP = 0o40;
export const INLCR = 0o100;
export const IGNCR = 0o200;
export const ICRNL = 0o400;
export const IUCLC = 0o1000;
export const IXON = 0o2000;
export const IXANY = 0o4000;
export const IXOFF = 0o10000;

export const OPOST = 0o1;
export const OLCUC = 0o2;
export const ONLCR = 0o4;
export const OCRNL = 0o10;
export const ONOCR = 0o20;
export const ONLRET = 0o40;
export const TAB3 = 0o14000;

export const CBAUD = 0o17;
const B9600 = 0o15;
export const CS7 = 0o40;
export const CS8 = 0o60;
export const CSTOPB = 0o100;
export const CREAD = 0o200;
export const PARENB = 0o400;
export const PARODD = 0o1000;
export const HUPCL = 0o2000;
export const CLOCAL = 0o4000;
export const CTSFLOW = 0o20000;
export const RTSFLOW = 0o40000;

export const ISIG = 0o1;
export const ICANON = 0o2;
export const XCASE = 0o4;
export const ECHO = 0o10;
export const ECHOE = 0o20;
export const ECHOK = 0o40;
export const ECHONL = 0o100;
export const NOFLSH = 0o200;
export const XCLUDE = 0o100000;

export const ASCII = {
  controlC: 0x03,
  controlD: 0x04,
  bell: 0x07,
  backspace: 0x08,
  tab: 0x09,
  newline: 0x0a,
  formFeed: 0x0c,
  return: 0x0d,
  shiftOut: 0x0e,
  shiftIn: 0x0f,
  start: 0x11,
  stop: 0x13,
  controlU: 0x15,
  escape: 0x1b,
  quit: 0x1c,
  space: 0x20,
  backslash: 0x5c,
  delete: 0x7f,
} as const;

export const TAB_WIDTH = 8;

/** The console's modes at boot, with flow control on and Ctrl-C in place of Delete. */
export function initialModes(erase: number): Modes {
  return {
    input: ICRNL | IXON,
    output: OPOST | ONLCR,
    control: B9600 | CS8 | CREAD | HUPCL,
    local: ISIG | ICANON | ECHO | ECHOE | ECHOK,
    discipline: 0,
    characters: [ASCII.controlC, ASCII.quit, erase, ASCII.controlU, ASCII.controlD, 0, 0, 0],
  };
}

/** A serial or parallel port's at its first opening, as in SCO XENIX 2.3.2. Nothing is echoed to what may be a modem. */
export function portModes(control = 0): Modes {
  return {
    input: 0,
    output: OPOST,
    control: B9600 | CS8 | CREAD | HUPCL | control,
    local: 0,
    discipline: 0,
    characters: [ASCII.delete, ASCII.quit, ASCII.backspace, ASCII.controlU, ASCII.controlD, 0, 0, 0],
  };
}

/** Without the byte of padding that ends the structure. */
export const TERMIO_SIZE = 17;
const CHARACTERS_AT = 9;

export function readTermio(view: DataView): Modes {
  return {
    input: view.getUint16(0, true),
    output: view.getUint16(2, true),
    control: view.getUint16(4, true),
    local: view.getUint16(6, true),
    discipline: view.getUint8(8),
    characters: Array.from({ length: TERMIO_SIZE - CHARACTERS_AT }, (_, at) =>
      view.getUint8(CHARACTERS_AT + at),
    ),
  };
}

export function writeTermio(view: DataView, modes: Modes): void {
  [modes.input, modes.output, modes.control, modes.local].forEach((flags, at) =>
    view.setUint16(2 * at, flags, true),
  );
  view.setUint8(8, modes.discipline);
  modes.characters.forEach((character, at) => view.setUint8(CHARACTERS_AT + at, character));
}

/** With XCASE, a terminal that has only capitals shows each of the first as a backslash and the second. */
export const CASE_ESCAPED = '`|~{}';
export const CASE_ESCAPES = "'!^()";
