// The library with no test runner, so that any Node can run it, and with the user's own memfs.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import memfs from 'memfs';
import { createSystem, O_RDWR, LK_NBLCK } from 'xrun';

const volume = memfs.Volume.fromJSON({ '/in': 'text '.repeat(3000) });
volume.writeFileSync('/box', readFileSync('box'), { mode: 0o755 });
const system = await createSystem({
  roots: [volume],
  mounts: [{ host: '.', guest: '/host' }],
  onWarning: assert.fail,
});

assert.equal((await system.run('/box', { args: ['cat', '/in'] })).stdout, 'text '.repeat(3000));
await system.run('/box', { args: ['put', '/out'], input: 'written' });
assert.equal(volume.readFileSync('/out', 'latin1'), 'written');

// This loads the native package.
const guest = system.process();
const { value: descriptor } = await guest.open('/host/hello.c', O_RDWR);
assert.equal((await guest.locking(descriptor, LK_NBLCK, 1)).value, 0);
await system.close();
