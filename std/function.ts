/** A function value with the signature `T`. A closure is a subclass whose fields are its captures. */
export abstract class Function<T> {
  /** The function's slot in the table. */
  private _index: u32;
  /** Not 0 for a closure, whose function takes this object as an extra last argument. */
  private _env: usize;

  @inline get index(): u32 {
    return this._index;
  }

  /** Names are not kept at run time. */
  get name(): string {
    return "";
  }

  @inline get length(): i32 {
    return lengthof<T>();
  }

  toString(): string {
    return "function() { [native code] }";
  }
}
