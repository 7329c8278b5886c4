// The page: welcome.ts until something is open, and then system-view.ts. Each system has a Worker of its own.
import type { Failure, Opening } from '../messages.js';
import { byId, onChosen, titleOf } from './dom.js';
import { onDrop } from './drops.js';
import { Machine } from './machine.js';
import { clearNotices, notify } from './notices.js';
import { SystemView } from './system-view.js';
import { showFailure, showKept, showProgress } from './welcome.js';

/** The kept system that this tab has open, for after a reload. The tab's history lasts where storage is refused. */
const remember = (id: string | undefined): void => history.replaceState({ id }, '');

/** Started ahead, so that it has loaded by the time that it is wanted. */
let spare = new Machine();
let view: SystemView | undefined;

async function close(): Promise<boolean> {
  if (view && !(await view.close())) return false;
  view = undefined;
  remember(undefined);
  return true;
}

async function open(opening: Opening): Promise<void> {
  if (!(await close())) return;
  clearNotices();
  showProgress(
    'files' in opening ? `Opening ${titleOf(opening.files.map(({ name }) => name))}…` : 'Opening…',
  );
  if ('id' in opening) remember(opening.id);
  const machine = spare;
  spare = new Machine();
  view = new SystemView(machine);
  machine.on('keeping', ({ state, id }) => state === 'kept' && remember(id));
  try {
    await machine.ask('open', opening);
    showProgress('');
  } catch (failure) {
    await close();
    showFailure(failure as Failure, opening, open);
    await showKept(open);
  }
}

onChosen('choose', (files) => open({ files }));
onDrop(document.body, (files) => open({ files }));

byId('demo').onclick = async () => {
  const response = await fetch('demo.bin');
  if (!response.ok) throw new Error(`the server has no demo.bin (${response.status})`);
  await open({ files: [new File([await response.blob()], 'demo')] });
};

byId('close').onclick = async () => {
  if (!(await close())) return;
  clearNotices();
  byId('choose').focus();
  await showKept(open);
};

addEventListener('beforeunload', (event) => view?.losses(true).length && event.preventDefault());

addEventListener('unhandledrejection', (event) => {
  if (!(event.reason instanceof Error)) event.preventDefault();
  notify((event.reason as Failure).message);
});

showProgress('');
const { id } = (history.state ?? {}) as { id?: string };
void (id === undefined ? showKept(open) : open({ id }));
