import { fileType, isDirectory, isRegular } from '../abi/file-modes.js';
import { printable, toByteString, type ByteString } from '../base/bytes.js';
import { counted } from '../base/counted.js';
import { SECTOR_SIZE } from '../media/medium.js';
import { placeOf } from '../syscalls/dispatch/call-subjects.js';
import { showOctal, showText } from '../syscalls/dispatch/show.js';
import type { Inode } from '../vfs/inode.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import type { Run } from './run.js';

const SHOWN_CHARACTERS = 60;
const PIECE_SIZE = 64 * 1024;

const otherSize = (size: number, wanted: number): string => `has ${counted(size, 'byte')}, not ${wanted}`;

function textDifference(name: string, text: ByteString, wanted: ByteString): string[] {
  if (text === wanted) return [];
  const [lines, wantedLines] = [text.split('\n'), wanted.split('\n')];
  const at = lines.findIndex((line, index) => line !== wantedLines[index]);
  if ((text.length < wanted.length && (wanted.startsWith(text) || wanted.endsWith(text))) || at < 0)
    return [`${name} ${otherSize(text.length, wanted.length)}`];
  return [`line ${at + 1} of ${name} is now ${showText(lines[at].slice(0, SHOWN_CHARACTERS))}`];
}

function fileAt({ installation: { kernel } }: Run, path: ByteString): Inode | undefined {
  const { root } = kernel.vfs.mounts;
  return placeOf(kernel, { ...SUPER_USER, root, directory: root }, path)?.inode;
}

function pieceOf(run: Run, file: Inode, position: number, size: number): ByteString | undefined {
  const piece = new Uint8Array(Math.min(PIECE_SIZE, size - position));
  const count = attempt(() =>
    run.installation.kernel.vfs.using(file, 'read', () => file.read(position, piece)),
  );
  return count === undefined ? undefined : toByteString(piece.subarray(0, count));
}

function fileDifference(run: Run, first: Run, path: ByteString): string | undefined {
  const [file, original] = [fileAt(run, path), fileAt(first, path)];
  if (!file || !original) return file ? 'is left behind' : original && 'is missing';
  const [now, wanted] = [file.attributes(), original.attributes()];
  if (fileType(now.mode) !== fileType(wanted.mode) || now.rdev !== wanted.rdev)
    return 'is another kind of file';
  if (isRegular(now.mode)) {
    if (now.size !== wanted.size) return otherSize(now.size, wanted.size);
    for (let at = 0; at < now.size; at += PIECE_SIZE)
      if (pieceOf(run, file, at, now.size) !== pieceOf(first, original, at, now.size))
        return 'has other contents';
  }
  if (now.mode !== wanted.mode)
    return `has mode ${showOctal(now.mode & 0o7777)}, not ${showOctal(wanted.mode & 0o7777)}`;
  if (now.uid !== wanted.uid || now.gid !== wanted.gid)
    return `belongs to ${now.uid}:${now.gid}, not ${wanted.uid}:${wanted.gid}`;
  if (!isDirectory(now.mode) && now.links !== wanted.links)
    return `has ${counted(now.links, 'link')}, not ${wanted.links}`;
  const isSetOtherwise = run.touched.timesSet.get(path) !== first.touched.timesSet.get(path);
  return isSetOtherwise && now.mtime !== wanted.mtime ? 'has another time of modification' : undefined;
}

function diskDifferences(run: Run, first: Run): string[] {
  return [...run.host.disks].flatMap(([name, disk]) => {
    const pair = [disk, first.host.disks.get(name)!];
    const all = (): Iterable<number> => Array(Math.ceil(disk.size / SECTOR_SIZE)).keys();
    const sectors = new Set(pair.flatMap(({ writtenSectors }) => [...(writtenSectors ?? all())]));
    const count = [...sectors].filter((sector) => {
      const [now, wanted] = pair.map((each) => {
        const bytes = new Uint8Array(SECTOR_SIZE);
        attempt(() => each.read(sector * SECTOR_SIZE, bytes));
        return toByteString(bytes);
      });
      return now !== wanted;
    }).length;
    return count === 0 ? [] : `${name} differs in ${counted(count, 'sector')}`;
  });
}

/** Each way in which a run's results are not those of the first, in words. */
export function differences(run: Run, first: Run): string[] {
  const paths = new Set([...first.touched.paths, ...run.touched.paths]);
  const home = `${first.installation.home}/`;
  const files = [...paths].flatMap((path) => {
    const difference = fileDifference(run, first, path);
    return difference
      ? `${printable(path.startsWith(home) ? path.slice(home.length) : path)} ${difference}`
      : [];
  });
  return [
    ...files,
    ...diskDifferences(run, first),
    ...textDifference('standard output', run.stdout.text, first.stdout.text),
    ...textDifference('standard error', run.stderr.text, first.stderr.text),
    ...textDifference('the printout', run.printJobs.join(''), first.printJobs.join('')),
    ...(run.status === first.status ? [] : [`the status is ${run.status}, not ${first.status}`]),
  ];
}
