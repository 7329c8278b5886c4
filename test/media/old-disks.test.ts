import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder, XRUN, XTOOL } from '../support/cli.js';
import { describeOnPosix, describeWithCommand } from '../support/needs.js';
import { makeTar } from './make-archives.js';
import { makeFileSystem, makeHardDisk } from './make-file-system.js';
import { makeRescueMap, noise } from './support.js';

const PAGE = readFileSync(projectPath('docs/old-disks.md'), 'utf8');
const blocksOf = (kind) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${kind}\\n(.*?)\`\`\``, 'gs'))].map((match) => match[1]);

const directory = { mode: 0o40755 };
const system = makeFileSystem(
  { bin: directory, 'bin/report': { data: 'cat "$1"\n', mode: 0o100755 } },
  { blocks: 100 },
);
const users = makeFileSystem(
  {
    ann: directory,
    'ann/ledger': noise(3000),
    'ann/notes': 'Pay the rent.\n',
    bob: directory,
    'bob/letter': 'Dear Ann',
  },
  { blocks: 100 },
);
const DISK = makeHardDisk([{ divisions: [system.image, users.image] }]);
const UNREAD = [
  0,
  ...[users.placed['ann/ledger'].blocks[1], users.placed.bob.blocks[0]].map((block) => 404 + 2 * block),
];
const MAP = makeRescueMap(DISK.length, UNREAD);
const COPY = UNREAD.reduce(
  (bytes, sector) => bytes.fill(0, sector * 512, (sector + 1) * 512),
  Buffer.from(DISK),
);
const tarOf = (...names) => makeTar(names.map((name) => ({ name, data: name })));

function shellWith(files) {
  const cwd = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  const commands = Object.entries({ xrun: XRUN, xtool: XTOOL }).map(
    ([name, path]) => `${name}() { '${process.execPath}' '${path}' "$@"; }`,
  );
  const env = { ...process.env, XRUN_ROOT: '', LC_ALL: 'C' };
  return (...lines) =>
    spawnSync('bash', ['-c', ['exec 2>&1', ...commands, ...lines].join('\n')], { cwd, env, encoding: 'utf8' })
      .stdout;
}

function expectSessions(files, ...first) {
  const backups = {
    'backup1.img': tarOf('jan'),
    'backup2.img': tarOf('feb', 'mar', 'apr').fill(0, 1024, 2048),
  };
  const lines = blocksOf('console').join('').split('\n');
  const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
  const printed = shellWith({ ...files, ...backups })(...first, ...commands);
  expect(printed).toBe(lines.filter((line) => !line.startsWith('$ ')).join('\n'));
}

describeOnPosix('"Getting your data off an old disk"', () => {
  it('shows what its commands print', () => expectSessions({ 'disk.img': COPY, 'disk.map': MAP }));

  it("has xrun name a command that works, whatever the image's name", () => {
    const run = shellWith({ "Ann's disk": Buffer.concat([tarOf('a'), tarOf('b')]) });
    const printed = run(`xrun --mount "Ann's disk:/u" /bin/ls /u; echo "status $?"`);
    expect(printed).toMatch(/headers follow the end mark[^]*status [1-9]/);
    expect(run(`${/all that is left: (.*)/.exec(printed)[1]} >/dev/null 2>&1`, 'cat rescued/*')).toBe('ab');
  });
});

describeWithCommand('ddrescue')('"Getting your data off an old disk", from its first step', () => {
  it('holds for the image and map that ddrescue makes of a failing drive', () => {
    const command = blocksOf('sh')[0].trim().replace('/dev/sdX', '--quiet --test-mode=faults drive');
    expectSessions({ drive: DISK, faults: MAP }, command);
  });
});
