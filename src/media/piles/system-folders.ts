const SYSTEM_FOLDERS = ['bin', 'etc', 'lib', 'tmp', 'u', 'usr'];

/** A folder or a tar file with one of these at its top is a XENIX tree, whatever images it holds. */
export function isSystemFolder(name: string): boolean {
  return SYSTEM_FOLDERS.includes(name);
}
