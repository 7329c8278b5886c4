// Node's side of xrun. `nodeHost` is what every system gets. The streams, terminal and printer beside it are
// joined to a run by the xrun command, and the tools by xtool cc.
import type { Host } from '../../host/host.js';
import { createDeferrer, nodeClock } from './clock.js';
import { openImageFile } from './disk.js';
import { nodeFiles, volumeFiles } from './files.js';
import { hostPathKind, readHostFile } from './paths.js';

export const nodeHost: Host = {
  clock: nodeClock,
  files: nodeFiles,
  createDeferrer,
  volumeFiles,
  pathKind: hostPathKind,
  readFile: readHostFile,
  openImage: openImageFile,
};
