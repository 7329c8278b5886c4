import type { ByteString } from '../../../base/bytes.js';

/** As it was written, quotes and all. What is inside it is looked at only when it is expanded. */
export type Word = ByteString;

export interface HereDocument {
  /** Filled in once the line that holds the "<<" has been read. */
  text: ByteString;
  isQuoted: boolean;
}

export interface Redirection {
  readonly descriptor: number;
  readonly operator: '<' | '>' | '>>' | '<&' | '>&' | '<<';
  readonly target: Word;
  readonly document?: HereDocument;
}

export interface SimpleCommand {
  readonly kind: 'simple';
  /** From right to left, which is the order that XENIX makes them in. */
  readonly assignments: readonly Word[];
  readonly words: readonly Word[];
  readonly redirections: readonly Redirection[];
}

export interface Branch {
  readonly condition: Node;
  readonly body: Node;
}

export interface Choice {
  readonly patterns: readonly Word[];
  readonly body: Node | undefined;
}

export interface Alternative {
  readonly operator: '&&' | '||';
  readonly command: Node;
}

/** A group in braces leaves no node of its own. */
export type Node =
  | SimpleCommand
  | { readonly kind: 'sequence' | 'pipeline'; readonly commands: readonly Node[] }
  | { readonly kind: 'and-or'; readonly first: Node; readonly rest: readonly Alternative[] }
  | { readonly kind: 'background' | 'subshell'; readonly body: Node }
  | { readonly kind: 'redirected'; readonly body: Node; readonly redirections: readonly Redirection[] }
  | { readonly kind: 'if'; readonly branches: readonly Branch[]; readonly otherwise: Node | undefined }
  | ({ readonly kind: 'while' | 'until' } & Branch)
  | {
      readonly kind: 'for';
      readonly name: Word;
      readonly words: readonly Word[] | undefined;
      readonly body: Node;
    }
  | { readonly kind: 'case'; readonly subject: Word; readonly choices: readonly Choice[] }
  | { readonly kind: 'function'; readonly name: Word; readonly body: Node };

export type NodeOf<Kind extends Node['kind']> = Node & { readonly kind: Kind };

/** The first word of each simple command. */
export function commandNamesIn(node: Node | undefined): Word[] {
  if (!node) return [];
  if (node.kind === 'simple') return node.words.slice(0, 1);
  return partsOf(node).flatMap(commandNamesIn);
}

function partsOf(node: Exclude<Node, SimpleCommand>): readonly (Node | undefined)[] {
  if ('commands' in node) return node.commands;
  if ('condition' in node) return [node.condition, node.body];
  if ('body' in node) return [node.body];
  if (node.kind === 'and-or') return [node.first, ...node.rest.map(({ command }) => command)];
  if (node.kind === 'case') return node.choices.map(({ body }) => body);
  return [...node.branches.flatMap(({ condition, body }) => [condition, body]), node.otherwise];
}
