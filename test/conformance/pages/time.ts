import { BAD_ADDRESS } from 'xrun';
import { fails, gives } from '../cases.js';
import { EPOCH, system, user } from '../world.js';

gives(EPOCH + 90, 'seconds since 1970', () => system.advance(90_000).then(() => user.time()));
gives(
  { time: EPOCH + 1, milliseconds: 500, timezone: 0, daylight: 0 },
  'ftime adds milliseconds and the zone',
  () => system.advance(1500).then(() => user.ftime()),
);
fails('EFAULT', 'ftime into a bad buffer', () => user.ftime(BAD_ADDRESS));
