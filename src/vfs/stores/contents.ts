/** The bytes of a regular file in a layered store. */
export interface Contents {
  readonly size: number;
  read(position: number, target: Uint8Array): number;
  write(position: number, source: Uint8Array): number;
  resize(size: number): void;
  /** Nobody has the file open any more. */
  rest(): void;
  /** The file is gone: gives back its space. */
  discard(): void;
}
