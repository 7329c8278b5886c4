declare module 'seek-bzip' {
  interface Input {
    readByte(): number;
    read(buffer: Uint8Array, offset: number, length: number): number;
  }
  /** `decode` reads one stream, and throws where that is damaged. */
  const bzip: { decode(input: Input, output: { writeByte(byte: number): void }): void };
  export default bzip;
}
