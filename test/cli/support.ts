import { projectPath, xrun } from '../support/cli.js';

export const BOX = projectPath('fixtures/command/box');

/** Runs a job of fixtures/command/box.c, after xrun's own `options`. */
export const box = (job, options = [], spawnOptions = {}) =>
  xrun([...options, BOX, ...job.split(' ')], spawnOptions);
