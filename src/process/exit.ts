import { SIG_IGN, SIGCLD, SIGHUP, SIGKILL, SIGNAL_NAMES } from '../abi/signals.js';
import { releaseImage } from './image.js';
import type { Ending } from './job.js';
import type { Process } from './process.js';
import { sendSignal, signalGroup } from './signals.js';

const CORE_FLAG = 0o200;

/** Takes a zombie out of the process table. */
export function reap(zombie: Process): void {
  const { parent } = zombie;
  zombie.kernel.processes.delete(zombie.pid);
  if (!parent) return;
  parent.children.delete(zombie);
  parent.changedChildren.delete(zombie);
  parent.childrenCpuTime += zombie.cpuTime + zombie.childrenCpuTime;
}

function releaseResources(process: Process): void {
  const { vfs } = process.kernel;
  process.alarm?.cancel();
  for (const attachment of process.attachments) attachment.detach();
  process.attachments.clear();
  process.files.closeAll();
  vfs.drop(process.directory);
  vfs.drop(process.root);
  releaseImage(process);
}

function tellRelatives(process: Process): void {
  const { parent, terminal, kernel } = process;
  for (const child of process.children) {
    child.parent = undefined;
    if (child.state === 'zombie') reap(child);
    else if (child.state === 'stopped') sendSignal(child, SIGKILL);
  }
  process.children.clear();
  process.changedChildren.clear();

  const leadsTerminal = terminal?.group === process.pid;
  if (leadsTerminal) terminal.group = 0;
  if (leadsTerminal || process.job.leader === process) signalGroup(kernel, process.pid, SIGHUP);

  if (!parent || parent.signalActions[SIGCLD] === SIG_IGN) reap(process);
  else parent.changedChildren.add(process);
  if (!parent) return;
  // The signal first: a parent that catches it in wait gets EINTR.
  sendSignal(parent, SIGCLD);
  parent.childChanged.wakeAll();
}

/** Ends the running process, or one that is stopped. */
export function endProcess(process: Process, ending: Ending, dumpedCore = false): void {
  const { kernel, job, pid } = process;
  const { code, signal } = ending;
  if (process.state !== 'stopped') process.cpuTime = kernel.scheduler.cpuTime(process);
  process.state = 'zombie';
  process.waitStatus = (code << 8) | signal | (dumpedCore ? CORE_FLAG : 0);
  kernel.account?.(process, process.waitStatus);
  releaseResources(process);
  tellRelatives(process);
  if (kernel.processes.size === 0) kernel.afterLastProcess?.();
  job.members.delete(process);
  if (job.leader === process) job.ending = ending;
  job.onEvent?.({
    type: 'exit',
    pid,
    status: code,
    ...(signal !== 0 && { signal: SIGNAL_NAMES[signal - 1] }),
  });
  job.onExit?.(process, ending);
}
