import type { ByteString } from '../base/bytes.js';
import { asUnixText } from '../base/saved-text.js';

export interface Interpreter {
  /** As the script gives it: a path, or a bare name after "env". */
  readonly path: ByteString;
  readonly name: ByteString;
  readonly options: readonly ByteString[];
}

const SAMPLE_SIZE = 1024;

/** What a script's "#!" line asks to be run by, if it has one. */
export function interpreterOf(script: Uint8Array): Interpreter | undefined {
  const line = /^#!(.*)/.exec(asUnixText(script.subarray(0, SAMPLE_SIZE)))?.[1];
  const words = line?.match(/[^ \t]+/g) ?? [];
  const [path, ...options] = words.length > 1 && words[0]!.endsWith('/env') ? words.slice(1) : words;
  // Old scripts also open with "#!" and a remark.
  if (path === undefined || (!words[0]!.startsWith('/') && !/^\w*sh$/.test(path))) return undefined;
  return { path, name: path.slice(path.lastIndexOf('/') + 1), options };
}
