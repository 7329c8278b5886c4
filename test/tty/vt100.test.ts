import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BLINK, BOLD, REVERSE, UNDERLINE } from '../../src/tty/console/style.js';
import { Desk, escaped, windowAfter } from './desk.js';

const vt100 = (text, size) => new Desk('vt100', text, size);
const FULL_ROW = 'x'.repeat(80);

describe('the screen', () => {
  it.each([
    ['lines in G0', '‹(0lqwk‹(Bq', '┌─┬┐q'],
    ["lines that end as IBM's termcap ends them", '‹(0mj‹(1j', '└┘j'],
    ['lines in G1', '‹)0a\x0etnu\x0fa', 'a├┼┤a'],
    ['the pound sign', '‹(A#‹(B#', '£#'],
    ['a full row and a new line', `${FULL_ROW}\r\ny`, `${FULL_ROW}\ny`],
    ['no wrap', `«?7l${FULL_ROW}yz`, `${FULL_ROW.slice(1)}z`],
    ['a clear that leaves the cursor', 'ab«2Jc', '  c'],
    ['erasing up to the cursor', 'ab\r\ncd\b\b«1J', '\n d'],
    ['a scrolling region', 'a\r\nb\r\nc\r\nd«2;3r«3H\ne', 'a\nc\ne\nd'],
    ['a reverse scroll', 'a\r\nb\r\nc\r\nd«2;3r«2H‹Me', 'a\ne\nb\nd'],
    ['origin mode', '«2;3r«?6ha«9;2Hb', '\na\n b'],
    ['insert mode', 'ac«D«4hb«4ld', 'abd'],
    ['tab stops', '«3g«4C‹H\r\ta', '    a'],
    ['a saved cursor and set', '‹(0‹7‹(B«2Hq‹8q', '─\nq'],
    ['a control within a sequence', 'abc«\r2Cd', 'abd'],
    ['a cancelled sequence', '«2\x18Ca', 'Ca'],
    ['padding, and strings for later terminals', 'a\0\0\x7f‹]0;title\x07b‹Pq‹\\c«?1049h«>c', 'abc'],
    ['double width that scrolls', '«2H‹#6ab\r\ncd«24H\n', 'a b\ncd'],
    ['new-line mode', '«20ha\nb', 'a\nb'],
    ['the VT52', '«?2l‹Y!"a‹A‹Fq‹G‹<«Cb', '   ─ b\n  a'],
    ['a reset', 'junk‹(0«5;6r‹cq', 'q'],
  ])('shows %s', (_, output, text) => {
    expect(vt100(output).text).toBe(text);
  });

  it('does not scroll when the last cell is written', () => {
    const { lines } = vt100(`top«24H${FULL_ROW}`);
    expect([lines.length, lines[0], lines[23]]).toEqual([24, 'top', FULL_ROW]);
  });

  it('has attributes, and erases without them', () => {
    const desk = vt100('«1ma«4mb«0;5mc«;7md«K');
    expect(desk.flagsOf(0, 5)).toEqual([BOLD, BOLD | UNDERLINE, BLINK, REVERSE, 0]);
    expect(desk.write('«?5h').flagsOf(0, 5).slice(3)).toEqual([0, REVERSE]);
  });

  it('has 132 columns, and says so to a narrow window', async () => {
    const wide = vt100('old«?3h«1;130Hend', { columns: 132, rows: 24 });
    expect((await wide.window()).lines[0]).toBe('end'.padStart(132));
    expect([wide.screen.complaint, vt100('«?3h').screen.complaint]).toEqual([
      undefined,
      expect.stringContaining('132x24'),
    ]);
  });

  const count = fc.nat(30);
  const piece = fc.oneof(
    fc.tuple(count, fc.constantFrom(...'ABCD'.split(''))).map((parts) => `«${parts.join('')}`),
    fc.tuple(count, fc.constantFrom(...'LMP@'.split(''))).map((parts) => `«${parts.join('')}`),
    // Not «1J, which crashes xterm.js in the last cell.
    fc.constantFrom('«J', '«2J', '«K', '«1K', '«2K'),
    fc.tuple(fc.nat(26), fc.nat(82), fc.constantFrom('H', 'r')).map(([a, b, final]) => `«${a};${b}${final}`),
    fc.constantFrom('\n', '\r', '\b', '\t', '‹M', '‹E', '‹D', '«4h', '«4l', '‹(0', '‹(B'),
    // Terminals differ in what they do with the cursor left in the last column.
    fc.constantFrom('lqk', 'mtuj', 'lqmnx'.repeat(17)).map((text) => `${text}«C`),
  );

  it('agrees with xterm.js, and so does the window that shows it', async () => {
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 40, size: 'max' }), async (pieces) => {
      const desk = vt100('«H', { columns: 80, rows: 24 });
      for (const each of pieces) desk.write(each);
      for (const { lines, cursor } of [
        await windowAfter(escaped(pieces.join('')), 80, 24),
        await desk.window(),
      ])
        expect({ lines: desk.lines, cursor: desk.cursor }).toEqual({ lines, cursor });
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('the keyboard', () => {
  it('follows the cursor mode', () => {
    const arrows = ['', '«?1h', '«?1h«?1l', '«?2l'].map((mode) => vt100(mode).keys('«A‹OD'));
    expect(arrows).toEqual(['«A«D', '‹OA‹OD', '«A«D', '‹A‹D']);
  });

  it("follows the keypad's mode, which the window is put in and taken out of", async () => {
    const desk = vt100();
    expect(desk.press('Keypad7', 'KeypadMinus', 'KeypadEnter')).toBe('7-\r');
    expect(desk.write('‹=').keys('‹Ow‹Om‹Ok‹OM7\r')).toBe('‹Ow‹Om‹Ol‹OM7\r');
    expect((await desk.window()).modes.applicationKeypadMode).toBe(true);
    desk.output += desk.screen.takeFarewell();
    expect((await desk.window()).modes.applicationKeypadMode).toBe(false);
  });

  it('has function keys', () => {
    expect(vt100().press('F1', 'F4', 'F5', 'F10', 'Shift+F1', 'Backspace', 'Delete')).toBe(
      '‹OP‹OS‹Ot‹Ox‹Oq\b\x7f',
    );
    expect(vt100('«20h').keys('a\r')).toBe('a\r\n');
  });

  it.each([
    ['«c‹Z', '«?1;2c«?1;2c'],
    ['«5n', '«0n'],
    ['«999;999H«6n', '«24;80R'],
    ['«5;9r«?6h«2;3H«6n', '«2;3R'],
    ['«?15n', '«?10n'],
    ['«?2l‹Z', '‹/Z'],
  ])('answers %j', (enquiry, answer) => {
    expect(vt100(enquiry).sent).toBe(answer);
  });
});

describe('the printer', () => {
  it('takes the screen, a row, or each row as it is left', () => {
    expect(vt100('a\r\nb«i').printed).toEqual([`a\r\nb\r\n${'\r\n'.repeat(22)}`]);
    expect(vt100('a\r\nb«?1i').printed).toEqual(['b\r\n']);
    const desk = vt100(`a\r\n«?5i${FULL_ROW}b\r\n«?4ic\r\n`);
    expect([desk.printed, desk.text]).toEqual([[`${FULL_ROW}\r\nb\r\n`], `a\n${FULL_ROW}\nb\nc`]);
  });
});
