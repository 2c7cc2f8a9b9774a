/**
 * The object behind a value of the function type `T`. The compiler builds these objects and compiles `call` itself.
 * A closure is an instance of a subclass, whose further fields are what it captures.
 */
export abstract class Function<T> {
  // Hosts and the compiler rely on these two fields and their order.
  /** The position in the module's table, for `call_indirect`. */
  readonly index: u32;
  /** Not zero for a closure, which takes this object as an extra argument. */
  private readonly closureMark: usize;

  /** The number of parameters. */
  @inline get length(): i32 {
    return lengthof<T>();
  }

  /** Functions do not carry their names at run time. */
  @inline get name(): string {
    return "";
  }

  toString(): string {
    return "function() { [native code] }";
  }
}
