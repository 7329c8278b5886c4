// Hosts that this machine is not, each made of the real one by changing its answers. None is a real Mac,
// Windows share or FAT disk: they do what those are documented to do.
import { EIO, ENOENT, EPERM } from '../../src/abi/errno.js';
import { decodeUtf8, encodeUtf8, isUtf8 } from '../../src/base/bytes.js';
import { nodeFiles } from '../../src/platform/node/files.js';

const TAKES_TWO_PATHS = ['link', 'rename'];
const isLast = (method, index) => index === (method === 'makeSymbolicLink' ? 1 : 0);

/** `path` changes each path on its way in, and `status` each status on its way out. */
function changed({ path = (given) => given, status = (given, _isOpen) => given, ...methods }) {
  const wrapOpen = (file) =>
    Object.assign(Object.create(file), { status: () => status(file.status(), true) });
  const call = (method, args) => {
    const isPath = (index) => isLast(method, index) || (index === 1 && TAKES_TWO_PATHS.includes(method));
    const answer = nodeFiles[method](
      ...args.map((arg, index) => (isPath(index) && typeof arg === 'string' ? path(arg) : arg)),
    );
    if (method === 'status') return answer && status(answer, false);
    return method === 'open' || method === 'create' ? wrapOpen(answer) : answer;
  };
  return new Proxy(nodeFiles, { get: (_, method) => methods[method] ?? ((...args) => call(method, args)) });
}

/** Each name stands for the one that is there already and that `key` does not tell from it. */
const matching = (key) => (path) =>
  path.split('/').reduce((above, name) => {
    const there = nodeFiles.status(above || '/')?.kind === 'directory' ? nodeFiles.list(above || '/') : [];
    return `${above}/${there.find((other) => key(other) === key(name)) ?? name}`;
  });

const decomposed = (path) => (isUtf8(path) ? encodeUtf8(decodeUtf8(path).normalize('NFD')) : path);

const refusing = (isRefused, error) => (path) => {
  if (isRefused(path)) throw error;
  return path;
};

export const SIMULATED_HOSTS = {
  'folds case': changed({ path: matching((name) => (isUtf8(name) ? decodeUtf8(name).toLowerCase() : name)) }),
  'decomposes accents': changed({ path: decomposed }),
  'ignores how accents are composed': changed({ path: matching(decomposed) }),
  'takes only UTF-8': changed({ path: refusing((path) => !isUtf8(path), EIO) }),
  'refuses punctuation and drops a last dot': changed({
    path: (path) =>
      refusing((given) => /[:?*]/.test(given.slice('C:'.length)), ENOENT)(path).replace(/([^./])\.+$/, '$1'),
  }),
  'has no inode numbers': changed({ status: (status) => ({ ...status, inodeNumber: undefined }) }),
  'gives an open file another device': changed({
    status: (status, isOpen) => ({ ...status, device: isOpen ? '7' : '0' }),
  }),
  'has no links': changed({
    link: refusing(() => true, EPERM),
    makeSymbolicLink: refusing(() => true, EPERM),
  }),
  'has no execute bits': changed({
    status: (status) => ({ ...status, permissions: status.permissions & 0o200 ? 0o666 : 0o444 }),
  }),
};
