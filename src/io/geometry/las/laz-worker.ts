import type { Recipe } from './laz-perf.js';

/** A worker's first message. It replies with nothing, once it is ready. */
export interface Setup extends Recipe {
  format: number;
  recordLength: number;
}

/** Each later message. They are answered in order. */
export interface Order {
  bytes: Uint8Array;
  count: number;
  /** Memory for the records. */
  buffer: ArrayBuffer;
}

export interface Answer {
  buffer: ArrayBuffer;
  consumed: number;
}

/**
 * `instantiate` and `LazDecoder.chunk` as a script that stands alone, since bundlers rewrite functions but not text.
 * It explains no fault: it throws, and the caller's thread does the chunk again.
 */
export const WORKER_SOURCE = `
let wasm, call, setup;
const heap = () => new Uint8Array(wasm.memory.buffer);
const words = () => new Uint32Array(wasm.memory.buffer);
const host = {
  emscripten_memcpy_big: (to, from, length) => void heap().copyWithin(to, from, from + length),
  emscripten_resize_heap(size) {
    if (size >>> 0 > setup.heapLimit) return 0;
    wasm.memory.grow(Math.ceil((size - heap().length) / 65536));
    return 1;
  },
  environ_sizes_get: (count, size) => (words()[count >>> 2] = words()[size >>> 2] = 0),
  environ_get: () => 0,
};
function giveUp() {
  throw new Error('the decoder gave up');
}
function start() {
  const imports = {};
  for (const { module, name } of WebAssembly.Module.imports(setup.module)) {
    (imports[module] ??= {})[name] = host[name] ?? (name.startsWith('_embind_register') ? () => {} : giveUp);
  }
  wasm = new WebAssembly.Instance(setup.module, imports).exports;
  wasm.emscripten_stack_init();
  wasm.__wasm_call_ctors();
  call = {};
  for (const [name, [index, ...bound]] of setup.members) {
    call[name] = wasm.__indirect_function_table.get(index).bind(null, ...bound);
  }
  reply(null, []);
}
function decode({ bytes, count, buffer }) {
  const { format, recordLength } = setup;
  const length = count * recordLength;
  const output = wasm.malloc(length + bytes.length) || giveUp();
  const input = output + length;
  heap().set(bytes, input);
  const handle = call.construct();
  call.open(handle, format, recordLength, input);
  const { getPoint } = call;
  for (let at = output; at < input; at += recordLength) getPoint(handle, at);
  const view = words();
  const consumed = view[(view[view[handle >>> 2] >>> 2] + 8) >>> 2] - input;
  new Uint8Array(buffer).set(heap().subarray(output, input));
  call.destroy(handle);
  wasm.free(output);
  reply({ buffer, consumed }, [buffer]);
}
listen((message) => {
  if (setup) return decode(message);
  setup = message;
  start();
});
`;
