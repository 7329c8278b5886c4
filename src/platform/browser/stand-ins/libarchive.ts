// The package would fetch its WebAssembly from beside the page, where no bundler puts it.
import { type LibarchiveWasm, libarchiveWasm as instantiate } from 'libarchive-wasm/dist/libarchiveWasm.js';
import wasmBinary from 'libarchive-wasm/dist/libarchive.wasm';

export default { libarchiveWasm: (): Promise<LibarchiveWasm> => instantiate({ wasmBinary }) };
