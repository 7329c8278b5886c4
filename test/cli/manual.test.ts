import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { OPTIONS } from '../../src/cli/xrun/option-table.js';
import { projectPath, scratchFolder, XRUN } from '../support/cli.js';
import { describeOnPosix } from '../support/needs.js';
import { BOX } from './support.js';

const DOCS = readdirSync(projectPath('docs'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.md'),
);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS.map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(projectPath(page), 'utf8');

const sessions = [...textOf('docs/running.md').matchAll(/```console\n(.*?)```/gs)].map((match) => match[1]);

describeOnPosix('a session of the manual', () =>
  it.each(sessions)('prints what the manual shows for %s', (session) => {
    const cwd = scratchFolder();
    copyFileSync(BOX, join(cwd, 'box'));
    const lines = session.split('\n');
    const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
    const script = ['exec 2>&1', `xrun() { '${process.execPath}' '${XRUN}' "$@"; }`, ...commands].join('\n');
    const { stdout } = spawnSync('bash', ['-c', script], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, XRUN_ROOT: '' },
    });
    expect(stdout).toBe(lines.filter((line) => !line.startsWith('$ ')).join('\n'));
  }),
);

it('mentions every option in some page', () => {
  const manual = PAGES.map(textOf).join('\n');
  expect(Object.keys(OPTIONS).filter((name) => !manual.includes(`--${name}`))).toEqual([]);
});

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('%s links only to files and headings that exist', (page) => {
  const links = [...textOf(page).matchAll(/\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(projectPath(target)) || (anchor && !anchorsOf(textOf(target)).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it.each(PAGES)('%s names only paths that are in the project', (page) => {
  const paths =
    textOf(page).match(/(?<=[` ])(src|test|scripts|tools|bench|fixtures|guest)\/[\w./-]*\w/g) ?? [];
  const isPattern = (path) => /[A-Z]{4}/.test(path);
  expect(paths.filter((path) => !isPattern(path) && !existsSync(projectPath(path)))).toEqual([]);
});
