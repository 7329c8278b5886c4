export interface Printer {
  /**
   * Takes one whole job, exactly as the guest wrote it. `names` are those of the printer that it is meant for, the
   * most exact first: what `lp -d` was given, "lp1" for that device, or "terminal". The default printer has none.
   */
  print(job: Uint8Array, names: readonly string[]): void;
}
