import { byId, link, make, onChosen, quiet, refill, save, sizeText } from './dom.js';
import { onDrop } from './drops.js';
import type { Machine } from './machine.js';

/** Answers a function that tells whether any floppy has changes that have not been downloaded. */
export function connectFloppy(machine: Machine): () => boolean {
  let hasChanges = false;
  machine.on('drive', ({ floppies, inserted }) => {
    hasChanges = floppies.some(({ isChanged }) => isChanged);
    const choice = (name: string, index: number): HTMLElement => {
      const onchange = (): unknown => machine.ask('insertFloppy', index);
      const radio = make('input', {
        type: 'radio',
        name: 'floppy',
        checked: index === inserted,
        ariaLabel: name,
        onchange,
      });
      return make('label', { className: 'name', title: name }, radio, name);
    };
    const rows = floppies.map(({ name, size, isChanged }, index) => {
      const download = async (): Promise<void> => save(await machine.ask('downloadFloppy', index));
      const note = quiet(isChanged ? 'changed' : sizeText(size));
      return make('li', {}, choice(name, index), note, link('↓', download, `Download ${name}`));
    });
    refill(byId('floppy-list'), [make('li', {}, choice('No floppy', -1)), ...rows]);
  });
  const add = (files: File[]): unknown => machine.ask('addFloppies', files);
  onChosen('add-floppies', add);
  onDrop(byId('floppy'), add);
  byId('blank-floppy').onclick = () => machine.ask('addBlankFloppy');
  return () => hasChanges;
}
