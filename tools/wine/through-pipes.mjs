// Runs under Wine: passes the files in, out and err of a folder through Windows pipes to another Node.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const [folder, ...args] = process.argv.slice(2);
const ended = spawnSync(process.execPath, args, { input: readFileSync(`${folder}/in`), maxBuffer: 2 ** 28 });
writeFileSync(`${folder}/out`, ended.stdout);
writeFileSync(`${folder}/err`, ended.stderr);
process.exit(ended.status ?? 1);
