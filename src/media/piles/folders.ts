import { isDirectory, isRegular } from '../../abi/file-modes.js';
import { decodeUtf8, encodeUtf8, printable } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Host } from '../../host/host.js';
import { attempt } from '../../vfs/stores/host-helpers.js';
import type { Medium } from '../medium.js';
import type { MediaNode } from '../nodes.js';

/** A host folder, or a directory of a tar file. */
export interface Folder {
  readonly name: string;
  entries(): (Folder | LooseFile)[];
}

export interface LooseFile {
  readonly name: string;
  /** May throw an InputError. */
  open(): Medium;
}

export function hostFolder(host: Host, path: string, open: (path: string) => Medium): Folder {
  return {
    name: path,
    entries() {
      const names = attempt(() => host.files.list(host.files.realPath(encodeUtf8(path)) ?? ''));
      if (!names) throw new InputError(`cannot list the folder ${path}`);
      return names.map((name) => {
        const inner = `${path.replace(/(?<=.)\/+$/, '')}/${decodeUtf8(name)}`;
        return host.pathKind(inner) === 'folder'
          ? hostFolder(host, inner, open)
          : { name: inner, open: () => open(inner) };
      });
    },
  };
}

function contentsOf(node: MediaNode): Medium {
  return {
    size: node.attributes.size,
    read: (position, target) => node.read(position, target),
    hasBadSector: (position, count) =>
      node.pieces().some((piece) => {
        const from = Math.max(position, piece.start);
        const length = Math.min(position + count, piece.start + piece.length) - from;
        if (length <= 0) return false;
        if (piece.lost !== undefined) return true;
        const start = piece.position + from - piece.start;
        return start + length > piece.medium.size || piece.medium.hasBadSector?.(start, length);
      }),
  };
}

/** A file with several names is given once. */
export function archiveFolder(archive: string, root: MediaNode): Folder {
  const firstNames = new Map<MediaNode, string>();
  const folderAt = (directory: MediaNode, path: string): Folder => ({
    name: `${archive}(${path})`,
    entries: () =>
      [...directory.children()].flatMap(([step, node]): Folder | LooseFile | [] => {
        const inner = (path && `${path}/`) + printable(step);
        if (isDirectory(node.attributes.mode)) return folderAt(node, inner);
        if (!firstNames.has(node)) firstNames.set(node, inner);
        if (firstNames.get(node) !== inner || !isRegular(node.attributes.mode)) return [];
        return { name: `${archive}(${inner})`, open: () => contentsOf(node) };
      }),
  });
  return folderAt(root, '');
}
