import { hex } from '../base/bytes.js';
import type { ByteString } from '../base/bytes.js';
import { DOUBLE_MARK } from './rewrite/initialisers.js';

const MARKED_DOUBLE = new RegExp(
  `^\\.word\\t\\$?(\\w+)\\n\\.word\\t\\$${hex(DOUBLE_MARK).toUpperCase()}\\n\\.word.*\\n\\.word.*$`,
  'gm',
);

/** To pass a structure, bcc makes room and notes where in AX, but has reused AX by the time it copies. */
const STRUCTURE_ARGUMENT = /^mov\tax,sp\n((?:(?!call).*\n)*?)call\t_memcpy$/gm;

/** bcc folds offsets in the host's arithmetic, and does not cut them to a word. */
const LONG_IMMEDIATE = /^(\w+\t.*#-?\$)[\dA-F]+([\dA-F]{4})$/gm;

/** A double that a call returns while a register is saved has its upper half stored four bytes too high. */
const STORED_DOUBLE = /^(mov\t(\S+)\[bp\],ax\nmov\t\S+\[bp\],bx\n)mov\t\S+\[bp\],cx\nmov\t\S+\[bp\],dx$/gm;

/** Hooks for bcc's own C library. */
const FOREIGN_IMPORT = /^\.globl\s+___(?:xfpcvt|xfptvc|mkargv)$/gm;

export function repairAssembly(assembly: ByteString, staticDoubles: readonly number[]): ByteString {
  let restored = 0;
  return assembly
    .replace(MARKED_DOUBLE, (original, count: string) => {
      if (parseInt(count, 16) !== restored + 1 || restored === staticDoubles.length) return original;
      return `.word\t${new Uint16Array(Float64Array.of(staticDoubles[restored++]).buffer).join()}`;
    })
    .replace(STRUCTURE_ARGUMENT, '$1call\tpass_structure')
    .replace(/^fail!.*warning.*$/gm, '')
    .replace(LONG_IMMEDIATE, '$1$2')
    .replace(STORED_DOUBLE, '$1mov\t$2+4[bp],cx\nmov\t$2+6[bp],dx')
    .replace(FOREIGN_IMPORT, '');
}
