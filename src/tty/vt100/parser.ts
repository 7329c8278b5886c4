import { ASCII } from '../termio.js';

const CANCELLERS = [0x18, 0x1a];
const MAX_SEQUENCE_LENGTH = 256;
const MAX_PARAMETER = 9999;
/** After ESC, each of these opens a string that a later terminal would take: a title, a key's definition. */
const STRING_OPENERS = 'P]^_';

export interface Vt100Actions {
  /** In this mode sequences are ESC and a letter, but for Y, which has a row and a column. */
  readonly vt52: boolean;
  character(byte: number): void;
  control(byte: number): void;
  /** What followed ESC. */
  escape(sequence: string): void;
  /** `name` is the final character, after any "?" or the like. An absent parameter is 0. */
  controlSequence(name: string, parameters: number[]): void;
}

/** Splits bytes into characters, controls and sequences. A control within a sequence acts, and the sequence goes on. */
export class Vt100Parser {
  private sequence: string | undefined;
  private stringLength: number | undefined;

  constructor(private readonly actions: Vt100Actions) {}

  take(byte: number): void {
    if (byte === ASCII.escape || CANCELLERS.includes(byte)) {
      this.sequence = byte === ASCII.escape ? '' : undefined;
      this.stringLength = undefined;
    } else if (this.stringLength !== undefined) {
      // A stray opener must not swallow all that follows.
      if (byte === ASCII.bell || ++this.stringLength > MAX_SEQUENCE_LENGTH) this.stringLength = undefined;
    } else if (byte < ASCII.space) this.actions.control(byte);
    else if (byte === ASCII.delete) return;
    else if (this.sequence === undefined) this.actions.character(byte);
    else this.continueSequence(this.sequence + String.fromCharCode(byte));
  }

  private continueSequence(sequence: string): void {
    const { actions } = this;
    const unfinished = (actions.vt52 ? /^Y.?$/ : /^(\[[ -?]*|[ -/]+)$/).test(sequence);
    this.sequence = unfinished && sequence.length < MAX_SEQUENCE_LENGTH ? sequence : undefined;
    if (unfinished) return;
    if (actions.vt52) return actions.escape(sequence);
    const match = /^\[([<-?]?)([\d;]*)([^]+)$/.exec(sequence);
    if (match) {
      const parameters = match[2].split(';').map((text) => Math.min(Number(text), MAX_PARAMETER));
      actions.controlSequence(match[1] + match[3], parameters);
    } else if (STRING_OPENERS.includes(sequence)) this.stringLength = 0;
    else actions.escape(sequence);
  }
}
