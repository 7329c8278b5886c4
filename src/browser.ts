// What a bundler gives a browser for `import 'xrun'`: all that index.ts has, on a Host with no paths.
import { createSystemOn, type XenixSystem } from './api/system.js';
import { InputError } from './base/input-error.js';
import { browserHost } from './platform/browser/host.js';
import type { SystemOptions } from './system/options.js';

export * from './index.js';

export async function createSystem(options: SystemOptions = {}): Promise<XenixSystem> {
  if (options?.save !== undefined)
    throw new InputError('a browser has no folder for `save`: read the changes from `system.files`');
  return createSystemOn(browserHost(), options);
}
