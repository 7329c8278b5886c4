import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { serveFolder } from '../../scripts/file-server.js';
import { findChromium, launchChromium } from '../../tools/chromium.js';
import { makeFileSystem } from '../media/make-file-system.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeNeeding } from '../support/needs.js';

export const PATIENCE = { timeout: 60_000, interval: 25 };
export const BOX = readFileSync(projectPath('fixtures/command/box'));
export const floppy = (files, options) => makeFileSystem(files, options).image;

let browser, site;

export function describeInBrowser(title, body) {
  describeNeeding('Chromium, on PATH or in XRUN_CHROMIUM', findChromium())(title, () => {
    beforeAll(async () => {
      [browser, site] = await Promise.all([launchChromium(), serveFolder(projectPath('dist/web'))]);
    });
    afterAll(async () => {
      await browser?.close();
      site?.server.close();
    });
    body();
  });
}

/** Writes files to a new folder, and answers their paths. */
export function onHost(files) {
  const folder = scratchFolder();
  return Object.entries(files).map(([name, content]) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

export const textsIn = (zip) =>
  Object.fromEntries(
    Object.entries(unzipSync(zip)).map(([path, bytes]) => [path, Buffer.from(bytes).toString('latin1')]),
  );

/** One tab, worked as a user would. */
class Tab {
  dialogs = [];
  agrees = true;
  private commands = 0;

  constructor(readonly page) {
    page.on('dialog', (dialog) => {
      this.dialogs.push(dialog.message() || dialog.type());
      return this.agrees ? dialog.accept() : dialog.dismiss();
    });
  }

  async screen() {
    const rows = await this.page.locator('.xterm-rows > div').allTextContents();
    return rows
      .map((row) => row.replaceAll('\xa0', ' ').trimEnd())
      .join('\n')
      .trimEnd();
  }

  shows = (pattern) => expect.poll(() => this.screen(), PATIENCE).toMatch(pattern);
  prompts = () => this.shows(/^#$(?!\n)/m);
  notices = async () => (await this.page.locator('#notice-list li').allTextContents()).join('\n');
  notes = (pattern) => expect.poll(this.notices, PATIENCE).toMatch(pattern);
  failure = () => this.page.locator('#failure:visible p').textContent();
  click = (name, role = 'button') => this.page.getByRole(role, { name, exact: true }).click();
  choose = (paths, input = '#choose') => this.page.setInputFiles(input, paths);

  async open(files) {
    await this.choose(Array.isArray(files) ? files : onHost(files));
    await this.prompts();
    return this;
  }

  async type(text) {
    await this.page.locator('.xterm textarea').focus();
    await this.page.keyboard.type(text);
  }

  paste(text) {
    return this.page.locator('.xterm textarea').evaluate((area, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', pasted);
      area.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
    }, text);
  }

  /** Answers what a command printed. */
  async run(command) {
    const mark = `<${++this.commands}>`;
    await this.paste(`echo '${mark}'; ${command}; echo '${mark}'\n`);
    const printed = new RegExp(`^${mark}\n([^]*?)\n?${mark}\n#$`, 'm');
    await this.shows(printed);
    return printed.exec(await this.screen())[1];
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.click(button)]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  isKept = () => this.page.locator('#keeping[data-state=kept]').waitFor();

  async another() {
    const page = await this.page.context().newPage();
    await page.goto(this.page.url());
    return new Tab(page);
  }
}

/** A browser that has never seen the page. The test fails on any script error, or any request to another place. */
export async function visit({ url = site.url, prepare = (_page) => {}, ...options } = {}) {
  const context = await browser.newContext(options);
  const faults = [];
  context.setDefaultTimeout(PATIENCE.timeout);
  context.on('weberror', (error) => faults.push(String(error.error())));
  context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  await context.route(
    (address) => !address.href.startsWith(url),
    (route) => {
      faults.push(`asked for ${route.request().url()}`);
      return route.abort();
    },
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  prepare(page);
  await page.goto(url);
  return new Tab(page);
}
