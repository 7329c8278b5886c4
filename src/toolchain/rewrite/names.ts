import type { ByteString } from '../../base/bytes.js';
import type { Meaning, Scopes } from './scopes.js';
import type { Tokens } from './tokens.js';
import { isAlike } from './types.js';

/** Declares names, and settles the clashes that XENIX's compiler and headers would not have had. */
export class Names {
  constructor(
    private readonly tokens: Tokens,
    private readonly scopes: Scopes,
    private readonly headers: ByteString,
  ) {}

  /** A declaration `defines` if it has a body, or gives a variable its room. */
  declare(name: string, meaning: Meaning, defines: boolean): void {
    const { scopes } = this;
    const earlier = scopes.findHere(name);
    if (!meaning.isLocal && scopes.find(name)?.isLocal && meaning.type.kind !== 'function') {
      // bcc would go on using the local one.
      this.tokens.fail(`an extern cannot hide the local variable ${name}`, 'rename that');
    }
    if (earlier?.isTypedef && meaning.isTypedef && isAlike(earlier.type, meaning.type))
      return this.hide(meaning);
    if (earlier && !earlier.isTypedef && this.givesWay(earlier, meaning, defines)) this.hide(earlier);
    scopes.declare(name, meaning);
  }

  /** Our headers declare more than XENIX's, so a program may have its own use for a name, as in `char *tmpfile`. */
  private givesWay(earlier: Meaning, later: Meaning, defines: boolean): boolean {
    if (earlier.position === undefined) return false;
    const changesKind = (earlier.type.kind === 'function') !== (later.type.kind === 'function');
    return (defines || changesKind) && this.tokens.place(earlier.position).startsWith(this.headers);
  }

  private hide({ position }: Meaning): void {
    this.tokens.replace({ first: position!, last: position! }, `_hidden${position}`);
  }
}
