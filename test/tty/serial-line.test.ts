// What only real hardware shows, such as parity and the carrier, against a port that notes what it is told.
import { expect, it, onTestFinished } from 'vitest';
import { O_NDELAY, O_RDWR } from '../../src/abi/flags.js';
import { XenixSystem } from '../../src/api/system.js';
import { fromByteString, toByteString } from '../../src/base/bytes.js';
import { nodeHost } from '../../src/platform/node/host.js';
import { Installation } from '../../src/system/installation.js';
import { addSerialLines } from '../../src/system/serial-lines.js';
import { eventually } from './far-end.js';

class Modem {
  name = 'the modem';
  log = [];
  carrier = true;
  isStuck = false;

  async open(settings, listener) {
    if (this.isUnplugged) throw new Error('cannot open the modem');
    this.listener = listener;
    await this.configure(settings);
    return this;
  }

  async configure({ speed, dataBits, parity, stopBits }) {
    this.log.push(`${speed} ${dataBits} ${parity} ${stopBits}`);
  }

  async write(bytes) {
    if (this.isStuck) await new Promise((_, reject) => (this.giveUp = () => reject(new Error('closed'))));
    this.log.push(toByteString(bytes));
  }

  sendBreak = async () => void this.log.push('break');
  hasCarrier = async () => this.carrier;
  setPaused = (isPaused) => void (this.isPaused = isPaused);
  say = (text) => this.listener.received(fromByteString(text));

  async close() {
    this.log.push('hang up');
    this.giveUp?.();
  }
}

async function withModem() {
  const [modem, warnings] = [new Modem(), []];
  const installation = await Installation.create(nodeHost, {
    onWarning: (message) => warnings.push(message),
  });
  const [link] = addSerialLines(installation, [{ name: 'tty1a', port: modem }]);
  const system = new XenixSystem(installation, { host: nodeHost, options: { version: 'systemV' } });
  onTestFinished(() => system.close().then(() => link.abandon()));
  const sh = async (script) => system.run('sh', { args: ['-c', script] });
  return { modem, warnings, link, system, sh };
}

it('gives the port output and settings in order, and starts afresh after the last close', async () => {
  const { modem, link, sh } = await withModem();
  await sh(
    '(echo a; stty 2400 cs7 parenb onlcr <&1; echo "\\0302"; stty parodd cstopb <&1) >/dev/tty1a; echo c >/dev/tty1a',
  );
  await link.finish();
  expect(modem.log).toEqual([
    '9600 8 none 1',
    'a\n',
    '2400 7 even 1',
    'B\r\n',
    '2400 7 odd 2',
    'hang up',
    '9600 8 none 1',
    'c\n',
    'hang up',
  ]);
});

it('stays up without hupcl', async () => {
  const { modem, sh } = await withModem();
  await sh('stty -hupcl </dev/tty1a; (echo a; stty -hupcl <&1) >/dev/tty1a');
  expect(modem.log).toContain('a\n');
  expect(modem.log).not.toContain('hang up');
});

it('waits for the carrier on the modem line, and signals its loss', async () => {
  const { modem, sh } = await withModem();
  modem.carrier = false;
  const run = sh('exec </dev/tty1A >/dev/tty1A; echo login; exec cat');
  await eventually(() => expect(modem.log).toEqual(['9600 8 none 1']));
  await sh('sleep 0');
  expect(modem.log).toHaveLength(1);
  modem.carrier = true;
  await eventually(() => expect(modem.log).toContain('login\n'));
  modem.carrier = false;
  expect(await run).toMatchObject({ signal: 'SIGHUP' });
  await eventually(() => expect(modem.log.at(-1)).toBe('hang up'));
});

it('logs out whoever sets speed 0 on the modem line', async () => {
  const { modem, sh } = await withModem();
  expect((await sh('exec </dev/tty1A; (stty 0) </dev/tty1A & exec cat')).signal).toBe('SIGHUP');
  await eventually(() => expect(modem.log).toEqual(['9600 8 none 1', 'hang up']));
});

it('opens without a carrier for a dialler, and sends a break', async () => {
  const { modem, system } = await withModem();
  modem.carrier = false;
  const dialler = system.process();
  await dialler.open('/dev/tty1A', O_RDWR | O_NDELAY);
  await eventually(async () => expect((await dialler.write(3, 'ATD')).value).toBe(3));
  await dialler.ioctl(3, 0x5405, 0);
  await eventually(() => expect(modem.log.slice(1)).toEqual(['ATD', 'break']));
});

it("stops soon after a printer's Ctrl-S", async () => {
  const { modem, sh } = await withModem();
  const write = modem.write.bind(modem);
  modem.write = (bytes) => {
    if (!modem.hasStopped) modem.say('\x13');
    modem.hasStopped = true;
    return write(bytes);
  };
  const run = sh('(stty ixon <&1; cat /etc/termcap) >/dev/tty1a');
  await eventually(() => expect(modem.hasStopped).toBe(true));
  await sh('cat /etc/termcap');
  expect(modem.log.join('').length).toBeLessThan(200);
  modem.say('\x11');
  await run;
  expect(modem.log.join('').length).toBeGreaterThan(1000);
});

it('leaves input with the host while nobody reads it, and keeps what came before the port went', async () => {
  const { modem, warnings, sh, system } = await withModem();
  const run = sh('trap "" 1; exec </dev/tty1a; : >/tmp/open; until test -f /tmp/go; do :; done; wc -c');
  await eventually(() => system.files.text('/tmp/open'));
  modem.say('x'.repeat(70_001));
  expect(modem.isPaused).toBe(true);
  modem.listener.lost();
  system.files.write('/tmp/go', '');
  expect((await run).stdout.trim()).toBe('70001');
  expect(warnings).toEqual(['/dev/tty1a: the modem was unplugged, or its other end closed']);
});

it('never gives a shell the half of a command that came before a hang-up', async () => {
  const { modem, sh } = await withModem();
  const run = sh('trap "" 1; exec </dev/tty1a; stty icanon; echo ready >/dev/tty1a; sh');
  await eventually(() => expect(modem.log).toContain('ready\n'));
  modem.say('echo whole\necho half');
  modem.listener.lost();
  expect((await run).stdout).toBe('whole\n');
});

it('refuses an open while the port is away, and works when it is back', async () => {
  const { modem, warnings, sh } = await withModem();
  modem.isUnplugged = true;
  expect((await sh('echo a >/dev/tty1a')).status).not.toBe(0);
  expect(warnings).toEqual(['/dev/tty1a: cannot open the modem']);
  modem.isUnplugged = false;
  await sh('echo b >/dev/tty1a');
  await eventually(() => expect(modem.log).toContain('b\n'));
});

it('says what a port that is stuck was not sent', async () => {
  const { modem, warnings, link, sh } = await withModem();
  modem.isStuck = true;
  await sh('echo stuck >/dev/tty1a');
  await link.abandon();
  expect(warnings).toEqual(['/dev/tty1a: 6 bytes may not have been sent, as the line was down']);
});
