import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** Runs other-command.ts until it holds what it was asked to, and answers the way to kill it. */
export async function startOtherCommand(task, path) {
  const script = fileURLToPath(new URL('other-command.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, task, path], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  const kill = async () => {
    child.kill('SIGKILL');
    await ended;
  };
  onTestFinished(kill);
  await Promise.race([once(child.stdout, 'data'), ended]);
  return kill;
}
