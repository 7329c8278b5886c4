import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withTools } from '../../src/platform/node/tools.js';
import { buildProgram, DEFAULT_STACK_SIZE } from '../../src/toolchain/build.js';
import { scratchFolder } from '../support/cli.js';

/** Builds a source as p.c, as `xtool cc` would. */
export function buildText(source, options = {}) {
  const directory = scratchFolder();
  writeFileSync(join(directory, 'p.c'), source);
  let warnings = '';
  const settings = { version: 'xenix3', advisoryLocks: false, stackSize: DEFAULT_STACK_SIZE, ...options };
  const program = withTools({ directory, warn: (message) => (warnings += message) }, (tools) =>
    buildProgram(tools, ['p.c'], settings),
  );
  return { program, warnings };
}
