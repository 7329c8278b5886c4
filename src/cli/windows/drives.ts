import { win32 } from 'node:path';

export const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** C:\work is /C/work, and \\server\share is /server/share, as for the current folder. */
export function guestSpelling(hostPath: string): string {
  return `/${withSlashes(hostPath).replace(/^([a-z]):|^\/+/i, (_, drive: string = '') => drive.toUpperCase())}`;
}

/** Undefined for a guest's path that names no drive. */
export function hostSpelling(guestPath: string): string | undefined {
  const [, drive, rest = ''] = /^\/([A-Z])(\/.*)?$/s.exec(guestPath) ?? [];
  return drive && win32.resolve(`${drive}:/${rest}`);
}
