import fc from 'fast-check';
import { expect } from 'vitest';
import {
  contents,
  find,
  link,
  liveEntries,
  mkdir,
  move,
  pathOf,
  rmdir,
  unlink,
  using,
  write,
} from './support.js';

/** In the model a directory is a Map, and a file is `{ text }`. */
export const emptyModel = () => new Map(['a', 'b', 'c'].map((name) => [name, new Map()]));

export const steps = fc.array(
  fc.record({
    action: fc.constantFrom('create', 'create', 'mkdir', 'write', 'resize', 'link', 'move', 'move', 'remove'),
    subject: fc.nat(1000),
    directory: fc.nat(1000),
    name: fc.constantFrom('a', 'b', 'x', 'y', '\xe9', 'fourteen-bytes'),
    position: fc.constantFrom(0, 1, 5, 4095, 4096, 9000),
    text: fc.constantFrom('p', 'qrs', 't'.repeat(5000)),
  }),
  { minLength: 10, maxLength: 40, size: 'max' },
);

function walk(node, path = '', parent = null, name = '') {
  const below = node instanceof Map ? [...node] : [];
  return [
    { node, path, parent, name },
    ...below.flatMap(([at, inner]) => walk(inner, `${path}/${at}`, node, at)),
  ];
}

/** Does to both the store and the model whatever the step comes to, if anything. */
export function apply(store, model, { action, subject, directory, name, position, text }) {
  const all = walk(model);
  const directories = all.filter(({ node }) => node instanceof Map);
  const into = directories[directory % directories.length];
  const target = into.node.has(name) ? undefined : `${into.path}/${name}`;
  const candidates = ['move', 'remove'].includes(action)
    ? all.slice(1)
    : all.filter(({ node }) => 'text' in node);
  const old = candidates[subject % candidates.length];

  if (action === 'create' && target) {
    write(store, target, text);
    into.node.set(name, { text });
  } else if (action === 'mkdir' && target) {
    mkdir(store, target);
    into.node.set(name, new Map());
  } else if (action === 'write' && old) {
    write(store, old.path, text, position);
    const before = old.node.text.padEnd(position, '\0');
    old.node.text = before.slice(0, position) + text + before.slice(position + text.length);
  } else if (action === 'resize' && old) {
    using(find(store, old.path), 'write', (file) => file.resize(position));
    old.node.text = old.node.text.padEnd(position, '\0').slice(0, position);
  } else if (action === 'link' && old && target) {
    link(store, old.path, target);
    into.node.set(name, old.node);
  } else if (action === 'move' && old && target && !target.startsWith(`${old.path}/`)) {
    move(store, old.path, target);
    old.parent.delete(old.name);
    into.node.set(name, old.node);
  } else if (action === 'remove' && old && !(old.node.size > 0)) {
    (old.node instanceof Map ? rmdir : unlink)(store, old.path);
    old.parent.delete(old.name);
  }
}

const describeModel = (node) =>
  node instanceof Map
    ? Object.fromEntries([...node].map(([name, inner]) => [name, describeModel(inner)]))
    : node.text;

/** A union counts a subdirectory once for each layer that has it, so its directories' links are left out. */
export function expectSame(store, model, { directoryLinks = true } = {}) {
  expect(contents(store.root)).toEqual(describeModel(model));
  const all = walk(model);
  const numbers = new Map();
  for (const { node, path } of all) {
    const file = find(store, path);
    expect(numbers.get(file.ino) ?? node, path).toBe(node);
    numbers.set(file.ino, node);
    const { links, size } = file.attributes();
    if (!(node instanceof Map)) {
      expect(links, path).toBe(all.filter((other) => other.node === node).length);
      continue;
    }
    expect([pathOf(file), size]).toEqual([path, file.entries().length * 16]);
    for (const { name, ino } of liveEntries(file)) expect(file.lookup(name).ino, `${path}/${name}`).toBe(ino);
    if (directoryLinks)
      expect(links, path).toBe(2 + [...node.values()].filter((at) => at instanceof Map).length);
  }
}
