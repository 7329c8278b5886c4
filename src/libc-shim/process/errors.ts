import { EISNAM, ERRNOS } from '../../abi/errno.js';
import { nothing, textPointer } from '../bridge/c-types.js';
import { routine } from '../bridge/routine.js';
import { STDERR } from '../stdio/stream.js';
import { ERRNO, variable } from '../bridge/variable.js';
import { errorText } from './error-texts.js';

const MESSAGES = variable({
  number: 52,
  symbol: '_sys_errlist',
  initial: () => ['Error 0', ...ERRNOS.slice(0, EISNAM.number).map(errorText)],
});
const MESSAGE_COUNT = variable({ number: 53, symbol: '_sys_nerr', initial: () => [EISNAM.number + 1] });

export const perror = routine({
  number: 230,
  args: { prefix: textPointer },
  result: nothing,
  uses: [MESSAGES, MESSAGE_COUNT],
  *run(guest, { prefix }) {
    const errno = guest.get(ERRNO);
    const isKnown = errno < guest.get(MESSAGE_COUNT);
    const message = isKnown ? guest.text(guest.word(guest.addressOf(MESSAGES) + 2 * errno)) : 'Unknown error';
    const line = `${prefix && guest.byte(prefix) ? `${guest.text(prefix)}: ` : ''}${message}\n`;
    yield* guest.call('write', STDERR, line, line.length);
  },
});
