/*
 * Binds laz-perf's WebAssembly without its Emscripten loaders. Each of those runs in only one of Node, pages and
 * workers; Node's installs process-wide exception handlers; and all keep using a heap that a damaged file has
 * corrupted. Import this module lazily: the binary is embedded in it.
 */
import dataUrl from 'laz-perf/lib/laz-perf.wasm?url&inline';
import { dataUrlBytes } from '../../bytes/base64.js';
import { LIMITS } from '../../bytes/limits.js';
import { fixedString } from '../../text/characters.js';

/** What another thread needs to make an instance. All instances start alike, so addresses carry over. */
export interface Recipe {
  /** A `WebAssembly.Module`, which Node's own types do not name. */
  module: object;
  /** Each method's index in the function table, then the arguments that come before the caller's. */
  members: Map<string, number[]>;
  heapLimit: number;
}

/** An instance's heap, and the methods of laz-perf's ChunkDecoder. Handles and buffers are addresses. */
export interface LazPerf {
  recipe: Recipe;
  bytes(): Uint8Array;
  words(): Uint32Array;
  malloc(size: number): number;
  free(address: number): void;
  construct(): number;
  destroy(handle: number): void;
  open(handle: number, format: number, recordLength: number, input: number): void;
  getPoint(handle: number, output: number): void;
}

type Native = (...args: number[]) => number;

interface Exports {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  __wasm_call_ctors: Native;
  emscripten_stack_init: Native;
  malloc: Native;
  free: Native;
}

const PAGE_BYTES = 65536;

let compiled: Promise<WebAssembly.Module> | undefined;

/** A new instance with a heap of its own. The module is compiled once. */
export async function instantiate(): Promise<LazPerf> {
  compiled ??= WebAssembly.compile(dataUrlBytes(dataUrl));
  const module = await compiled;

  let bytes = new Uint8Array(0);
  let words = new Uint32Array(0);
  const refreshViews = (): void => {
    bytes = new Uint8Array(exports.memory.buffer);
    words = new Uint32Array(exports.memory.buffer);
  };

  // At start-up, Embind announces each class and then its members, as indices into the function table.
  const members = new Map<string, number[]>();
  let decoderClass = 0;
  const host: Record<string, (...args: number[]) => unknown> = {
    _embind_register_class: (type, ...rest) => {
      const [name, , destructor] = rest.slice(-3);
      if (fixedString(bytes, name, 32) !== 'ChunkDecoder') return;
      decoderClass = type;
      members.set('destroy', [destructor]);
    },
    _embind_register_class_constructor: (type, _count, _types, _signature, invoker, target) => {
      if (type === decoderClass) members.set('construct', [invoker, target]);
    },
    _embind_register_class_function: (type, name, _count, _types, _signature, invoker, target) => {
      if (type === decoderClass) members.set(fixedString(bytes, name, 32), [invoker, target]);
    },
    emscripten_memcpy_big: (to, from, length) => void bytes.copyWithin(to, from, from + length),
    emscripten_resize_heap: (size) => {
      if (size >>> 0 > LIMITS.decoderBytes) return 0;
      const target = Math.min(Math.max(size, 2 * bytes.length), LIMITS.decoderBytes);
      exports.memory.grow(Math.ceil((target - bytes.length) / PAGE_BYTES));
      refreshViews();
      return 1;
    },
    environ_sizes_get: (count, size) => {
      words[count >>> 2] = 0;
      words[size >>> 2] = 0;
      return 0;
    },
    environ_get: () => 0,
  };

  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    imports[group] ??= {};
    // Embind's other announcements are of types. All that remains is reached only on failure: throw, abort, stderr.
    imports[group][name] = host[name] ?? (name.startsWith('_embind_register') ? ignore : giveUp);
  }
  const exports = (await WebAssembly.instantiate(module, imports)).exports as unknown as Exports;
  refreshViews();
  exports.emscripten_stack_init();
  exports.__wasm_call_ctors();

  const member = (name: string): Native => {
    const found = members.get(name);
    if (!found) throw new Error(`laz-perf's ChunkDecoder has no ${name}`);
    const [index, ...bound] = found;
    return exports.__indirect_function_table.get(index).bind(null, ...bound);
  };
  return {
    recipe: { module, members, heapLimit: LIMITS.decoderBytes },
    bytes: () => bytes,
    words: () => words,
    malloc: exports.malloc,
    free: exports.free,
    construct: member('construct'),
    destroy: member('destroy'),
    open: member('open'),
    getPoint: member('getPoint'),
  };
}

function ignore(): undefined {
  return undefined;
}

function giveUp(): never {
  throw new Error('the decoder gave up');
}
