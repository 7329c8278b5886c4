const CRC32_POLYNOMIAL = 0xedb88320;
const TELEDISK_POLYNOMIAL = 0xa097;
const ADLER_MODULUS = 65521;

let crc32Table: Int32Array | undefined;
let telediskTable: Int32Array | undefined;

function tableOf(seed: (byte: number) => number, shift: (crc: number) => number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = seed(byte);
    for (let bit = 0; bit < 8; bit++) crc = shift(crc);
    return crc;
  });
}

/** As gzip and zip use it, going on from `before`. fflate neither checks it nor exports it. */
export function crc32(bytes: Uint8Array, before = 0): number {
  const table = (crc32Table ??= tableOf(
    (byte) => byte,
    (crc) => (crc >>> 1) ^ (crc & 1 ? CRC32_POLYNOMIAL : 0),
  ));
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export function telediskCrc(bytes: Uint8Array): number {
  const table = (telediskTable ??= tableOf(
    (byte) => byte << 8,
    (crc) => ((crc << 1) ^ (crc & 0x8000 ? TELEDISK_POLYNOMIAL : 0)) & 0xffff,
  ));
  let crc = 0;
  for (let at = 0; at < bytes.length; at++) crc = table[(crc >>> 8) ^ bytes[at]] ^ ((crc << 8) & 0xffff);
  return crc;
}

/** zlib's, which fflate does not check either. */
export function adler32(bytes: Uint8Array): number {
  let [sum, sumOfSums] = [1, 0];
  for (let at = 0; at < bytes.length; at++) {
    sum = (sum + bytes[at]) % ADLER_MODULUS;
    sumOfSums = (sumOfSums + sum) % ADLER_MODULUS;
  }
  return sumOfSums * 0x10000 + sum;
}
