// The keys that a browser keeps for itself, or that a phone lacks.
import { functionKey, type Key } from '../../src/tty/console/keys.js';
import { byId, make } from './dom.js';
import type { Machine } from './machine.js';
import { notify } from './notices.js';
import type { Screen } from './screen.js';

const AT_HAND: readonly [label: string, key: Key][] = [
  ['Esc', 'Escape'],
  ['Tab', 'Tab'],
  ['Del', 'Delete'],
  ['Ctrl-C', 'Ctrl+C'],
  ['Ctrl-D', 'Ctrl+D'],
  ['←', 'Left'],
  ['↓', 'Down'],
  ['↑', 'Up'],
  ['→', 'Right'],
];

const functionKeys = (shift: boolean, control: boolean): Key[] =>
  Array.from({ length: 12 }, (_, index) => functionKey(index + 1, shift, control));

const OTHERS: Readonly<Record<string, readonly Key[]>> = {
  Function: functionKeys(false, false),
  Control: Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ\\]^_', (letter) => `Ctrl+${letter}` as Key),
  Editing: ['Enter', 'Backspace', 'Shift+Tab', 'Insert', 'Home', 'End', 'PageUp', 'PageDown', 'Center'],
  'Function, with Shift or Ctrl': [
    ...functionKeys(true, false),
    ...functionKeys(false, true),
    ...functionKeys(true, true),
  ],
};

export function connectKeys(machine: Machine, screen: Screen): void {
  const press = (key: Key): void => {
    void machine.ask('press', key);
    screen.focus();
  };
  byId('key-buttons').replaceChildren(
    ...AT_HAND.map(([label, key]) =>
      make('button', { ariaLabel: `Send ${key}`, onclick: () => press(key) }, label),
    ),
  );
  const other = byId<HTMLSelectElement>('other-key');
  other.replaceChildren(
    ...Object.entries(OTHERS).map(([label, keys]) =>
      make('optgroup', { label }, ...keys.map((key) => make('option', {}, key))),
    ),
  );
  byId('send-key').onclick = () => press(other.value as Key);
  byId('paste').onclick = async () => {
    try {
      screen.paste(await navigator.clipboard.readText());
    } catch {
      notify('this browser does not let a button paste: use Ctrl-V, or its own menu, on the screen');
    }
    screen.focus();
  };
}
