let collator: Intl.Collator | undefined;

/** With disk9 before disk10. */
export function compareNames(one: string, other: string): number {
  return (collator ??= new Intl.Collator('en', { numeric: true })).compare(one, other);
}
