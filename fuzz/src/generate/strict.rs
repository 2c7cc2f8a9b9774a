//! Strict-mode programs over integer ranges, each with a model in JavaScript that computes on `BigInt`s.
//!
//! The generator works out the range of every expression for itself, and annotates bindings with it. So a range that
//! the compiler makes too wide is a refusal, and one that it makes too narrow gives a result that the model does not.

use super::{Dice, Program, block};

pub const HEAD: &str = r#"import { mix, take } from "./prelude";

type Odd { code: int<0..=9> }
impl Odd : ErrorCode { }

function see(value: int<128>): void {
  mix(value as i32);
  mix((value >> 32) as i32);
  mix((value >> 64) as i32);
  mix((value >> 96) as i32);
}
"#;

pub const MODEL_HEAD: &str = r#"const see = value => [0n, 32n, 64n, 96n].forEach(by => mix(Number(BigInt.asIntN(32, value >> by))));
const stop = () => { throw new Error(""); };
const fit = (value, least, greatest) => value >= least && value <= greatest ? value : null;
const open = value => fit(value, -(2n ** 63n), 2n ** 63n - 1n) ?? stop();
const divisor = value => value || stop();
const at = (array, index) => index >= 0n && index < array.length ? Number(index) : stop();
"#;

/// Both bounds are included.
type Range = (i128, i128);

const LIMIT: i128 = 1 << 125;
const OPEN: Range = (i64::MIN as i128, i64::MAX as i128);

/// The same code in both languages.
#[derive(Clone, Default)]
struct Twin(String, String);

/// Each part is written twice, so it cannot be a call that throws the dice.
macro_rules! twin {
    ($source:literal, $model:literal $(, $part:tt)*) => {
        Twin(format!($source $(, $part.0)*), format!($model $(, $part.1)*))
    };
}

impl Twin {
    fn then(self, next: Twin) -> Twin {
        Twin(self.0 + &next.0, self.1 + &next.1)
    }

    fn around(self, body: Twin) -> Twin {
        Twin(block(&self.0, &body.0), block(&self.1, &body.1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Constant,
    Mutable,
    Open,
    /// Of four elements.
    Array,
    Optional,
    /// With the members `0` and `last`.
    Struct,
    Function,
    /// A function that may give an `Odd`.
    Fallible,
}

/// `range` is that of the variable, its elements or its result.
#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    range: Range,
    parameter: Range,
}

struct Generator {
    dice: Dice,
    variables: Vec<Variable>,
    /// How many of a hundred conversions, divisions and indexes may abort.
    risk: u32,
    nesting: usize,
    names: usize,
}

fn ty((least, greatest): Range) -> String {
    format!("int<{least}..={greatest}>")
}

fn literal(value: i128) -> (Twin, Range) {
    (twin!("({value})", "({value}n)"), (value, value))
}

fn hull(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

fn machine(bits: u32, is_signed: bool) -> Range {
    if is_signed { (-(1 << (bits - 1)), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) }
}

pub fn program(mut dice: Dice, number: usize) -> Program {
    let risk = dice.pick(&[0, 0, 5, 20]);
    let mut this = Generator { dice, variables: Vec::new(), risk, nesting: 0, names: 0 };
    let (global, range) = (format!("g_{number}"), this.range());
    let first = range.0;
    let mut text = twin!("let mut {global}: {} = {first};\n", "let {global}{} = {first}n;\n", (ty(range), ""));
    this.declare(&global, Kind::Mutable, range);
    for _ in 0..this.dice.below(3) {
        text = text.then(this.function(number));
    }
    let inputs = [("n", machine(32, true)), ("b", machine(32, true)), ("c", OPEN)];
    let mut body = Twin::default();
    for (name, range) in inputs {
        let input = format!("{name}0");
        body = body.then(twin!("let {input}: {} = {name};\n", "const {input}{} = BigInt({name});\n", (ty(range), "")));
        this.declare(&input, Kind::Constant, range);
    }
    let body = body.then(this.body(10)).then(twin!("return 0;", "return 0;"));
    let run = twin!(
        "export function run{number}(n: i32, b: i32, c: i64, d: f64): i32",
        "export function run{number}(n, b, c)"
    );
    let state = twin!("export function state{number}(): i32", "export function state{number}()");
    let seen = twin!("see({global});\nreturn take();", "see({global});\nreturn take();");
    let Twin(source, model) = text.then(run.around(body)).then(state.around(seen));
    Program { source, model }
}

impl Generator {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn declare(&mut self, name: &str, kind: Kind, range: Range) {
        self.variables.push(Variable { name: name.into(), kind, range, parameter: range });
    }

    fn find(&mut self, kinds: &[Kind]) -> Option<Variable> {
        let wanted: Vec<&Variable> = self.variables.iter().filter(|variable| kinds.contains(&variable.kind)).collect();
        self.dice.recent(&wanted).cloned()
    }

    /// Mostly at the edge of a machine type, where the choice of storage changes.
    fn bound(&mut self) -> i128 {
        let power = 1i128 << self.dice.pick(&[0, 2, 3, 7, 7, 8, 8, 15, 16, 31, 31, 32, 63, 63, 64, 90]);
        (power + self.dice.wide(-1..=1)) * self.dice.pick(&[1, 1, -1])
    }

    fn range(&mut self) -> Range {
        let (a, b) = (self.bound(), if self.dice.chance(40) { 0 } else { self.bound() });
        (a.min(b), a.max(b))
    }

    /// An expression of a subtype of `range`.
    fn within(&mut self, range: Range, depth: usize) -> Twin {
        let (value, own) = self.exact(depth);
        if hull(own, range) == range {
            return value;
        }
        let (target, (least, greatest)) = (ty(range), range);
        let other = literal(self.dice.pick(&[least, greatest, least / 2 + greatest / 2]).clamp(least, greatest)).0;
        match self.dice.chance(self.risk) {
            false if self.dice.chance(55) && greatest - least < LIMIT => {
                let size = greatest - least + 1;
                twin!(
                    "((({} % {size} + {size}) % {size} + ({least})) as! {target})",
                    "(({} % {size}n + {size}n) % {size}n + ({least}n))",
                    value
                )
            }
            _ if own.1 < least || own.0 > greatest => other,
            true => twin!("({} as! {target})", "(fit({}, {least}n, {greatest}n) ?? stop())", value),
            false => twin!("(({} as? {target}) ?? {})", "(fit({}, {least}n, {greatest}n) ?? {})", value, other),
        }
    }

    /// An expression of a closed range, and a range that holds its own.
    fn exact(&mut self, depth: usize) -> (Twin, Range) {
        let compound = depth.checked_sub(1).and_then(|depth| (0..5).find_map(|_| self.compound(depth)));
        let compound = compound.filter(|(_, range)| range.0 > -LIMIT && range.1 < LIMIT);
        compound.unwrap_or_else(|| match self.find(&[Kind::Constant, Kind::Mutable]) {
            Some(Variable { name, range, .. }) if self.dice.chance(80) => (Twin(name.clone(), name), range),
            _ => literal(self.bound()),
        })
    }

    fn compound(&mut self, depth: usize) -> Option<(Twin, Range)> {
        let ((a, (a0, a1)), (b, (b0, b1))) = (self.exact(depth), self.exact(depth));
        let size = a0.abs().max(a1.abs());
        Some(match self.dice.below(16) {
            0 | 1 => (twin!("({} + {})", "({} + {})", a, b), (a0 + b0, a1 + b1)),
            2 | 3 => (twin!("({} - {})", "({} - {})", a, b), (a0 - b1, a1 - b0)),
            4 | 5 => {
                let corners = [a0.checked_mul(b0)?, a0.checked_mul(b1)?, a1.checked_mul(b0)?, a1.checked_mul(b1)?];
                let range = corners.map(|corner| (corner, corner)).into_iter().reduce(hull)?;
                (twin!("({} * {})", "({} * {})", a, b), range)
            }
            6 | 7 if (b0, b1) != (0, 0) && (b0 > 0 || b1 < 0 || self.dice.chance(3 * self.risk)) => {
                let range = if a0 >= 0 && b0 >= 0 { (0, size) } else { (-size, size) };
                match self.dice.chance(50) {
                    true => (twin!("({} / {})", "({} / divisor({}))", a, b), range),
                    false => (twin!("({} % {})", "({} % divisor({}))", a, b), range),
                }
            }
            8 => (twin!("(-{})", "(-{})", a), (-a1, -a0)),
            9 => {
                let test = self.condition();
                (twin!("({} ? {} : {})", "({} ? {} : {})", test, a, b), hull((a0, a1), (b0, b1)))
            }
            10 => self.wrapped(a, b),
            11 => {
                let range = self.range();
                (self.within(range, depth), range)
            }
            _ => self.part(depth)?,
        })
    }

    /// Arithmetic at a fixed width, made a range again.
    fn wrapped(&mut self, a: Twin, b: Twin) -> (Twin, Range) {
        let (bits, is_signed) = (self.dice.pick(&[8, 16, 32, 64, 128]), self.dice.chance(50));
        let (name, cut) = if is_signed { ("int", "asIntN") } else { ("uint", "asUintN") };
        let [a, b] = [a, b].map(|value| twin!("({} as {name}<{bits}>)", "BigInt.{cut}({bits}, {})", value));
        let operator = self.dice.pick(&["+", "-", "*", "&", "|", "^", "<<", ">>"]);
        let b = if matches!(operator, "<<" | ">>") { literal(self.dice.wide(0..=i128::from(bits) - 1)).0 } else { b };
        let value = twin!("({} {operator} {})", "BigInt.{cut}({bits}, {} {operator} {})", a, b);
        let (least, greatest) = machine(bits.min(100), is_signed);
        let target = ty((least, greatest));
        (twin!("(({} as? {target}) ?? 0)", "(fit({}, {least}n, {greatest}n) ?? 0n)", value), (least, greatest))
    }

    fn index(&mut self, array: &str) -> Twin {
        let index = if self.dice.chance(self.risk) { self.exact(1).0 } else { self.within((0, 3), 1) };
        twin!("{array}[{}]", "{array}[at({array}, {})]", index)
    }

    /// What another kind of variable holds or gives.
    fn part(&mut self, depth: usize) -> Option<(Twin, Range)> {
        let kinds = [Kind::Open, Kind::Array, Kind::Optional, Kind::Struct, Kind::Function, Kind::Fallible];
        let Variable { name, kind, range, parameter } = self.find(&kinds)?;
        let other = literal(range.1).0;
        let value = match kind {
            Kind::Open => twin!("({name} as! {})", "{name}{}", (ty(range), "")),
            Kind::Array => self.index(&name),
            Kind::Optional => twin!("({name} ?? {})", "({name} ?? {})", other),
            Kind::Struct if self.dice.chance(50) => twin!("{name}.0", "{name}[0]"),
            Kind::Struct => twin!("{name}.last", "{name}[1]"),
            _ => {
                let argument = self.within(parameter, depth);
                let call = twin!("{name}({})", "{name}({})", argument);
                if kind == Kind::Function { call } else { twin!("({} ?? {})", "({} ?? {})", call, other) }
            }
        };
        Some((value, range))
    }

    /// A bare name is not compared, since that would narrow it to a range that the generator does not know.
    fn condition(&mut self) -> Twin {
        let (operator, a, b) = (self.dice.pick(&["<", "<=", ">", ">=", "==", "!="]), self.exact(1).0, self.exact(0).0);
        twin!("(({} + 0) {operator} ({} + 0))", "({} {operator} {})", a, b)
    }

    fn function(&mut self, number: usize) -> Twin {
        let (name, input, parameter) = (format!("{}_{number}", self.name()), self.name(), self.range());
        // It does not see the global, so that the order of calls and reads does not matter.
        let global = self.variables.remove(0);
        self.declare(&input, Kind::Constant, parameter);
        let ((value, range), failure) = (self.exact(3), self.condition());
        self.variables.pop();
        self.variables.insert(0, global);
        let (kind, error, test) = match self.dice.chance(40) {
            true => {
                (Kind::Fallible, " !! Odd", twin!("if ({}) throw Odd(code: 1);\n", "if ({}) return null;\n", failure))
            }
            false => (Kind::Function, "", Twin::default()),
        };
        self.variables.push(Variable { name: name.clone(), kind, range, parameter });
        let head = format!("function {name}({input}: {}): {}{error}", ty(parameter), ty(range));
        Twin(head, format!("function {name}({input})")).around(test.then(twin!("return {};", "return {};", value)))
    }

    fn body(&mut self, count: usize) -> Twin {
        let first = self.variables.len();
        self.nesting += 1;
        let mut text = Twin::default();
        for _ in 0..count {
            text = text.then(std::iter::repeat_with(|| self.statement()).flatten().next().unwrap_or_default());
        }
        self.nesting -= 1;
        for Variable { name, kind, .. } in self.variables.split_off(first) {
            text = text.then(match kind {
                Kind::Array => twin!("for (let item of {name}) see(item);\n", "{name}.forEach(see);\n"),
                Kind::Optional => twin!("see({name} ?? 77);\n", "see({name} ?? 77n);\n"),
                Kind::Struct => twin!("see({name}.0 - {name}.last);\n", "see({name}[0] - {name}[1]);\n"),
                _ => twin!("see({name});\n", "see({name});\n"),
            });
        }
        text
    }

    fn declaration(&mut self) -> Twin {
        let (name, mut range) = (self.name(), self.range());
        let mut own = ty(range);
        let kinds =
            [Kind::Constant, Kind::Constant, Kind::Mutable, Kind::Open, Kind::Array, Kind::Optional, Kind::Struct];
        let kind = self.dice.pick(&kinds);
        let [a, b] = [2, 1].map(|depth| self.within(range, depth));
        let value = match kind {
            Kind::Constant => {
                let value;
                (value, range) = self.exact(3);
                own = ty(range);
                value
            }
            Kind::Open => {
                (range, own) = (OPEN, "int".into());
                self.within(OPEN, 1)
            }
            Kind::Array => {
                own += "[]";
                let [least, greatest] = [range.0, range.1].map(|bound| literal(bound).0);
                twin!("[{}, {}, {}, {}]", "[{}, {}, {}, {}]", a, b, least, greatest)
            }
            Kind::Optional => {
                own += "?";
                let test = self.condition();
                twin!("{} ? some {} : nil", "{} ? {} : null", test, a)
            }
            Kind::Struct => {
                own = format!("({own}, last: {own})");
                twin!("({}, last: {})", "[{}, {}]", a, b)
            }
            _ => a,
        };
        self.declare(&name, kind, range);
        let keyword = if kind == Kind::Constant { "let" } else { "let mut" };
        twin!("{keyword} {name}: {own} = {};\n", "let {name} = {};\n", value)
    }

    fn statement(&mut self) -> Option<Twin> {
        Some(match self.dice.below(12) {
            0..5 => self.declaration(),
            5..8 => {
                let Variable { name, kind, range, .. } =
                    self.find(&[Kind::Mutable, Kind::Open, Kind::Array, Kind::Struct])?;
                let range = if kind == Kind::Open && !self.dice.chance(5 * self.risk) { (-9, 9) } else { range };
                let (value, operator) = (self.within(range, 2), self.dice.pick(&["+", "-", "*"]));
                match kind {
                    Kind::Open => twin!("{name} {operator}= {};\n", "{name} = open({name} {operator} {});\n", value),
                    Kind::Array => {
                        let index = self.within((0, 3), 1);
                        twin!("{name}[{}] = {};\n", "{name}[at({name}, {})] = {};\n", index, value)
                    }
                    Kind::Struct => twin!("{name}.last = {};\n", "{name}[1] = {};\n", value),
                    _ => twin!("{name} = {};\n", "{name} = {};\n", value),
                }
            }
            8..10 if self.nesting < 3 => self.narrowing()?,
            10 if self.nesting < 3 => {
                let (counter, rounds) = (self.name(), self.dice.int(1..=5));
                let head = twin!(
                    "for (let mut {counter} = 0; {counter} < {rounds}; {counter}++)",
                    "for (let {counter} = 0; {counter} < {rounds}; {counter}++)"
                );
                head.around(self.body(2))
            }
            _ => return None,
        })
    }

    /// Splits the range of a binding at a constant, and goes on with each part in its branch.
    fn narrowing(&mut self) -> Option<Twin> {
        let Variable { name, range: (least, greatest), .. } = self.find(&[Kind::Constant])?;
        let cut = (0..6).map(|_| self.bound()).find(|cut| (least..greatest).contains(cut))?;
        let (operator, against, holds_below) =
            self.dice.pick(&[("<=", cut, true), ("<", cut + 1, true), (">", cut, false), (">=", cut + 1, false)]);
        let position = self.variables.iter().position(|variable| variable.name == name)?;
        let [then, otherwise] = [holds_below, !holds_below].map(|is_below| {
            self.variables[position].range = if is_below { (least, cut) } else { (cut + 1, greatest) };
            self.body(2)
        });
        self.variables[position].range = (least, greatest);
        let test = twin!("if ({name} {operator} ({against}))", "if ({name} {operator} ({against}n))");
        Some(test.around(then).then(twin!("else", "else").around(otherwise)))
    }
}
