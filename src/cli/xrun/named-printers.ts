import { InputError } from '../../base/input-error.js';
import type { HostPrinter } from '../../platform/node/printer.js';

/** One --lp. */
export function parseNamedPrinter(text: string): { names: string[]; destination: string } {
  const match = /^([^=|]+)=(.+)$/s.exec(text);
  const names = match?.[1].split(',').map((name) => name.replace(/^\/dev\/(?=lp[0-2]$)/, '')) ?? [];
  if (!match || !names.every((name) => /^[\w.+-]+$/.test(name)))
    throw new InputError(
      `--lp takes NAME[,NAME...]=DESTINATION, as in lp1,invoices=invoices.txt, not "${text}"`,
    );
  return { names, destination: match[2] };
}

/** Sends each job to the printer that has its name. `usual` is that of --printer, which takes all the others. */
export function withNamedPrinters(
  usual: HostPrinter,
  specifications: readonly string[],
  open: (destination: string) => HostPrinter,
  tell: (message: string) => void,
): HostPrinter {
  const byName = new Map<string, HostPrinter>();
  for (const { names, destination } of specifications.map(parseNamedPrinter)) {
    const printer = open(destination);
    for (const name of names) {
      if (byName.has(name)) throw new InputError(`--lp: two printers are named ${name}`);
      byName.set(name, printer);
    }
  }
  const all = [usual, ...new Set(byName.values())];
  const unknown = new Set(['terminal']);
  return {
    print(job, names) {
      const known = names.find((name) => byName.has(name));
      if (known === undefined && names.length > 0 && !unknown.has(names[0])) {
        unknown.add(names[0]);
        tell(`no --lp is named ${JSON.stringify(names[0])}, so its jobs go to the default printer`);
      }
      (byName.get(known ?? '') ?? usual).print(job, names);
    },
    async finish() {
      await Promise.all(all.map((printer) => printer.finish()));
    },
    async abandon() {
      await Promise.all(all.map((printer) => printer.abandon()));
    },
  };
}
