import { command, type Trial } from '../case.js';
import type { CaseFile } from '../case-files.js';
import { ACCOUNTS, NOW, USER } from '../sample-tree.js';

const run = (line: string, rest: Trial & { name?: string } = {}) =>
  command(line.split(' '), { ...rest, files: { ...ACCOUNTS, ...rest.files } });

function login(user: string, line: string, pid: number, type: number, signal = 0, code = 0): string {
  const numbers = [pid, type, signal, code, NOW & 0xffff, NOW >>> 16].map((word) =>
    String.fromCharCode(word & 0xff, word >> 8),
  );
  return user.padEnd(8, '\0') + 'id\0\0' + line.padEnd(12, '\0') + numbers.join('');
}

const LOGINS = [
  login('', 'system boot', 0, 2),
  login('', 'run-level 2', 0, 1, 0x32, 0x53),
  login('root', 'tty07', 44, 7),
  login('LOGIN', 'tty02', 45, 6),
  login('longname', 'null', 12_345, 7),
  login('gone', 'tty04', 47, 8, 9, 1),
  login('', 'old time', 0, 3),
  login('', 'new time', 0, 4),
  login('', '', 0, 0),
].join('');

const STRAY_STATUS = { differs: { why: 'the real one exits with whatever was in a register', status: 0 } };
const KILL_USAGE = {
  differs: {
    why: 'the real one takes it for signal 0',
    stderr: 'usage: kill [ -signo ] pid ...\n',
    status: 2,
  },
};

export const cases = [
  // prettier-ignore
  ...[
    'date', 'date +', 'date +%a,%h,%d,%D,%H,%j,%m,%M,%n,%r,%S,%t,%T,%w,%y,%%', 'date +%Y', 'date +%H extra',
    'date -u', 'date x', 'date 1302', 'date 0102030488', 'date 12312359', 'env nope', 'env /etc/passwd',
    'env -i', 'env - PATH=/x env', 'env - false', 'id', 'id x', 'kill', 'kill 9999', 'kill x',
    'kill -0 -9999', 'kill -0 9999 x 9998', 'logname', 'sleep', 'sleep 1x', 'sleep 0', 'sleep 2', 'sleep 1 2',
    'sync', 'tty', 'tty -s', 'uname', 'uname -a', 'uname -sn', 'uname -prs', 'uname -mduv', 'uname -l',
    'uname -z',
  ].map((line) => run(line)),
  run('id', { name: 'id of a user', ...USER }),
  run('logname', { name: 'logname of a user', ...USER }),
  run('logname', { name: 'logname of a stranger', uid: 7 }),
  run('kill 1', USER),
  run('env - a=b c=d a=e', STRAY_STATUS),
  run('env - a=b env x=y', STRAY_STATUS),
  run('kill -HUP 1', KILL_USAGE),
  ...['', '-u ', '-T ', '-H ', '-uH ', '-l ', '-d ', '-t ', '-b ', '-r ', '-a ', '-as ', '-bu '].map(
    (option) => run(`who ${option}logins`, { files: { logins: LOGINS } }),
  ),
  run('who -q logins', { files: { logins: login('bob', 'a', 1, 7) + login('al', 'b', 2, 7) } }),
];

/** The real date is a day out after February 2000, so these stop before then. */
export const random: CaseFile['random'] = {
  seeds: 30,
  draw({ pick, below, oneIn }) {
    const two = (value: number): string => String(value).padStart(2, '0');
    const change = (month: number): string =>
      pick([
        `M${month}.${1 + below(5)}.${below(7)}`,
        `J${30 * month}`,
        `${30 * month}`,
        `W${4 * month}.${below(7)}`,
      ]) + (oneIn(3) ? `/${below(9)}` : '');
    const months = pick([
      [3, 10],
      [10, 3],
    ]);
    const summer = pick(['', 'DDD', `DDD;${months.map(change).join(',')}`]);
    const day = `${two(pick([1, 3, 3, 4, 4, 7, 10, 10, 11]))}${two(1 + below(28))}`;
    return {
      argv: ['date', `${day}${two(10 + below(14))}${two(below(60))}${71 + below(29)}`],
      env: { TZ: `SSS${below(24) - 12}${pick(['', '', ':30'])}${summer}` },
    };
  },
};
