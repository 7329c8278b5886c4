import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BLINK, DIM, HIDDEN, REVERSE, UNDERLINE } from '../../src/tty/console/style.js';
import { Desk } from './desk.js';

const wyse = (text, size) => new Desk('wyse60', text, size);
/** Two fields of four, with everything else protected. */
const FORM = '‹,‹)Name‹(    ‹)Town‹(    ‹&';

describe('the screen', () => {
  it.each([
    ['both kinds of address', '‹=!"a‹a3R2Cb', '\n  a\n b'],
    ['moves', '\n\na\x0b\x0cb\x1ec\x1fd‹{\x0ce', 'ce\nd b\na'],
    ['a backspace that wraps', '\n\ba', 'a'.padStart(80)],
    ['lines one at a time', '‹H2‹H:‹H3a', '┌─┐a'],
    ['lines as a mode', '‹H\x021z u‹H\x03u', '└─ ┘u'],
    ['lines from the secondary set', '‹cEZD?‹cDZ', '┌─┐Z'],
    ['a box', '‹cG!#', '┌──┐\n└──┘'],
    ['erasing', 'abc\r\ndef\r\nghi‹= !‹T‹=!"‹Y', 'a\nde'],
    ['insertion and deletion', 'abc\r‹W‹Q‹qxy‹rz', 'xyzbc'],
    ['lines put in and taken out', 'a\r\nb\r\nc‹= !‹Ed\n‹R', 'd\nb\nc'],
    ['a reverse scroll', 'a\r‹jb', 'b\na'],
    ['no scrolling', '‹N‹=7 \na', 'a'],
    ['no wrap', `‹d.${'x'.repeat(80)}y`, `${'x'.repeat(79)}y`],
    ['tab stops', '‹0   ‹1\r\ta‹Ib', '   b'],
    ['nothing of a set-up string', '‹`:‹e(‹O‹e6‹c41‹~4‹c21‹d/‹cB0‹cC1‹d$‹wJ‹w1‹A21‹l‹c@01‹cA0410\x19a', 'a'],
  ])('shows %s', (_, output, text) => {
    expect(wyse(output).text).toBe(text);
  });

  it('has attributes that take no room', () => {
    const desk = wyse('‹G4a‹G:b‹Gtc‹G1d‹G0e');
    expect([desk.text, desk.flagsOf(0, 5)]).toEqual([
      'abcde',
      [REVERSE, UNDERLINE | BLINK, DIM | REVERSE, HIDDEN, 0],
    ]);
  });

  it('has attributes that reach to the next one, or to the end of the line', () => {
    const desk = wyse('‹e3‹= #‹G0‹= !‹G4\rabcd');
    expect(desk.flagsOf(0, 5)).toEqual([0, REVERSE, REVERSE, 0, 0]);
    desk.write('‹G8');
    expect([desk.flagsOf(0, 80).at(-1), desk.flagsOf(1, 1)]).toEqual([UNDERLINE, [0]]);
  });

  it('changes size', () => {
    expect(wyse('‹`;‹e+‹a43R131Cx', { columns: 132, rows: 43 }).lines[42]).toBe('x'.padStart(131));
  });

  it('shows labels and the message under the screen, where they stay', async () => {
    const desk = wyse('‹z0Help\r‹z2Quit\r‹FPosting\r‹=7 a\n', { columns: 80, rows: 26 });
    expect((await desk.window()).lines.slice(22)).toEqual(['a', '', 'Help                Quit', 'Posting']);
    expect(desk.write('‹A11‹F\r').lines).toHaveLength(24);
  });

  it('is matched by its window after any bytes, and never reaches it with a sequence', async () => {
    const piece = fc.oneof(
      fc.string({ maxLength: 4 }).map((text) => `‹${text}`),
      fc.constantFrom('\n', '\r', '\b', '\t', '\x0b', 'word', FORM, '\x14'),
    );
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 60, size: 'max' }), async (pieces) => {
      const desk = wyse('‹+', { columns: 132, rows: 45 });
      for (const each of pieces) desk.write(each);
      expect((await desk.window()).lines.join('\n').trimEnd()).toBe(desk.text);
      expect(desk.output.replace(/\x1b\[(\?25)?[\d;]*[HJKmrhl]/g, '')).not.toContain('\x1b');
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('protected fields', () => {
  it('are dim, or as the program chooses', () => {
    const desk = wyse('‹)a‹(b');
    expect(desk.flagsOf(0, 2)).toEqual([DIM, 0]);
    expect(desk.write('‹`6').flagsOf(0, 2)).toEqual([REVERSE, 0]);
  });

  it('are skipped by writing, tabs and backspaces', () => {
    expect(wyse(`${FORM}\x1eabcdef`).text).toBe('NameabcdTownef');
    expect(wyse(`${FORM}\x1ea\tb\tc`).text).toBe('Namec   Townb');
    expect(wyse(`${FORM}\x1e\t\bz`).text).toBe('Name   zTown');
  });

  it('bound editing, and outlast a clear', () => {
    const desk = wyse(`${FORM}\x1eabcdefgh`);
    expect(desk.write('\x1e‹W').text).toBe('Namebcd Townefgh');
    expect(desk.write('‹Q‹Q‹R').text).toBe('Name  bcTownefgh');
    expect(desk.write('‹T').text).toBe('Name    Townefgh');
    expect([desk.write('‹;').text, desk.cursor]).toEqual(['Name    Town', [0, 4]]);
    expect(desk.write('‹+ab').text).toBe('ab');
  });

  it('can be overwritten until protection is on', () => {
    expect(wyse('‹)abc‹(\rx‹&y').text).toBe('xbcy');
  });

  it('stop the screen from scrolling', () => {
    expect(wyse('‹)a‹(‹&‹=7oyz').lines.filter(Boolean)).toEqual(['az', 'y'.padStart(80)]);
  });

  it('are filled in at the terminal in block mode, and sent on request', () => {
    const desk = wyse(`${FORM}\x1e‹B`);
    expect([desk.keys('Al\tRye‹OP'), desk.text]).toEqual(['\x01@\r', 'NameAl  TownRye']);
    expect(desk.write('‹4').sent).toBe('\x1cAl  \x1cRye \r');
    expect(desk.write('‹6').sent).toBe('‹)Name‹(Al  ‹)Town‹(Rye \r');
    expect(desk.write('‹C').keys('x')).toBe('x');
  });
});

describe('the keyboard', () => {
  it('sends its own codes', () => {
    expect(wyse().keys('«A«B«C«D«H«5~«6~«Z')).toBe('\x0b\n\x0c\b\x1e‹J‹K‹I');
    expect(wyse().press('F1', 'F12', 'Shift+F2', 'Ctrl+F4', 'Ctrl+F7')).toBe(
      '\x01@\r\x01K\r\x01a\r\x01O\r‹W',
    );
  });

  it('can be programmed and locked', () => {
    const desk = wyse('‹z@one\r\x7f‹Z1+up\x7f');
    expect([desk.press('F1', 'Up'), desk.text]).toEqual(['one\rup', '']);
    expect(desk.write('‹z@\x7f').press('F1')).toBe('\x01@\r');
    expect([desk.write('‹#').keys('a'), desk.write('‹"').keys('b')]).toEqual(['', 'b']);
  });

  it.each([
    ['‹ ', '60\r'],
    ['‹="%‹?', '"%\r'],
    ['‹="%‹b', '003R006C'],
    ['q\b‹M', 'q'],
    ['\x05‹e6\x05', '\x06'],
    ['‹c;desk\x19‹c<', 'desk\x06'],
  ])('answers %j', (enquiry, answer) => {
    expect(wyse(enquiry).sent).toBe(answer);
  });

  it('does not answer the echo of its own answer', () => {
    const desk = wyse('‹c;‹c<\x19');
    desk.terminal.setModes({ ...desk.terminal.modes, local: 0o10 });
    expect(desk.write('‹c<').sent).toBe('‹c<\x06');
  });
});

it.each([
  ['‹d#', 'ac'],
  ['\x18', 'ac'],
  ['\x12', 'abc'],
])('prints from %j to Ctrl-T', (start, text) => {
  const desk = wyse(`a${start}b\x14c`);
  expect([desk.printed, desk.text]).toEqual([['b'], text]);
});

it('prints the page as far as the cursor', () => {
  expect(wyse('a\r\nb\r\nc\x0b‹P').printed).toEqual(['a\r\nb\r\n']);
});

it("takes SCO's function keys from a window, but not rxvt's shifted arrows for them", () => {
  expect(wyse().keys('«M«P«Y«a«I')).toBe('\x01@\r\x01C\r\x01`\r\x01b\r‹J');
  expect(wyse().keys('«a', 'rxvt-unicode')).toBe('');
});
