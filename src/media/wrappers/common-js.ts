/** Node gives a CommonJS package's exports as `default`, and bundlers may give them directly. */
export function exportsOf<Exports>(loaded: { readonly default: Exports }): Exports {
  return loaded.default ?? (loaded as Exports);
}
