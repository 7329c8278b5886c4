// What a file that lies among images seems to be. Content says what is read as an image. Names and sizes only say
// whether the rest is worth a word, and whether a folder is meant as a pile.
import { cpioFormat } from '../archives/cpio.js';
import { startsAsTar } from '../archives/tar.js';
import { type Medium, SECTOR_SIZE } from '../medium.js';
import { isRescueMap } from '../rescue-map.js';
import { foreignFormat } from '../wrappers/foreign.js';
import { hasSignature } from '../wrappers/signature.js';
import { wrapperName } from '../wrappers/unwrap.js';
import { readSuperBlock } from '../xenix-fs/super-block.js';

const endingIn = (suffixes: string): RegExp => new RegExp(`\\.(?:${suffixes.replaceAll(' ', '|')})$`, 'i');

const README = /^(?:read[ ._-]?me|licen[cs]e|copying|(?:md5|sha\d*)sums?)/i;
const PLAIN_NOTES = /^(?:notes?|info|install|serials?|keys?|contents|index|manifest|descript\.ion)$/i;
const DOCUMENT = endingIn(
  'txt md nfo diz 1st me docx? odt rtf pdf html? url xml json ini log map mapfile db sqlite torrent ' +
    'jpe?g png gif bmp tiff? md5 sha\\d* sfv exe com bat ovf mf vbox vmx vmc',
);
const DISK = endingIn('img ima imz dsk dd raw flp vfd 360 720 12[0m] 144 imd td0 vhdx? vdi vmdk qcow2?');
const NUMBERED_DISK = /^(?:dis[ck]|floppy|vol(?:ume)?)[ _-]?\d/i;
const PACKED = endingIn('gz z bz2 xz tgz tbz2? txz zip 7z rar arj lzh zst tar cpio');
/** In KiB. */
const FLOPPY_SIZES = [160, 180, 320, 360, 400, 640, 720, 800, 1200, 1440, 2880];
const SMALLEST_FLOPPY = FLOPPY_SIZES[0] * 1024;
const BOOT_SIGNATURE = { at: 510, bytes: '\x55\xaa' };

/** The last step of "set.zip(folder/disk.img)". */
export function lastName(name: string): string {
  const path = name.endsWith(')') ? name.replace(/\)+$/, '').replace(/^.*\((?![^(]*\))/s, '') : name;
  return path.replace(/^.*[/\\]/s, '');
}

/** A readme, a scan, a list of checksums, a DOS program that writes floppies, or a hidden file of the host's. */
export function isNamedAsDocument(name: string): boolean {
  const last = lastName(name);
  return (
    last.startsWith('.') ||
    [README, PLAIN_NOTES, DOCUMENT].some((kind) => kind.test(last.replace(PACKED, '')))
  );
}

export function isNamedAsDisk(name: string): boolean {
  const last = lastName(name);
  return DISK.test(last.replace(PACKED, '')) || NUMBERED_DISK.test(last);
}

export function hasFloppySize({ size }: Medium): boolean {
  return FLOPPY_SIZES.includes(size / 1024);
}

/** For a file whose content does not tell, or cannot be had. */
export function mayBeDisk(name: string, { size }: Medium): boolean {
  if (isNamedAsDocument(name)) return false;
  return (
    isNamedAsDisk(name) ||
    PACKED.test(lastName(name)) ||
    (size >= SMALLEST_FLOPPY && size % SECTOR_SIZE === 0)
  );
}

/** By its first sectors alone, with no search and no unpacking. */
export function startsAsImage(medium: Medium): boolean {
  return (
    wrapperName(medium) !== undefined ||
    readSuperBlock(medium) !== undefined ||
    startsAsTar(medium) ||
    cpioFormat(medium) !== undefined ||
    foreignFormat(medium) !== undefined ||
    isRescueMap(medium) ||
    hasSignature(medium, BOOT_SIGNATURE.at, BOOT_SIGNATURE.bytes)
  );
}

/** Neither an image nor a document, by all signs. */
export function isStranger(name: string, medium: Medium): boolean {
  return !isNamedAsDocument(name) && !mayBeDisk(name, medium) && !startsAsImage(medium);
}
