//! Programs that mean the same in JavaScript, so that Node can judge what `asc` refuses: the order of evaluation,
//! captured variables, jumps through `finally`, iteration, destructuring, optional chains and unions.
//!
//! Every number is an `i32`, and is cut to one after each operation. No index is out of bounds.

use super::{Dice, Program, block};

pub const HEAD: &str = r#"import { churn, imul, mix, take } from "./prelude";

class Box {
  value: i32;
  next: Box | null = null;
  constructor(value: i32) { this.value = value; }
  step(by: i32): i32 { return this.value = (this.value + by) | 0; }
  stepper(): () => i32 { return (): i32 => this.step(1); }
}
class Failure extends Error {
  code: i32;
  constructor(code: i32) { super("failure"); this.code = code; }
}
function say(value: i32): i32 { mix(value); return value; }
function measure(value: i32 | string | Box): i32 {
  return typeof value == "string" ? value.length : value instanceof Box ? value.step(1) : value;
}
function sum(...values: i32[]): i32 {
  let total = 0;
  for (const value of values) total = (imul(total, 3) + value) | 0;
  return total;
}
"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Int,
    /// Never shorter than three.
    Array,
    Set,
    Map,
    Box,
    MaybeBox,
    Pair,
    Union,
    Closure,
}

impl Kind {
    fn annotation(self) -> &'static str {
        match self {
            Kind::Int => "i32",
            Kind::Array => "i32[]",
            Kind::Set => "Set<i32>",
            Kind::Map => "Map<i32, i32>",
            Kind::Box => "Box",
            Kind::MaybeBox => "Box | null",
            Kind::Pair => "[i32, Box]",
            Kind::Union => "i32 | string | Box",
            Kind::Closure => "() => i32",
        }
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    is_mutable: bool,
}

#[derive(Clone, Default)]
struct Context {
    /// The label of each enclosing loop.
    loops: Vec<String>,
    nesting: usize,
    /// A closure calls only constants, which were made before it.
    in_closure: bool,
}

struct Generator {
    dice: Dice,
    number: usize,
    kinds: Vec<Kind>,
    variables: Vec<Variable>,
    functions: Vec<String>,
    context: Context,
    /// How many more statements and calls the current function may have.
    room: usize,
    calls: usize,
    names: usize,
}

pub fn program(mut dice: Dice, number: usize) -> Program {
    let optional = [Kind::Array, Kind::Set, Kind::Map, Kind::Box, Kind::MaybeBox, Kind::Pair, Kind::Union];
    let mut kinds = vec![Kind::Int, Kind::Int, Kind::Closure];
    kinds.extend(
        optional.into_iter().filter(|kind| dice.chance(if matches!(kind, Kind::Set | Kind::Map) { 10 } else { 35 })),
    );
    let (variables, functions, context) = Default::default();
    let mut this = Generator { dice, number, kinds, variables, functions, context, room: 0, calls: 0, names: 0 };
    let mut source = format!("let g_{number} = 1;\nconst saved_{number}: (() => i32)[] = [];\n");
    this.declare(&format!("g_{number}"), Kind::Int, true);
    for _ in 0..this.dice.below(3) {
        let name = format!("{}_{number}", this.name("helper"));
        source += &block(&format!("function {name}(n: i32, b: i32): i32"), &this.function_body(4));
        this.functions.push(name);
    }
    source +=
        &block(&format!("export function run{number}(n: i32, b: i32, c: i64, d: f64): i32"), &this.function_body(12));
    let calls = block(&format!("for (const saved of saved_{number})"), "try { mix(saved()); } catch { mix(5); }");
    let state = calls + &format!("saved_{number}.length = 0;\nmix(g_{number});\nreturn take();");
    source += &block(&format!("export function state{number}(): i32"), &state);
    Program { source, model: String::new() }
}

impl Generator {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn declare(&mut self, name: &str, kind: Kind, is_mutable: bool) {
        self.variables.push(Variable { name: name.into(), kind, is_mutable });
    }

    fn find(&mut self, is_wanted: impl Fn(&Variable) -> bool) -> Option<String> {
        let wanted: Vec<&Variable> = self.variables.iter().filter(|variable| is_wanted(variable)).collect();
        self.dice.recent(&wanted).map(|variable| variable.name.clone())
    }

    fn any(&mut self, kind: Kind) -> Option<String> {
        self.find(|variable| variable.kind == kind)
    }

    fn mutable(&mut self, kind: Kind) -> Option<String> {
        self.find(|variable| variable.kind == kind && variable.is_mutable)
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let (variables, context) = (self.variables.len(), self.context.clone());
        self.context.nesting += 1;
        let text = write(self);
        self.variables.truncate(variables);
        self.context = context;
        text
    }

    fn function_body(&mut self, size: usize) -> String {
        (self.room, self.calls) = (size, 4);
        self.scoped(|this| {
            this.declare("n", Kind::Int, true);
            this.declare("b", Kind::Int, true);
            let declarations: String = (0..size / 3).map(|_| this.declaration()).collect();
            declarations + &this.statements(size) + &format!("return {};\n", this.int(2))
        })
    }

    fn statements(&mut self, count: usize) -> String {
        let mut text = String::new();
        for _ in 0..count.min(self.room).max(1) {
            self.room = self.room.saturating_sub(1);
            text += &std::iter::repeat_with(|| self.statement()).flatten().next().unwrap_or_default();
        }
        text
    }

    fn body(&mut self) -> String {
        let count = 1 + self.dice.below(3);
        self.scoped(|this| this.statements(count))
    }

    fn closure(&mut self) -> String {
        let is_short = self.context.nesting > 3 || self.dice.chance(50);
        self.scoped(|this| {
            (this.context.loops, this.context.in_closure) = (Vec::new(), true);
            if is_short {
                return format!("(): i32 => {}", this.int(1));
            }
            let body = this.statements(2) + &format!("return {};\n", this.int(1));
            block("(): i32 =>", &body).trim_end().into()
        })
    }

    fn value(&mut self, kind: Kind) -> String {
        // A variable that is read by name may have been narrowed, to a type that fits all the same.
        if let Some(name) =
            self.any(kind).filter(|_| !matches!(kind, Kind::Int | Kind::Closure) && self.dice.chance(35))
        {
            return name;
        }
        match (kind, self.dice.below(3)) {
            (Kind::Int, _) | (Kind::Union, 0) => self.int(2),
            (Kind::Array, 0) if self.context.loops.is_empty() => match self.any(Kind::Array) {
                Some(other) => format!("[{}, ...{other}.slice(0, 4), {}]", self.int(1), self.int(1)),
                None => "[1, 2, 3]".into(),
            },
            (Kind::Array, _) => format!("[{}, {}, {}]", self.int(1), self.int(1), self.int(0)),
            (Kind::Set | Kind::Map, _) => format!("new {}()", kind.annotation()),
            (Kind::MaybeBox, 0) => "null".into(),
            (Kind::Union, 1) => format!("\"{}\"", self.dice.pick(&["", "ab"])),
            (Kind::Box | Kind::MaybeBox | Kind::Union, _) => format!("new Box({})", self.int(1)),
            (Kind::Pair, _) => format!("[{}, {}]", self.int(1), self.value(Kind::Box)),
            (Kind::Closure, 0) => self.any(Kind::Box).map_or("(): i32 => 3".into(), |name| format!("{name}.stepper()")),
            (Kind::Closure, _) => self.closure(),
        }
    }

    fn place(&mut self, depth: usize) -> Option<String> {
        match self.dice.below(6) {
            0 => Some(format!("{}[{} & 1]", self.any(Kind::Array)?, self.int(depth))),
            1 => Some(format!("{}.value", self.any(Kind::Box)?)),
            2 => Some(format!("{}{}", self.any(Kind::Pair)?, self.dice.pick(&["[0]", "[1].value"]))),
            _ => self.mutable(Kind::Int),
        }
    }

    fn int(&mut self, depth: usize) -> String {
        let compound = depth.checked_sub(1).and_then(|depth| (0..4).find_map(|_| self.compound(depth)));
        let simple = |this: &mut Self| this.any(Kind::Int).filter(|_| this.dice.chance(75));
        compound.or_else(|| simple(self)).unwrap_or_else(|| self.dice.int(0..=9).to_string())
    }

    fn compound(&mut self, depth: usize) -> Option<String> {
        Some(match self.dice.below(20) {
            0..3 => format!("(({} {} {}) | 0)", self.int(depth), self.dice.pick(&["+", "-", "^"]), self.int(depth)),
            3 => format!("imul({}, {})", self.int(depth), self.int(depth)),
            4 => format!("say({})", self.int(depth)),
            5 => self.place(depth)?,
            6 | 7 => {
                let operator = self.dice.pick(&["=", "^=", "|=", "||=", "&&="]);
                format!("({} {operator} {})", self.place(depth)?, self.int(depth))
            }
            8 => format!("({} ? {} : {})", self.condition(depth), self.int(depth), self.int(depth)),
            9 => format!("({} {} {})", self.int(depth), self.dice.pick(&["&&", "||", ","]), self.int(depth)),
            10..13 => {
                let in_closure = self.context.in_closure;
                let closure =
                    self.find(|variable| variable.kind == Kind::Closure && !(in_closure && variable.is_mutable))?;
                self.calls = self.calls.checked_sub(1)?;
                format!("{closure}()")
            }
            13 | 14 if !self.context.in_closure && self.context.loops.len() < 2 => {
                self.calls = self.calls.checked_sub(1)?;
                format!("{}({}, {})", self.dice.recent(&self.functions)?, self.int(depth), self.int(depth))
            }
            15 | 16 => {
                let object = self.any(Kind::MaybeBox)?;
                let step = format!("?.step({})", self.int(depth));
                format!("({object}{} ?? {})", self.dice.pick(&["?.value", "?.next?.value", &step]), self.int(depth))
            }
            17 => format!("sum({1}, ...{0}, {2})", self.any(Kind::Array)?, self.int(depth), self.int(depth)),
            18 => format!("{}.step({})", self.any(Kind::Box)?, self.int(depth)),
            19 => format!("measure({})", self.any(Kind::Union)?),
            _ => return None,
        })
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.dice.below(3) {
            0 => format!("({} {} ({}))", self.int(depth), self.dice.pick(&["<", ">=", "!="]), self.int(depth)),
            _ => format!("(({} & {}) == 0)", self.int(depth), self.dice.pick(&[1, 2, 3])),
        }
    }

    fn declaration(&mut self) -> String {
        let (kind, name) = (self.dice.pick(&self.kinds), self.name("v"));
        let is_mutable = self.dice.chance(if kind == Kind::Closure { 30 } else { 75 });
        let (keyword, value) = (if is_mutable { "let" } else { "const" }, self.value(kind));
        self.declare(&name, kind, is_mutable);
        format!("{keyword} {name}: {} = {value};\n", kind.annotation())
    }

    fn statement(&mut self) -> Option<String> {
        let nests = self.context.nesting < 4 && self.room > 0;
        Some(match self.dice.below(28) {
            0..3 => self.declaration(),
            3..6 => format!("mix({});\n", self.int(2)),
            6 | 7 => format!("{} = {};\n", self.place(1)?, self.int(2)),
            8 | 9 => {
                let kind = self.dice.pick(&self.kinds);
                let operator = if kind == Kind::MaybeBox && self.dice.chance(30) { "??=" } else { "=" };
                format!("{} {operator} {};\n", self.mutable(kind)?, self.value(kind))
            }
            10 | 11 if !self.context.in_closure => {
                let closure = self.value(Kind::Closure);
                format!("if (saved_{0}.length < 6) saved_{0}.push({closure});\n", self.number)
            }
            12 => self.collection_change()?,
            13 | 14 => self.destructuring()?,
            15..19 => format!("if ({}) {};\n", self.condition(1), self.jump()?),
            19 if nests => format!(
                "{} {}",
                block(&format!("if ({})", self.condition(1)), &self.body()),
                block("else", &self.body())
            ),
            20..23 if nests => self.try_statement(),
            23..26 if nests && self.context.loops.len() < 2 && !self.context.in_closure => self.repetition()?,
            26 if nests => {
                let head = format!("switch ({} & 3)", self.int(1));
                let case = |label| block(label, &(self.body() + self.dice.pick(&["", "break;"])));
                block(&head, &["case 0:", "default:", "case 2:"].map(case).concat())
            }
            27 => "churn(2);\n".into(),
            _ => return None,
        })
    }

    fn jump(&mut self) -> Option<String> {
        Some(match self.dice.below(8) {
            0..4 => {
                let label = self.dice.recent(&self.context.loops)?;
                format!("{} {}", self.dice.pick(&["break", "continue"]), self.dice.pick(&["", &label]))
            }
            4 if self.context.nesting > 1 => format!("return {}", self.int(1)),
            5 if self.context.nesting > 1 => format!("throw new Failure({})", self.int(1)),
            _ => return None,
        })
    }

    fn try_statement(&mut self) -> String {
        let throw = format!("if ({}) throw new Failure({});\n", self.condition(0), self.int(1));
        let mut text = block("try", &(self.body() + &throw + "mix(1);\n"));
        let has_catch = self.dice.chance(75);
        if has_catch {
            let error = self.name("error");
            let code = format!("if ({error} instanceof Failure) mix({error}.code);\n");
            let again = if self.dice.chance(15) {
                format!("if ({}) throw {error};\n", self.condition(0))
            } else {
                String::new()
            };
            text += &block(&format!("catch ({error})"), &(code + &self.body() + &again));
        }
        if !has_catch || self.dice.chance(45) {
            text += &block("finally", &self.body());
        }
        text
    }

    /// The body may change the counter or the collection, so a count of its own ends the loop.
    fn repetition(&mut self) -> Option<String> {
        let [label, item, fuel] = ["loop", "v", "fuel"].map(|stem| self.name(stem));
        let (head, tail) = match self.dice.below(10) {
            0..3 => (format!("for (let {item} = 0; {item} < 3; {item} = ({item} + 1) | 0)"), String::new()),
            3 | 4 => (format!("for (let {item} of {})", self.any(Kind::Array)?), String::new()),
            5 => (format!("for (let {item} of {})", self.any(Kind::Set)?), String::new()),
            6 => (format!("for (let [, {item}] of {})", self.any(Kind::Map)?), String::new()),
            7 => (format!("while ({})", self.condition(1)), String::new()),
            8 => ("do".into(), format!("while ({});\n", self.condition(1))),
            _ => return None,
        };
        let body = self.scoped(|this| {
            if head.starts_with("for") {
                this.declare(&item, Kind::Int, true);
            }
            this.context.loops.push(label.clone());
            this.statements(3)
        });
        let body = format!("if (++{fuel} > 4) break;\n{body}");
        Some(format!("let {fuel} = 0;\n{label}: {}{tail}", block(&head, &body)))
    }

    fn collection_change(&mut self) -> Option<String> {
        let (key, kind) = (format!("{} & 7", self.int(0)), self.dice.pick(&self.kinds));
        let name = self.any(kind)?;
        Some(match (kind, self.dice.chance(70)) {
            (Kind::Array, true) => format!("if ({name}.length < 6) {name}.push({key});\n"),
            (Kind::Array, false) => format!("if ({name}.length > 3) {name}.pop();\n"),
            (Kind::Set, true) => format!("{name}.add({key});\n"),
            (Kind::Map, true) => format!("{name}.set({key}, {});\n", self.int(1)),
            (Kind::Set | Kind::Map, false) => format!("{name}.delete({key});\n"),
            (Kind::Box, _) => format!("{name}.next = {};\n", self.value(Kind::MaybeBox)),
            _ => return None,
        })
    }

    fn destructuring(&mut self) -> Option<String> {
        let (first, second) = (self.name("v"), self.name("v"));
        let (text, kind) = match self.dice.below(5) {
            0 => (format!("let [{first}, , {second}] = {};\n", self.any(Kind::Array)?), Kind::Int),
            1 => (format!("let [{first}, {second}] = {};\n", self.any(Kind::Pair)?), Kind::Box),
            2 => (format!("let {{ value: {first}, next: {second} }} = {};\n", self.any(Kind::Box)?), Kind::MaybeBox),
            _ => {
                return Some(format!(
                    "[{}, {}] = [{}, {}];\n",
                    self.place(1)?,
                    self.place(1)?,
                    self.int(1),
                    self.int(1)
                ));
            }
        };
        self.declare(&first, Kind::Int, true);
        self.declare(&second, kind, true);
        Some(text)
    }
}
