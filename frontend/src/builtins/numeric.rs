//! Arithmetic builtins: generic, such as `clz<T>`, or named as instructions, such as `i32.clz`.

use super::listed;
use crate::check::is_number_literal;
use crate::prelude::*;
use ast::BinaryOp as Operator;
use asx_ir::{BinaryOp, Compare, UnaryOp};

const ON_ALL: &str = "add sub mul eq ne";
const ON_INTEGERS: &str = "clz ctz popcnt rotl rotr";
const ON_FLOATS: &str = "div abs max min ceil floor nearest trunc sqrt copysign";

/// The operation, and the type that the name fixes.
pub fn parse(name: &str) -> Option<(&str, Option<Ty>)> {
    let Some((prefix, operation)) = name.split_once('.') else {
        return [ON_ALL, ON_INTEGERS, ON_FLOATS, "rem reinterpret isNaN isFinite"]
            .iter()
            .any(|names| listed(names, name))
            .then_some((name, None));
    };
    let (ty, unsigned) = match prefix {
        "i32" => (Ty::I32, Ty::U32),
        "i64" => (Ty::I64, Ty::U64),
        "f32" | "f64" => (Ty::named(prefix)?, Ty::VOID),
        _ => return None,
    };
    let other = format!("reinterpret_{}{}", if ty.is_float() { 'i' } else { 'f' }, &prefix[1..]);
    Some(match operation {
        _ if listed(ON_ALL, operation) || listed(if ty.is_float() { ON_FLOATS } else { ON_INTEGERS }, operation) => {
            (operation, Some(ty))
        }
        "div_s" | "rem_s" if !ty.is_float() => (&operation[..3], Some(ty)),
        "div_u" | "rem_u" if !ty.is_float() => (&operation[..3], Some(unsigned)),
        _ if operation == other => ("reinterpret", Some(ty)),
        _ => return None,
    })
}

impl<'a> Checker<'a> {
    pub fn numeric_builtin(&mut self, name: &str, mut site: CallSite<'a>) -> Res<Val> {
        let (operation, fixed) = parse(name).ok_or(Failed)?;
        let written = if fixed.is_some() {
            self.expect_type_arguments::<0>(&site).map(|_| fixed)?
        } else {
            self.optional_type_argument(&site)?
        };
        let count = if listed("add sub mul div rem eq ne rotl rotr max min copysign", operation) { 2 } else { 1 };
        self.expect_arguments(&site, count, count)?;
        if operation == "reinterpret" {
            return self.reinterpret(written, &site);
        }
        if let Some(result) = self.strict_numeric_builtin(name, &mut site)? {
            return Ok(result);
        }
        let operands = self.numeric_operands(operation, written, &site)?;
        self.span = site.span;
        let ty = operands[0].ty;
        let result = match &operands[..] {
            _ if !ty.is_number() => None,
            [operand] => self.unary_builtin(operation, operand),
            [left, right, ..] => self.binary_builtin(operation, left, right, site.span)?,
            [] => None,
        };
        let Some(result) = result else { return self.inapplicable(name, &[ty], site.span) };
        Ok(if name.ends_with("div_u") { result.retyped(if ty == Ty::U32 { Ty::I32 } else { Ty::I64 }) } else { result })
    }

    /// The operands in one type. Without a type argument, a literal takes the type of the other operand.
    fn numeric_operands(&mut self, operation: &str, written: Option<Ty>, site: &CallSite<'a>) -> Res<Vec<Val>> {
        if let Some(ty) = written {
            return site.args.iter().map(|arg| self.argument_as(arg.clone(), self.types.widened(ty))).collect();
        }
        let is_literal = |arg: &Arg<'a>| matches!(arg, Arg::Expr(expr) if is_number_literal(expr));
        let is_rotation = operation.starts_with("rot");
        let leader = usize::from(
            site.args.len() == 2 && is_literal(&site.args[0]) && !is_literal(&site.args[1]) && !is_rotation,
        );
        let float = site
            .context
            .filter(|ty| ty.is_float() && site.args.iter().all(is_literal) && !listed(ON_INTEGERS, operation));
        let first = self.argument(
            site.args[leader].clone(),
            float.or(listed("sqrt copysign nearest", operation).then_some(Ty::F64)),
        )?;
        let first = self.widen(first);
        let Some(other) = site.args.get(1 - leader) else { return Ok(vec![first]) };
        let second = self.argument(other.clone(), Some(first.ty))?;
        let second = self.widen(second);
        let common = (first.ty.is_number() && second.ty.is_number() && !is_rotation)
            .then(|| self.common_numbers(&first, &second, false));
        let mut operands = match common.flatten() {
            Some(both) => both.to_vec(),
            None => vec![first.clone(), self.convert(second, first.ty, other.span())?],
        };
        operands.rotate_left(leader);
        Ok(operands)
    }

    fn unary_builtin(&mut self, operation: &str, operand: &Val) -> Option<Val> {
        let (ty, word) = (operand.ty, self.word(operand));
        let zero = Word::zero(self.slot_type(word));
        let op = match (operation, ty.is_float()) {
            ("isNaN" | "isFinite", false) => return Some(Val::bool(operation == "isFinite")),
            ("isNaN", true) => return Some(Val::word(Ty::BOOL, self.compare(Compare::FNe, word, word))),
            ("isFinite", true) => {
                let (magnitude, infinity) =
                    (self.unary(UnaryOp::FAbs, word), self.float_literal(f64::INFINITY, Some(ty)));
                let infinity = self.word(&infinity);
                return Some(Val::word(Ty::BOOL, self.compare(Compare::FLt, magnitude, infinity)));
            }
            ("abs", false) if self.types.is_signed(ty) => {
                let (negative, negated) =
                    (self.compare(Compare::LtS, word, zero), self.binary(BinaryOp::Sub, zero, word));
                let magnitude = self.select(negative, negated, word);
                return Some(self.normalized(Val::word(ty, magnitude)));
            }
            ("abs" | "ceil" | "floor" | "nearest" | "trunc", false) => return Some(operand.clone().plain()),
            ("clz" | "ctz" | "popcnt", false) => UnaryOp::from_name(operation)?,
            (_, true) => UnaryOp::from_name(&format!("f{operation}"))?,
            _ => return None,
        };
        let result = self.unary(op, word);
        Some(Val::word(if ty == Ty::BOOL { Ty::I32 } else { ty }, result))
    }

    fn binary_builtin(&mut self, operation: &str, left: &Val, right: &Val, span: Span) -> Res<Option<Val>> {
        let (ty, a, b) = (left.ty, self.word(left), self.word(right));
        let operators = [
            ("add", Operator::Add),
            ("sub", Operator::Sub),
            ("mul", Operator::Mul),
            ("div", Operator::Div),
            ("rem", Operator::Rem),
        ];
        if let Some((_, operator)) = operators.into_iter().find(|entry| entry.0 == operation) {
            return self.arithmetic(operator, left.clone(), right.clone(), span).map(Some);
        }
        let word = match (operation, ty.is_float()) {
            ("eq" | "ne", _) => {
                let same = self.same_value(left.clone(), right.clone(), span)?;
                return Ok(Some(Val::word(Ty::I32, if operation == "eq" { same } else { self.is_zero(same) })));
            }
            ("max" | "min", false) => {
                let less = self.compare(if self.types.is_signed(ty) { Compare::LtS } else { Compare::LtU }, a, b);
                if operation == "min" { self.select(less, a, b) } else { self.select(less, b, a) }
            }
            ("rotl" | "rotr", false) if self.is_narrow(ty) => {
                let back = Val::word(ty, self.binary(BinaryOp::Sub, Word::i32(0), b));
                let (up, down) = if operation == "rotl" { (right.clone(), back) } else { (back, right.clone()) };
                let halves = [
                    self.shift(Operator::Shl, left.clone(), up),
                    self.shift(Operator::ShrUnsigned, left.clone(), down),
                ];
                let [high, low] = halves.map(|half| self.word(&half));
                self.binary(BinaryOp::Or, high, low)
            }
            (_, float) => match BinaryOp::from_name(&format!("{}{operation}", if float { "f" } else { "" })) {
                Some(op) => self.binary(op, a, b),
                None => return Ok(None),
            },
        };
        Ok(Some(Val::word(ty, word)))
    }

    fn reinterpret(&mut self, to: Option<Ty>, site: &CallSite<'a>) -> Res<Val> {
        let Some(to) = to else { return self.fail(site.span, "`reinterpret` needs a type argument") };
        let (from, slot) = match *self.types.slots(to) {
            _ if !to.is_number() || self.is_narrow(to) => return self.inapplicable("reinterpret", &[to], site.span),
            [slot @ ir::Type::I32] => (Ty::F32, slot),
            [slot @ ir::Type::I64] => (Ty::F64, slot),
            [slot @ ir::Type::F32] => (Ty::I32, slot),
            _ => (Ty::I64, ir::Type::F64),
        };
        let word = self.argument_word(site, 0, from)?;
        Ok(Val::word(to, self.conversion(ir::Conversion::Reinterpret, word, slot)))
    }
}
