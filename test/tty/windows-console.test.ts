// Wine's console draws on a Unix terminal, so these tests run on the host and only xrun runs under Wine.
import { expect, it } from 'vitest';
import { projectPath, XRUN } from '../support/cli.js';
import { describeWithWine } from '../support/needs.js';
import { KEYS, quoted, Window } from './window.js';

/** That console takes escape sequences for text and passes them on. So wide a window keeps it from wrapping inside one. */
const WINDOW = { columns: 8000, rows: 30 };

function start(name) {
  const words = [
    projectPath('tools/wine/node'),
    `Z:${XRUN}`,
    `Z:${projectPath(`fixtures/terminal/${name}`)}`,
  ];
  return new Window(`trap : INT; ${words.map(quoted).join(' ')}; echo "[status $?]"; cat`, WINDOW);
}

describeWithWine("Windows's console", () => {
  it('draws lines, takes keys, gives Ctrl-] z to the guest, and quits at Ctrl-] q', async () => {
    const window = start('form');
    await window.waitFor('Ready');
    expect(window.text).toContain('┌──────┐\n│ Café │\n└──────┘');
    await window.type(KEYS.up, 'keys 27 91 65.');
    await window.type('\x1dz', /keys( 29)? 122\./);
    await window.type('\x1dq', '[status 130]');
  });

  it('edits lines, and passes on Ctrl-C and Ctrl-D', async () => {
    const window = start('prompt');
    await window.waitFor('>');
    await window.type('\r', '[]\n>');
    await window.type(`cafx${KEYS.backspace}é\r`, '[café]\n>');
    await window.type('half\x03', 'interrupted\n>');
    await window.type('\x04', '[status 0]');
  });
});
