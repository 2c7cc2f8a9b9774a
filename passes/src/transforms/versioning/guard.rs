//! Builds the test in front of a loop. It is straight-line code that cannot trap, and computes in 64 bits.

use super::plan::Plan;
use super::polynomial::{Atom, Function, Polynomial};
use super::steady;
use crate::analysis::conditions::{self, Conditions};
use crate::analysis::{LoopId, Loops};
use asx_ir::{BinaryOp, Builder, Compare, Conversion, Module, OpId, OpKind, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// No product in the test has a greater magnitude.
const LIMIT: u128 = 1 << 62;
/// A factor that could overflow a product is tested to be no greater.
const NARROW: u128 = 1 << 31;

/// An `i64`, and the most that its magnitude can be if the tests so far hold.
#[derive(Clone, Copy)]
struct Number {
    value: Value,
    magnitude: u128,
}

struct Guard<'a, 'b> {
    builder: &'a mut Builder<'b>,
    module: &'a Module,
    /// For each invariant inside the loop, its copy in front of it.
    copies: FxHashMap<Value, Value>,
    atoms: FxHashMap<Atom, Number>,
    /// Where each load of a steady element reads.
    addresses: FxHashMap<OpId, Value>,
    tests: Vec<Value>,
}

/// Appends the test, and returns the `i32` that says whether the check-free copy may run, and each steady element.
pub fn build(
    builder: &mut Builder,
    module: &Module,
    loops: &Loops,
    conditions: &Conditions,
    id: LoopId,
    plan: &Plan,
) -> (Value, Vec<Value>) {
    let mut tightest = BTreeMap::<Polynomial, i128>::new();
    for requirement in &plan.demands.requirements {
        let constant = requirement.constant_term();
        let least = tightest.entry(requirement.clone() - constant).or_insert(constant);
        *least = constant.min(*least);
    }
    let mut needed: Vec<Value> = plan.conditions.iter().map(|&(condition, _)| condition).collect();
    tightest.keys().for_each(|polynomial| polynomial.for_each_value(&mut |value| needed.push(value)));
    for steady in &plan.steady {
        needed.extend(steady.targets.iter().flat_map(|target| target.values()));
        needed.push(builder.body.ops[steady.load].results[0]);
    }
    let (copies, atoms, addresses, tests) = Default::default();
    let mut guard = Guard { builder, module, copies, atoms, addresses, tests };
    guard.copy_invariants(loops, conditions, id, plan, needed);
    let elements = plan.steady.iter().map(|steady| guard.keep_apart(steady)).collect();
    let mut seen = FxHashSet::default();
    for &(condition, outcome) in plan.conditions.iter().filter(|&&condition| seen.insert(condition)) {
        guard.expect(guard.outside(condition), outcome);
    }
    for (polynomial, constant) in tightest {
        let sum = guard.polynomial(&polynomial);
        let least = guard.constant(-constant);
        guard.test(Compare::GeS, sum.value, least.value);
    }
    let Guard { builder, tests, .. } = guard;
    let all = tests.into_iter().reduce(|all, test| builder.binary(BinaryOp::And, all, test));
    (all.unwrap_or_else(|| builder.int(Type::I32, 1)), elements)
}

impl Guard<'_, '_> {
    fn outside(&self, value: Value) -> Value {
        self.copies.get(&value).copied().unwrap_or(value)
    }

    fn copy_invariants(
        &mut self,
        loops: &Loops,
        conditions: &Conditions,
        id: LoopId,
        plan: &Plan,
        mut pending: Vec<Value>,
    ) {
        let mut ops = BTreeMap::<u32, OpId>::new();
        while let Some(value) = pending.pop() {
            if let asx_ir::Def::Result(op) = self.builder.body.values[value].def
                && conditions.block_of(op).is_some_and(|block| loops.contains(id, block))
                && ops.insert(conditions.position(op), op).is_none()
            {
                pending.extend(&self.builder.body.ops[op].operands);
            }
        }
        for id in ops.into_values() {
            let op = self.builder.body.ops[id].clone();
            let operands: Vec<Value> = op.operands.iter().map(|&operand| self.outside(operand)).collect();
            let copy = match op.kind {
                // A range holds only where it stands.
                OpKind::Range { .. } => operands[0],
                OpKind::Load(memory) if plan.steady.iter().any(|steady| steady.load == id) => {
                    let address = steady::build_address(self.builder, self.module, memory, &operands);
                    self.addresses.insert(id, address);
                    steady::build_load(self.builder, self.module, memory, address)
                }
                kind => self.builder.value(kind, &operands, self.builder.body.ty(op.results[0])),
            };
            self.copies.insert(op.results[0], copy);
        }
    }

    /// Tests that the loop does not store to the element, and gives it.
    fn keep_apart(&mut self, steady: &steady::Steady) -> Value {
        let load = self.builder.body.ops[steady.load].clone();
        let OpKind::Load(memory) = load.kind else { unreachable!("an element is loaded") };
        let element = (memory, self.outside(load.operands[0]), self.addresses[&steady.load]);
        for &target in &steady.targets {
            let outside = |value: Value| self.copies.get(&value).copied().unwrap_or(value);
            self.tests.push(steady::build_test(self.builder, self.module, element, target, outside));
        }
        self.outside(load.results[0])
    }

    fn test(&mut self, compare: Compare, left: Value, right: Value) {
        let test = self.builder.compare(compare, left, right);
        self.tests.push(test);
    }

    fn expect(&mut self, condition: Value, outcome: bool) {
        if outcome && conditions::is_boolean(self.builder.body, condition) {
            return self.tests.push(condition);
        }
        let zero = self.builder.int(Type::I32, 0);
        self.test(if outcome { Compare::Ne } else { Compare::Eq }, condition, zero);
    }

    fn constant(&mut self, constant: i128) -> Number {
        let value = i64::try_from(constant).expect("only modest polynomials are required");
        Number { value: self.builder.int(Type::I64, value), magnitude: constant.unsigned_abs() }
    }

    fn narrow(&mut self, number: Number) -> Number {
        if number.magnitude <= NARROW {
            return number;
        }
        let low = self.builder.convert(Conversion::Wrap, number.value, Type::I32);
        let value = self.builder.convert(Conversion::ExtendS, low, Type::I64);
        self.test(Compare::Eq, value, number.value);
        Number { value, magnitude: NARROW }
    }

    /// A sum or a product.
    fn combine(&mut self, op: BinaryOp, mut a: Number, mut b: Number) -> Number {
        let magnitude = |a: Number, b: Number| {
            if op == BinaryOp::Mul { a.magnitude * b.magnitude } else { a.magnitude + b.magnitude }
        };
        // A sum has room for one full product and a few plain terms.
        if magnitude(a, b) > if op == BinaryOp::Mul { LIMIT } else { LIMIT + LIMIT / 2 } {
            (a, b) = (self.narrow(a), self.narrow(b));
        }
        Number { value: self.builder.binary(op, a.value, b.value), magnitude: magnitude(a, b) }
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> Number {
        let mut sum = None;
        for (monomial, coefficient) in polynomial.terms() {
            let mut product = (*coefficient != 1 || monomial.is_empty()).then(|| self.constant(*coefficient));
            for atom in monomial {
                let factor = self.atom(atom);
                product = Some(product.map_or(factor, |product| self.combine(BinaryOp::Mul, product, factor)));
            }
            sum = sum.zip(product).map(|(sum, product)| self.combine(BinaryOp::Add, sum, product)).or(product);
        }
        sum.unwrap_or_else(|| self.constant(0))
    }

    fn atom(&mut self, atom: &Atom) -> Number {
        if let Some(&number) = self.atoms.get(atom) {
            return number;
        }
        let number = match atom {
            Atom::Value(value) => match self.outside(*value) {
                value if self.builder.body.ty(value) == Type::I64 => {
                    self.narrow(Number { value, magnitude: u128::MAX })
                }
                value => {
                    Number { value: self.builder.convert(Conversion::ExtendS, value, Type::I64), magnitude: NARROW }
                }
            },
            Atom::Rounds(_) => unreachable!("a requirement does not vary"),
            Atom::Derived(function, arguments) => {
                let (a, b) = (self.polynomial(&arguments[0]), self.polynomial(&arguments[1]));
                Number { value: self.function(*function, a.value, b.value), magnitude: a.magnitude.max(b.magnitude) }
            }
        };
        self.atoms.insert(atom.clone(), number);
        number
    }

    fn function(&mut self, function: Function, a: Value, b: Value) -> Value {
        match function {
            Function::Min | Function::Max => {
                let takes_first =
                    self.builder.compare(if function == Function::Min { Compare::LtS } else { Compare::GtS }, a, b);
                self.builder.value(OpKind::Select, &[takes_first, a, b], Type::I64)
            }
            Function::ShiftRight => self.builder.binary(BinaryOp::ShrS, a, b),
            Function::Quotient => {
                let is_positive = self.builder.body.as_const(b).and_then(|b| b.as_int()).is_some_and(|b| b > 0);
                let one = self.builder.int(Type::I64, 1);
                let divisor = if is_positive { b } else { self.function(Function::Max, b, one) };
                self.builder.binary(BinaryOp::DivS, a, divisor)
            }
        }
    }
}
