//! States a rule in SMT-LIB, under WebAssembly's semantics, and reads the solver's answer.
//!
//! Every value is a bit vector. The script asks for operands that meet the rule's conditions, on which the left side does
//! not trap, and on which the right side traps or differs. The bits of a NaN that arithmetic gives are unspecified: if the
//! left side ends in such arithmetic, any NaN will do on the right.

use super::{Operator, Rule, Sort, Term};
use asx_ir::{BinaryOp, Compare, Const, Conversion, UnaryOp};
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    /// Operands on which the sides differ, and what each gives.
    Refuted(String),
    /// The solver gave up, ran out of time or failed. This holds what it printed.
    Unknown(String),
}

#[derive(Default)]
struct Script {
    text: String,
    names: usize,
    /// For each division so far, when it traps.
    traps: Vec<String>,
}

/// The question for the solver, to which `unsat` means that the rule is right.
pub fn script(rule: &Rule) -> String {
    let mut script = Script::default();
    for (number, variable) in rule.variables.iter().enumerate() {
        script.line(format!("(declare-const v{number} (_ BitVec {}))", variable.sort.bits()));
    }
    for condition in &rule.conditions {
        let condition = script.term(rule, condition);
        script.line(format!("(assert (distinct {condition} {}))", number(0, 32)));
    }
    let left = script.term(rule, &rule.left);
    let traps = script.take_traps();
    script.line(format!("(assert (not {traps}))"));
    let right = script.term(rule, &rule.right);
    let (traps, sort) = (script.take_traps(), rule.sort_of(&rule.left));
    let agree = match rule.left {
        Term::Apply(operator, ..) if gives_any_nan(operator) => {
            format!("(= {} {})", float(&left, sort), float(&right, sort))
        }
        _ => format!("(= {left} {right})"),
    };
    script.line(format!("(assert (or {traps} (not {agree})))"));
    // On floats z3 is about twice as fast when it is told to go straight to bits.
    let has_floats = script.text.contains("to_fp");
    script.line(
        if has_floats {
            "(check-sat-using (then simplify fpa2bv simplify ackermannize_bv simplify bit-blast aig sat))"
        } else {
            "(check-sat)"
        }
        .into(),
    );
    let variables: String = (0..rule.variables.len()).map(|number| format!("v{number} ")).collect();
    let (left, right) = (script.define(sort, left), script.define(sort, right));
    script.line(format!("(define-fun trapped () Bool {traps})\n(get-value ({variables}{left} {right} trapped))"));
    script.text
}

/// Reads what the solver printed for [`script`].
pub fn verdict(rule: &Rule, output: &str) -> Verdict {
    let words = || output.split(|character: char| character.is_whitespace() || "()".contains(character));
    match output.lines().next().map(str::trim) {
        Some("unsat") => Verdict::Proved,
        Some("sat") => {
            let result = rule.sort_of(&rule.left);
            let sorts = rule.variables.iter().map(|variable| variable.sort).chain([result, result]);
            let bits = words().filter_map(|word| u128::from_str_radix(word.strip_prefix("#x")?, 16).ok());
            let values: Vec<String> = sorts.zip(bits).map(|(sort, bits)| show(sort.constant(bits))).collect();
            let [operands @ .., left, right] = &values[..] else { return Verdict::Unknown(output.trim().to_owned()) };
            let operands =
                rule.variables.iter().zip(operands).map(|(variable, value)| format!("{} = {value}", variable.name));
            let right = if words().any(|word| word == "true") { "traps".to_owned() } else { format!("is {right}") };
            let operands = operands.collect::<Vec<_>>().join(", ");
            Verdict::Refuted(format!("with {operands} the left side is {left} and the right side {right}"))
        }
        first => Verdict::Unknown(first.unwrap_or("no answer").to_owned()),
    }
}

fn show(constant: Const) -> String {
    match (constant, constant.as_int(), constant.as_float()) {
        (_, Some(integer), _) => integer.to_string(),
        (_, _, Some(float)) if float.is_nan() => format!("NaN (bits {:#x})", constant.bits()),
        (Const::F32(bits), ..) => format!("{:?}", f32::from_bits(bits)),
        (_, _, Some(float)) => format!("{float:?}"),
        _ => format!("{:#034x}", constant.bits()),
    }
}

fn gives_any_nan(operator: Operator) -> bool {
    match operator {
        Operator::Unary(op) => op.is_float() && !matches!(op, UnaryOp::FNeg | UnaryOp::FAbs),
        Operator::Binary(op) => op.is_float() && op != BinaryOp::FCopysign,
        Operator::Convert(op) => matches!(op, Conversion::Promote | Conversion::Demote),
        _ => false,
    }
}

fn number(value: u128, bits: u32) -> String {
    format!("(_ bv{} {bits})", value & (u128::MAX >> (128 - bits)))
}

fn sign_bit(bits: u32) -> String {
    number(1 << (bits - 1), bits)
}

fn to_float(sort: Sort) -> &'static str {
    if sort == Sort::F32 { "(_ to_fp 8 24)" } else { "(_ to_fp 11 53)" }
}

fn float(bits: &str, sort: Sort) -> String {
    format!("({} {bits})", to_float(sort))
}

fn extract(value: &str, low: u32, bits: u32) -> String {
    format!("((_ extract {} {low}) {value})", low + bits - 1)
}

impl Script {
    fn line(&mut self, line: String) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    fn take_traps(&mut self) -> String {
        format!("(or false {})", std::mem::take(&mut self.traps).join(" "))
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("t{}", self.names)
    }

    fn define(&mut self, sort: Sort, value: String) -> String {
        let name = self.name();
        self.line(format!("(define-fun {name} () (_ BitVec {}) {value})", sort.bits()));
        name
    }

    /// Any bits that encode the float.
    fn encode(&mut self, sort: Sort, value: String) -> String {
        let name = self.name();
        self.line(format!(
            "(declare-const {name} (_ BitVec {}))\n(assert (= {} {value}))",
            sort.bits(),
            float(&name, sort)
        ));
        name
    }

    fn term(&mut self, rule: &Rule, term: &Term) -> String {
        let (operator, sort, operands) = match term {
            Term::Variable(number) => return format!("v{number}"),
            Term::Constant(constant) => return number(constant.bits(), rule.sort_of(term).bits()),
            Term::Apply(operator, sort, operands) => (*operator, *sort, operands),
        };
        let from = rule.sort_of(&operands[0]);
        let values: Vec<String> = operands.iter().map(|operand| self.term(rule, operand)).collect();
        let (a, b) = (&values[0], &values[values.len().min(2) - 1]);
        let value = match operator {
            Operator::Unary(op) => self.unary(op, sort, a),
            Operator::Binary(op) if op.is_float() => self.float_binary(op, sort, a, b),
            Operator::Binary(op) => self.binary(op, sort.bits(), a, b),
            Operator::Compare(op) => format!("(ite {} {} {})", compare(op, from, a, b), number(1, 32), number(0, 32)),
            Operator::Convert(op) => self.convert(op, from, sort, a),
            Operator::Select => format!("(ite (= {a} {}) {} {b})", number(0, 32), values[2]),
            Operator::Vector(name) => vector(name, &values),
        };
        self.define(sort, value)
    }

    fn unary(&mut self, op: UnaryOp, sort: Sort, a: &str) -> String {
        let bits = sort.bits();
        // The last bit in `order` that is set decides.
        let count = |order: &mut dyn Iterator<Item = (u32, u32)>| {
            order.fold(number(bits.into(), bits), |rest, (bit, count)| {
                format!("(ite (= {} #b1) {} {rest})", extract(a, bit, 1), number(count.into(), bits))
            })
        };
        let extend = |from: u32| format!("((_ sign_extend {}) {})", bits - from, extract(a, 0, from));
        let function = match op {
            UnaryOp::Clz => return count(&mut (0..bits).map(|bit| (bit, bits - 1 - bit))),
            UnaryOp::Ctz => return count(&mut (0..bits).rev().map(|bit| (bit, bit))),
            UnaryOp::Popcnt => {
                let ones: Vec<String> =
                    (0..bits).map(|bit| format!("((_ zero_extend 7) {})", extract(a, bit, 1))).collect();
                return format!("((_ zero_extend {}) (bvadd {}))", bits - 8, ones.join(" "));
            }
            UnaryOp::Extend8S => return extend(8),
            UnaryOp::Extend16S => return extend(16),
            UnaryOp::FNeg => return format!("(bvxor {a} {})", sign_bit(bits)),
            UnaryOp::FAbs => return format!("(bvand {a} (bvnot {}))", sign_bit(bits)),
            UnaryOp::FSqrt => "fp.sqrt RNE",
            UnaryOp::FCeil => "fp.roundToIntegral RTP",
            UnaryOp::FFloor => "fp.roundToIntegral RTN",
            UnaryOp::FTrunc => "fp.roundToIntegral RTZ",
            UnaryOp::FNearest => "fp.roundToIntegral RNE",
        };
        self.encode(sort, format!("({function} {})", float(a, sort)))
    }

    fn binary(&mut self, op: BinaryOp, bits: u32, a: &str, b: &str) -> String {
        use BinaryOp::*;
        if op.is_division() {
            self.traps.push(format!("(= {b} {})", number(0, bits)));
        }
        if op == DivS {
            self.traps.push(format!("(and (= {a} {}) (= {b} {}))", sign_bit(bits), number(u128::MAX, bits)));
        }
        let count = format!("(bvand {b} {})", number((bits - 1).into(), bits));
        let rest = format!("(bvsub {} {count})", number(bits.into(), bits));
        let function = match op {
            Shl => return format!("(bvshl {a} {count})"),
            ShrS => return format!("(bvashr {a} {count})"),
            ShrU => return format!("(bvlshr {a} {count})"),
            Rotl => return format!("(bvor (bvshl {a} {count}) (bvlshr {a} {rest}))"),
            Rotr => return format!("(bvor (bvlshr {a} {count}) (bvshl {a} {rest}))"),
            DivS => "sdiv",
            DivU => "udiv",
            RemS => "srem",
            RemU => "urem",
            _ => op.name(),
        };
        format!("(bv{function} {a} {b})")
    }

    fn float_binary(&mut self, op: BinaryOp, sort: Sort, a: &str, b: &str) -> String {
        let (x, y, sign) = (float(a, sort), float(b, sort), sign_bit(sort.bits()));
        // Of two zeros, the least has the sign of either and the greatest that of both.
        let extreme = |order: &str, signs: &str| {
            let tie = float(&format!("({signs} {a} {b})"), sort);
            format!("(ite (or (fp.isNaN {x}) ({order} {x} {y})) {x} (ite (fp.eq {x} {y}) {tie} {y}))")
        };
        let value = match op {
            BinaryOp::FCopysign => return format!("(bvor (bvand {a} (bvnot {sign})) (bvand {b} {sign}))"),
            BinaryOp::FMin => extreme("fp.lt", "bvor"),
            BinaryOp::FMax => extreme("fp.gt", "bvand"),
            _ => format!("(fp.{} RNE {x} {y})", &op.name()[1..]),
        };
        self.encode(sort, value)
    }

    fn convert(&mut self, op: Conversion, from: Sort, to: Sort, a: &str) -> String {
        use Conversion::*;
        match op {
            Wrap => extract(a, 0, 32),
            ExtendS => format!("((_ sign_extend 32) {a})"),
            ExtendU => format!("((_ zero_extend 32) {a})"),
            Reinterpret => a.to_owned(),
            ConvertS => self.encode(to, format!("({} RNE {a})", to_float(to))),
            ConvertU => self.encode(to, format!("({} RNE {a})", to_float(to).replace("to_fp", "to_fp_unsigned"))),
            Promote | Demote => self.encode(to, format!("({} RNE {})", to_float(to), float(a, from))),
            TruncS | TruncU | TruncSatS | TruncSatU => {
                let (bits, x) = (to.bits(), float(a, from));
                let (function, low, past) = match op {
                    TruncS | TruncSatS => ("fp.to_sbv", -1i128 << (bits - 1), 1i128 << (bits - 1)),
                    _ => ("fp.to_ubv", 0, 1i128 << bits),
                };
                // The limits are zero or powers of two, so each is a float.
                let limit = |value: i128| {
                    let constant = if from == Sort::F32 { Const::f32(value as f32) } else { Const::f64(value as f64) };
                    float(&number(constant.bits(), from.bits()), from)
                };
                let inside = format!(
                    "(ite (fp.geq {x} {}) {} ((_ {function} {bits}) RTZ {x}))",
                    limit(past),
                    number(past as u128 - 1, bits)
                );
                format!(
                    "(ite (fp.isNaN {x}) {} (ite (fp.leq {x} {}) {} {inside}))",
                    number(0, bits),
                    limit(low),
                    number(low as u128, bits)
                )
            }
        }
    }
}

fn compare(op: Compare, sort: Sort, a: &str, b: &str) -> String {
    use Compare::*;
    let floats = |function: &str| format!("({function} {} {})", float(a, sort), float(b, sort));
    match op {
        Eq => format!("(= {a} {b})"),
        Ne => format!("(distinct {a} {b})"),
        LtS => format!("(bvslt {a} {b})"),
        LtU => format!("(bvult {a} {b})"),
        LeS => format!("(bvsle {a} {b})"),
        LeU => format!("(bvule {a} {b})"),
        FEq => floats("fp.eq"),
        FNe => format!("(not {})", floats("fp.eq")),
        FLt => floats("fp.lt"),
        FLe => floats("fp.leq"),
        GtS | GtU | GeS | GeU | FGt | FGe => compare(op.swapped(), sort, b, a),
    }
}

fn vector(name: &str, values: &[String]) -> String {
    let (shape, operation) = name.split_once('.').expect("a SIMD instruction's name starts with its shape");
    let apply = |operands: &[String]| match (operation, operands) {
        ("andnot", [a, b]) => format!("(bvand {a} (bvnot {b}))"),
        ("bitselect", [a, b, mask]) => format!("(bvor (bvand {a} {mask}) (bvand {b} (bvnot {mask})))"),
        ("splat", [a]) => a.clone(),
        _ => format!("(bv{operation} {})", operands.join(" ")),
    };
    let Some(count) = shape.split_once('x').and_then(|(_, count)| count.parse::<u32>().ok()) else {
        return apply(values);
    };
    let lane = |lane: u32| {
        let low = if operation == "splat" { 0 } else { lane * 128 / count };
        apply(&values.iter().map(|value| extract(value, low, 128 / count)).collect::<Vec<_>>())
    };
    format!("(concat {})", (0..count).rev().map(lane).collect::<Vec<_>>().join(" "))
}
