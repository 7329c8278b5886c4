import { EACCES, EFAULT, EINVAL, ENOMEM, EPERM } from '../../abi/errno.js';
import { IPC_RMID, IPC_SET, IPC_STAT, R_OK, SHM_RDONLY, W_OK } from '../../abi/flags.js';
import { SHMID_DS } from '../../abi/structures.js';
import { choice, farPointer, flags, int, long, pointer, unsigned } from '../arguments.js';
import { syscall, xenix, type Argument } from '../declaration.js';
import { CONTROL_COMMANDS, GET_ERRORS, GET_FLAGS, IpcTable, type IpcObject } from '../ipc.js';
import { addressResult } from '../results.js';
import { SharedSegment } from '../shared-segment.js';

type Memory = IpcObject<{
  readonly segment: SharedSegment;
  readonly status: { creator: number; lastUser: number; attached: number; detached: number };
}>;

class Memories extends IpcTable<Memory['state']> {}

function disposeIfUnused({ removed, state: { segment } }: Memory): void {
  if (removed && segment.attachments.size === 0) segment.dispose();
}

const memory: Argument<Memory> = { ...int, decode: ({ kernel }, raw) => kernel.service(Memories).find(raw) };

export const shmget = syscall({
  number: xenix(30),
  args: { key: long, size: unsigned, flags: GET_FLAGS },
  errors: [...GET_ERRORS, EINVAL, ENOMEM],
  run(caller, { key, size, flags }) {
    const { kernel } = caller;
    const memory = kernel.service(Memories).open(caller, key, flags, () => {
      if (size === 0) throw EINVAL;
      const status = { creator: caller.pid, lastUser: 0, attached: 0, detached: 0 };
      return { segment: new SharedSegment(kernel.machine, size), status };
    });
    const { segment, status } = memory.state;
    if (size > segment.size) throw EINVAL;
    segment.onDetach ??= ({ pid }) => {
      Object.assign(status, { lastUser: pid, detached: kernel.calendar.seconds() });
      disposeIfUnused(memory);
    };
    return memory.id;
  },
});

export const shmat = syscall({
  number: xenix(31),
  args: { memory, address: farPointer, flags: flags({ SHM_RDONLY }) },
  result: addressResult,
  errors: [EINVAL, EACCES],
  limit: 'The system picks the address: any other than null is EINVAL.',
  run(caller, { memory, address, flags }) {
    const writable = !(flags & SHM_RDONLY);
    memory.requireAccess(caller, writable ? R_OK | W_OK : R_OK);
    if (address !== 0) throw EINVAL;
    const attached = memory.state.segment.attachFar(caller, writable);
    Object.assign(memory.state.status, { lastUser: caller.pid, attached: caller.kernel.calendar.seconds() });
    return attached;
  },
});

export const shmctl = syscall({
  number: xenix(29),
  args: { memory, command: choice(CONTROL_COMMANDS), buffer: pointer },
  errors: [EINVAL, EACCES, EPERM, EFAULT],
  run(caller, { memory, command, buffer }) {
    const { segment, status } = memory.state;
    if (command === IPC_RMID) {
      caller.kernel.service(Memories).remove(caller, memory);
      disposeIfUnused(memory);
    } else if (command === IPC_STAT) {
      memory.requireAccess(caller, R_OK);
      const attachments = segment.attachments.size;
      caller.memory.store(buffer, SHMID_DS, {
        ...memory.header,
        ...status,
        size: segment.size,
        attachments,
        residentAttachments: attachments,
      });
    } else if (command === IPC_SET) {
      memory.requireOwner(caller);
      memory.setPermissions(caller, caller.memory.load(buffer, SHMID_DS));
    } else {
      throw EINVAL;
    }
  },
});
