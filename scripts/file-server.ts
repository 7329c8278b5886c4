import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};
/** No step begins with a dot, so none leads out of the folder. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)+$/;

/** As plain as a server can be, on the loopback address: its only header is the type. Port 0 is any free one. */
export function serveFolder(folder: string, port = 0): Promise<{ server: Server; url: string }> {
  const server = createServer(async ({ url = '' }, response) => {
    const path = url.replace(/\?.*/s, '').replace(/\/$/, '/index.html');
    const bytes = PLAIN_PATH.test(path) && (await readFile(join(folder, path)).catch(() => undefined));
    if (!bytes) return void response.writeHead(404).end('There is no such file.\n');
    response
      .writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream' })
      .end(bytes);
  });
  return new Promise((resolve, reject) => {
    server.once('error', reject);
    server.listen(port, '127.0.0.1', () =>
      resolve({ server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` }),
    );
  });
}
