import type { Events } from '../messages.js';
import { byId, save, titleOf } from './dom.js';
import { connectFiles } from './files-panel.js';
import { connectFloppy } from './floppy-panel.js';
import { connectKeys } from './keys.js';
import type { Machine } from './machine.js';
import { notify } from './notices.js';
import { connectPrinter } from './printer-panel.js';
import { Screen } from './screen.js';
import { selectTab } from './tabs.js';
import { connectTrace } from './trace-panel.js';

const KEEPING = { kept: 'Changes are kept', keeping: 'Changes are kept', failed: 'Changes are not kept' };
const HINT = 'Ctrl-V pastes. Ctrl-] moves from the screen to these buttons.';
const RUNNING = {
  shell: HINT,
  program: HINT,
  ended: 'The shell has ended. Press Enter for another.',
  halted: '** Normal System Shutdown ** Reload the page to start again.',
};
const PAGE_TITLE = document.title;

function showSystem(title: string | undefined): void {
  byId('welcome').hidden = title !== undefined;
  for (const id of ['system', 'keeping', 'actions']) byId(id).hidden = title === undefined;
  byId('title').textContent = title ?? '';
  document.title = title === undefined ? PAGE_TITLE : `${title} - xrun`;
}

function showState(id: string, state: string, text: string): void {
  const element = byId(id);
  element.dataset.state = state;
  if (element.textContent !== text) element.textContent = text;
}

/** The screen and all that is beside it, for one Worker. It appears when that has opened its system. */
export class SystemView {
  isOpen = false;
  private readonly screen: Screen;
  private readonly hasPrintJobs: () => boolean;
  private readonly hasChangedFloppy: () => boolean;
  private keeping: Events['keeping']['state'] = 'kept';
  private running: Events['running'] = 'ended';

  constructor(private readonly machine: Machine) {
    this.screen = new Screen(machine);
    connectKeys(machine, this.screen);
    connectFiles(machine);
    connectTrace(machine);
    this.hasPrintJobs = connectPrinter(machine);
    this.hasChangedFloppy = connectFloppy(machine);
    machine.on('notice', notify);
    machine.on('keeping', ({ state }) => showState('keeping', (this.keeping = state), KEEPING[state]));
    machine.on('running', (state) => showState('hint', (this.running = state), RUNNING[state]));
    machine.on('opened', (opened) => this.open(opened));
  }

  /** What leaving now would lose. `isSudden` if there is no time to finish keeping the changes. */
  losses(isSudden: boolean): string[] {
    const isUnkept = this.keeping === 'failed' || (isSudden && this.keeping === 'keeping');
    const losses = [
      isUnkept && 'changes that this browser has not kept',
      this.running === 'program' && 'whatever the running program has not saved',
      this.hasPrintJobs() && 'print jobs that have not been downloaded',
      this.hasChangedFloppy() && 'a changed floppy that has not been downloaded',
    ];
    return this.isOpen ? losses.filter((loss) => loss !== false) : [];
  }

  /** False if the user would rather not lose something. */
  async close(): Promise<boolean> {
    if (this.isOpen) await this.machine.ask('keep');
    const losses = this.losses(false);
    if (losses.length > 0 && !confirm(`Close, and lose ${losses.join(', and ')}?`)) return false;
    if (this.isOpen) await this.machine.ask('keep');
    this.isOpen = false;
    this.machine.end();
    this.screen.close();
    showSystem(undefined);
    return true;
  }

  private open({ names, hasImages }: Events['opened']): void {
    const { machine, screen } = this;
    this.isOpen = true;
    showSystem(titleOf(names));
    selectTab(0);
    screen.open();
    byId('restart').onclick = () => {
      if (
        this.running !== 'program' ||
        confirm('Kill the running program, and lose whatever it has not saved?')
      )
        void machine.ask('restart');
      screen.focus();
    };
    byId('download-changes').onclick = async () => {
      const download = await machine.ask('downloadChanges');
      save(download);
      const command = `xrun --save ${download.name.replace(/\.zip$/, '')} ${hasImages ? 'IMAGE...' : '/bin/sh'}`;
      notify(
        `to go on from ${download.name}, drop it here with the same files, or unzip it and run: ${command}`,
      );
    };
  }
}
