// A PC in QEMU with two floppy drives and a serial line, and no network, screen or hard disk.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../src/base/input-error.js';

export const QEMU = 'qemu-system-i386';
const ARGUMENTS =
  `-M isapc -cpu 486 -m 8 -nic none -display none -monitor stdio -serial file:serial -no-fd-bootchk
  -no-reboot -boot a -drive file=a,if=floppy,format=raw,index=0 -drive file=b,if=floppy,format=raw,index=1`.split(
    /\s+/,
  );
const INTERRUPTIONS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SAVE_SCREEN = `pmemsave ${0xb8000} ${0x8000} screen`;

export interface MachineRun {
  /** What matched on the serial line, or why the machine stopped without it. */
  readonly ending: RegExpExecArray | string;
  readonly secondFloppy: Uint8Array;
}

/** The screen holds a character and its colour by turns. */
function panicOn(screen: Buffer): string | undefined {
  const text = Buffer.from(screen.filter((_, index) => index % 2 === 0)).toString('latin1');
  return /PANIC:.*?(?= {2}|$)/.exec(text)?.[0];
}

async function runQemu(folder: string, lastWords: RegExp, seconds: number): Promise<MachineRun['ending']> {
  const qemu = spawn(QEMU, ARGUMENTS, { cwd: folder, stdio: ['pipe', 'ignore', 'pipe'] });
  let complaints = '';
  let stopped: string | undefined;
  let failure: Error | undefined;
  qemu.stderr.on('data', (text) => (complaints += text));
  qemu.on('error', (error) => (failure = error));
  // A key that is sent as QEMU ends is lost, and the end is reported below.
  qemu.stdin.on('error', () => {});
  const closed = new Promise<void>((resolve) =>
    qemu.on('close', (status, signal) => {
      stopped ??= `QEMU ended early, with ${signal ?? `status ${status}`}\n${complaints}`.trimEnd();
      resolve();
    }),
  );
  const interrupt = (signal: string): void => void (stopped = `stopped by ${signal}`);
  for (const signal of INTERRUPTIONS) process.on(signal, interrupt);
  try {
    for (let waited = 0; waited < seconds && !stopped; waited++) {
      await sleep(1000);
      if (failure) throw new InputError(`cannot start ${QEMU}: ${failure.message}`);
      const said = lastWords.exec(readFileSync(join(folder, 'serial'), 'latin1'));
      if (said) return said;
      const panic = panicOn(readFileSync(join(folder, 'screen')));
      if (panic) return `the kernel stopped, with "${panic}"`;
      // The key answers the boot prompt, whenever it comes.
      qemu.stdin.write(`${SAVE_SCREEN}\nsendkey ret\n`);
    }
    return stopped ?? `the commands did not finish in ${seconds} seconds`;
  } finally {
    qemu.kill();
    await closed;
    for (const signal of INTERRUPTIONS) process.off(signal, interrupt);
  }
}

/** Boots from copies of the floppies, and switches off once `lastWords` come down the serial line. */
export async function runMachine(
  [a, b]: readonly [boot: Uint8Array, second: Uint8Array],
  lastWords: RegExp,
  seconds: number,
): Promise<MachineRun> {
  const folder = mkdtempSync(join(tmpdir(), 'oracle'));
  try {
    for (const [name, bytes] of Object.entries({ a, b, serial: '', screen: '' }))
      writeFileSync(join(folder, name), bytes);
    const ending = await runQemu(folder, lastWords, seconds);
    return { ending, secondFloppy: readFileSync(join(folder, 'b')) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
