class Calculator {
  private tokens: string[];
  constructor(text: string) { this.tokens = text.split(" "); }

  private take(): string {
    if (this.tokens.length == 0) throw new SyntaxError("unexpected end");
    return this.tokens.shift()!;
  }

  evaluate(): i32 {
    const token = this.take();
    if (!"+*/".includes(token)) {
      const digit = "0123456789".indexOf(token);
      if (digit < 0) throw new SyntaxError("unexpected " + token);
      return digit;
    }
    const [a, b] = [this.evaluate(), this.evaluate()];
    if (token == "/" && b == 0) throw new RangeError("division by zero");
    return token == "+" ? a + b : token == "*" ? a * b : (a / b) | 0;
  }
}
for (const text of ["+ 1 * 2 3", "/ 9 + 1 1", "+ 1", "* x 2", "/ 1 * 0 5"]) {
  try {
    console.log(`${new Calculator(text).evaluate()}`);
  } catch (error) {
    console.log(`${error instanceof SyntaxError ? "syntax" : "value"}: ${(error as Error).message}`);
  }
}
