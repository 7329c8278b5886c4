import { onTestFinished } from 'vitest';
import { toByteString } from '../../src/base/bytes.js';
import { LoadedCommands } from '../../src/commands/runtime/command-trap.js';
import { stubFor } from '../../src/commands/runtime/stub.js';
import { createSystem } from '../../src/index.js';

/** A deterministic system, closed when the test ends. It takes the options of createSystem. */
export async function boot(options = {}) {
  const system = await createSystem({ deterministic: true, ...options });
  onTestFinished(() => system.close());
  return system;
}

/** Runs [program, ...args]. Output comes back with one character for each byte. */
export async function runIn(system, [program, ...args], options = {}) {
  const { status, stdoutBytes, stderrBytes } = await system.run(program, { args, ...options });
  return { status, stdout: toByteString(stdoutBytes), stderr: toByteString(stderrBytes) };
}

/** As runIn, in a system of its own: run(['cat', '/a', '-'], { files: { '/a': 'text' }, input: 'more' }). */
export async function run(words, { files, inject, ...options }: any = {}) {
  return runIn(await boot({ files, inject }), words, options);
}

/** Puts a Command written in a test at /bin/NAME. */
export function install(system, name, command) {
  system.installation.kernel.service(LoadedCommands).byName.set(name, command);
  system.files.write(`/bin/${name}`, { content: stubFor(name), mode: 0o755 });
}
