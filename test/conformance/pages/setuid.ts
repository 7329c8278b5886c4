import { expect } from 'vitest';
import { fails, holds, systemV, xenix3 } from '../cases.js';
import { valueOf } from '../steps.js';
import { root, start, USER, user } from '../world.js';

for (const [name, id, effective] of [
  ['setuid', 'uid', 'euid'],
  ['setgid', 'gid', 'egid'],
]) {
  const idsOf = async (process) => [
    await valueOf(process[`get${id}`]()),
    await valueOf(process[`get${effective}`]()),
  ];
  const setId = () => start({ ...USER, [effective]: 55 });
  holds(`${name} by the super-user sets both ids`, async () => {
    await root[name](55);
    expect(await idsOf(root)).toEqual([55, 55]);
  });
  holds(`${name} takes anyone back to the real id`, async () => {
    const process = setId();
    await process[name](USER[id]);
    expect(await idsOf(process)).toEqual([USER[id], USER[id]]);
  });
  const thereAndBack = () => {
    const process = setId();
    return process[name](USER[id]).then(() => process[name](55));
  };
  systemV.gives(0, `${name} returns to the id that exec saved`, thereAndBack);
  xenix3.fails('EPERM', `${name} knows no saved id`, thereAndBack);
  fails('EPERM', `${name} to any other id`, () => user[name](55));
  fails('EINVAL', `${name} to an id out of range`, () => root[name](60_001));
}
fails('EPERM', 'the super-user cannot come back', () => root.setuid(100).then(() => root.setuid(0)));
