import type { ByteString } from '../../../base/bytes.js';
import type { LongNames } from '../../long-names.js';
import { cutAtCharacter, isLong } from '../names.js';

/**
 * The 14-byte names under which a host directory lists its longer ones. They outlast their files,
 * so that a program which replaces a file by unlink and link leaves the long name on the host.
 */
export class FolderAliases {
  private readonly aliases = new Map<ByteString, ByteString>();

  constructor(
    private readonly longNames: LongNames,
    private readonly isInUse: (name: ByteString) => boolean,
  ) {}

  listedName(name: ByteString): ByteString {
    if (!isLong(name)) return name;
    let alias = this.aliases.get(name);
    if (alias === undefined) this.aliases.set(name, (alias = this.longNames.aliasOf(name, this.isInUse)));
    this.longNames.noteSeen(name);
    return alias;
  }

  /** A real file has the better claim to a name. */
  yieldTo(name: ByteString): void {
    const longName = this.wholeName(name);
    if (longName !== undefined && longName !== name) this.aliases.delete(longName);
  }

  /** Undefined for a name that is neither long nor an alias here, or that a program made up. */
  wholeName(name: ByteString): ByteString | undefined {
    const whole = this.longNames.whole(name);
    const isYielded = whole !== undefined && !isLong(name) && (this.aliases.get(whole) ?? name) !== name;
    return isYielded ? undefined : whole;
  }

  /** What a file that the guest makes is called on the host. */
  nameForNew(name: ByteString): ByteString {
    return this.wholeName(name) ?? cutAtCharacter(name);
  }
}
