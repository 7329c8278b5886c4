import { expect } from 'vitest';
import { gives, holds } from '../cases.js';
import { permissionsOf } from '../steps.js';
import { user } from '../world.js';

gives(0o027, 'it returns the mask before', () => user.umask(0o027).then(() => user.umask(0)));
gives(0o777, 'only nine bits count', () => user.umask(0o7777).then(() => user.umask(0)));
holds('its bits are taken from the mode of a new file, and chmod pays no heed', async () => {
  await user.umask(0o057);
  await user.creat('new', 0o777);
  await user.chmod('mine', 0o777);
  expect([permissionsOf('new'), permissionsOf('mine')]).toEqual([0o720, 0o777]);
});
