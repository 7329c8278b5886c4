import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { projectPath, xrun } from '../support/cli.js';
import { describeWithMedia, media, releaseRoot } from '../support/needs.js';
import { floppiesOf } from './media.js';
import { recordedOutput, runTask, taskCommand, TASKS, TIME_LIMIT_MILLISECONDS } from './tasks.js';

describeWithMedia('real programs print what they print on the real kernel', () => {
  describe.each(['interpreter', 'translator'] as const)('from the floppies, under the %s', (engine) => {
    it.each(TASKS)('$release $name', { timeout: TIME_LIMIT_MILLISECONDS }, async (task) => {
      const { output } = await runTask(task, { roots: floppiesOf(media, task.release), engine });
      expect(output).toBe(recordedOutput(task));
    });
  });

  const EVERYDAY = /^(shell|ls|sed|awk|sort|ed|dc|bc|tar|m4|nroff|make|cc-.*)$/;
  describe.each(['ibm-1.0', 'ibm-2.0', 'sco-286-2.3.2d'])('by xrun --root on a copy of %s', (release) => {
    let root;
    beforeAll(() => {
      root = mkdtempSync(join(tmpdir(), 'xr'));
      cpSync(releaseRoot(release), root, { recursive: true, preserveTimestamps: true });
    });
    afterAll(() => rmSync(root, { recursive: true }));

    it.each(TASKS.filter((task) => task.release === release && EVERYDAY.test(task.name)))('$name', (task) => {
      const mount = `${projectPath('test/real')}:/real:ro`;
      const { stdout, stderr } = xrun(['--root', root, '--mount', mount, '/bin/sh', '-c', taskCommand(task)]);
      expect({ stdout, stderr }).toEqual({ stdout: recordedOutput(task), stderr: '' });
    });
  });
});
