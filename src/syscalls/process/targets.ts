import { EPERM, ESRCH } from '../../abi/errno.js';
import { INIT_PID } from '../../process/kernel.js';
import type { Process } from '../../process/process.js';

function mayReach(caller: Process, target: Process): boolean {
  return (
    caller.uid === 0 ||
    [caller.uid, caller.realUid].some((uid) => uid === target.uid || uid === target.realUid)
  );
}

/** The processes that kill or proctl means by `pid`, less those the caller may not touch. */
export function targetsOf(caller: Process, pid: number): Process[] {
  const { kernel } = caller;
  if (pid === INIT_PID) {
    caller.requireSuperUser();
    return [];
  }
  if (pid > 0) {
    const target = kernel.processes.get(pid);
    if (!target) throw ESRCH;
    if (!mayReach(caller, target)) throw EPERM;
    return [target];
  }
  const meant = pid === -1 ? [...kernel.processes.values()] : kernel.group(pid === 0 ? caller.group : -pid);
  const reached = meant.filter((target) => mayReach(caller, target));
  if (reached.length === 0) throw ESRCH;
  return reached;
}
