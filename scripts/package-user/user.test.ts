import { Volume } from 'memfs';
import { expect, test } from 'vitest';
import { createSystem, O_RDONLY } from 'xrun';
import { l64a } from 'xrun/libc';
import 'xrun/vitest';

test('the installed library makes calls, runs programs, and has types', async () => {
  const system = await createSystem({ files: { '/etc/secret': { content: 'x', mode: 0o600 } } });
  expect(await system.process({ uid: 100 }).open('/etc/secret', O_RDONLY)).toFailWith('EACCES');
  expect((await system.run('./hello')).stdout).toBe('hello, 1.414\n');
  expect(l64a(1)).toBe('/');
  // @ts-expect-error: the types are real, and not `any`
  expect(system.files.stat('/etc/secret')?.colour).toBeUndefined();
  await system.close();
});

test('the matchers have types in every form', async () => {
  const system = await createSystem({ roots: [Volume.fromJSON({ '/file': 'x' })] });
  const opening = system.process().open('/none', O_RDONLY);
  await expect(opening).resolves.toFailWith('ENOENT');
  const outcome = await opening;
  expect(outcome).not.toSucceed();
  expect([outcome]).toEqual([expect.toFailWith('ENOENT')]);
  // @ts-expect-error: there is no such errno
  expect(() => expect(outcome).toFailWith('EWRONG')).toThrow('EWRONG');
  await system.close();
});
