import { S_IFNAM, S_INSEM } from 'xrun';
import { fails, gives, pathErrors } from '../cases.js';
import { crowded, fillFileTable, heldSemaphore, sharedData, smallFileTable } from '../steps.js';
import { other, root, user } from '../world.js';

const after = (mode, call) => () => other.creatsem('sem', mode).then(call);

pathErrors((path) => user.opensem(path));
gives(
  3,
  'read permission is enough',
  after(0o444, () => user.opensem('sem')),
);
gives(
  4,
  'a second open in one process',
  after(0o444, () => other.opensem('sem')),
);
fails(
  'EACCES',
  'no read permission',
  after(0o600, () => user.opensem('sem')),
);
fails(
  'EMFILE',
  'every descriptor is open',
  after(0o444, async () => (await crowded()).opensem('sem')),
);
fails('ENOTNAM', 'a plain file', () => user.opensem('mine'));
fails('ENOTNAM', 'shared data', () => sharedData().then(() => user.opensem('data')));
const unstarted = () => user.mknod('sem', S_IFNAM | 0o644, S_INSEM).then(() => user.opensem('sem'));
gives(3, 'it starts one that nobody has open', unstarted);
fails('ENAVAIL', 'its holder has exited', () =>
  heldSemaphore()
    .then(() => other.exit())
    .then(() => root.opensem('sem')),
);
smallFileTable.fails(
  'ENFILE',
  "the system's table is full",
  after(0o444, () => fillFileTable().then(() => user.opensem('sem'))),
);
