//! Arithmetic and conditions.

use super::types::{I32, Num, Ty};
use super::{Generator, Topic};

/// The shapes that rewrite rules and range analysis look for. `X` and `Y` are values, `K` and `L` constants, `M` a
/// mask, `P` a power of two, `S` and `R` shift counts and `T` the type. Constants are random, so most are near misses.
const INTEGER_IDIOMS: &[&str] = &[
    "((X + Y) - Y)",
    "(X - (X - Y))",
    "((X + Y) - (X + K))",
    "((X + K) + L)",
    "((<T>K - X) + L)",
    "((X * K) * L)",
    "(X * P)",
    "(X / P)",
    "(X % P)",
    "((X * P) / P)",
    "<T>(X % 2 == 0)",
    "<T>(X % 2 == 1)",
    "((X ^ Y) ^ Y)",
    "((X & K) & L)",
    "((X << S) >> S)",
    "((X << S) >>> S)",
    "((X >> S) << S)",
    "(((X & M) << S) >> S)",
    "(((X & M) + Y) & M)",
    "(((X & K) + Y) & K)",
    "(((X & M) - (Y & M)) >> S)",
    "(((X & M) + (Y & M)) & M)",
    "(((X & M) * (Y & M)) / P)",
    "((X % P) & M)",
    "((X >>> S) & M)",
    "(X << (Y & M))",
    "((X << S) | (X >>> R))",
    "((X << Y) | (X >>> (<T>32 - Y)))",
    "(<T><i8>X & M)",
    "<T><i16>((X & M) + 0)",
    "<T><i32>X",
    "<T><u32>X",
    "<T><f64>X",
    "<T><f32>X",
    "<T>Math.abs(<f64>X)",
    "<T>Math.min(<f64>X, <f64>Y)",
    "<T>Math.max(<f64>X, <f64>K)",
    "<T>Math.floor(<f64>X / 2.0)",
    "<T>(<i32>(X >= 0) & <i32>(X < Y))",
    "<T>(<i32>(X < 0) | <i32>(X >= Y))",
    "<T>(X - Y == 0)",
    "<T>(X + K > X)",
    "<T>(X - K < Y - K)",
    "<T>(<i64>X < <i64>Y)",
    "(X < 0 ? <T>0 - X : X)",
    "(X < K ? X + L : X - L)",
    "(X > 0 ? X / P : X % P)",
    "(X >= 0 && X <= M ? <T><i8>X : Y)",
    "(X < Y ? <T>(X + 1 <= Y) : <T>(X - 1 >= Y))",
    "min<T>(max<T>(X, K), L)",
];

const FLOAT_IDIOMS: &[&str] = &[
    "(X + 0.0)",
    "(X - 0.0)",
    "(<T>0.0 - X)",
    "(X * 0.0)",
    "(X * 1.0)",
    "(X - X)",
    "(X / X)",
    "(X / K)",
    "((X + K) + L)",
    "((X + Y) - Y)",
    "(X * Y + K)",
    "(-(-X))",
    "abs<T>(-X)",
    "min<T>(X, K)",
    "max<T>(X, K)",
    "max<T>(X, 0.0)",
    "min<T>(X, 0.0)",
    "(X < Y ? X : Y)",
    "(!(X >= Y) ? X : Y)",
    "(X == 0.0 ? <T>0.0 : X)",
    "<T>(X == X)",
    "<T><f32>X",
    "<T><i32>trunc<T>(X)",
    "<T>Math.min(<f64>X, <f64>Y)",
    "<T>Math.floor(<f64>X)",
    "<T>Math.round(<f64>X)",
    "<T>Math.sqrt(<f64>X)",
    "copysign<T>(X, notNaN<T>(Y))",
];

const FLOATS: &[&str] = &[
    "0.0",
    "-0.0",
    "1.0",
    "-1.0",
    "0.5",
    "2.0",
    "-2.5",
    "0.1",
    "3.0",
    "255.5",
    "1e-40",
    "1e30",
    "16777217.0",
    "2147483648.0",
    "-2147483649.0",
    "4294967296.0",
    "NaN",
    "Infinity",
];

impl Generator {
    /// Takes its type from its context.
    pub(super) fn literal(&mut self, num: Num) -> String {
        if num.is_float() {
            return self.dice.pick(FLOATS).into();
        }
        let (least, greatest) = num.limits();
        let power = 1i128 << self.dice.below(num.bits() as usize);
        let value = match self.dice.below(10) {
            0..5 => self.dice.wide(-2..=9),
            5 => power + self.dice.wide(-1..=1),
            6 => self.dice.pick(&[-power, 127, 128, 255, 256, 31, 32, 65535]),
            7 => least + self.dice.wide(0..=2),
            8 => greatest - self.dice.wide(0..=2),
            _ => self.dice.wide(least..=greatest),
        };
        value.clamp(least, greatest).to_string()
    }

    /// An expression for a place that expects `num`: it may be a bare literal, or narrower.
    pub(super) fn operand(&mut self, num: Num, depth: usize) -> String {
        let other = self.any_num();
        match self.dice.below(10) {
            0 | 1 => self.literal(num),
            2 if other.widens_to(num) => self.leaf(other),
            _ => self.number(num, depth),
        }
    }

    /// An expression that has the type `num` in any context.
    pub(super) fn number(&mut self, num: Num, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(num) };
        self.produce(
            (num, depth),
            &[
                (20, |this, (num, _)| Some(this.leaf(num))),
                (30, |this, (num, depth)| Some(this.binary(num, depth))),
                (6, |this, (num, depth)| Some(this.division(num, depth))),
                (7, |this, (num, depth)| Some(this.unary(num, depth))),
                (8, |this, (num, depth)| Some(this.conversion(num, depth))),
                (10, |this, (num, _)| Some(this.idiom(num))),
                (6, |this, (num, depth)| Some(this.choice(num, depth))),
                (8, |this, (num, depth)| {
                    let (call, result) = this.call(depth, |ty| matches!(ty, Ty::Num(_)))?;
                    Some(cast(call, &result, num))
                }),
                (2, |this, (num, depth)| this.change(num, depth)),
                (self.if_about(Topic::Arrays, 5), |this, (num, _)| this.guarded_element(num)),
                (self.if_about(Topic::FunctionValues, 8), |this, (num, depth)| this.call_of_value(num, depth)),
                (4, |this, (num, depth)| Some(cast(this.measure(depth)?, &I32, num))),
                (if self.is_extended { 3 } else { 0 }, |this, (num, _)| this.optional_field(num)),
            ],
        )
    }

    pub(super) fn leaf(&mut self, num: Num) -> String {
        let exact = self.place(|ty| *ty == Ty::Num(num), false).filter(|_| self.dice.chance(60));
        match exact.or_else(|| self.place(|ty| !ty.is_reference(), false)) {
            Some(place) if self.dice.chance(92) => cast(place.text, &place.ty, num),
            _ => format!("(<{num}>{})", self.literal(num)),
        }
    }

    pub(super) fn operator(&mut self, num: Num) -> &'static str {
        let (logical, and) = if self.is_misjudged(num) { (">>", "|") } else { (">>>", "&") };
        match num.is_float() {
            true => self.dice.pick(&["+", "+", "-", "*", "/"]),
            false => self.dice.pick(&["+", "+", "+", "-", "-", "*", "*", and, "|", "^", "^", "<<", ">>", logical]),
        }
    }

    /// Whether `asc` is a witness and gets the type wrong: it shifts the sign in for `>>>`, and does not wrap after an
    /// `&` with a negative operand.
    fn is_misjudged(&self, num: Num) -> bool {
        matches!(num, Num::I8 | Num::I16) && !self.is_extended
    }

    fn binary(&mut self, num: Num, depth: usize) -> String {
        format!("({} {} {})", self.number(num, depth), self.operator(num), self.operand(num, depth))
    }

    fn division(&mut self, num: Num, depth: usize) -> String {
        let divisor = match self.dice.below(3) {
            _ if num.is_float() || self.is_careless() => self.number(num, depth),
            0 => format!("(({} & 127) | 1)", self.leaf(num)),
            1 => format!("({} | 1)", self.leaf(num)),
            _ => self.dice.pick(&[1, 2, 3, 4, 7, 8, 10, 64, 127]).to_string(),
        };
        let operator = if self.dice.chance(if num.is_float() { 90 } else { 50 }) { "/" } else { "%" };
        format!("({} {operator} {divisor})", self.number(num, depth))
    }

    fn unary(&mut self, num: Num, depth: usize) -> String {
        let names: &[&str] = match num.is_float() {
            true => &["-", "abs", "sqrt", "floor", "ceil", "trunc", "nearest", "min", "max"],
            false if num.bits() < 32 => &["-", "~", "min", "max"],
            false => &["-", "~", "abs", "clz", "ctz", "popcnt", "min", "max", "rotl", "rotr"],
        };
        let operand = self.number(num, depth);
        match self.dice.pick(names) {
            sign @ ("-" | "~") => format!("({sign}{operand})"),
            name @ ("min" | "max" | "rotl" | "rotr") => {
                format!("{name}<{num}>({operand}, {})", self.operand(num, depth))
            }
            name => format!("{name}<{num}>({operand})"),
        }
    }

    fn conversion(&mut self, num: Num, depth: usize) -> String {
        let from = self.any_num();
        match (from, num) {
            (Num::F32, Num::I32) | (Num::F64, Num::I64) if self.dice.chance(30) => {
                format!("reinterpret<{num}>(notNaN<{from}>({}))", self.number(from, depth))
            }
            _ if from == num => cast(self.condition(depth), &Ty::Bool, num),
            _ => cast(self.number(from, depth), &Ty::Num(from), num),
        }
    }

    fn idiom(&mut self, num: Num) -> String {
        let (x, y) = self.purely(|this| (this.leaf(num), this.leaf(num)));
        self.idiom_of(num, &x, &y)
    }

    pub(super) fn idiom_of(&mut self, num: Num, x: &str, y: &str) -> String {
        let template = self.dice.pick(if num.is_float() { FLOAT_IDIOMS } else { INTEGER_IDIOMS });
        let template =
            if self.is_misjudged(num) { template.replace(">>>", ">>").replace("& K", "& M") } else { template.into() };
        let (k, l) = (self.literal(num), self.literal(num));
        let bits = num.bits() as usize;
        let shift = self.dice.below(bits - 1);
        let rest = bits - shift - usize::from(self.dice.chance(20));
        let mask = (1u64 << self.dice.pick(&[3, 5, 7, 8, 15, 16, 31, shift]).min(bits - 1)) - 1;
        let mut text = String::from("(");
        let mut characters = template.chars().peekable();
        while let Some(character) = characters.next() {
            text += &match character {
                _ if characters.peek().is_some_and(char::is_ascii_lowercase) => character.to_string(),
                'N' => character.to_string(),
                'X' => x.into(),
                'Y' => y.into(),
                'K' => format!("(<{num}>{k})"),
                'L' => format!("(<{num}>{l})"),
                'M' => mask.to_string(),
                'P' => (1u64 << shift).to_string(),
                'S' => shift.to_string(),
                'R' => rest.to_string(),
                'T' => num.to_string(),
                _ => character.to_string(),
            };
        }
        text + ")"
    }

    fn choice(&mut self, num: Num, depth: usize) -> String {
        let (first, second) = (self.number(num, depth), self.number(num, depth));
        match self.dice.below(8) {
            0 => format!("select<{num}>({first}, {second}, {})", self.condition(depth)),
            // Without the cast, `asc` makes a `bool` of it anywhere in a condition.
            1 => format!("(<{num}>({first} {} {second}))", self.dice.pick(&["&&", "||"])),
            _ => format!("({} ? {first} : {second})", self.condition(depth)),
        }
    }

    /// An assignment inside an expression.
    fn change(&mut self, num: Num, depth: usize) -> Option<String> {
        let name = self.variable(|variable| variable.is_mutable && variable.ty == Ty::Num(num))?.name;
        Some(match self.dice.below(4) {
            _ if self.context.is_pure => return None,
            0 => format!("({name}++)"),
            1 => format!("(--{name})"),
            2 => format!("({name} += {})", self.operand(num, depth)),
            _ => format!("({name} = {})", self.operand(num, depth)),
        })
    }

    pub(super) fn comparison(&mut self) -> &'static str {
        self.dice.pick(&["<", "<", "<=", ">", ">=", "==", "!="])
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        let productions: &[(u32, super::Production<usize>)] = &[
            (30, |this, depth| {
                let num = this.any_num();
                let left = this.number(num, depth);
                let right =
                    if this.dice.chance(30) { this.literal(num) } else { this.number(num, depth.saturating_sub(1)) };
                Some(format!("({left} {} ({right}))", this.comparison()))
            }),
            (12, |this, _| Some(format!("(({} & {}) == 0)", this.leaf(Num::I32), this.dice.pick(&[1, 2, 3, 4])))),
            (12, |this, _| {
                let small = this.variable(|variable| variable.is_small)?.name;
                Some(format!("({small} {} {})", this.comparison(), this.small()))
            }),
            (10, |this, depth| {
                let depth = depth.checked_sub(1)?;
                let operator = this.dice.pick(&["&&", "||"]);
                Some(format!("({} {operator} {})", this.condition(depth), this.condition(depth)))
            }),
            (3, |this, depth| Some(format!("(!{})", this.condition(depth.checked_sub(1)?)))),
            (2, |this, depth| {
                let num = this.any_num();
                Some(format!("(!{})", this.number(num, depth)))
            }),
            (4, |this, _| Some(this.place(|ty| *ty == Ty::Bool, false)?.text)),
            (10, |this, _| this.reference_test()),
        ];
        self.produce(depth, productions)
    }

    /// An `i32` from 0 to about 40.
    pub(super) fn small(&mut self) -> String {
        match self.variable(|variable| variable.is_small) {
            Some(variable) if self.dice.chance(55) => variable.name,
            _ if self.dice.chance(25) => format!("({} & {})", self.leaf(Num::I32), self.dice.pick(&[3, 7, 15])),
            _ => self.dice.pick(&[0, 1, 2, 3, 4, 4, 5, 7, 8, 8, 9, 16, 17]).to_string(),
        }
    }
}

pub fn cast(text: String, from: &Ty, to: Num) -> String {
    match from {
        Ty::Num(num) if *num == to => text,
        // `asc` does not narrow the result of an `&` with a negative constant, unless something is added to it.
        Ty::Num(_) if to.bits() < 32 && text.contains(" & ") => format!("(<{to}>({text} + 0))"),
        _ => format!("(<{to}>{text})"),
    }
}
