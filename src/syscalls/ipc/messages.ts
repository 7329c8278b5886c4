import { E2BIG, EACCES, EAGAIN, EFAULT, EIDRM, EINTR, EINVAL, ENOMSG, EPERM } from '../../abi/errno.js';
import { IPC_NOWAIT, IPC_RMID, IPC_SET, IPC_STAT, MSG_NOERROR, R_OK, W_OK } from '../../abi/flags.js';
import { MSQID_DS } from '../../abi/structures.js';
import { viewOf } from '../../base/bytes.js';
import { choice, flags, int, long, pointer } from '../dispatch/arguments.js';
import { syscall, xenix, type Argument } from '../dispatch/declaration.js';
import { CONTROL_COMMANDS, GET_ERRORS, GET_FLAGS, IpcTable, WAIT_FLAGS, type IpcObject } from './objects.js';

const MAX_QUEUE_BYTES = 8192;
const MAX_QUEUE_MESSAGES = 60;
const TYPE_SIZE = 4;
/** Bits of `msg_perm.mode`, set by one who sleeps and cleared by whoever would wake it. */
const MSG_RWAIT = 0o1000;
const MSG_WWAIT = 0o2000;

interface Message {
  readonly type: number;
  /** With the type in front, as the guest lays it out. */
  readonly bytes: Uint8Array;
}

class Queue {
  readonly messages: Message[] = [];
  readonly status = {
    bytes: 0,
    maxBytes: MAX_QUEUE_BYTES,
    lastSender: 0,
    lastReceiver: 0,
    sent: 0,
    received: 0,
  };

  hasRoomFor(size: number): boolean {
    return this.status.bytes + size <= this.status.maxBytes && this.messages.length < MAX_QUEUE_MESSAGES;
  }

  /** Type 0 takes the first message, and a negative one the lowest type that is no more than its size. */
  choose(type: number): Message | undefined {
    if (type >= 0) return this.messages.find((message) => type === 0 || message.type === type);
    return this.messages.filter((message) => message.type <= -type).sort((a, b) => a.type - b.type)[0];
  }
}

class Queues extends IpcTable<Queue> {}

const queue: Argument<IpcObject<Queue>> = {
  ...int,
  decode: ({ kernel }, raw) => kernel.service(Queues).find(raw),
};

export const msgget = syscall({
  number: xenix(23),
  args: { key: long, flags: GET_FLAGS },
  errors: GET_ERRORS,
  run: (caller, { key, flags }) =>
    caller.kernel.service(Queues).open(caller, key, flags, () => new Queue()).id,
});

export const msgctl = syscall({
  number: xenix(22),
  args: { queue, command: choice(CONTROL_COMMANDS), buffer: pointer },
  errors: [EINVAL, EACCES, EPERM, EFAULT],
  run(caller, { queue, command, buffer }) {
    const { status, messages } = queue.state;
    if (command === IPC_STAT) {
      queue.requireAccess(caller, R_OK);
      return caller.memory.store(buffer, MSQID_DS, { ...queue.header, ...status, messages: messages.length });
    }
    if (command !== IPC_SET && command !== IPC_RMID) throw EINVAL;
    queue.requireOwner(caller);
    if (command === IPC_RMID) return caller.kernel.service(Queues).remove(queue);
    const wanted = caller.memory.load(buffer, MSQID_DS);
    if (wanted.maxBytes > status.maxBytes) caller.requireSuperUser();
    queue.setPermissions(caller, wanted);
    status.maxBytes = wanted.maxBytes;
    queue.activity.wakeAll();
  },
});

export const msgsnd = syscall({
  number: xenix(24),
  args: { queue, message: pointer, size: int, flags: flags(WAIT_FLAGS) },
  errors: [EINVAL, EACCES, EAGAIN, EFAULT, EINTR, EIDRM],
  *run(caller, { queue, message, size, flags }) {
    const { status, messages } = queue.state;
    queue.requireAccess(caller, W_OK);
    if (size < 0 || size > MAX_QUEUE_BYTES) throw EINVAL;
    const bytes = caller.memory.bytes(message, TYPE_SIZE + size, 'read').slice();
    const type = viewOf(bytes).getInt32(0, true);
    if (type < 1) throw EINVAL;
    while (!queue.state.hasRoomFor(size)) {
      if (flags & IPC_NOWAIT) throw EAGAIN;
      queue.header.mode |= MSG_WWAIT;
      yield* queue.sleep();
    }
    queue.header.mode &= ~MSG_RWAIT;
    messages.push({ type, bytes });
    Object.assign(status, {
      bytes: status.bytes + size,
      lastSender: caller.pid,
      sent: caller.kernel.calendar.seconds(),
    });
    queue.activity.wakeAll();
  },
});

export const msgrcv = syscall({
  number: xenix(25),
  args: { queue, buffer: pointer, size: int, type: long, flags: flags({ ...WAIT_FLAGS, MSG_NOERROR }) },
  errors: [EINVAL, EACCES, ENOMSG, E2BIG, EFAULT, EINTR, EIDRM],
  *run(caller, { queue, buffer, size, type, flags }) {
    const { status, messages } = queue.state;
    queue.requireAccess(caller, R_OK);
    if (size < 0) throw EINVAL;
    let message;
    while (!(message = queue.state.choose(type))) {
      if (flags & IPC_NOWAIT) throw ENOMSG;
      queue.header.mode |= MSG_RWAIT;
      yield* queue.sleep();
    }
    const length = message.bytes.length - TYPE_SIZE;
    if (length > size && !(flags & MSG_NOERROR)) throw E2BIG;
    const taken = message.bytes.subarray(0, TYPE_SIZE + size);
    caller.memory.bytes(buffer, taken.length, 'write').set(taken);
    queue.header.mode &= ~MSG_WWAIT;
    messages.splice(messages.indexOf(message), 1);
    Object.assign(status, {
      bytes: status.bytes - length,
      lastReceiver: caller.pid,
      received: caller.kernel.calendar.seconds(),
    });
    queue.activity.wakeAll();
    return taken.length - TYPE_SIZE;
  },
});
