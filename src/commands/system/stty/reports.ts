import { ASCII, VMIN, VTIME, type Modes } from '../../../tty/termio.js';
import { CHARACTERS, CHOICES, FIELDS, holds, UNDEFINED_CHARACTER } from './words.js';

const HIGH_BIT = 0x80;
const CONTROL_BIT = 0x40;

function characterText(code: number): string {
  if (code & HIGH_BIT) return `-${characterText(code & ~HIGH_BIT)}`;
  if (code === ASCII.delete) return 'DEL';
  return code < ASCII.space ? `^${String.fromCharCode(code | CONTROL_BIT)}` : String.fromCharCode(code);
}

function characters(modes: Modes, which: 'all' | 'unusual'): string[] {
  return [...CHARACTERS].flatMap(([name, { at, usual }]) => {
    const code = modes.characters[at];
    if (which === 'unusual' && code === usual) return [];
    return code === UNDEFINED_CHARACTER ? `${name} <undef>` : `${name} = ${characterText(code)}`;
  });
}

/** Puts modes into words, each with a space after it. */
class Wording {
  constructor(private readonly modes: Modes) {}

  /** Those of the words that hold. */
  readonly those = (words: string): string =>
    words
      .split(' ')
      .map((word) => (holds(this.modes, word) ? `${word} ` : ''))
      .join('');

  /** Each flag, with a minus if it is off. */
  readonly flags = (words: string): string => this.those(words.replace(/\S+/g, '$& -$&'));

  readonly chosen = (...groups: (keyof typeof CHOICES)[]): string =>
    this.those(groups.flatMap((group) => CHOICES[group].words).join(' '));

  get speed(): string {
    return `speed ${this.chosen('speed')}baud; `;
  }

  get delays(): string {
    return this.chosen('cr', 'nl', 'tab', 'bs', 'vt', 'ff');
  }
}

export function fullReport(modes: Modes): string {
  const { flags, chosen, speed, delays } = new Wording(modes);
  const counts = `min = ${modes.characters[VMIN]} time = ${modes.characters[VTIME]} `;
  return [
    `${speed}line = ${modes.discipline}; ${characters(modes, 'all').join('; ')}`,
    flags('parenb parodd') + chosen('size') + flags('cstopb hupcl cread clocal loblk ctsflow rtsflow'),
    flags('ignbrk brkint ignpar parmrk inpck istrip inlcr igncr icrnl iuclc'),
    flags('ixon ixany ixoff'),
    flags('isig icanon') +
      (holds(modes, 'icanon') ? '' : counts) +
      flags('xcase echo echoe echok echonl noflsh'),
    flags('opost olcuc onlcr ocrnl onocr onlret ofill ofdel') + delays,
  ].join('\n');
}

/** As on XENIX, "cread" in this report means that the receiver is off. */
export function shortReport(modes: Modes): string {
  const { those, flags, speed, delays } = new Wording(modes);
  const parity = holds(modes, '-parenb') ? '-parity ' : holds(modes, 'parodd') ? 'oddp ' : 'evenp ';
  const size = those(holds(modes, 'parenb') ? 'cs5 cs6' : 'cs5');
  const control = those('cstopb hupcl -cread clocal ctsflow rtsflow loblk')
    .replace('-cread', 'cread')
    .replace('loblk ', 'loblk');
  const input =
    (those('ignbrk') || those('brkint')) +
    (those('-inpck') || those('ignpar')) +
    those('parmrk -istrip inlcr igncr icrnl iuclc') +
    (those('-ixon') || those('-ixany')) +
    those('ixoff');
  const fill = those('ofill') && (holds(modes, 'ofdel') ? 'del-fill ' : 'nul-fill ');
  const lines = [
    speed + parity + size + control,
    modes.discipline === 0 ? '' : `line = ${modes.discipline}`,
    characters(modes, 'unusual')
      .map((text) => `${text}; `)
      .join(''),
    input + (those('-opost') || those('olcuc onlcr ocrnl onocr onlret') + fill + delays),
    those('-isig -icanon xcase') + flags('echo echoe echok') + those('echonl noflsh'),
  ];
  return lines.filter(Boolean).join('\n');
}

/** What stty takes back as an argument. */
export function savedForm(modes: Modes): string {
  return [...FIELDS.map((field) => modes[field]), ...modes.characters]
    .map((value) => value.toString(16))
    .join(':');
}
