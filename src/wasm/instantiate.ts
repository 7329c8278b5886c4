export const IMPORT_MODULE = 'm';

/** `imported` is the memory, and then the other imports in the order in which a ModuleBuilder got them. */
export function instantiate(
  module: WebAssembly.Module,
  imported: readonly WebAssembly.ImportValue[],
): WebAssembly.Exports {
  return new WebAssembly.Instance(module, { [IMPORT_MODULE]: Object.fromEntries(imported.entries()) })
    .exports;
}
