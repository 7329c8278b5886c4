// first-screen.cjs TEXT COMMAND [ARG...]: runs a command on a terminal until it has drawn TEXT, and reports
// the seconds that this took on descriptor 3.
const { writeSync } = require('node:fs');
const { spawn } = require('@lydell/node-pty');

const [text, command, ...args] = process.argv.slice(2);
const start = performance.now();
const child = spawn(command, args, { name: 'xterm', cols: 80, rows: 25 });
let drawn = '';
child.onData((data) => {
  if (drawn.includes(text) || !(drawn += data).includes(text)) return;
  writeSync(3, String((performance.now() - start) / 1000));
  child.kill();
});
child.onExit(() => {
  if (!drawn.includes(text)) console.error(drawn);
  process.exit(drawn.includes(text) ? 0 : 1);
});
