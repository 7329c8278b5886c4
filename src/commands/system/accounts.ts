import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { optional, readText } from '../files/paths.js';
import type { FileCalls } from '../runtime/calls.js';

const MAX_ID = 0xffff;

/** The names and numbers of /etc/passwd or /etc/group. The first line that has one decides. */
export class Accounts {
  private readonly entries: readonly { readonly name: ByteString; readonly id: number }[];

  constructor(file: ByteString) {
    this.entries = [...file.matchAll(/^([^:\n]+):[^:\n]*:(\d+)/gm)].map(([, name, id]) => ({
      name,
      id: Number(id),
    }));
  }

  nameOf(id: number): ByteString | undefined {
    return this.entries.find((entry) => entry.id === id)?.name;
  }

  /** For a name, or else a number. */
  idOf(word: ByteString): number | undefined {
    const number = /^\d+$/.test(word) && Number(word) <= MAX_ID ? Number(word) : undefined;
    return this.entries.find(({ name }) => name === word)?.id ?? number;
  }
}

function* readAccounts(self: FileCalls, path: ByteString): Sleeping<Accounts> {
  return new Accounts((yield* optional(readText(self, path))) ?? '');
}

export const readUsers = (self: FileCalls): Sleeping<Accounts> => readAccounts(self, '/etc/passwd');
export const readGroups = (self: FileCalls): Sleeping<Accounts> => readAccounts(self, '/etc/group');
