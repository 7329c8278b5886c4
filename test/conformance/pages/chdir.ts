import { fails, gives, pathErrors } from '../cases.js';
import { opened } from '../steps.js';
import { other, root, user } from '../world.js';

pathErrors((path) => user.chdir(path));
gives('inner', 'relative paths start there', async () => {
  await user.chdir('dir');
  return user.read(await opened(user, 'file'), 9);
});
gives({ size: 12 }, 'other processes stay where they are', () =>
  user.chdir('dir').then(() => other.stat('mine')),
);
gives(0, 'the super-user may enter any directory', () => root.chdir('closed'));
fails('ENOTDIR', 'a plain file', () => user.chdir('mine'));
fails('EACCES', 'a directory that may not be searched', () => user.chdir('closed'));
