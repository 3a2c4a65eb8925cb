import type { PluginOption } from 'vite';
import { assemblyScript } from './assemblyscript.js';
import { wgsl } from './wgsl.js';

/** What the sources need of Vite. The library build, the tests, the scripts and the pages all use this list. */
export const plugins: PluginOption[] = [assemblyScript(), wgsl()];
