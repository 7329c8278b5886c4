import { toByteString } from '../../base/bytes.js';
import { GROUPS, USERS } from './account-files.js';
import type { AccountFile } from './account-files.js';
import { int, nothing, pointer, pointerTo, text } from '../bridge/c-types.js';
import { readFile } from '../bridge/files.js';
import { atoi } from '../numbers/numbers.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { IN_ERROR, STDIO, stream } from '../stdio/stream.js';

function readers(first: number, file: AccountFile, structure: string): Routine[] {
  const { uses } = file;
  const result = pointerTo(structure);
  return [
    routine({ number: first, result, uses, run: (guest) => file.next(guest) }),
    routine({
      number: first + 1,
      args: { id: int },
      result,
      uses,
      run: (guest, { id }) => file.find(guest, id),
    }),
    routine({
      number: first + 2,
      args: { name: text },
      result,
      uses,
      run: (guest, { name }) => file.find(guest, name),
    }),
    routine({ number: first + 3, result: nothing, uses, run: (guest) => file.rewind(guest) }),
    routine({ number: first + 4, result: nothing, uses, run: (guest) => file.close(guest) }),
  ];
}

export const [getpwent, getpwuid, getpwnam, setpwent, endpwent] = readers(150, USERS, 'struct passwd');
export const [getgrent, getgrgid, getgrnam, setgrent, endgrent] = readers(155, GROUPS, 'struct group');

export const getpw = routine({
  number: 160,
  args: { uid: int, buffer: pointer },
  *run(guest, { uid, buffer }) {
    const lines = toByteString((yield* readFile(guest, USERS.path)) ?? new Uint8Array()).split('\n');
    const line = lines.find((line) => line.split(':').length > 3 && atoi(line.split(':')[2]) === uid);
    if (line !== undefined) guest.setText(buffer, line);
    return line === undefined;
  },
});

export const putpwent = routine({
  number: 161,
  args: { entry: pointerTo('struct passwd'), stream },
  uses: STDIO,
  *run(guest, { entry, stream }) {
    const [name, password, uid, gid, age, , ...texts] = Array.from({ length: 9 }, (_, index) =>
      guest.word(entry + 2 * index),
    );
    const secret = guest.text(password) + (guest.text(age) && `,${guest.text(age)}`);
    const fields = [guest.text(name), secret, uid, gid, ...texts.map((field) => guest.text(field))];
    yield* stream.write(`${fields.join(':')}\n`);
    return stream.has(IN_ERROR);
  },
});
