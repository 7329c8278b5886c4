// Formats that hold disks or files and that we do not read. Each is named, with the command that converts it.
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { startsAsTar } from '../archives/tar.js';
import { readSuperBlock } from '../xenix-fs/super-block.js';
import { openingOf } from './signature.js';

export const QEMU_IMG = 'qemu-img convert -O raw FILE raw.img';
export const SEVEN_ZIP = '7z x FILE';
const GREASEWEAZLE = 'gw convert --format ibm.scan FILE raw.img';

const FORMATS: readonly (readonly [opening: RegExp, what: string, command: string])[] = [
  [/^Rar!\x1a\x07/, 'a RAR archive', 'unrar x FILE'],
  [/^\x60\xea..[\x1e-\x2e].{5}\x02/s, 'an ARJ archive', SEVEN_ZIP],
  [/^..-l[hz][\dds]-/s, 'an LHA archive', SEVEN_ZIP],
  [/^MSCF\0\0\0\0/, 'a cabinet file', SEVEN_ZIP],
  [/^\x28\xb5\x2f\xfd/, 'compressed with Zstandard', 'zstd -dk FILE'],
  [/^LZIP\x01/, 'compressed with lzip', 'lzip -dk FILE'],
  [/^\x04\x22\x4d\x18/, 'compressed with LZ4', 'lz4 -d FILE'],
  [/^\x5d\0\0.....(?:\0\0\0\0|\xff\xff\xff\xff).\0/s, 'compressed with lzma', 'xz -dk --format=lzma FILE'],
  [/^vhdxfile/, 'a VHDX disk', QEMU_IMG],
  [/^QED\0/, 'a QED disk', QEMU_IMG],
  [/^Withou(?:tFreeSpace|FreSpacExt)/, 'a Parallels disk', QEMU_IMG],
  [/^Bochs Virtual HD Image/, 'a Bochs disk', QEMU_IMG],
  [/^COWD/, 'a VMDK disk of VMware ESX', QEMU_IMG],
  [/^# Disk DescriptorFile/, 'the descriptor of a VMDK disk in several files', QEMU_IMG],
  [/^MComprHD/, "a CHD disk of MAME's", 'chdman extractraw -i FILE -o raw.img'],
  [/^EVF\t\r\n\xff\0/, 'an EnCase image', 'ewfexport -u -f raw -t raw FILE'],
  [/^\xfe\xef[\x01\x09]/, 'a Ghost image', 'ghost32 -clone,mode=restore,src=FILE,dst=disk.vmdk'],
  [/^CQ\x14/, 'a CopyQM floppy', 'dsktrans -itype copyqm -otype raw FILE raw.img'],
  [/^SCP[\0-\x3f]/, 'a SuperCard Pro flux image', GREASEWEAZLE],
  [/^HXC(?:PICFE|HFEV3)/, 'an HFE floppy', GREASEWEAZLE],
];
const OPENING_LENGTH = 32;

/** `command` has FILE for the file, which for "set.zip(disk.rar)" is the member. */
export function notRead(name: string, what: string, command: string): InputError {
  const file = /([^(]*?)\)*$/s.exec(name)![1];
  const isMember = name.endsWith(')');
  const path = isMember ? file : name;
  const word = /^[\w./:\\+@-]+$/.test(path) ? path : `"${path}"`;
  const steps = isMember ? 'take it out, and convert it' : 'convert it';
  return new InputError(
    `${name}: it is ${what}, which xrun does not read; ${steps} with: ${command.replace('FILE', () => word)}`,
  );
}

export function foreignFormat(disk: Disk): { what: string; command: string } | undefined {
  const opening = openingOf(disk, OPENING_LENGTH);
  const found = FORMATS.find(([signature]) => signature.test(opening));
  // A tar file starts with any name, and a file system with whatever the floppy held before.
  if (!found || startsAsTar(disk) || readSuperBlock(disk)) return undefined;
  return { what: found[1], command: found[2] };
}
