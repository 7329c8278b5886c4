import { describe, expect, it } from 'vitest';
import { EINVAL, EIO } from '../../src/abi/errno.js';
import { SIGHUP, SIGINT, SIGQUIT } from '../../src/abi/signals.js';
import { fromByteString, toByteString } from '../../src/base/bytes.js';
import { WaitQueue } from '../../src/base/wait-queue.js';
import { Terminal } from '../../src/tty/terminal.js';
import * as t from '../../src/tty/termio.js';
import { ManualClock, WOULD_BLOCK, ioctl, read, write } from './support.js';

const [TCGETA, TCSETA, TCSETAF, TCXONC, TCFLSH] = [0x5401, 0x5402, 0x5404, 0x5406, 0x5407];
const [TIOCGETP, TIOCSETP, TIOCSETN, TIOCSETC, TIOCGETC] = [0x7408, 0x7409, 0x740a, 0x7411, 0x7412];

function line(changes = {}, display = {}) {
  const clock = new ManualClock();
  const it = { clock, shown: '', signals: [], type: (text) => it.terminal.receive(fromByteString(text)) };
  it.terminal = new Terminal(clock, { write: (bytes) => (it.shown += toByteString(bytes)), ...display });
  it.terminal.onSignal = (signal) => it.signals.push(signal);
  it.set = (more) => it.terminal.setModes({ ...it.terminal.modes, ...more });
  it.read = (size) => read(it.terminal, size);
  it.set(changes);
  return it;
}

const raw = (minimum, tenths) => ({ local: 0, characters: [3, 28, 8, 21, minimum, tenths, 0, 0] });

describe('canonical input', () => {
  it.each([
    ['a line', 'ab\r', ['ab\n'], 'ab\r\n'],
    ['erase', 'ab\bc\r', ['ac\n'], 'ab\b \bc\r\n'],
    ['erase at the start', '\ba\r', ['a\n'], 'a\r\n'],
    ['erase of a tab', 'abcdef\t\b\r', ['abcdef\n'], 'abcdef\t\b \b\b \b\r\n'],
    ['kill', 'ab\x15c\r', ['c\n'], 'ab\x15\r\nc\r\n'],
    ['end of file', 'ab\x04\x04c\r', ['ab', '', 'c\n'], 'abc\r\n'],
    ['an escaped kill', 'a\\\x15\r', ['a\x15\n'], 'a\\\x15\r\n'],
    ['a plain backslash', 'a\\b\r', ['a\\b\n'], 'a\\b\r\n'],
    ['an unfinished line', 'ab', [], 'ab'],
  ])('%s', (_, typed, reads, shown) => {
    const tty = line();
    tty.type(typed);
    expect([...reads, 0].map(() => tty.read())).toEqual([...reads, WOULD_BLOCK]);
    expect(tty.shown).toBe(shown);
  });

  it('keeps the rest of a line for the next read', () => {
    const tty = line();
    tty.type('abc\rd\r');
    expect([tty.read(2), tty.read(), tty.read()]).toEqual(['ab', 'c\n', 'd\n']);
  });

  it('echoes only the newline with ECHONL', () => {
    const tty = line({ local: t.ICANON | t.ECHONL | t.ECHOE | t.ECHOK });
    tty.type('x\x15secrex\bt\r');
    expect([tty.read(), tty.shown]).toEqual(['secret\n', '\r\n']);
  });

  it('serves a terminal that has only capitals', () => {
    const tty = line({ input: t.IUCLC, output: t.OPOST | t.OLCUC, local: t.ICANON | t.XCASE });
    tty.type('\\AB\\(\n');
    write(tty.terminal, 'Ab{');
    expect([tty.read(), tty.shown]).toEqual(['Ab{\n', '\\AB\\(']);
  });

  it('carries what was typed across changes of mode', () => {
    const tty = line();
    const cooked = tty.terminal.modes;
    tty.type('a\rb');
    tty.set(raw(1, 0));
    expect(tty.read()).toBe('a\nb');
    tty.type('cx\bd\re');
    tty.set(cooked);
    expect([tty.read(), tty.read()]).toEqual(['cd\n', WOULD_BLOCK]);
  });
});

it.each([
  [t.ISTRIP, '\xe1', 'a'],
  [t.IGNCR | t.ICRNL, 'a\r', 'a'],
  [t.INLCR, '\n\r', '\r\r'],
  [0, '\x03\x13\x11\xff', '\x03\x13\x11\xff'],
])('maps input with flags %d', (input, typed, expected) => {
  const tty = line({ ...raw(1, 0), input });
  tty.type(typed);
  expect(tty.read()).toBe(expected);
});

it.each([
  [t.ONLCR, 'a\n', 'a\n'],
  [t.OPOST | t.OCRNL, 'a\r', 'a\n'],
  [t.OPOST | t.ONOCR, '\ra\r\r', 'a\r'],
  [t.OPOST | t.TAB3 | t.ONLRET, 'abc\b\t|\n\t|', 'abc\b      |\n        |'],
])('processes output with flags %d', (output, written, expected) => {
  const tty = line({ output });
  write(tty.terminal, written);
  expect(tty.shown).toBe(expected);
});

describe('MIN and TIME', () => {
  it('waits for MIN bytes, though rdchk sees the first', () => {
    const tty = line(raw(3, 0));
    tty.type('ab');
    expect([tty.read(), tty.terminal.readable()]).toEqual([WOULD_BLOCK, true]);
    tty.type('c');
    expect([tty.read(1), tty.read()]).toEqual(['a', 'bc']);
  });

  it('returns at once with both zero', () => {
    const tty = line(raw(0, 0));
    expect([tty.read(), tty.terminal.readable()]).toEqual(['', false]);
  });

  it('times from the read with MIN zero, and afresh after an interrupted one', () => {
    const tty = line(raw(0, 5));
    tty.read();
    tty.clock.advance(400);
    tty.terminal.abandonRead();
    tty.read();
    tty.clock.advance(499);
    expect(tty.read()).toBe(WOULD_BLOCK);
    tty.clock.advance(1);
    expect([tty.read(), tty.read()]).toEqual(['', WOULD_BLOCK]);
  });

  it('times from the latest byte otherwise', () => {
    const tty = line(raw(5, 1));
    const after = (milliseconds) => (tty.read(), tty.clock.advance(milliseconds), tty.read());
    expect(after(1000)).toBe(WOULD_BLOCK);
    tty.type('a');
    expect(after(99)).toBe(WOULD_BLOCK);
    tty.type('b');
    expect([after(99), after(1)]).toEqual([WOULD_BLOCK, 'ab']);
  });
});

describe('signals and flow', () => {
  it('signals from keys and flushes, unless NOFLSH', () => {
    const tty = line();
    tty.type('a\r\x03');
    tty.set({ local: t.ISIG | t.ICANON | t.NOFLSH });
    tty.type('b\r\x1c');
    expect([tty.signals, tty.read()]).toEqual([[SIGINT, SIGQUIT], 'b\n']);
  });

  it('holds writers and echoes between Ctrl-S and Ctrl-Q', () => {
    const tty = line();
    tty.type('\x13a');
    let woken = false;
    tty.terminal.write(Uint8Array.of(1)).add({ wake: () => (woken = true) });
    expect(tty.shown).toBe('');
    tty.type('\x11');
    expect([woken, tty.shown]).toEqual([true, 'a']);
  });

  it('restarts on any key with IXANY, and by TCXONC', () => {
    const tty = line({ input: t.IXON | t.IXANY, local: 0 });
    tty.type('\x13x');
    expect(write(tty.terminal, 'a')).toBe(1);
    ioctl(tty.terminal, TCXONC, 0);
    expect(write(tty.terminal, 'a')).toBe(WOULD_BLOCK);
    ioctl(tty.terminal, TCXONC, 1);
    expect(write(tty.terminal, 'a')).toBe(1);
  });

  it('waits for a display that is behind', () => {
    const queue = new WaitQueue();
    expect(line({}, { congestion: () => queue }).terminal.write(Uint8Array.of(1))).toBe(queue);
  });

  it('hangs up', () => {
    const tty = line();
    tty.terminal.hangUp();
    expect([tty.signals, tty.read()]).toEqual([[SIGHUP], '']);
    expect(() => write(tty.terminal, 'a')).toThrow(EIO);
  });
});

describe('ioctls', () => {
  const sgtty = (flags) => Uint8Array.of(13, 13, 35, 64, flags & 0xff, flags >> 8);

  it('gives back the termio that was set, and flushes only when asked', () => {
    const tty = line();
    const [set, got] = [Uint8Array.from({ length: 17 }, (_, at) => at + 1), new Uint8Array(17)];
    tty.type('a\r');
    ioctl(tty.terminal, TCSETA, set);
    ioctl(tty.terminal, TCGETA, got);
    expect([got, tty.terminal.readable()]).toEqual([set, true]);
    ioctl(tty.terminal, TCSETAF, set);
    expect(tty.terminal.readable()).toBe(false);
  });

  // Each row is what the SCO XENIX 286 2.3.2 kernel answered.
  it.each([
    [0o0, [0o6066, 0o41, 0o2655, 0o3], 0o200],
    [0o30, [0o6466, 0o5, 0o2655, 0o73], 0o230],
    [0o32, [0o6466, 0o5, 0o2655, 0o71], 0o232],
    [0o70, [0o20, 0o4, 0o2275, 0o70], 0o270],
    [0o42, [0o20, 0o40, 0o2275, 0], 0o240],
    [0o34, [0o7466, 0o7, 0o2655, 0o77], 0o234],
    [0o130, [0o6466, 0o5, 0o3655, 0o73], 0o130],
    [0o330, [0o6446, 0o5, 0o2275, 0o73], 0o330],
    [0o2030, [0o6466, 0o14005, 0o2655, 0o73], 0o6230],
  ])('maps sgtty flags %d', (flags, expected, flagsBack) => {
    const { terminal } = line();
    ioctl(terminal, TIOCSETP, sgtty(flags));
    const { input, output, control, local } = terminal.modes;
    const got = new Uint8Array(6);
    ioctl(terminal, TIOCGETP, got);
    expect([[input, output, control, local], got]).toEqual([expected, sgtty(flagsBack)]);
  });

  it('keeps tchars apart from MIN and TIME', () => {
    const { terminal } = line();
    const got = new Uint8Array(6);
    ioctl(terminal, TIOCSETN, sgtty(0o32));
    ioctl(terminal, TIOCSETC, Uint8Array.of(1, 2, 5, 6, 7, 255));
    ioctl(terminal, TIOCGETC, got);
    expect([...got, ...terminal.modes.characters]).toEqual([1, 2, 17, 19, 7, 255, 1, 2, 35, 64, 1, 0, 0, 0]);
    ioctl(terminal, TIOCSETN, sgtty(0o30));
    expect(terminal.modes.characters).toEqual([1, 2, 35, 64, 7, 255, 0, 0]);
  });

  it.each([TCXONC, TCFLSH, 0x1234])('refuses command %d with 9', (command) => {
    expect(() => ioctl(line().terminal, command, 9)).toThrow(EINVAL);
  });
});
