import { onTestFinished } from 'vitest';
import { createSystem } from 'xrun';
import 'xrun/vitest';
import { projectPath } from '../support/cli.js';

/** The host path of a program in fixtures/library. */
export const program = (name) => projectPath(`fixtures/library/${name}`);

/** A system that is closed when the test ends. */
export async function boot(options) {
  const system = await createSystem(options);
  onTestFinished(() => system.close());
  return system;
}
