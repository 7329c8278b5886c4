// Preloaded into a command, this writes its peak resident size, in KiB, to descriptor 3.
const { existsSync, readFileSync, writeSync } = require('node:fs');

const STATUS = '/proc/self/status';

process.on('exit', () => {
  // On Linux, maxRSS starts from the size of the parent.
  const peak = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'latin1'))[1]
    : process.resourceUsage().maxRSS;
  writeSync(3, String(peak));
});
