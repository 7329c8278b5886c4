import { DATLOCK, PROCLOCK, TXTLOCK, UNLOCK } from 'xrun';
import { systemV } from '../cases.js';
import { forked } from '../steps.js';
import { root, user } from '../world.js';

const { fails, gives } = systemV;
const after = (first, second) => () => root.plock(first).then(() => root.plock(second));

gives(0, 'TXTLOCK and DATLOCK go together', after(TXTLOCK, DATLOCK));
gives(0, 'UNLOCK undoes a lock', after(DATLOCK, UNLOCK));
gives(0, 'a child holds no lock', async () => {
  await root.plock(PROCLOCK);
  return (await forked(root)).plock(PROCLOCK);
});
fails('EPERM', 'not the super-user', () => user.plock(PROCLOCK));
fails('EINVAL', 'PROCLOCK twice', after(PROCLOCK, PROCLOCK));
fails('EINVAL', 'PROCLOCK after TXTLOCK', after(TXTLOCK, PROCLOCK));
fails('EINVAL', 'PROCLOCK after DATLOCK', after(DATLOCK, PROCLOCK));
fails('EINVAL', 'TXTLOCK twice', after(TXTLOCK, TXTLOCK));
fails('EINVAL', 'TXTLOCK after PROCLOCK', after(PROCLOCK, TXTLOCK));
fails('EINVAL', 'DATLOCK twice', after(DATLOCK, DATLOCK));
fails('EINVAL', 'DATLOCK after PROCLOCK', after(PROCLOCK, DATLOCK));
fails('EINVAL', 'UNLOCK with no lock', () => root.plock(UNLOCK));
