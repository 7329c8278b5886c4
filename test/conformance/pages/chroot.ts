import { fails, gives, pathErrors } from '../cases.js';
import { forked } from '../steps.js';
import { root, user } from '../world.js';

const confined = () => root.chroot('dir').then(() => root);

pathErrors((path) => root.chroot(path), { asRoot: true });
gives({ size: 5 }, 'absolute paths start there', async () => (await confined()).stat('/file'));
gives({ size: 5 }, 'dot-dot of the new root is itself', async () => (await confined()).stat('/../file'));
gives({ size: 12 }, 'the current directory stays', async () => (await confined()).stat('mine'));
gives({ size: 5 }, 'a child inherits it', async () => (await forked(await confined())).stat('/file'));
fails('ENOENT', 'the old root is out of reach', async () => (await confined()).stat('/work'));
fails('ENOTDIR', 'a plain file', () => root.chroot('mine'));
fails('EPERM', 'not the super-user', () => user.chroot('dir'));
