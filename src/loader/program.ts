import type { ByteString } from '../base/bytes.js';

export interface ProgramSegment {
  readonly kind: 'text' | 'data';
  readonly selector: number;
  /** The first bytes of the segment, with iteration records expanded. The rest is zero. */
  readonly contents: Uint8Array;
  /** In memory, bss included: at most 65,536. */
  readonly size: number;
  /** Data that the program may not write. */
  readonly readOnly: boolean;
}

export interface ProgramSymbol {
  readonly name: ByteString;
  /** The type word of an x.out symbol. */
  readonly type: number;
  readonly selector: number;
  readonly value: number;
}

/** Where an older library's tzset has read the hours of TZ, and is about to store them. */
export interface OffsetTrap {
  readonly routine: 'tzset';
  /** The address of the variable `timezone`. */
  readonly timezone: number;
  /** Where, from BP, the far pointer to the rest of TZ is. Without it the pointer is SI. */
  readonly cursor: number | undefined;
}

/** Where an older library's localtime is about to test for summer time. */
export interface SummerTrap {
  readonly routine: 'localtime';
  /** The address of the variable `daylight`. */
  readonly daylight: number;
  /** Where, from BP, the local standard time is. */
  readonly standardTime: number;
  /** The offset of the code that adds an hour to it. */
  readonly inSummer: number;
}

/** A register, or a distance from BP. */
export type YearPlace = 'SI' | 'DI' | number;

/** Where 1900 is added to a year that was read as two digits. */
export interface CenturyTrap {
  readonly routine: 'century';
  readonly year: YearPlace;
}

/** Where a year is refused unless it is from 1970 to 1999. */
export interface YearRangeTrap {
  readonly routine: 'year range';
  /** The address of the year. */
  readonly variable: number;
}

/** Where tm_year is fetched to be written as two digits. */
export interface ShortYearTrap {
  readonly routine: 'two-digit year';
  /** The register that points to the struct tm. */
  readonly pointer: 'SI' | 'DI' | 'BX';
  readonly into: 'AX' | 'stack';
}

type Trap = OffsetTrap | SummerTrap | CenturyTrap | YearRangeTrap | ShortYearTrap;

/** Code that takes the place of some of a program's, in memory only. */
export type CodePatch = ({ readonly routine: 'dysize' | 'lowest year' } | Trap) & {
  readonly offset: number;
  readonly bytes: readonly number[];
};

export type XenixVersion = 'xenix3' | 'systemV';

/** A runnable program, whatever header it came with. */
export interface Program {
  readonly format: 'segmented x.out' | 'x.out' | 'a.out';
  readonly version: XenixVersion;
  /** x_renv, or what it would be. */
  readonly environmentFlags: number;
  readonly farCode: boolean;
  readonly farData: boolean;
  readonly advisoryLocks: boolean;
  /** Present with the fixed-stack flag. */
  readonly stackSize: number | undefined;
  /** In selector order. The first data segment is the near one, and there always is one. */
  readonly segments: readonly ProgramSegment[];
  /** An impure program has no text segment: `entry.selector` is a code alias of its near data. */
  readonly impure: boolean;
  readonly entry: { readonly selector: number; readonly offset: number };
  /** What `segments` have in place of the file's own code, each with the selector that it runs under. */
  readonly patches?: readonly (CodePatch & { readonly selector: number })[];
  symbols(): ProgramSymbol[];
}
