// Virtual calls: a tree-walking interpreter that runs generated programs.
import { mix, Random } from "./_random";

const VARIABLES = 8;

abstract class Expression {
  abstract evaluate(variables: i32[]): i32;
}

class Constant extends Expression {
  constructor(private value: i32) { super(); }
  evaluate(variables: i32[]): i32 { return this.value; }
}

class Variable extends Expression {
  constructor(private slot: i32) { super(); }
  evaluate(variables: i32[]): i32 { return variables[this.slot]; }
}

abstract class Binary extends Expression {
  constructor(protected left: Expression, protected right: Expression) { super(); }
}

class Add extends Binary {
  evaluate(variables: i32[]): i32 { return this.left.evaluate(variables) + this.right.evaluate(variables); }
}

class Multiply extends Binary {
  evaluate(variables: i32[]): i32 { return this.left.evaluate(variables) * this.right.evaluate(variables); }
}

class Xor extends Binary {
  evaluate(variables: i32[]): i32 { return this.left.evaluate(variables) ^ this.right.evaluate(variables); }
}

class Less extends Binary {
  evaluate(variables: i32[]): i32 { return this.left.evaluate(variables) < this.right.evaluate(variables) ? 1 : 0; }
}

interface Statement {
  execute(variables: i32[]): void;
}

class Assign implements Statement {
  constructor(private slot: i32, private value: Expression) {}
  execute(variables: i32[]): void { variables[this.slot] = this.value.evaluate(variables); }
}

class If implements Statement {
  constructor(private condition: Expression, private then: Statement, private otherwise: Statement) {}
  execute(variables: i32[]): void {
    if (this.condition.evaluate(variables) & 1) this.then.execute(variables);
    else this.otherwise.execute(variables);
  }
}

class Repeat implements Statement {
  constructor(private times: i32, private body: Statement[]) {}
  execute(variables: i32[]): void {
    for (let round = 0; round < this.times; round++) {
      for (let i = 0; i < this.body.length; i++) this.body[i].execute(variables);
    }
  }
}

function randomExpression(depth: i32, random: Random): Expression {
  const kind = random.below(depth == 0 ? 2 : 8);
  if (kind == 0) return new Constant(random.below(1000));
  if (kind == 1) return new Variable(random.below(VARIABLES));
  const left = randomExpression(depth - 1, random);
  const right = randomExpression(depth - 1, random);
  if (kind == 2) return new Multiply(left, right);
  if (kind == 3) return new Less(left, right);
  if (kind == 4) return new Xor(left, right);
  return new Add(left, right);
}

function randomStatement(depth: i32, random: Random): Statement {
  if (depth == 0 || random.below(3) > 0) return new Assign(random.below(VARIABLES), randomExpression(3, random));
  return new If(randomExpression(2, random), randomStatement(depth - 1, random), randomStatement(depth - 1, random));
}

export function run(n: i32): i32 {
  const random = new Random(12);
  let checksum = 0;
  for (let round = 0; round < n * 20; round++) {
    const body: Statement[] = [];
    for (let i = 0; i < 12; i++) body.push(randomStatement(2, random));
    const program: Statement = new Repeat(1200, body);
    const variables = new Array<i32>(VARIABLES).fill(round);
    program.execute(variables);
    for (let i = 0; i < VARIABLES; i++) checksum = mix(checksum, variables[i]);
  }
  return checksum;
}
