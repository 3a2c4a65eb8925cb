declare module '*?assemblyscript' {
  /** The compiled module. */
  const base64: string;
  export default base64;
}
