import { F_OK, R_OK, W_OK, X_OK } from 'xrun';
import { fails, gives, pathErrors } from '../cases.js';
import { runningIdle } from '../steps.js';
import { root, start, USER, user } from '../world.js';

pathErrors((path) => user.access(path, F_OK));
gives(0, 'F_OK asks only whether the file is there', () => user.access('secret', F_OK));
gives(0, 'rights that the mode grants', () => user.access('mine', R_OK | W_OK));
gives(0, 'the super-user may read and write anything', () => root.access('mine', R_OK | W_OK));
gives(0, 'the real user id grants', () => start({ ...USER, euid: 200 }).access('mine', W_OK));
fails('EACCES', 'the effective user id does not', () => start({ ...USER, euid: 0 }).access('secret', R_OK));
fails('EACCES', 'nor does it search', () => start({ ...USER, euid: 0 }).access('closed/file', F_OK));
fails('EACCES', 'reading denied', () => user.access('secret', R_OK));
fails('EACCES', 'writing denied, though reading is not', () => user.access('theirs', R_OK | W_OK));
fails('EACCES', 'executing denied', () => user.access('mine', X_OK));
fails('EROFS', 'writing on a read-only file system', () => root.access('/ro/file', W_OK));
fails('ETXTBSY', 'writing a running program', () => runningIdle().then(() => user.access('idle', W_OK)));
fails('EACCES', 'a refusal to execute comes before ETXTBSY', async () => {
  await runningIdle();
  await user.chmod('idle', 0o666);
  return user.access('idle', W_OK | X_OK);
});
fails('EACCES', 'even the super-user needs some execute bit', () => root.access('mine', X_OK));
