// A function as `type` and `set` show it. The layout is XENIX's, odd blanks and all, and is not fit to be read back.
import type { ByteString } from '../../../base/bytes.js';
import type { Node, Redirection } from './tree.js';

export function listFunction(name: ByteString, body: Node): ByteString {
  return `${name}(){\n${list(body)}\n}`;
}

function listRedirections(redirections: readonly Redirection[]): ByteString {
  return redirections
    .map(({ descriptor, operator, target }) => `${descriptor}${operator}${target} `)
    .join('');
}

function list(node: Node | undefined): ByteString {
  switch (node?.kind) {
    case undefined:
      return '';
    case 'simple':
      return [...node.assignments, ...node.words, listRedirections(node.redirections)].join(' ');
    case 'sequence':
      return node.commands.map(list).join('\n');
    case 'pipeline':
      return node.commands.map(list).join(' | ');
    case 'and-or':
      return (
        list(node.first) + node.rest.map(({ operator, command }) => ` ${operator} ${list(command)}`).join('')
      );
    case 'background':
      return `${list(node.body)} &`;
    case 'subshell':
      return `( ${list(node.body)} )`;
    case 'redirected':
      return list(node.body) + listRedirections(node.redirections);
    case 'if': {
      const tests = node.branches.map(({ condition, body }) => `if ${list(condition)}\nthen\n${list(body)}`);
      const parts = node.otherwise ? [...tests, list(node.otherwise)] : tests;
      return parts.join('\nelse\n') + '\nfi'.repeat(tests.length);
    }
    case 'while':
    case 'until':
      return `${node.kind} ${list(node.condition)}\ndo\n${list(node.body)}\ndone`;
    case 'for':
      return `for ${node.name}${node.words ? ` in ${node.words.join(' ')}` : ''}\ndo\n${list(node.body)}\ndone`;
    case 'case': {
      const choices = node.choices.map(
        ({ patterns, body }) => `${patterns.toReversed().join(' | ')})${list(body)};;`,
      );
      return `case ${node.subject}${choices.join('')}`;
    }
    case 'function':
      return listFunction(node.name, node.body);
  }
}
