// Lists, pipelines and simple commands. Each function starts on its first token, and ends on the one after its last.
import type { Sleeping } from '../../../base/wait-queue.js';
import { nested } from '../nesting.js';
import { parseCompound } from './compound.js';
import type { Token } from './lexer.js';
import type { Tokens } from './tokens.js';
import type { Alternative, Node, Redirection, Word } from './tree.js';

const ASSIGNMENT = /^[A-Za-z_]\w*=/;

/** The commands up to the end of a line, which may be none. The next line is not touched. */
export function* parseLine(tokens: Tokens): Sleeping<Node | undefined> {
  yield* tokens.advance();
  const list = yield* parseOptionalList(tokens, false);
  if (!tokens.is('\n') && tokens.current.kind !== 'end') throw tokens.unexpected();
  return list;
}

export function* parseAll(tokens: Tokens): Sleeping<Node | undefined> {
  const list = yield* parseOptionalList(tokens);
  if (tokens.current.kind !== 'end') throw tokens.unexpected();
  return list;
}

export function* parseList(tokens: Tokens): Sleeping<Node> {
  yield* tokens.skipNewlines();
  if (tokens.is(';')) throw tokens.unexpected();
  return required(tokens, yield* parseOptionalList(tokens));
}

export function* parseOptionalList(tokens: Tokens, spansLines = true): Sleeping<Node | undefined> {
  const commands: Node[] = [];
  // XENIX reports a stray ";" only when it has read to the end of the list.
  let hasStraySemicolon = false;
  for (;;) {
    if (spansLines) yield* tokens.skipNewlines();
    const command = yield* parseAndOr(tokens);
    if (command) commands.push(tokens.is('&') ? { kind: 'background', body: command } : command);
    else if (tokens.is(';')) hasStraySemicolon = true;
    else break;
    if (!tokens.is(';') && !tokens.is('&') && !(spansLines && tokens.is('\n'))) break;
    yield* tokens.advance();
  }
  if (hasStraySemicolon) throw tokens.unexpected();
  return commands.length > 1 ? { kind: 'sequence', commands } : commands[0];
}

function required(tokens: Tokens, node: Node | undefined): Node {
  if (!node) throw tokens.unexpected();
  return node;
}

/** What must follow the present token, perhaps on a later line. */
function* operand(tokens: Tokens, parse: typeof parseCommand): Sleeping<Node> {
  yield* tokens.advance();
  yield* tokens.skipNewlines();
  return required(tokens, yield* parse(tokens));
}

function* parseAndOr(tokens: Tokens): Sleeping<Node | undefined> {
  const first = yield* parsePipeline(tokens);
  if (!first) return undefined;
  const rest: Alternative[] = [];
  for (let operator; (operator = tokens.current.text) === '&&' || operator === '||';)
    rest.push({ operator, command: yield* operand(tokens, parsePipeline) });
  return rest.length > 0 ? { kind: 'and-or', first, rest } : first;
}

function* parsePipeline(tokens: Tokens): Sleeping<Node | undefined> {
  const first = yield* parseCommand(tokens);
  if (!first) return undefined;
  const commands = [first];
  while (tokens.is('|') || tokens.is('^')) commands.push(yield* operand(tokens, parseCommand));
  return commands.length > 1 ? { kind: 'pipeline', commands } : first;
}

function* parseCommand(tokens: Tokens): Sleeping<Node | undefined> {
  const leading = yield* parseRedirections(tokens);
  // No word is reserved after a redirection.
  const isCompound = tokens.is('(') || (tokens.isReserved && leading.length === 0);
  if (!isCompound) return yield* parseSimple(tokens, leading);
  const body = yield* nested(parseCompound(tokens));
  if (!body) return undefined;
  const trailing = yield* parseRedirections(tokens);
  if (trailing.length > 0 && tokens.current.kind === 'word') throw tokens.unexpected();
  const redirections = [...trailing, ...leading];
  return redirections.length > 0 ? { kind: 'redirected', body, redirections } : body;
}

/** At the "(" after its name. */
function* parseFunction(tokens: Tokens, name: Token): Sleeping<Node> {
  if ((yield* tokens.lexer.skipBlanks()) !== ')') throw tokens.unexpected(name);
  yield* tokens.advance();
  yield* tokens.advance();
  yield* tokens.skipNewlines();
  const body = (yield* nested(parseCommand(tokens))) ?? { kind: 'sequence', commands: [] };
  return { kind: 'function', name: name.text, body };
}

/** `redirections` are those that came before its first word. */
function* parseSimple(tokens: Tokens, redirections: Redirection[]): Sleeping<Node | undefined> {
  const first = tokens.current;
  const [assignments, words]: [Word[], Word[]] = [[], []];
  for (;;) {
    // As on XENIX, redirections that words stand between are made from right to left.
    if (isAtRedirection(tokens)) redirections.unshift(...(yield* parseRedirections(tokens)));
    else if (tokens.current.kind === 'word') {
      const isFirst = tokens.current === first;
      const word = yield* tokens.takeWord();
      if (isFirst && tokens.is('(')) return yield* parseFunction(tokens, first);
      const mayAssign = words.length === 0 || tokens.context.takesAssignmentsAnywhere();
      (mayAssign && ASSIGNMENT.test(word) ? assignments : words).push(word);
    } else if (tokens.current === first && redirections.length === 0) return undefined;
    else return { kind: 'simple', assignments: assignments.reverse(), words, redirections };
  }
}

function isAtRedirection({ current: { kind, text } }: Tokens): boolean {
  return kind === 'operator' && /^[<>]/.test(text);
}

function* parseRedirections(tokens: Tokens): Sleeping<Redirection[]> {
  const redirections: Redirection[] = [];
  while (isAtRedirection(tokens)) redirections.push(yield* parseRedirection(tokens));
  return redirections;
}

function* parseRedirection(tokens: Tokens): Sleeping<Redirection> {
  let operator = tokens.current.text as Redirection['operator'];
  const descriptor = tokens.current.descriptor ?? (operator.startsWith('<') ? 0 : 1);
  const stripsTabs = operator === '<<' && (yield* tokens.lexer.accept('-'));
  if ((operator === '<' || operator === '>') && (yield* tokens.lexer.accept('&'))) operator = `${operator}&`;
  // XENIX takes "<>" for "<".
  else if (operator === '<') yield* tokens.lexer.accept('>');
  yield* tokens.advance();
  const document = operator === '<<' ? tokens.awaitDocument(tokens.word(), stripsTabs) : undefined;
  return { descriptor, operator, target: yield* tokens.takeWord(), document };
}
