/** The values of `ASC_TARGET`. */
export enum Target {
  Js = 0,
  Wasm32 = 1,
  Wasm64 = 2
}
