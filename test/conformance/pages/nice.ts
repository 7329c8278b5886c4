import { expect } from 'vitest';
import { gives, holds } from '../cases.js';
import { root, user } from '../world.js';

gives(5, 'it returns the new value, less 20', () => user.nice(5));
gives(8, 'increments add up', () => user.nice(5).then(() => user.nice(3)));
gives(19, 'the value stops at 39', () => user.nice(30));
gives(-5, 'the super-user may lower it', () => root.nice(-5));
gives(-20, 'down to 0', () => root.nice(-30));
holds('EPERM: nobody else may, and nothing changes', async () => {
  expect(await user.nice(-1)).toFailWith('EPERM');
  expect(await user.nice(0)).toSucceedWith(0);
});
