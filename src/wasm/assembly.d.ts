declare module '*assemblyscript' {
  /** The compiled module, in hexadecimal, which compresses better than base64. */
  const hex: string;
  export default hex;
}
