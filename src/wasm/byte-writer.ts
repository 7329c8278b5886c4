const INITIAL_CAPACITY = 512;
export const LONGEST_NUMBER = 10;

/** A growing buffer that writes WebAssembly's variable-length numbers. */
export class ByteWriter {
  protected buffer = new Uint8Array(INITIAL_CAPACITY);
  length = 0;

  byte(value: number): this {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    if (this.length + values.length > this.buffer.length) this.grow(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  /** A length, then that many bytes. */
  sized(values: ArrayLike<number>): this {
    return this.unsigned(values.length).bytes(values);
  }

  name(text: string): this {
    this.unsigned(text.length);
    for (let at = 0; at < text.length; at++) this.byte(text.charCodeAt(at));
    return this;
  }

  unsigned(value: number): this {
    if (this.length + LONGEST_NUMBER > this.buffer.length) this.grow(LONGEST_NUMBER);
    for (; value > 0x7f; value >>>= 7) this.buffer[this.length++] = value | 0x80;
    this.buffer[this.length++] = value;
    return this;
  }

  signed(value: number): this {
    if (this.length + LONGEST_NUMBER > this.buffer.length) this.grow(LONGEST_NUMBER);
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.buffer[this.length++] = value | 0x80;
    this.buffer[this.length++] = value & 0x7f;
    return this;
  }

  signedBig(value: bigint): this {
    for (; value < -0x40n || value >= 0x40n; value >>= 7n) this.byte(Number(value & 0x7fn) | 0x80);
    return this.byte(Number(value & 0x7fn));
  }

  written(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  protected grow(needed: number): void {
    const larger = new Uint8Array(4 * this.buffer.length + needed);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
