/** The values of `ASC_RUNTIME`. */
export enum Runtime {
  Stub = 0,
  Minimal = 1,
  Incremental = 2
}
