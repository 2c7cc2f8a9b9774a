// Imports from Node.

export namespace process {
  @external("env", "process.argv")
  export declare const argv: string[];
  @external("env", "process.exit")
  export declare function exit(code: i32): void;
}
