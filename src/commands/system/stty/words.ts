/** What each word of stty does to a terminal's modes. */
import {
  ASCII,
  VEOF,
  VEOL,
  VERASE,
  VINTR,
  VKILL,
  VMIN,
  VQUIT,
  VTIME,
  type Modes,
} from '../../../tty/termio.js';

export const FIELDS = ['input', 'output', 'control', 'local'] as const;
type Field = (typeof FIELDS)[number];

/** The bits of a field under `mask` become `value`. */
export interface Setting {
  readonly field: Field;
  readonly mask: number;
  readonly value: number;
}

// prettier-ignore
const FLAGS: Readonly<Record<Field, Record<string, number>>> = {
  control: {
    cstopb: 0x40, cread: 0x80, parenb: 0x100, parodd: 0x200, hupcl: 0x400, clocal: 0x800, loblk: 0x1000,
    ctsflow: 0x2000, rtsflow: 0x4000,
  },
  input: {
    ignbrk: 0x1, brkint: 0x2, ignpar: 0x4, parmrk: 0x8, inpck: 0x10, istrip: 0x20, inlcr: 0x40, igncr: 0x80,
    icrnl: 0x100, iuclc: 0x200, ixon: 0x400, ixany: 0x800, ixoff: 0x1000,
  },
  output: { opost: 0x1, olcuc: 0x2, onlcr: 0x4, ocrnl: 0x8, onocr: 0x10, onlret: 0x20, ofill: 0x40, ofdel: 0x80 },
  local: { isig: 0x1, icanon: 0x2, xcase: 0x4, echo: 0x8, echoe: 0x10, echok: 0x20, echonl: 0x40, noflsh: 0x80 },
};

/** Groups of words of which one holds at a time. `unit` is the lowest bit of the group. */
interface Choice {
  readonly field: Field;
  readonly unit: number;
  readonly words: readonly string[];
}

const choice = (field: Field, unit: number, words: string): Choice => ({
  field,
  unit,
  words: words.split(' '),
});
export const CHOICES = {
  speed: choice('control', 0x1, '0 50 75 110 134 150 200 300 600 1200 1800 2400 4800 9600 exta extb'),
  size: choice('control', 0x10, 'cs5 cs6 cs7 cs8'),
  cr: choice('output', 0x200, 'cr0 cr1 cr2 cr3'),
  nl: choice('output', 0x100, 'nl0 nl1'),
  tab: choice('output', 0x800, 'tab0 tab1 tab2 tab3'),
  bs: choice('output', 0x2000, 'bs0 bs1'),
  vt: choice('output', 0x4000, 'vt0 vt1'),
  ff: choice('output', 0x8000, 'ff0 ff1'),
};

export const SETTINGS: ReadonlyMap<string, Setting> = new Map([
  ...FIELDS.flatMap((field) =>
    Object.entries(FLAGS[field]).flatMap(([word, mask]): [string, Setting][] => [
      [word, { field, mask, value: mask }],
      [`-${word}`, { field, mask, value: 0 }],
    ]),
  ),
  ...Object.values(CHOICES).flatMap(({ field, unit, words }) =>
    words.map((word, index): [string, Setting] => [
      word,
      { field, mask: (words.length - 1) * unit, value: index * unit },
    ]),
  ),
]);

export function holds(modes: Modes, word: string): boolean {
  const { field, mask, value } = SETTINGS.get(word)!;
  return (modes[field] & mask) === value;
}

const VSWTCH = 7;
const CONTROL_Z = 0x1a;
export const UNDEFINED_CHARACTER = 0xff;

/** Where each is in c_cc, and the value that a short report takes for granted. */
export const CHARACTERS: ReadonlyMap<string, { readonly at: number; readonly usual: number }> = new Map([
  ['intr', { at: VINTR, usual: ASCII.delete }],
  ['quit', { at: VQUIT, usual: ASCII.quit }],
  ['erase', { at: VERASE, usual: ASCII.backspace }],
  ['kill', { at: VKILL, usual: ASCII.controlU }],
  ['eof', { at: VEOF, usual: ASCII.controlD }],
  ['eol', { at: VEOL, usual: 0 }],
  ['swtch', { at: VSWTCH, usual: CONTROL_Z }],
]);

export const COUNTS: ReadonlyMap<string, number> = new Map([
  ['min', VMIN],
  ['time', VTIME],
]);

const NO_DELAYS = 'cr0 nl0 tab0 bs0 vt0 ff0';
const COOKED = 'brkint ignpar icrnl ixon opost isig icanon eof ^d eol ^@';
const NO_INPUT_FLAGS = Object.keys(FLAGS.input).map((word) => `-${word}`);

/** Words that stand for others. */
export const COMBINATIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '134.5': '134',
    hup: 'hupcl',
    '-hup': '-hupcl',
    lfkc: 'echok',
    '-lfkc': '-echok',
    parity: 'evenp',
    '-parity': '-evenp',
    evenp: 'parenb -parodd cs7',
    '-evenp': '-parenb cs8',
    oddp: 'parenb parodd cs7',
    '-oddp': '-parenb -parodd cs8',
    nl: '-icrnl -onlcr',
    '-nl': 'icrnl -inlcr -igncr onlcr -ocrnl -onlret',
    lcase: 'iuclc olcuc xcase',
    '-lcase': '-iuclc -olcuc -xcase',
    LCASE: 'lcase',
    '-LCASE': '-lcase',
    fill: 'nul-fill',
    '-fill': '-ofill -ofdel',
    'nul-fill': 'ofill -ofdel',
    'del-fill': 'ofill ofdel',
    tabs: 'tab0',
    '-tabs': 'tab3',
    tty33: `${NO_DELAYS} cr1`,
    tn300: `${NO_DELAYS} cr1`,
    ti700: `${NO_DELAYS} cr2`,
    vt05: `${NO_DELAYS} nl1`,
    tek: `${NO_DELAYS} ff1`,
    tty37: `${NO_DELAYS} cr2 nl1 tab1 vt1 ff1`,
    ek: 'erase ^h kill ^u',
    raw: `${NO_INPUT_FLAGS.join(' ')} -opost -parenb cs8 -isig -icanon -xcase min 1 time 1`,
    '-raw': COOKED,
    cooked: COOKED,
    sane:
      `${COOKED} ek intr ^? quit ^\\ swtch ^@ cread -clocal -ignbrk -parmrk -inpck -ixoff -nl -lcase -onocr ` +
      `-fill ${NO_DELAYS} echo -echoe echok -echonl -noflsh`,
  }),
);

/** The ioctl commands that choose the console's display adapter or its mode. */
// prettier-ignore
export const DISPLAY_COMMANDS: ReadonlyMap<string, number> = new Map(Object.entries({
  mono: 0x7301, color: 0x7302, pro: 0x7303, enhanced: 0x7304,
  B40x25: 0x5300, C40x25: 0x5301, B80x25: 0x5302, C80x25: 0x5303, EGAMONO80x25: 0x5307, CG640x350: 0x5310,
  ENH_B40x25: 0x5313, ENH_C40x25: 0x5314, ENH_B80x25: 0x5315, ENH_C80x25: 0x5316,
}));
