// node copy-loop.cjs FILE SIZE: the least that Node can do to copy a file as cat does, SIZE bytes at a time.
const { openSync, readSync, writeSync } = require('node:fs');

const file = openSync(process.argv[2], 'r');
const buffer = Buffer.alloc(Number(process.argv[3]));
for (let count; (count = readSync(file, buffer, 0, buffer.length, null)) > 0;) writeSync(1, buffer, 0, count);
