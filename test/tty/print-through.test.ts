import { describe, expect, it } from 'vitest';
import { Desk } from './desk.js';

describe.each(['console', 'vt100'])('printing through a %s', (type) => {
  const JOB = 'total\r\n\x1b[4m\x1b\x1b[4\x1bE\0\xff\f';

  it('sends every byte to the printer and none to the screen, however the writes fall', () => {
    const desk = new Desk(type);
    for (const byte of `a«5i${JOB}«4ib`.replaceAll('«', '\x1b[')) desk.write(byte);
    expect([desk.printed, desk.text]).toEqual([[JOB], 'ab']);
  });

  it('joins pieces until there is a pause', () => {
    const desk = new Desk(type, '«5ione«4i');
    desk.clock.advance(2000);
    desk.write('«5itwo«4i').clock.advance(2000);
    expect(desk.jobs).toEqual([]);
    expect(desk.printed).toEqual(['onetwo']);
    expect(desk.write('«5inever ended').printed).toEqual(['onetwo', 'never ended']);
  });

  it('shows the text where there is no printer', () => {
    const desk = new Desk(type);
    desk.terminal.spool = undefined;
    expect(desk.write('«5ikept«4i').text).toBe('kept');
  });
});
