import { EIO } from '../../abi/errno.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MAX_FLOPPY_BYTES, MEBIBYTE, pastLimit } from '../limits.js';
import { type Medium, mediumOf, tryRead, unlessDamaged } from '../medium.js';
import type { Unwrapped } from './unpacked.js';

/** The smallest sector. A size code counts doublings of it. */
export const SECTOR_UNIT = 128;
export const MAX_SIZE_CODE = 6;

export interface Sector {
  readonly id: number;
  readonly size: number;
  /** Absent when the sector could not be read without error. */
  readonly data?: Uint8Array;
}

/** Reads through a file's bytes, and throws EIO at their end. */
export class Cursor {
  constructor(
    private readonly source: Uint8Array,
    public at = 0,
  ) {}

  get atEnd(): boolean {
    return this.at >= this.source.length;
  }

  bytes(length: number): Uint8Array {
    if (this.at + length > this.source.length) throw EIO;
    return this.source.subarray(this.at, (this.at += length));
  }

  byte(): number {
    return this.bytes(1)[0];
  }

  word(): number {
    return this.byte() | (this.byte() << 8);
  }
}

function commonest<Value>(values: readonly Value[], tieBreak: (value: Value) => number): Value {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, countA], [b, countB]) => countB - countA || tieBreak(b) - tieBreak(a))[0][0];
}

type Track = Map<number, Sector>;

/** What most tracks of one side have: a lost sector or track then leaves a gap, and moves nothing after it. */
function usualFormat(tracks: readonly Track[]): Sector[] {
  const size = commonest(
    tracks.flatMap((track) => Array.from(track.values(), (sector) => sector.size)),
    (value) => value,
  );
  const first = commonest(
    tracks.map((track) => Math.min(...track.keys())),
    (id) => -id,
  );
  const last = commonest(
    tracks.map((track) => Math.max(...track.keys())),
    (id) => id,
  );
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => ({ id: first + index, size }));
}

/** Gathers sectors in the order that an imaging program met them, and lays them out as a driver reads them. */
export class FloppyBuilder {
  private readonly sides: Track[][] = [[], []];
  private total = 0;

  constructor(
    private readonly name: string,
    private readonly allowance: Allowance,
  ) {}

  readWhole(disk: Disk): Uint8Array {
    this.checkSize(disk.size);
    return tryRead(disk, 0, disk.size) ?? new Uint8Array(0);
  }

  add(cylinder: number, head: number, sector: Sector): void {
    this.checkSize((this.total += sector.size));
    const track = (this.sides[head][cylinder] ??= new Map<number, Sector>());
    if (!track.get(sector.id)?.data) track.set(sector.id, sector);
  }

  /** `parse` adds the sectors, and throws EIO where the file stops making sense. */
  build(format: string, parse: () => void): Unwrapped {
    const complete = unlessDamaged(() => (parse(), true));
    const medium = this.layOut();
    return complete ? { medium } : { medium, fault: `the ${format} file is cut short or damaged` };
  }

  private checkSize(size: number): void {
    if (size <= MAX_FLOPPY_BYTES) return;
    throw pastLimit(
      this.name,
      `a floppy of more than ${MAX_FLOPPY_BYTES / MEBIBYTE} MiB`,
      'it is probably damaged',
    );
  }

  private sectorsInOrder(): Sector[] {
    const sides = this.sides.filter((side) => side.length > 0);
    const formats = sides.map((side) => usualFormat(side.filter(Boolean)));
    const sectors: Sector[] = [];
    // A 40-track floppy in an 80-track drive has nothing on the odd cylinders.
    const step = sides.every((side) => side.every((_, cylinder) => cylinder % 2 === 0)) ? 2 : 1;
    for (let cylinder = 0; sides.some((side) => cylinder < side.length); cylinder += step) {
      sides.forEach((side, head) => {
        const found = [...(side[cylinder]?.values() ?? [])];
        const usual = formats[head];
        // Some machines format their boot track in another density.
        if (found.length > 1 && found.every(({ size }) => size !== usual[0]?.size)) {
          sectors.push(...found.sort((a, b) => a.id - b.id));
        } else {
          sectors.push(
            ...usual.map((gap) => found.find(({ id, size }) => id === gap.id && size === gap.size) ?? gap),
          );
        }
      });
    }
    return sectors;
  }

  private layOut(): Medium {
    const sectors = this.sectorsInOrder();
    const size = sectors.reduce((total, sector) => total + sector.size, 0);
    this.checkSize(size);
    this.allowance.spendBytes(size);
    const bytes = new Uint8Array(size);
    const badUnits = new Uint8Array(size / SECTOR_UNIT);
    let at = 0;
    for (const sector of sectors) {
      if (sector.data) bytes.set(sector.data, at);
      else badUnits.fill(1, at / SECTOR_UNIT, (at + sector.size) / SECTOR_UNIT);
      at += sector.size;
    }
    const whole = mediumOf(bytes);
    const hasBadSector = (position: number, length: number): boolean =>
      length > 0 &&
      badUnits
        .subarray(Math.floor(position / SECTOR_UNIT), Math.ceil((position + length) / SECTOR_UNIT))
        .includes(1);
    return {
      size,
      hasBadSector,
      read(position, target) {
        if (hasBadSector(position, target.length)) throw EIO;
        return whole.read(position, target);
      },
    };
  }
}
