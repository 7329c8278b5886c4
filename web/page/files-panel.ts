import { type ByteString, decodeUtf8, isUtf8, printable } from '../../src/base/bytes.js';
import { joinPath } from '../../src/vfs/stores/host-helpers.js';
import type { Listing } from '../messages.js';
import { byId, link, make, onChosen, quiet, refill, save, sizeText } from './dom.js';
import { onDrop } from './drops.js';
import type { Machine } from './machine.js';

/** A name with controls in it, or marks that turn the text round, is shown by its bytes. */
const shown = (name: ByteString): string =>
  isUtf8(name) && !/\p{C}/u.test(decodeUtf8(name)) ? decodeUtf8(name) : printable(name);

const rank = ({ kind, name }: Listing['entries'][number]): string =>
  (kind === 'directory' ? '0' : '1') + name;

export function connectFiles(machine: Machine): void {
  const list = byId('file-list');
  let directory: ByteString = '/';
  const enter = (path: ByteString): unknown => machine.ask('watch', path);
  const download = async (path: ByteString): Promise<void> => save(await machine.ask('download', path));

  function rowOf({ name, kind, size }: Listing['entries'][number]): HTMLElement {
    const [path, text] = [joinPath(directory, name), shown(name)];
    if (kind === 'special')
      return make('li', {}, make('span', { className: 'name' }, text), quiet('special'));
    const button =
      kind === 'file'
        ? link(text, () => download(path), `Download ${text}`)
        : link(`${text}/`, () => enter(path));
    button.classList.add('name', kind);
    button.title = button.ariaLabel!;
    return make('li', {}, button, quiet(kind === 'file' ? `${sizeText(size)} ↓` : ''));
  }

  machine.on('listing', ({ path, entries }) => {
    const hasMoved = path !== directory;
    directory = path;
    const steps = path === '/' ? [''] : path.split('/');
    const pathTo = (count: number): ByteString => steps.slice(0, count).join('/') || '/';
    refill(
      byId('path'),
      steps.map((step, index) =>
        link(`${shown(step)}/`, () => enter(pathTo(index + 1)), `Go to ${shown(pathTo(index + 1))}`),
      ),
    );
    const rows = entries.toSorted((one, other) => (rank(one) < rank(other) ? -1 : 1)).map(rowOf);
    const up = link('../', () => enter(pathTo(steps.length - 1)), 'Go up');
    up.classList.add('name');
    refill(list, path === '/' ? rows : [make('li', {}, up), ...rows]);
    if (hasMoved) list.scrollTop = 0;
  });

  async function add(files: File[]): Promise<void> {
    const target = directory;
    const clashes = await machine.ask('clashes', target, files);
    if (clashes.length === 0 || confirm(`Replace ${clashes.map(shown).join(', ')} in ${shown(target)}?`))
      await machine.ask('add', target, files);
  }
  onChosen('add-files', add);
  onDrop(byId('files'), add);
  byId('download-zip').onclick = () => download(directory);
}
