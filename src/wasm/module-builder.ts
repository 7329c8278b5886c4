// Writes WebAssembly's binary format at run time. A ModuleBuilder holds imports and functions. Each function has a
// FunctionBuilder, whose methods append one instruction each (opcodes.ts) to a ByteWriter, and chain in stack order:
// `f.get(a).i32(1).op(Op.I32Add).set(a)` is `a += 1`.

import { ByteWriter } from './byte-writer.js';
import { FunctionBuilder, type Signature } from './function-builder.js';

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const NO_MAXIMUM = 0;
const SHARED = 3;
/** V8 puts no bounds check on a constant address that the declared size covers. */
const FEWEST_PAGES = 1;
const MOST_PAGES = 0x10000;
const IMPORT_MODULE = 'm';

const FUNCTION_NAMES = 1;

enum Section {
  Custom = 0,
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}
enum External {
  Function,
  Table,
  Memory,
}

/** `imported` is the memory, and then the other imports in the order in which they were added. */
export function instantiate(
  module: WebAssembly.Module,
  imported: readonly WebAssembly.ImportValue[],
): WebAssembly.Exports {
  return new WebAssembly.Instance(module, { [IMPORT_MODULE]: Object.fromEntries(imported.entries()) })
    .exports;
}

/** Builds a module over one imported memory, and instantiates it. Imports come before any `define`. */
export class ModuleBuilder {
  private readonly signatures: Signature[] = [];
  private readonly imports = new ByteWriter();
  private readonly imported: WebAssembly.ImportValue[] = [];
  private importedFunctions = 0;
  private readonly functions: FunctionBuilder[] = [];
  private readonly exports = new Map<string, number>();

  constructor(memory: WebAssembly.Memory) {
    const limits = this.addImport(External.Memory, memory);
    if (memory.buffer instanceof ArrayBuffer) limits.byte(NO_MAXIMUM).byte(FEWEST_PAGES);
    else limits.byte(SHARED).byte(FEWEST_PAGES).unsigned(MOST_PAGES);
  }

  typeIndex(signature: Signature): number {
    const known = this.signatures.indexOf(signature);
    return known >= 0 ? known : this.signatures.push(signature) - 1;
  }

  /** Returns the index by which to call `value`: a JavaScript function, or another module's export. */
  importFunction(signature: Signature, value: CallableFunction): number {
    if (this.functions.length > 0) throw new Error('an import follows a definition');
    this.addImport(External.Function, value).unsigned(this.typeIndex(signature));
    return this.importedFunctions++;
  }

  importTable(table: WebAssembly.Table): void {
    this.addImport(External.Table, table).byte(FUNCTION_REFERENCE).byte(NO_MAXIMUM).byte(0);
  }

  /** Starts a function, exported if it has a name. Its body may be written at any time before `instantiate`. */
  define(signature: Signature, name?: string): FunctionBuilder {
    const builder = new FunctionBuilder(this.importedFunctions + this.functions.length, signature);
    this.typeIndex(signature);
    this.functions.push(builder);
    if (name !== undefined) this.exports.set(name, builder.index);
    return builder;
  }

  compile(): WebAssembly.Module {
    return new WebAssembly.Module(this.encode());
  }

  instantiate(): WebAssembly.Exports {
    return instantiate(this.compile(), this.imported);
  }

  private addImport(kind: External, value: WebAssembly.ImportValue): ByteWriter {
    const position = this.imported.push(value) - 1;
    return this.imports.name(IMPORT_MODULE).name(String(position)).byte(kind);
  }

  private encode(): Uint8Array<ArrayBuffer> {
    const module = new ByteWriter().bytes(HEADER);
    const section = <Item>(id: Section, items: Item[], write: (to: ByteWriter, item: Item) => void): void => {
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
    section(Section.Export, [...this.exports], (to, [name, index]) =>
      to.name(name).byte(External.Function).unsigned(index),
    );
    section(Section.Code, this.functions, (to, builder) => to.sized(builder.encode()));
    // For profilers.
    const names = new ByteWriter().unsigned(this.exports.size);
    for (const [name, index] of this.exports) names.unsigned(index).name(name);
    const custom = new ByteWriter().name('name').byte(FUNCTION_NAMES).sized(names.written());
    return module.byte(Section.Custom).sized(custom.written()).written();
  }
}
