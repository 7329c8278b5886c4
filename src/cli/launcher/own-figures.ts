import { readFileSync } from 'node:fs';

/** Undefined where there is no such figure, as anywhere but on Linux. */
function figureIn(file: string, pattern: RegExp): number | undefined {
  try {
    const match = pattern.exec(readFileSync(`/proc/self/${file}`, 'utf8'));
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** In bytes, if there is one. */
export const addressSpaceLimit = (): number | undefined => figureIn('limits', /^Max address space +(\d+)/m);

export const kibibytesMapped = (): number => figureIn('status', /^VmSize:\s*(\d+)/m) ?? 0;
