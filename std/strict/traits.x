// The traits that the language itself knows. Every `.x` file sees them.

/** What the `E` of `T !! E` implements. */
export trait ErrorCode { }

/** Lets a value stand where a `bool` is tested. */
export trait Condition {
  function cond(this): bool;
}

/** Every function. */
export trait FunctorOnce { }

/** Every function that can be called again. */
export trait FunctorMut : FunctorOnce { }

/** Every function that does not change its captures. */
export trait Functor : FunctorMut { }
