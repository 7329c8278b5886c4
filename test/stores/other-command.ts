// A second host process, which takes a lock or a --save folder and then waits to be killed.
import { S_IFREG } from '../../src/abi/file-modes.js';
import { fromByteString } from '../../src/base/bytes.js';
import { nodeFiles as files } from '../../src/platform/node/files.js';
import { createStoreContext } from '../../src/vfs/stores/context.js';
import { createFolderStore } from '../../src/vfs/stores/host-folder/folder-store.js';
import { openSavedStore } from '../../src/vfs/stores/saved/saved-store.js';

const [task, path] = process.argv.slice(2);
const context = createStoreContext({ clock: Date, warn: console.error });
const owner = { uid: 0, gid: 0 };

if (task === 'lock') {
  const file = createFolderStore(context, { files, path, readOnly: false, owner }).root.lookup('f');
  file.retain('write');
  file.hostLocks().tryLock({ start: 0, end: Infinity, exclusive: true });
} else {
  const store = openSavedStore(context, { files, path, lower: [] });
  const file = store.root.create('f', { mode: S_IFREG | 0o644, rdev: 0, ...owner });
  file.retain('write');
  file.write(0, fromByteString('synced'));
  store.sync();
}
console.log('ready');
process.stdin.resume();
