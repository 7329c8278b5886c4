// Writes WebAssembly's binary format at run time. A ModuleBuilder holds imports and functions. Each function has a
// FunctionBuilder, whose methods append one instruction each (opcodes.ts) to a ByteWriter, and chain in stack order:
// `f.get(a).i32(1).op(Op.I32Add).set(a)` is `a += 1`.

import { ByteWriter } from './byte-writer.js';
import { FunctionBuilder, type Signature } from './function-builder.js';
import { IMPORT_MODULE, instantiate } from './instantiate.js';
import { IS_MEMORY_SHARED } from './memory.js';

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_MAXIMUM = 0;
const MAXIMUM = 1;
const SHARED = 2;
/** V8 puts no bounds check on a constant address that the declared size covers. */
const FEWEST_PAGES = 1;
const MOST_PAGES = 0x10000;

const FUNCTION_NAMES = 1;
/** The kinds of segment that are copied in when a module is instantiated. */
const ACTIVE_DATA = 0;
const ACTIVE_ELEMENTS = 2;
const FUNCTION_INDEXES = 0;
const I32_CONST = 0x41;
const END = 0x0b;

enum Section {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Table = 4,
  Export = 7,
  Element = 9,
  Code = 10,
  Data = 11,
}
enum External {
  Function,
  Table,
  Memory,
}

/**
 * Builds a module over one imported memory, and instantiates it. Imports come before any `define`. One that is
 * only encoded needs no values for its imports.
 */
export class ModuleBuilder {
  private readonly signatures: Signature[] = [];
  private readonly imports = new ByteWriter();
  private readonly imported: (WebAssembly.ImportValue | undefined)[] = [];
  private importedFunctions = 0;
  private importedTables = 0;
  private readonly tables: (readonly FunctionBuilder[])[] = [];
  private readonly data: [address: number, bytes: Uint8Array][] = [];
  private readonly functions: FunctionBuilder[] = [];
  private readonly exports = new Map<string, number>();

  constructor(memory?: WebAssembly.Memory) {
    const limits = IS_MEMORY_SHARED ? MAXIMUM | SHARED : MAXIMUM;
    this.addImport(External.Memory, memory).byte(limits).byte(FEWEST_PAGES).unsigned(MOST_PAGES);
  }

  typeIndex(signature: Signature): number {
    const known = this.signatures.indexOf(signature);
    return known >= 0 ? known : this.signatures.push(signature) - 1;
  }

  /** Returns the index by which to call `value`: a JavaScript function, or another module's export. */
  importFunction(signature: Signature, value?: CallableFunction): number {
    if (this.functions.length > 0) throw new Error('an import follows a definition');
    this.addImport(External.Function, value).unsigned(this.typeIndex(signature));
    return this.importedFunctions++;
  }

  importTable(table?: WebAssembly.Table): number {
    this.addImport(External.Table, table).byte(FUNCTION_REFERENCE).byte(NO_MAXIMUM).byte(0);
    return this.importedTables++;
  }

  /** Returns the index of a table of the module's own. `functions` may be added to until it is encoded. */
  defineTable(functions: readonly FunctionBuilder[]): number {
    return this.importedTables + this.tables.push(functions) - 1;
  }

  /** Each instance starts by copying `bytes` into its memory. */
  addData(address: number, bytes: Uint8Array): void {
    this.data.push([address, bytes]);
  }

  /** Starts a function, exported if it has a name. Its body may be written at any time before `instantiate`. */
  define(signature: Signature, name?: string): FunctionBuilder {
    const builder = new FunctionBuilder(this.importedFunctions + this.functions.length, signature);
    this.typeIndex(signature);
    this.functions.push(builder);
    if (name !== undefined) this.exports.set(name, builder.index);
    return builder;
  }

  instantiate(): WebAssembly.Exports {
    return instantiate(new WebAssembly.Module(this.encode()), this.imported as WebAssembly.ImportValue[]);
  }

  encode(): Uint8Array<ArrayBuffer> {
    const module = new ByteWriter().bytes(HEADER);
    const section = <Item>(id: Section, items: Item[], write: (to: ByteWriter, item: Item) => void): void => {
      if (items.length === 0) return;
      const contents = new ByteWriter().unsigned(items.length);
      for (const item of items) write(contents, item);
      module.byte(id).sized(contents.written());
    };
    section(Section.Type, this.signatures, (to, { parameters, result }) =>
      to
        .byte(FUNCTION_TYPE)
        .sized(parameters)
        .sized(result === undefined ? [] : [result]),
    );
    const imports = new ByteWriter().unsigned(this.imported.length).bytes(this.imports.written());
    module.byte(Section.Import).sized(imports.written());
    section(Section.Function, this.functions, (to, { signature }) => to.unsigned(this.typeIndex(signature)));
    section(Section.Table, this.tables, (to, { length }) =>
      to.byte(FUNCTION_REFERENCE).byte(NO_MAXIMUM).unsigned(length),
    );
    section(Section.Export, [...this.exports], (to, [name, index]) =>
      to.name(name).byte(External.Function).unsigned(index),
    );
    section(Section.Element, [...this.tables.entries()], (to, [number, functions]) => {
      to.byte(ACTIVE_ELEMENTS)
        .unsigned(this.importedTables + number)
        .bytes([I32_CONST, 0, END, FUNCTION_INDEXES]);
      to.unsigned(functions.length);
      for (const { index } of functions) to.unsigned(index);
    });
    section(Section.Code, this.functions, (to, builder) => to.sized(builder.encode()));
    section(Section.Data, this.data, (to, [address, bytes]) =>
      to.byte(ACTIVE_DATA).byte(I32_CONST).signed(address).byte(END).sized(bytes),
    );
    // For profilers.
    const names = new ByteWriter().unsigned(this.exports.size);
    for (const [name, index] of this.exports) names.unsigned(index).name(name);
    const custom = new ByteWriter().name('name').byte(FUNCTION_NAMES).sized(names.written());
    return module.byte(Section.Custom).sized(custom.written()).written();
  }

  private addImport(kind: External, value: WebAssembly.ImportValue | undefined): ByteWriter {
    const position = this.imported.push(value) - 1;
    return this.imports.name(IMPORT_MODULE).name(String(position)).byte(kind);
  }
}
