export interface Printer {
  /** Takes one whole job, exactly as the guest wrote it. */
  print(job: Uint8Array): void;
}
