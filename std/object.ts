/** The root of every managed class. */
export class Object {
  /** Like `==`, except that NaN equals itself and the two zeros differ. */
  static is<T>(left: T, right: T): bool {
    if (isFloat<T>()) {
      if (left != left) return right != right;
      return reinterpret<u64>(<f64>left) == reinterpret<u64>(<f64>right);
    } else {
      return left == right;
    }
  }
}
