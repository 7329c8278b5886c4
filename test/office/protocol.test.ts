import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { connectTo, socketAddress } from '../../src/cli/office/address.js';
import { frameOf } from '../../src/cli/office/link.js';
import { PROTOCOL } from '../../src/cli/office/protocol.js';
import { BOX } from '../cli/support.js';
import { scratchFolder, startXrun } from '../support/cli.js';
import { startServer } from './support.js';

const streams = (kind) => Array(3).fill({ kind, size: 0 });
const ON_TERMINAL = { streams: streams('terminal'), window: { columns: 80, rows: 25 } };
const hello = (request, protocol = PROTOCOL) =>
  frameOf({
    type: 'hello',
    protocol,
    version: '99.0.0',
    request: { command: ['./box', 'pause'], env: [], streams: streams('pipe'), ...request },
  });

/** Sends the bytes as a client would, and gives all that the server says before it closes. */
async function answerTo(server, ...frames) {
  const socket = await connectTo(socketAddress('attach', server.socket));
  let answer = '';
  socket.on('error', () => {}).on('data', (bytes) => (answer += bytes.toString('latin1')));
  socket.write(Buffer.concat(frames));
  await new Promise((resolve) => socket.once('close', resolve));
  return answer;
}

it('ends only the client that sends a malformed or oversized message', async () => {
  const server = await startServer();
  const bystander = server.start(['./box', 'cat']);
  const random = seededRandom(1);
  const cases = [
    [Buffer.from('GET / HTTP/1.0\r\n\r\n')],
    [Buffer.from([0, 0, 0, 1, 0, 0, 0, 0, 0x7b])],
    [Buffer.from([0, 0, 0, 2, 0xff, 0xff, 0xff, 0xff])],
    [frameOf(null)],
    [frameOf({ type: 'constructor' })],
    [frameOf({ type: 'hangUp' })],
    [hello({ uid: -1 })],
    [hello({ command: 'sh' })],
    [hello({ streams: streams('joined') })],
    [hello({ streams: streams('terminal') })],
    [hello(), hello()],
    [hello(), frameOf({ type: 'signal', signal: 9 })],
    [hello(), frameOf({ type: 'taken', stream: 1, count: 1e9 })],
    [hello(), frameOf({ type: 'input', isAtEnd: false })],
    [hello(), frameOf({ type: 'keys', echo: true })],
    [hello(), frameOf({ type: 'program' })],
    ...Array.from({ length: 20 }, () => [
      hello(),
      Buffer.from(Array.from({ length: 64 }, () => random(256))),
    ]),
  ];
  for (const frames of cases)
    expect(await answerTo(server, ...frames)).toMatch(/cannot understand.*"status":125/s);
  bystander.child.stdin.end('untouched');
  expect(await bystander.ended).toMatchObject({ status: 0, stdout: 'untouched' });
  expect(server.run(['ps', '-e']).stdout).not.toContain('box');
});

it('ends a client that types without end at a program that reads nothing', async () => {
  const keys = frameOf({ type: 'keys', echo: false }, Buffer.alloc(65_536, 'x'));
  const answer = await answerTo(
    await startServer(),
    hello({ ...ON_TERMINAL, terminal: 'raw' }),
    ...Array(17).fill(keys),
  );
  expect(answer).toMatch(/no program reads/);
});

it('tells a client of another version so', async () => {
  const answer = await answerTo(await startServer(), hello({ streams: 'of another shape' }, PROTOCOL + 1));
  expect(answer).toMatch(/the client is 99\.0\.0 with protocol \d+; use one version for both/);
});

it("never looks among its own host's files for a client's program", async () => {
  const server = await startServer();
  const script = join(scratchFolder(), 'script');
  writeFileSync(script, 'echo private\n');
  for (const path of [BOX, script])
    expect(await answerTo(server, hello({ command: [path] }))).toMatch(/"status":127/);
});

it('says when what listens is no xrun server', async () => {
  const socket = join(scratchFolder(), 'socket');
  const stranger = createServer((client) => client.on('error', () => {}).write('220 ready for mail\r\n'));
  onTestFinished(() => void stranger.close());
  await once(stranger.listen({ path: socketAddress('serve', socket) }), 'listening');
  const { status, stderr } = await startXrun(['--attach', socket, 'true']).ended;
  expect([status, stderr]).toEqual([125, expect.stringMatching(/no xrun server of this version/)]);
});
