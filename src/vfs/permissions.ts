import { EPERM } from '../abi/errno.js';

export interface Identity {
  readonly uid: number;
  readonly gid: number;
}

export const SUPER_USER: Identity = { uid: 0, gid: 0 };

/** `wanted` is R_OK, W_OK and X_OK. Exactly one of the owner, group and other bits decides. */
export function permits(
  object: Identity & { readonly mode: number },
  who: Identity,
  wanted: number,
): boolean {
  if (who.uid === 0) return true;
  const shift = who.uid === object.uid ? 6 : who.gid === object.gid ? 3 : 0;
  return ((object.mode >> shift) & wanted) === wanted;
}

export function requireOwner(object: Identity, who: Identity): void {
  if (who.uid !== 0 && who.uid !== object.uid) throw EPERM;
}
