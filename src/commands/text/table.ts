// The commands that filter text. They work on bytes, one character for each, and have no limit on a line.
import type { CommandTable } from '../runtime/command.js';

export const TEXT_COMMANDS: CommandTable<'text'> = {
  basename: async () => (await import('./path-parts.js')).basename,
  cmp: async () => (await import('./cmp.js')).cmp,
  cut: async () => (await import('./cut.js')).cut,
  dirname: async () => (await import('./path-parts.js')).dirname,
  expr: async () => (await import('./expr.js')).expr,
  grep: async () => (await import('./grep.js')).grep,
  head: async () => (await import('./head.js')).head,
  line: async () => (await import('./head.js')).line,
  more: async () => (await import('./more/more.js')).more,
  pr: async () => (await import('./pr/pr.js')).pr,
  sed: async () => (await import('./sed/sed.js')).sed,
  sort: async () => (await import('./sort/sort.js')).sort,
  tail: async () => (await import('./tail.js')).tail,
  tee: async () => (await import('./tee.js')).tee,
  tr: async () => (await import('./tr.js')).tr,
  uniq: async () => (await import('./uniq.js')).uniq,
  wc: async () => (await import('./wc.js')).wc,
};
