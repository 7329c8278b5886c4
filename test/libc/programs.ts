import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { createSystem } from 'xrun';
import { projectPath } from '../support/cli.js';
import { releaseRoot } from '../support/needs.js';

/** The programs under a folder of fixtures, as paths without ".c". */
export function programsIn(folder, options = {}) {
  return readdirSync(projectPath(`fixtures/${folder}`), { ...options, encoding: 'utf8' })
    .filter((name) => name.endsWith('.c'))
    .map((name) => `${folder}/${name.slice(0, -2)}`)
    .sort();
}

export const fixturePath = (name) => projectPath(`fixtures/${name}`);
export const fixture = (name) => readFileSync(fixturePath(name));
const sourceOf = (name) => readFileSync(fixturePath(`${name}.c`), 'utf8');

export async function withSystem(options, work) {
  const system = await createSystem({ deterministic: true, ...options });
  try {
    return await work(system);
  } finally {
    await system.close();
  }
}

/**
 * Runs a program as root in /tmp, as /tmp/program, and gives the run with a `report` of all that it printed.
 * A source that says `run: terminal` gets one, and its report is the screen; `typing "KEYS" at "PROMPT"` follows.
 */
export function runFixture(name, { program = fixture(name), ...options } = {}) {
  const files = {
    '/bin/sh': { content: fixture('libc/shell/sh'), mode: 0o755 },
    '/tmp/program': { content: program, mode: 0o755 },
  };
  const script = sourceOf(name)
    .match(/run: terminal.*/g)
    ?.join();
  return withSystem({ files }, async (system) => {
    const terminal = script === undefined ? undefined : system.terminal();
    const running = system.run('/tmp/program', { cwd: '/tmp', timeout: 60_000, terminal, ...options });
    for (const [, keys, prompt] of script?.matchAll(/typing (".*?") at "(.*?)"/g) ?? []) {
      await terminal.waitFor(prompt);
      terminal.type(JSON.parse(keys));
    }
    const run = await running;
    const errors = run.stderr && `--- standard error\n${run.stderr}`;
    const printed = terminal ? `${terminal.text}\n` : run.stdout + errors;
    return { ...run, report: `${printed}--- status ${run.status}\n` };
  });
}

/** With IBM's own cc and libraries, running under xrun. `folder` has the source's own headers. */
export function buildTextWithXenix(
  source,
  { file = 'p.c', release = 'ibm-1.0', folder = fixturePath(''), options = [] } = {},
) {
  const mounts = ['/bin', '/lib', '/usr/include']
    .map((guest) => ({ guest, host: releaseRoot(release) + guest, readOnly: true }))
    .concat({ guest: '/source', host: folder, readOnly: true });
  return withSystem({ mounts, files: { [`/tmp/${file}`]: source } }, async (system) => {
    const args = ['-i', '-F', '2000', '-I/source', file, ...options, '-lx'];
    const { status, stdout, stderr } = await system.run('/bin/cc', { args, cwd: '/tmp' });
    if (status !== 0) throw new Error(`XENIX's cc failed on ${file}:\n${stdout}${stderr}`);
    return system.files.bytes('/tmp/a.out');
  });
}

/** A source that says `cc: -lm` gets those options, and one that is marked System V gets IBM's second release. */
export function buildWithXenix(name) {
  const source = sourceOf(name);
  return buildTextWithXenix(source, {
    file: `${basename(name)}.c`,
    release: source.includes('fixture: system-v') ? 'ibm-2.0' : 'ibm-1.0',
    folder: dirname(fixturePath(name)),
    options: /\bcc: ([\w -]*\w)/.exec(source)?.[1].split(' '),
  });
}
