const FLOPPY = /^r?(?:fd([01])(?:(?:48|96|135)(?:[sd]s\d+)?)?|install(1?))$/;
/** Tracks to the inch, then sides and sectors to the track. */
const FORMATS = '48 48ss8 48ss9 48ds8 48ds9 96 96ds9 96ds15 96ds18 135ds9 135ds15 135ds18'.split(' ');

/** Every name in /dev that XENIX has for the floppy drive that `name` is one of, without the "r" of the raw ones. */
export function namesOfDrive(name: string): string[] {
  const match = FLOPPY.exec(name);
  if (!match) return [];
  const drive = match[1] ?? (match[2] || '0');
  return [
    `fd${drive}`,
    ...FORMATS.map((format) => `fd${drive}${format}`),
    drive === '0' ? 'install' : 'install1',
  ];
}
