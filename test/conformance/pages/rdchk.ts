import { expect } from 'vitest';
import { descriptorErrors, fails, gives, holds } from '../cases.js';
import { at, atTerminal, valueOf } from '../steps.js';
import { user } from '../world.js';

const onPipe = (prepare) => () =>
  user
    .pipe()
    .then(prepare)
    .then(() => user.rdchk(3));

descriptorErrors((fd) => user.rdchk(fd));
gives(1, 'a plain file', async () => user.rdchk(await at(user, 0)));
gives(1, 'a plain file at its end', async () => user.rdchk(await at(user, 10)));
gives(0, 'an empty pipe', onPipe());
gives(
  1,
  'a pipe with data',
  onPipe(() => user.write(4, 'x')),
);
gives(
  1,
  'a pipe with no writer',
  onPipe(() => user.close(4)),
);
holds('a terminal, once a whole line is typed', async () => {
  const [process, terminal] = atTerminal();
  terminal.type('half');
  expect(await process.rdchk(0)).toSucceedWith(0);
  terminal.type('\n');
  expect(await process.rdchk(0)).toSucceedWith(1);
});
fails('EBADF', 'a semaphore', async () => user.rdchk(await valueOf(user.creatsem('sem', 0o666))));
