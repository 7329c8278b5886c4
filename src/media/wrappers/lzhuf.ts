/** Okumura and Yoshizaki's LZHUF, which is Teledisk's "advanced compression": LZSS under adaptive Huffman codes. */

const WINDOW = 4096;
const LITERALS = 256;
const MIN_MATCH = 3;
const MAX_MATCH = 60;
const SYMBOLS = LITERALS + MAX_MATCH - MIN_MATCH + 1;
const NODES = 2 * SYMBOLS - 1;
const ROOT = NODES - 1;
const MAX_WEIGHT = 0x8000;
/** The top six bits of a distance have a fixed prefix code: this many codes of each length. */
const DISTANCE_CODES_BY_LENGTH = [0, 0, 0, 1, 3, 8, 12, 24, 16];
const DISTANCE_LOW_BITS = 6;
const SPACE = 0x20;

/** Nodes are kept in order of weight. A node holds its first child, whose sibling is next, or NODES + a symbol. */
class AdaptiveCode {
  private weights = Array<number>(SYMBOLS).fill(1);
  private contents = Array.from({ length: SYMBOLS }, (_, symbol) => NODES + symbol);
  private readonly parents = new Uint16Array(NODES + SYMBOLS);

  constructor() {
    this.joinLeaves();
  }

  read(nextBit: () => number): number {
    let node = this.contents[ROOT];
    while (node < NODES) node = this.contents[node + nextBit()];
    if (this.weights[ROOT] === MAX_WEIGHT) this.halveWeights();
    this.count(node);
    return node - NODES;
  }

  private joinLeaves(): void {
    const { weights, contents } = this;
    for (let child = 0; weights.length < NODES; child += 2) {
      const weight = weights[child] + weights[child + 1];
      const place = weights.findLastIndex((other) => other <= weight) + 1;
      weights.splice(place, 0, weight);
      contents.splice(place, 0, child);
    }
    contents.forEach((content, node) => this.put(node, content));
  }

  private halveWeights(): void {
    const isLeaf = (_: number, node: number): boolean => this.contents[node] >= NODES;
    this.weights = this.weights.filter(isLeaf).map((weight) => (weight + 1) >> 1);
    this.contents = this.contents.filter(isLeaf);
    this.joinLeaves();
  }

  private put(node: number, content: number): void {
    this.contents[node] = content;
    this.parents[content] = node;
    if (content < NODES) this.parents[content + 1] = node;
  }

  private count(leaf: number): void {
    const { weights, contents, parents } = this;
    for (let node = parents[leaf]; node !== ROOT; node = parents[node]) {
      const weight = weights[node] + 1;
      let place = node;
      while (place + 1 < ROOT && weights[place + 1] < weight) place++;
      if (place !== node) {
        const displaced = contents[place];
        this.put(place, contents[node]);
        this.put(node, displaced);
        weights[node] = weights[place];
        node = place;
      }
      weights[node] = weight;
    }
    weights[ROOT]++;
  }
}

function readDistance(nextBit: () => number): number {
  let [code, distance, length] = [0, 0, 0];
  while (code >= DISTANCE_CODES_BY_LENGTH[length]) {
    distance += DISTANCE_CODES_BY_LENGTH[length];
    code = 2 * (code - DISTANCE_CODES_BY_LENGTH[length++]) + nextBit();
  }
  distance += code;
  for (let bit = 0; bit < DISTANCE_LOW_BITS; bit++) distance = 2 * distance + nextBit();
  return distance + 1;
}

/** The data has no length of its own, so this stops where the input ends or the output reaches `limit`. */
export function expandLzhuf(input: Uint8Array, limit: number): Uint8Array {
  const code = new AdaptiveCode();
  // The window starts out full of spaces.
  const output = new Uint8Array(WINDOW + Math.min(limit, input.length * MAX_MATCH) + MAX_MATCH).fill(
    SPACE,
    0,
    WINDOW,
  );
  let bitsRead = 0;
  const nextBit = (): number => ((input[bitsRead >> 3] ?? 0) >> (7 - (bitsRead++ & 7))) & 1;
  let at = WINDOW;
  while (bitsRead < input.length * 8 && at + MAX_MATCH < output.length) {
    const symbol = code.read(nextBit);
    if (symbol < LITERALS) {
      output[at++] = symbol;
      continue;
    }
    const distance = readDistance(nextBit);
    for (const end = at + symbol - LITERALS + MIN_MATCH; at < end; at++) output[at] = output[at - distance];
  }
  return output.subarray(WINDOW, at);
}
