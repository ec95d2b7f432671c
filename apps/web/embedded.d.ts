// The build puts these files into the script that imports them.

declare module "*.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module "*?text" {
  const text: string;
  export default text;
}
