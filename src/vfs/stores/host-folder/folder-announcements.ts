import { type ByteString, printable } from '../../../base/bytes.js';
import type { HostFiles } from '../../../host/files.js';

/** Each costs a descriptor of the host's, and a program may make a name for each of its runs. */
const MAX_ANNOUNCED = 64;

/** By host path, the latest last: what withdraws each. */
export type Announcements = Map<ByteString, () => void>;

/** Warns, once, if another command uses the semaphore or shared-data file at this host path. */
export function announce(
  made: Announcements,
  files: HostFiles,
  path: ByteString,
  warn: (message: string) => void,
): void {
  if (!files.announceUse) return;
  let hasWarned = false;
  const onRival = (): void => {
    if (hasWarned) return;
    hasWarned = true;
    warn(
      `${printable(path)}: another xrun command uses this semaphore or shared data too, and each has its own, ` +
        'so neither keeps the other out; share one system with xrun --serve',
    );
  };
  const withdraw = made.get(path) ?? files.announceUse(path, onRival);
  made.delete(path);
  made.set(path, withdraw);
  if (made.size <= MAX_ANNOUNCED) return;
  const [[oldest, withdrawOldest]] = made;
  made.delete(oldest);
  withdrawOldest();
}
