import { printable, toByteString } from '../../src/base/bytes.js';
import { DEFAULT_CHARSET, glyphsOf } from '../../src/tty/console/charset.js';
import { byId, link, make, quiet, save, sizeText } from './dom.js';
import type { Machine } from './machine.js';

const PREVIEW_BYTES = 8000;
/** A program gone astray may print without end. */
const MOST_PREVIEWS = 50;

/** Roughly as on paper: overstrikes and controls are left out. The download has every byte. */
function previewOf(job: Uint8Array): string {
  const glyphs = glyphsOf(DEFAULT_CHARSET);
  const text = toByteString(job.subarray(0, PREVIEW_BYTES))
    .replace(/[^\n]\x08|[\0-\x08\v-\x1f\x7f]/g, '')
    .replace(/[\x80-\xff]/g, (byte) => glyphs[byte.charCodeAt(0)]);
  return job.length > PREVIEW_BYTES ? `${text}…` : text;
}

/** Answers a function that tells whether any job has not been downloaded. */
export function connectPrinter(machine: Machine): () => boolean {
  const [list, badge] = [byId('job-list'), byId('job-count')];
  const waiting = new Set<number>();
  let count = 0;
  list.replaceChildren();
  badge.textContent = '';
  machine.on('printed', ({ job, printer }) => {
    const number = ++count;
    const name = `job-${number}.txt`;
    const blob = new Blob([job as Uint8Array<ArrayBuffer>]);
    const download = (): void => {
      waiting.delete(number);
      save({ name, blob });
    };
    waiting.add(number);
    badge.textContent = ` (${count})`;
    list.children[MOST_PREVIEWS - 1]?.querySelector('pre')?.remove();
    list.prepend(
      make(
        'li',
        {},
        make('span', { className: 'name' }, name),
        quiet(`${printer === undefined ? '' : `to ${printable(printer)}, `}${sizeText(job.length)}`),
        link('Download', download, `Download ${name}`),
        make('pre', { tabIndex: 0 }, previewOf(job)),
      ),
    );
  });
  return () => waiting.size > 0;
}
