// Version 7's compiler still took `x =+ 1` and `int x 1`, and XENIX's did not. tokens.ts turns the operators round.
import type { Tokens } from './tokens.js';

const ADVICE = 'if this is the old form that Version 7 took, give --v7';

/** At an assignment's operator. `x =- 1` is valid either way, and means something else in each. */
export function noticeOldAssignment(tokens: Tokens): void {
  const { text, gap } = tokens.peek(1);
  if (!tokens.at('=') || gap) return;
  if (['|', '^', '/', '%', '<<', '>>'].includes(text)) tokens.fail('expected an expression', ADVICE);
  if (text === '+' || (['-', '*', '&'].includes(text) && tokens.peek(2).gap)) {
    tokens.warn(`"=${text}" is taken as "= ${text}"; ${ADVICE}`);
  }
}

/** After a declarator. Supplies the equals sign, if an initialiser follows without one. */
export function acceptOldInitialiser(tokens: Tokens): boolean {
  if (tokens.at(',', ';')) return false;
  if (tokens.isVersion7) tokens.peek(-1).output += '=';
  else if (tokens.at('{') || ['number', 'string', 'character'].includes(tokens.peek().kind)) {
    tokens.fail("expected '='", ADVICE);
  }
  return tokens.isVersion7;
}
