import type { ByteString } from '../base/bytes.js';

export type ToolName = 'bcc-cpp' | 'bcc-cc1' | 'as86' | 'ld86' | 'nm86';

export interface ToolResult {
  readonly succeeded: boolean;
  readonly output: ByteString;
  readonly errors: ByteString;
}

/** The programs of bcc and bin86, and the files that they work on. */
export interface Tools {
  /** Our own headers and start-up code. */
  readonly runtimeDirectory: string;
  run(tool: ToolName, args: readonly string[]): ToolResult;
  /** A new name for a file that goes when the build ends. */
  scratchFile(ending: string): string;
  exists(path: string): boolean;
  list(directory: string): string[];
  read(path: string): ByteString;
  write(path: string, contents: ByteString): void;
  warn(message: ByteString): void;
}
