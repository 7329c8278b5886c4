import type { TraceLine } from '../messages.js';
import { byId, make } from './dom.js';
import type { Machine } from './machine.js';

const MOST_SHOWN = 1000;

function rowOf({ text, errno }: TraceLine): HTMLElement {
  // The last, as an argument may spell it too.
  const at = errno ? text.lastIndexOf(errno) : -1;
  if (!errno || at < 0) return make('div', {}, text);
  return make('div', {}, text.slice(0, at), make('mark', {}, errno), text.slice(at + errno.length));
}

export function connectTrace(machine: Machine): void {
  const view = byId('trace-lines');
  const [tracing, failuresOnly] = ['tracing', 'failures-only'].map(byId<HTMLInputElement>);
  tracing.checked = failuresOnly.checked = false;
  view.replaceChildren();
  tracing.onchange = () =>
    machine.ask('trace', !tracing.checked ? 'off' : failuresOnly.checked ? 'failures' : 'all');
  failuresOnly.onchange = (event) => {
    tracing.checked ||= failuresOnly.checked;
    tracing.onchange!(event);
  };
  byId('clear-trace').onclick = () => view.replaceChildren();

  let unshown: TraceLine[] = [];
  let dropped = 0;
  /** Once for each frame, so that a slow page drops lines and does not fall behind. */
  function draw(): void {
    const isAtEnd = view.scrollTop + view.clientHeight >= view.scrollHeight - 4;
    const gap =
      dropped > 0 ? [make('div', { className: 'quiet' }, `${dropped} calls went by too fast to show`)] : [];
    const rows = [...gap, ...unshown.map(rowOf)];
    while (view.firstChild && view.childElementCount + rows.length > MOST_SHOWN) view.firstChild.remove();
    view.append(...rows);
    [unshown, dropped] = [[], 0];
    if (isAtEnd) view.scrollTop = view.scrollHeight;
  }
  machine.on('traced', ({ lines, skipped }) => {
    if (unshown.length === 0) requestAnimationFrame(draw);
    unshown.push(...lines);
    dropped += skipped + unshown.splice(0, unshown.length - MOST_SHOWN).length;
  });
}
