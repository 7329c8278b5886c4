import { forget, keptFolder, type KeptSystem, keptSystems } from '../kept.js';
import type { Failure, Opening } from '../messages.js';
import { zipOfChanges } from '../zip.js';
import { byId, link, make, quiet, refill, save, titleOf } from './dom.js';

type Open = (opening: Opening) => unknown;

export function showProgress(text: string): void {
  byId('progress').textContent = text;
  byId('failure').hidden = true;
}

export function showFailure({ message, parts = [] }: Failure, opening: Opening, open: Open): void {
  showProgress('');
  const choices = parts.map((part) =>
    make('button', { onclick: () => open({ ...opening, part }) }, `Open ${part.image}@${part.id}`),
  );
  byId('failure').replaceChildren(
    make('p', {}, message),
    ...(choices.length > 0 ? [make('div', { className: 'row' }, ...choices)] : []),
  );
  byId('failure').hidden = false;
}

async function downloadChanges(id: string): Promise<void> {
  const kept = await keptFolder(id);
  if (!kept) throw new Error('another tab has forgotten those changes');
  save(zipOfChanges(kept.folder));
}

function rowOf({ id, names, part, time }: KeptSystem, open: Open): HTMLElement {
  const title = titleOf(names) + (part ? `@${part.id}` : '');
  const name = link(title, () => open({ id }), `Open ${title}`);
  name.classList.add('name');
  const remove = async (): Promise<void> => {
    if (!confirm(`Delete your changes to ${title} from this browser?`)) return;
    await forget(id);
    await showKept(open);
  };
  return make(
    'li',
    {},
    name,
    quiet(new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })),
    link('Download changes', () => downloadChanges(id), `Download the changes to ${title}`),
    link('Forget', remove, `Forget ${title}`),
  );
}

export async function showKept(open: Open): Promise<void> {
  const systems = await keptSystems().catch(() => []);
  byId('kept').hidden = systems.length === 0;
  refill(
    byId('kept-list'),
    systems.map((system) => rowOf(system, open)),
  );
}
