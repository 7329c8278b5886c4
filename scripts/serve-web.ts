// npm run web [-- PORT]
import { buildPage } from './browser-bundles.js';
import { serveFolder } from './file-server.js';

/** Always the same, since a browser keeps a page's changes by its address. */
const USUAL_PORT = '8286';

function stop(message: string): never {
  console.error(`web: ${message}`);
  process.exit(1);
}

const [port = USUAL_PORT, ...others] = process.argv.slice(2);
if (others.length > 0 || !/^\d+$/.test(port) || Number(port) > 0xffff) stop('usage: npm run web [-- PORT]');
await buildPage();
const { url } = await serveFolder('dist/web', Number(port)).catch((error: NodeJS.ErrnoException) =>
  stop(`cannot listen on port ${port} (${error.code}); name another: npm run web -- 8000`),
);
console.log(`The page is at ${url}\nCtrl-C stops the server.`);
