// The compute-bound programs again, in the web page in Chromium, against the command.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { serveFolder } from '../scripts/file-server.js';
import { findChromium, launchChromium } from '../tools/chromium.js';
import { workloads } from './compute.js';
import { digestOf, expectOutput, geometricMean, median, timeInTurn, type Timing } from './measure.js';
import { formatSeconds, type Settings, type Table } from './report.js';
import { type Command, folder, projectFile, xrun } from './workspace.js';

const GOAL = 1.3;
const PATIENCE_MILLISECONDS = 300_000;

/** Runs in the page: the seconds from typing a line until its last words are on the screen. */
const TIME_LINE = `(line) => new Promise((resolve) => {
  const rows = document.querySelector('.xterm-rows');
  const clipboardData = new DataTransfer();
  clipboardData.setData('text/plain', line + '; echo status $?.\\n');
  const start = performance.now();
  new MutationObserver(() => /status\\s\\d+\\./.test(rows.textContent) && resolve((performance.now() - start) / 1000))
    .observe(rows, { childList: true, subtree: true });
  document.querySelector('.xterm textarea').dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
})`;

/** Each run has a new page, so that nothing is translated yet. */
async function timeInPage(browser: Browser, url: string, command: Command, input?: string): Promise<Timing> {
  const page = await browser.newPage();
  try {
    page.setDefaultTimeout(PATIENCE_MILLISECONDS);
    await page.goto(url);
    await page.setInputFiles('#choose', {
      name: 'start',
      mimeType: 'text/plain',
      buffer: Buffer.from(':\n'),
    });
    await page.locator('#hint[data-state=shell]').waitFor();
    const files = [...command, input ?? ''].filter((word) => word.startsWith('./'));
    await page.setInputFiles(
      '#add-files',
      files.map((file) => join(folder, file)),
    );
    await page.locator('#file-list .file').nth(files.length).waitFor();
    await page.locator('#keeping[data-state=kept]').waitFor();
    const line = `${command.map((word) => `'${word}'`).join(' ')} <${input ?? '/dev/null'} >output`;
    const seconds = await page.evaluate<number>(`(${TIME_LINE})(${JSON.stringify(line)})`);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download output' }).click(),
    ]);
    return { seconds, output: digestOf(readFileSync(await download.path())) };
  } finally {
    await page.close();
  }
}

export async function measurePage(table: Table, settings: Settings): Promise<void> {
  const wanted = workloads().filter(({ name }) => settings.wants(`page-${name}`));
  if (wanted.length === 0) return;
  if (!findChromium()) return console.log('\nThere is no Chromium, so the web page is left out.');
  const [browser, { server, url }] = await Promise.all([
    launchChromium(),
    serveFolder(projectFile('dist/web')),
  ]);
  const ratios: number[] = [];
  const row = (name: string, times: string[], ratio: number): void =>
    table.row([name, ...times, ratio.toFixed(2), ratio <= GOAL ? 'yes' : 'no']);
  table.start(['program', 'command', `Chromium ${browser.version().split('.')[0]}`, 'ratio', `≤ ${GOAL}`]);
  for (const workload of wanted) {
    const name = `page-${workload.name}`;
    try {
      const [command, input] = [workload.command(), workload.input?.()];
      const [byCommand, inPage]: Timing[][] = [[], []];
      for (let round = 0; round < settings.rounds; round++) {
        byCommand.push(...timeInTurn([xrun(...command)], 1, undefined, input));
        inPage.push(await timeInPage(browser, url, command, input));
      }
      expectOutput(name, inPage, byCommand[0].output);
      const times = [byCommand, inPage].map((runs) => median(runs.map(({ seconds }) => seconds)));
      ratios.push(times[1] / times[0]);
      row(name, times.map(formatSeconds), times[1] / times[0]);
    } catch (error) {
      table.fail(error);
    }
  }
  if (ratios.length > 1) row('**mean**', ['', ''], geometricMean(ratios));
  await browser.close();
  server.close();
}
