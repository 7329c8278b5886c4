import type { ByteString } from '../../../base/bytes.js';
import { aliasFor, cutName, isLong } from '../names.js';

/**
 * The 14-byte names under which a host directory lists its longer ones. They outlast their files,
 * so that a program which replaces a file by unlink and link leaves the long name on the host.
 */
export class FolderAliases {
  private readonly aliases = new Map<ByteString, ByteString>();
  private readonly longNames = new Map<ByteString, ByteString>();

  constructor(private readonly isInUse: (name: ByteString) => boolean) {}

  listedName(hostName: ByteString): ByteString {
    if (!isLong(hostName)) return hostName;
    let alias = this.aliases.get(hostName);
    if (alias === undefined) {
      alias = aliasFor(hostName, (name) => this.longNames.has(name) || this.isInUse(name));
      this.aliases.set(hostName, alias);
      this.longNames.set(alias, hostName);
    }
    return alias;
  }

  longName(alias: ByteString): ByteString | undefined {
    return this.longNames.get(alias);
  }

  /** A real file has the better claim to a name. */
  yieldTo(hostName: ByteString): void {
    const longName = this.longNames.get(hostName);
    if (longName === undefined) return;
    this.longNames.delete(hostName);
    this.aliases.delete(longName);
  }

  /** What a file that the guest makes is called on the host. */
  nameForNew(name: ByteString): ByteString {
    return this.aliases.has(name) ? name : (this.longNames.get(cutName(name)) ?? cutName(name));
  }
}
