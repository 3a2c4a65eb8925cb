declare module '*.wgsl' {
  /** `scripts/wgsl.ts` resolves the file's imports at build time. */
  const module: import('./link.js').WgslModule;
  export default module;
}
