import { decodeUtf8, fromByteString, type ByteString } from '../base/bytes.js';
import { asUnixText } from '../base/saved-text.js';
import type { Tools } from '../host/tools.js';

const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(["<])([^">\n]+)[">]/gm;

const COMMENT_OR_TEXT = /\/\*[^]*?(?:\*\/|$(?![^]))|\/\/.*|"(?:\\[^]|[^\\"\n])*"|'(?:\\[^]|[^\\'\n])*'/g;
const CONDITIONAL = /^[ \t]*#[ \t]*(if|endif)/gm;

export function folderOf(path: string): string {
  return path.replace(/\/?[^/]*$/, '') || '.';
}

/** A source as Unix text, however it was saved. */
export function readSource(tools: Tools, path: string): ByteString {
  return asUnixText(fromByteString(tools.read(path)));
}

/** Files that have been on DOS may have their names in another case than the sources give. */
function findHeader(tools: Tools, name: string, folders: readonly string[]): string | undefined {
  return [name, name.toUpperCase(), name.toLowerCase()]
    .flatMap((spelling) =>
      name.startsWith('/') ? spelling : folders.map((folder) => `${folder}/${spelling}`),
    )
    .find((path) => tools.exists(path));
}

/** "a/./b/../c" as "a/c", so that headers which include one another are each met once. */
function tidy(path: string): string {
  const shorter = path.replace(/(^|\/)\.\/|(^|\/)(?!\.\.\/)[^/]+\/\.\.\//, '$1$2');
  return shorter === path ? path : tidy(shorter);
}

/** bcc-cpp drops some control characters even between quotes, such as the form feed of a page's heading. */
function withEscapes(text: ByteString): ByteString {
  const escape = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return text.replace(COMMENT_OR_TEXT, (part) =>
    part.startsWith('/')
      ? part
      : part.replace(/\\\\|\\?([^\t\n -\xff])/g, (all, raw?: string) => (raw ? escape(raw) : all)),
  );
}

/** Ends with an #error what the file leaves open. bcc-cpp spins for ever in a comment, and drops text after an #if. */
function closed(text: ByteString): ByteString {
  const lineOf = (whole: ByteString, at: number): number => whole.slice(0, at).split('\n').length;
  const last = [...text.matchAll(COMMENT_OR_TEXT)].at(-1);
  if (last?.[0].startsWith('/*') && !last[0].slice(2).endsWith('*/')) {
    return `${text}*/\n#error the comment of line ${lineOf(text, last.index)} is never closed\n`;
  }
  const bare = text.replace(COMMENT_OR_TEXT, (part) => part.replace(/[^\n]/g, ''));
  const open: number[] = [];
  for (const { 1: directive, index } of bare.matchAll(CONDITIONAL)) {
    if (directive === 'if') open.push(index);
    else open.pop();
  }
  if (open.length === 0) return text;
  return `${text}${'#endif\n'.repeat(open.length)}#error the conditional of line ${lineOf(bare, open[0])} has no endif\n`;
}

/**
 * bcc-cpp reads only whole lines of Unix text, and refuses a line that holds only "#", as old sources and yacc's output do. If the
 * source or a header that it reaches needs mending, this answers a copy of each, by its path. Else it is empty.
 */
export function mendedCopies(tools: Tools, source: string, folders: readonly string[]): Map<string, string> {
  const copies = new Map([[source, tools.scratchFile('.c')]]);
  const texts = new Map<string, ByteString>();
  let needsMending = false;
  for (const [path, copy] of copies) {
    const text = withEscapes(
      closed(
        readSource(tools, path)
          .replace(/^#[ \t]*$/gm, '')
          .replace(/[^\n]$/, '$&\n'),
      ),
    );
    needsMending ||= text !== tools.read(path);
    const redirect = (
      line: ByteString,
      directive: ByteString,
      quote: string,
      written: ByteString,
    ): ByteString => {
      const name = decodeUtf8(written);
      const found = findHeader(tools, name, quote === '"' ? [folderOf(path), ...folders] : folders);
      if (found === undefined) return line;
      needsMending ||= !found.endsWith(name);
      const header = tidy(found);
      if (!copies.has(header)) copies.set(header, tools.scratchFile('.h'));
      // The copies are in one folder, and bcc-cpp takes no full path.
      return `${directive}"${copies.get(header)!.replace(/^.*\//, '')}"`;
    };
    texts.set(copy, text.replace(INCLUDE, redirect));
  }
  if (!needsMending) return new Map();
  for (const [copy, text] of texts) tools.write(copy, text);
  return copies;
}
