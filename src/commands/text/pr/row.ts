import type { ByteString } from '../../../base/bytes.js';
import type { Marker } from './settings.js';

/** How far a character moves the print head. */
function advanceOf(character: ByteString): number {
  if (character >= ' ' && character <= '~') return 1;
  // The character after an escape is not printed, and so is made up for.
  return character === '\b' || character === '\x1b' ? -1 : 0;
}

export const toNextStop = (position: number, { size }: Marker): number => size - (position % size);

interface Fitted {
  readonly text: ByteString;
  readonly width: number;
  /** The index of the first character left off that is no blank, or Infinity. */
  readonly firstCut: number;
}

/** A line with its tabs expanded, and cut to `limit`. */
export function fit(line: ByteString, tabs: Marker | undefined, limit: number): Fitted {
  if (!tabs) return { text: line, width: 0, firstCut: Infinity };
  const expanded: ByteString[] = [];
  let [width, firstCut] = [0, Infinity];
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    const isTab = character === tabs.character;
    const advance = isTab ? toNextStop(width, tabs) : advanceOf(character);
    if (isTab) expanded.push(' '.repeat(Math.max(Math.min(advance, limit - width), 0)));
    else if (Math.max(width, width + advance) <= limit) expanded.push(character);
    else if (character !== ' ') firstCut = Math.min(firstCut, at);
    width = Math.max(width + advance, 0);
  }
  return { text: expanded.join(''), width: Math.min(width, limit), firstCut };
}

/** A line of output. Blanks wait for something to follow them, and are then turned into `tabs`. */
export class Row {
  text: ByteString = '';
  private position = 0;
  private blanks: number;

  constructor(
    private readonly tabs: Marker | undefined,
    private readonly offset: number,
  ) {
    this.blanks = offset;
  }

  skip(count: number): void {
    this.blanks += count;
  }

  add(text: ByteString): void {
    for (const [part] of text.matchAll(/ +|\t|[^ \t]+/g)) {
      if (part[0] === ' ') this.skip(part.length);
      else if (part === '\t' && this.tabs)
        this.skip(toNextStop(this.position + this.blanks - this.offset, this.tabs));
      else {
        this.addUnmeasured(part);
        if (this.tabs) for (const each of part) this.position = Math.max(this.position + advanceOf(each), 0);
      }
    }
  }

  /** XENIX leaves a line's number out when it reckons where the tab stops are. */
  addUnmeasured(text: ByteString): void {
    for (
      let step;
      this.tabs && (step = toNextStop(this.position, this.tabs)) <= this.blanks;
      this.blanks -= step
    ) {
      this.text += this.tabs.character;
      this.position += step;
    }
    this.text += ' '.repeat(this.blanks) + text;
    this.position += this.blanks;
    this.blanks = 0;
  }
}
