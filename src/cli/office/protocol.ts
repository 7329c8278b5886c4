// `xrun --serve` (server/) holds a system, and `xrun --attach` (client/) runs one program in it. All of the guest is
// in the server, the terminal's line discipline and screen included. A client only lends its streams and window.
// This file has what they say to each other, and link.ts carries it. A short run goes:
//
//     client: hello                     input          taken
//     server:        started   read            output           end

/** Raised at any change. The frames, `hello`'s first two fields, `notice` and `end` must stay, to say that it differs. */
export const PROTOCOL = 1;

export const MAX_TEXT_BYTES = 256 * 1024;
export const MAX_DATA_BYTES = 64 * 1024;
/** The number of the terminal among the streams, after the three standard ones. */
export const WINDOW = 3;

/** The other end has broken the protocol. */
export class Malformed extends Error {}

type Check<Value> = (value: unknown) => value is Value;
type Shape = Readonly<Record<string, Check<unknown>>>;
type Fitting<Fields extends Shape> = {
  readonly [Name in keyof Fields]: Fields[Name] extends Check<infer Value> ? Value : never;
};

const text = (value: unknown): value is string => typeof value === 'string';
const flag = (value: unknown): value is boolean => typeof value === 'boolean';
const count = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function oneOf<const Value>(...choices: Value[]): Check<Value> {
  return (value): value is Value => choices.includes(value as Value);
}

function optional<Value>(check: Check<Value>): Check<Value | undefined> {
  return (value): value is Value | undefined => value === undefined || check(value);
}

function listOf<Value>(check: Check<Value>, length?: number): Check<readonly Value[]> {
  return (value): value is Value[] =>
    Array.isArray(value) && value.length === (length ?? value.length) && value.every(check);
}

function record<Fields extends Shape>(fields: Fields): Check<Fitting<Fields>> {
  return (value): value is Fitting<Fields> =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

const SIZE = { columns: count, rows: count };

/** `joined` is standard error where it leads to the same place as standard output. */
const STREAM = { kind: oneOf('terminal', 'pipe', 'file', 'device', 'joined'), size: count };

const REQUEST = {
  /** Empty for the server's choice. */
  command: listOf(text),
  /** What PROGRAM names among the client's own files. */
  programKind: optional(oneOf('file', 'folder')),
  uid: optional(count),
  gid: optional(count),
  cwd: optional(text),
  env: listOf(record({ name: text, value: optional(text) })),
  terminal: optional(text),
  charset: optional(text),
  streams: listOf(record(STREAM), 3),
  window: optional(record({ ...SIZE, term: optional(text) })),
};

export type Request = Fitting<typeof REQUEST>;
export type StreamDescription = Fitting<typeof STREAM>;
export const isRequest = record(REQUEST);

export const FROM_CLIENT = {
  /** The request is judged only once the protocol is known to be ours. */
  hello: { protocol: count, version: text, request: record({}) },
  /** A piece of the file that `wantProgram` asked for. An empty one is the last. */
  program: {},
  /** Answers `read`. */
  input: { isAtEnd: flag },
  keys: { echo: flag },
  resized: SIZE,
  /** The client's terminal has gone. */
  hangUp: {},
  /** So much output has been passed on, which makes room for more. */
  taken: { stream: count, count },
  failed: { stream: count, errno: count },
  signal: { signal: count },
} as const;

export const FROM_SERVER = {
  wantProgram: {},
  started: {},
  read: { position: count },
  /** At the end: how much of a file of input the guest read in sequence. */
  consumed: { count },
  output: { stream: count, position: count },
  takeKeyboard: { isOutputRaw: flag },
  suspend: {},
  notice: { text },
  end: { status: count },
} as const;

export type Vocabulary = Readonly<Record<string, Shape>>;
export type Message<Words extends Vocabulary> = {
  [Type in keyof Words]: { readonly type: Type } & Fitting<Words[Type]>;
}[keyof Words];
export type ClientMessage = Message<typeof FROM_CLIENT>;
export type ServerMessage = Message<typeof FROM_SERVER>;

export function parseMessage<Words extends Vocabulary>(words: Words, json: string): Message<Words> {
  let message: unknown;
  try {
    message = JSON.parse(json);
  } catch {
    throw new Malformed('a message is not JSON');
  }
  if (!record({ type: text })(message) || !Object.hasOwn(words, message.type))
    throw new Malformed('a message is of no known type');
  const { type } = message;
  if (!record(words[type])(message)) throw new Malformed(`a message of type ${type} has the wrong fields`);
  return message as Message<Words>;
}
