import { InputError } from '../../../base/input-error.js';

/** memfs imports from Node, which would stop a bundler. */
export class Volume {
  constructor() {
    throw new InputError('memfs volumes need Node: in a browser, use `files.list` and `files.bytes`');
  }
}
