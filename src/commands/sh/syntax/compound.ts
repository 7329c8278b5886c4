import type { Sleeping } from '../../../base/wait-queue.js';
import { parseList, parseOptionalList } from './parser.js';
import type { Tokens } from './tokens.js';
import type { Branch, Choice, Node, Word } from './tree.js';

/** Answers nothing for a reserved word that begins no command, such as "done". */
export function* parseCompound(tokens: Tokens): Sleeping<Node | undefined> {
  const { text } = tokens.current;
  switch (text) {
    case '(':
      return { kind: 'subshell', body: yield* between(tokens, '(', ')') };
    case '{':
      return yield* between(tokens, '{', '}');
    case 'while':
    case 'until':
      yield* tokens.advance();
      return { kind: text, condition: yield* parseList(tokens), body: yield* between(tokens, 'do', 'done') };
    case 'if':
      return yield* parseIf(tokens);
    case 'for':
      return yield* parseFor(tokens);
    case 'case':
      return yield* parseCase(tokens);
    default:
      return undefined;
  }
}

function* between(tokens: Tokens, opening: string, closing: string): Sleeping<Node> {
  yield* tokens.expect(opening);
  const list = yield* parseList(tokens);
  yield* tokens.expect(closing);
  return list;
}

function* parseIf(tokens: Tokens): Sleeping<Node> {
  const branches: Branch[] = [];
  do {
    const condition = yield* between(tokens, tokens.current.text, 'then');
    branches.push({ condition, body: yield* parseList(tokens) });
  } while (tokens.is('elif'));
  const otherwise = (yield* tokens.accept('else')) ? yield* parseList(tokens) : undefined;
  yield* tokens.expect('fi');
  return { kind: 'if', branches, otherwise };
}

function* parseFor(tokens: Tokens): Sleeping<Node> {
  yield* tokens.advance();
  const name = yield* tokens.takeWord();
  yield* tokens.skipNewlines();
  let words: Word[] | undefined;
  if (yield* tokens.accept('in')) {
    words = [];
    do words.push(yield* tokens.takeWord());
    while (!(yield* tokens.accept(';')) && !tokens.is('\n'));
    yield* tokens.skipNewlines();
  }
  const body = yield* tokens.is('{') ? between(tokens, '{', '}') : between(tokens, 'do', 'done');
  return { kind: 'for', name, words, body };
}

function* parseCase(tokens: Tokens): Sleeping<Node> {
  yield* tokens.advance();
  const subject = yield* tokens.takeWord();
  yield* tokens.skipNewlines();
  const closing = tokens.is('{') ? '}' : 'esac';
  yield* tokens.expect(closing === '}' ? '{' : 'in');
  const choices: Choice[] = [];
  do {
    yield* tokens.skipNewlines();
    if (tokens.isReserved) break;
    const patterns = [yield* tokens.takeWord()];
    while (yield* tokens.accept('|')) patterns.push(yield* tokens.takeWord());
    yield* tokens.expect(')');
    choices.push({ patterns, body: yield* parseOptionalList(tokens) });
  } while (yield* tokens.accept(';;'));
  yield* tokens.expect(closing);
  return { kind: 'case', subject, choices };
}
