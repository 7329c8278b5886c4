import { expect } from 'vitest';
import { BAD_ADDRESS } from 'xrun';
import { fails, given, gives, systemV } from '../cases.js';
import { valueOf } from '../steps.js';
import { user } from '../world.js';

gives({ sysname: expect.stringMatching(/^xenix$/i) }, 'it names the system', () => user.uname());
systemV.gives({ machine: 'i80286' }, 'and the machine', () => user.uname());
for (const [version, size] of Object.entries({ xenix3: 44, systemV: 68 })) {
  given({ version }).holds(`the structure has ${size} bytes`, async () => {
    const buffer = await valueOf(user.sbrk(100));
    user.poke(buffer, 'x'.repeat(100));
    await user.uname(buffer);
    expect(user.peek(buffer, 100).findLastIndex((byte) => byte !== 'x'.charCodeAt(0)) + 1).toBe(size);
  });
}
fails('EFAULT', 'a bad buffer', () => user.uname(BAD_ADDRESS));
