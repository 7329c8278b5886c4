import { InputError } from '../../base/input-error.js';
import { parseImageName } from '../../platform/node/disk.js';
import type { SystemOptions } from '../../system/options.js';
import { type ExistingFile, existingFile, isSameFile } from '../existing-file.js';
import type { CommandLine } from './command-line.js';
import { parseNamedPrinter } from './named-printers.js';
import { last } from './settings.js';

/** Of a trace, or of its summary. */
const TRACE_START = /^(\[pid \d+\] | +calls +failed {2}call )/;
const TRACE_LINE = new RegExp(`${TRACE_START.source}|^[ \\d]{19} {2}[a-z]`);
/** A print job has a NUL only in a printer's escape codes, or as padding at the end of a line. */
const NOT_PRINTED = /^#!|^(?:[^\x1b]*[^\x1b\r\n\f\0])?\0/;

/** Standard output's or standard error's descriptor, if that is where the path leads. */
export function standardOutputAt(path: string): number | undefined {
  return [2, 1].find((descriptor) => isSameFile(path, descriptor));
}

/** A sample may begin or end in the middle of a line, and so may a trace that was cut short. */
function isTrace({ start, end }: ExistingFile): boolean {
  const lines = [...start.split('\n').slice(0, -1), ...end.split('\n').slice(1, -1)];
  return TRACE_START.test(start) && lines.every((line) => TRACE_LINE.test(line));
}

const isPrintout = ({ start, isDevice }: ExistingFile): boolean => !isDevice && !NOT_PRINTED.test(start);

function inputsOf(
  { command }: CommandLine,
  { roots = [], mounts = [], devices = [] }: SystemOptions,
): (string | number)[] {
  const sources = [...roots, ...[...mounts, ...devices].map(({ host }) => host)].flat();
  const images = sources.flatMap((source) => (typeof source === 'string' ? parseImageName(source).name : []));
  return [0, ...command, ...images];
}

/** Throws an InputError if the trace or the print jobs would go to a read-only mount, or to a file that holds something else. */
export function checkOutputFiles(
  commandLine: CommandLine,
  system: SystemOptions,
  isReadOnly: (path: string) => boolean,
): void {
  const { options } = commandLine;
  const printed = { holdsOwnKind: isPrintout, kind: 'printed text' };
  const outputs = [
    { option: 'trace-file', path: last(options, 'trace-file'), holdsOwnKind: isTrace, kind: 'a trace' },
    { option: 'printer', path: last(options, 'printer'), ...printed },
    ...(options.lp ?? []).map((text) => ({
      option: 'lp',
      path: parseNamedPrinter(text).destination,
      ...printed,
    })),
  ];
  for (const { option, path = '', holdsOwnKind, kind } of outputs) {
    if (/^\s*[^\s|]/.test(path) && standardOutputAt(path) === undefined && isReadOnly(path))
      throw new InputError(
        `--${option}: ${path} is in a folder that is mounted read-only; name another place`,
      );
    const file = existingFile(path);
    if (!file || standardOutputAt(path) !== undefined) continue;
    const isInput = inputsOf(commandLine, system).some((input) => isSameFile(path, input));
    if (!isInput && holdsOwnKind(file)) continue;
    const reason = isInput ? 'is also an input of this run' : `holds something other than ${kind}`;
    throw new InputError(`--${option}: ${path} ${reason}, and is left as it is; name another file`);
  }
}
