/** Version 7's `struct sgttyb` as a view of termio, mapped as the SCO 2.3.2 kernel maps it. */
import * as termio from './termio.js';
import type { Modes } from './termio.js';

export const SGTTY_SIZE = 6;

const CBREAK = 0o2;
const LCASE = 0o4;
const ECHO = 0o10;
const CRMOD = 0o20;
const RAW = 0o40;
const ODDP = 0o100;
const EVENP = 0o200;
const ANYP = ODDP | EVENP;
const XTABS = 0o6000;

const when = (condition: number | boolean, flags: number): number => (condition ? flags : 0);

export function writeSgtty(view: DataView, { input, output, control, local, characters }: Modes): void {
  const speed = control & termio.CBAUD;
  [speed, speed, characters[termio.VERASE], characters[termio.VKILL]].forEach((byte, at) =>
    view.setUint8(at, byte),
  );
  const flags =
    when(!(local & termio.ICANON), output & termio.OPOST ? CBREAK : RAW) |
    when(local & termio.XCASE, LCASE) |
    when(local & termio.ECHO, ECHO) |
    when(output & termio.ONLCR, CRMOD) |
    when((output & termio.TAB3) === termio.TAB3, XTABS) |
    (control & termio.PARODD ? ODDP : input & termio.INPCK ? EVENP : ANYP);
  view.setUint16(4, flags, true);
}

/** `lineEnds` are the EOF and EOL characters, whose places MIN and TIME take outside canonical mode. */
export function readSgtty(view: DataView, before: Modes, lineEnds: readonly number[]): Modes {
  const flags = view.getUint16(4, true);
  const cooked = !(flags & RAW);
  const canonical = cooked && !(flags & CBREAK);
  const parity = (flags & ANYP) !== ANYP;
  const characters = [...before.characters];
  characters.splice(termio.VERASE, 4, view.getUint8(2), view.getUint8(3), ...(canonical ? lineEnds : [1, 0]));
  return {
    input:
      when(parity, termio.INPCK) |
      when(cooked, termio.BRKINT | termio.IGNPAR | termio.ISTRIP | termio.IXON | termio.IXANY) |
      when(cooked && flags & CRMOD, termio.ICRNL) |
      when(cooked && flags & LCASE, termio.IUCLC),
    output:
      when(cooked, termio.OPOST) |
      when(flags & LCASE, termio.OLCUC) |
      when(flags & XTABS, termio.TAB3) |
      (flags & CRMOD ? termio.ONLCR : termio.ONLRET),
    control:
      (view.getUint8(0) & termio.CBAUD) |
      termio.CREAD |
      (before.control & termio.HUPCL) |
      (cooked && parity ? termio.CS7 | termio.PARENB | when(flags & ODDP, termio.PARODD) : termio.CS8),
    local:
      when(cooked, termio.ISIG) |
      when(canonical, termio.ICANON) |
      when(flags & LCASE, termio.XCASE) |
      when(flags & ECHO, termio.ECHO | termio.ECHOE | termio.ECHOK),
    discipline: before.discipline,
    characters,
  };
}
