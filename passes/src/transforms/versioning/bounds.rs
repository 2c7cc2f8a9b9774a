//! Turns "this holds on every round" into conditions on values that do not change in the loop.
//!
//! An index is written as a polynomial. Its atoms that vary are then replaced one by one, the innermost first, by the
//! bound that makes the polynomial largest or smallest.
//!
//! Addition and multiplication commute with wrapping. So an index equals its polynomial whenever that lies in range,
//! whatever overflows on the way.

use super::induction::Control;
use super::polynomial::{Atom, Function, Polynomial, Span};
use super::scope::{Facts, Scope};
use crate::analysis::conditions::{self, Operand, Position, Relation, root};
use crate::analysis::{LoopId, Width};
use asx_ir::{BinaryOp, BlockId, Compare, Conversion, Def, Op, OpId, OpKind, Value};
use rustc_hash::FxHashMap;

/// The most steps spent on one check.
const BUDGET: u32 = 400;
/// How deep an index is taken apart.
const DEPTH: u32 = 8;
/// The most edges into a block whose parameter is bounded edge by edge.
const MAX_EDGES: usize = 3;

pub type Controls = FxHashMap<LoopId, Control>;

#[derive(Clone, Default)]
pub struct Demands {
    /// Invariant polynomials that must not be negative.
    pub requirements: Vec<Polynomial>,
    /// Some bound is wider than what a loop inside would find, so the test may fail for a program that does not.
    pub is_loose: bool,
}

impl Demands {
    pub fn extend(&mut self, other: Demands) {
        self.requirements.extend(other.requirements);
        self.is_loose |= other.is_loose;
    }
}

/// A bound on an atom, on some of the paths to the check, with what else is known on them.
struct Case {
    bound: Polynomial,
    assumed: Vec<Relation>,
    position: Option<Position>,
}

impl From<Polynomial> for Case {
    fn from(bound: Polynomial) -> Case {
        Case { bound, assumed: Vec::new(), position: None }
    }
}

/// Where a bound on an atom may come from.
enum Source {
    Test(Relation),
    Definition,
    Interval,
}

pub struct Prover<'a> {
    scope: &'a Scope<'a>,
    controls: &'a Controls,
    /// The innermost loop around the check.
    around: Option<LoopId>,
    /// The check's own position, and those of the edges that the current case comes over.
    positions: Vec<Position>,
    assumed: Vec<Relation>,
    /// The atoms that have been replaced on the way here.
    replaced: Vec<Atom>,
    budget: u32,
    pub demands: Demands,
}

impl<'a> Prover<'a> {
    pub fn new(scope: &'a Scope<'a>, controls: &'a Controls, check: OpId) -> Prover<'a> {
        let conditions = scope.facts.conditions;
        Prover {
            scope,
            controls,
            around: conditions.block_of(check).and_then(|block| scope.facts.flow.loops.innermost(block)),
            positions: vec![conditions.position(check)],
            assumed: Vec::new(),
            replaced: Vec::new(),
            budget: BUDGET,
            demands: Demands::default(),
        }
    }

    /// Demands what makes the comparison of two integers hold at the check.
    pub fn prove(&mut self, compare: Compare, left: Value, right: Value) -> Option<()> {
        let (scope, gap) = (self.scope, i128::from(matches!(compare, Compare::LtS | Compare::LtU)));
        match compare {
            Compare::LtU | Compare::LeU if scope.is_invariant(right) => {
                let index = self.expand(left, DEPTH);
                self.require(index.clone())?;
                self.require(scope.exactly(right) - index - gap)
            }
            Compare::LtS | Compare::LeS if scope.is_invariant(left) || scope.is_invariant(right) => {
                self.require(scope.exactly(right) - scope.exactly(left) - gap)
            }
            Compare::GtS | Compare::GeS | Compare::GtU | Compare::GeU => self.prove(compare.swapped(), right, left),
            _ => None,
        }
    }

    /// Demands what keeps the polynomial from being negative.
    fn require(&mut self, polynomial: Polynomial) -> Option<()> {
        let least = -self.upper(-polynomial, true)?;
        let (low, high) = self.span(&least);
        if low < 0 {
            self.demands.requirements.push(least);
        }
        (high >= 0).then_some(())
    }

    fn extreme(&mut self, polynomial: Polynomial, up: bool) -> Option<Polynomial> {
        if up { self.upper(polynomial, false) } else { self.upper(-polynomial, false).map(|bound| -bound) }
    }

    /// An invariant that the polynomial never exceeds at the check. With `zero_will_do`, nothing lower is looked for.
    fn upper(&mut self, polynomial: Polynomial, zero_will_do: bool) -> Option<Polynomial> {
        self.budget = self.budget.checked_sub(1)?;
        if zero_will_do && self.span(&polynomial).1 <= 0 {
            return Some(0.into());
        }
        let polynomial = polynomial.modest()?;
        let variants = polynomial.atoms().filter(|atom| self.scope.is_variant(atom));
        let Some(atom) = variants.max_by_key(|atom| self.rank(atom)).cloned() else { return Some(polynomial) };
        let (factor, rest) = polynomial.split(&atom);
        let up = self.is_positive(&factor)?;
        let sources = self.sources(&atom);
        self.replaced.push(atom.clone());
        let mut best: Option<(Polynomial, Demands)> = None;
        for source in sources {
            let is_done =
                |bound: &Polynomial| matches!(source, Source::Interval) || zero_will_do && self.span(bound).1 <= 0;
            if best.as_ref().is_some_and(|(bound, _)| is_done(bound)) {
                break;
            }
            let outer = std::mem::take(&mut self.demands);
            let cases = self.cases(&atom, &source, up);
            let bound = cases.and_then(|cases| self.over_cases(cases, &factor, &rest, zero_will_do));
            let demands = std::mem::replace(&mut self.demands, outer);
            best = match (best, bound) {
                (Some(best), Some(bound)) => Some(self.lesser(best, (bound, demands), zero_will_do)),
                (best, bound) => best.or(bound.map(|bound| (bound, demands))),
            };
        }
        self.replaced.pop();
        let (bound, demands) = best?;
        self.demands.extend(demands);
        Some(bound)
    }

    fn over_cases(
        &mut self,
        cases: Vec<Case>,
        factor: &Polynomial,
        rest: &Polynomial,
        zero_will_do: bool,
    ) -> Option<Polynomial> {
        let mut greatest: Option<Polynomial> = None;
        for case in cases {
            let (assumed, positions) = (self.assumed.len(), self.positions.len());
            self.assumed.extend(case.assumed);
            self.positions.extend(case.position);
            let bound = case.bound.modest().and_then(|bound| self.upper(bound * factor + rest, zero_will_do));
            self.assumed.truncate(assumed);
            self.positions.truncate(positions);
            let bound = bound?;
            greatest = Some(match greatest {
                Some(other) if self.span(&(other.clone() - &bound)).0 >= 0 => other,
                Some(other) if self.span(&(other.clone() - &bound)).1 > 0 => derived(Function::Max, other, bound),
                _ => bound,
            });
        }
        greatest
    }

    /// The better of two upper bounds.
    fn lesser(
        &self,
        first: (Polynomial, Demands),
        second: (Polynomial, Demands),
        zero_will_do: bool,
    ) -> (Polynomial, Demands) {
        let (low, high) = self.span(&(first.0.clone() - &second.0));
        if high <= 0 {
            return first;
        }
        if low >= 0 || zero_will_do && self.span(&second.0).1 <= 0 {
            return second;
        }
        let ((first, mut demands), (second, more)) = (first, second);
        demands.extend(more);
        (derived(Function::Min, first, second), demands)
    }

    /// Whether the factor is never negative, or else never positive. What does not follow from ranges is demanded.
    fn is_positive(&mut self, factor: &Polynomial) -> Option<bool> {
        match self.span(factor) {
            (0.., _) => Some(true),
            (_, ..=0) => Some(false),
            _ => {
                let sign = factor.leading_sign();
                self.require(factor.clone() * sign).map(|()| sign > 0)
            }
        }
    }

    /// An atom's bounds are made of atoms of lower rank, with few exceptions.
    fn rank(&self, atom: &Atom) -> (Position, bool) {
        let facts = self.scope.facts;
        match *atom {
            Atom::Value(value) => (facts.conditions.definition(facts.body, value), true),
            Atom::Rounds(id) => (facts.conditions.start(facts.flow.loops[id].header), false),
            Atom::Derived(..) => (0, false),
        }
    }

    fn span(&self, polynomial: &Polynomial) -> Span {
        polynomial.span(&|atom| match atom {
            Atom::Value(value) => {
                // The test computes an invariant even if the loop never gets to it, and then its range need not hold.
                let Facts { body, conditions, ranges, .. } = self.scope.facts;
                let reached =
                    self.positions.iter().filter(|&&position| conditions.is_available(body, *value, position));
                let interval = reached.fold(Width::of(body.ty(*value)).full(), |interval, &position| {
                    interval.intersect(ranges.assuming(*value, position, &self.assumed)).unwrap_or(interval)
                });
                (interval.low.into(), interval.high.into())
            }
            Atom::Rounds(_) => (0, i64::MAX.into()),
            Atom::Derived(function, arguments) => {
                let (a, b) = (self.span(&arguments[0]), self.span(&arguments[1]));
                match function {
                    Function::Min => (a.0.min(b.0), a.1.min(b.1)),
                    Function::Max => (a.0.max(b.0), a.1.max(b.1)),
                    Function::ShiftRight => (a.0 >> b.0, a.1 >> b.0),
                    Function::Quotient if b.0 == b.1 && b.0 > 0 => (a.0 / b.0, a.1 / b.0),
                    Function::Quotient => (a.0.min(0), a.1.max(0)),
                }
            }
        })
    }

    /// What the program itself has tested of the value on the way to the check. Loop limits are used through
    /// [`Atom::Rounds`]. A check that has passed says little about the next one, which is on another array.
    fn tests(&self, value: Value) -> Vec<Relation> {
        let (facts, subject) = (self.scope.facts, root(self.scope.facts.body, value));
        let known = self.positions.iter().flat_map(|&position| facts.conditions.at(subject, position));
        let own = known.filter(|it| {
            facts.expected(it.test).is_none()
                && !self.controls.values().any(|control| control.is(self.scope, it.test, &it.relation))
        });
        let mut tests: Vec<Relation> = self.assumed.iter().copied().filter(|it| it.subject == subject).collect();
        for condition in own {
            if !tests.contains(&condition.relation) {
                tests.push(condition.relation);
            }
        }
        tests
    }

    fn sources(&self, atom: &Atom) -> Vec<Source> {
        let &Atom::Value(value) = atom else { return vec![Source::Definition] };
        let is_new = |atom: &Atom| !self.replaced.contains(atom);
        let leads_on = |relation: &Relation| {
            (relation.compare != Compare::Ne || is_new(atom)) && self.operand(relation.other).atoms().all(is_new)
        };
        self.tests(value)
            .into_iter()
            .filter(leads_on)
            .map(Source::Test)
            .chain([Source::Definition, Source::Interval])
            .collect()
    }

    fn operand(&self, operand: Operand) -> Polynomial {
        match operand {
            Operand::Value(value) => self.scope.exactly(value),
            Operand::Constant(constant) => i128::from(constant).into(),
        }
    }

    /// Bounds on the atom, above it if `up`, of which at least one holds.
    fn cases(&mut self, atom: &Atom, source: &Source, up: bool) -> Option<Vec<Case>> {
        let bound = match (atom, source) {
            (&Atom::Rounds(id), _) if up => return self.last_round(id),
            (&Atom::Value(value), Source::Test(relation)) => self.tested_bound(value, relation, up)?,
            (&Atom::Value(value), Source::Definition) => return self.defined_bounds(value, up),
            (&Atom::Value(value), Source::Interval) => self.interval_bound(value, up)?,
            _ => 0.into(),
        };
        Some(vec![bound.into()])
    }

    fn last_round(&mut self, id: LoopId) -> Option<Vec<Case>> {
        let control = self.controls.get(&id)?;
        for need in &control.needs {
            self.require(need.clone())?;
        }
        let last = if control.stride.as_constant() == Some(1) {
            control.room.clone()
        } else {
            self.demands.is_loose |=
                control.room.atoms().chain(control.stride.atoms()).any(|atom| self.scope.is_variant(atom));
            derived(
                Function::Quotient,
                self.extreme(control.room.clone(), true)?,
                self.extreme(control.stride.clone(), false)?,
            )
        };
        let conditions = self.scope.facts.conditions;
        let mut known = self.positions.iter().flat_map(|&position| conditions.at(control.relation.subject, position));
        let has_passed = known.any(|it| it.test == control.test && it.relation == control.relation);
        Some(if has_passed { vec![last.into()] } else { vec![Polynomial::default().into(), (last + 1).into()] })
    }

    fn tested_bound(&mut self, value: Value, relation: &Relation, up: bool) -> Option<Polynomial> {
        use Compare::*;
        let (other, step) = (self.operand(relation.other), if up { -1 } else { 1 });
        match (relation.compare, up) {
            (Eq, _) | (LeS, true) | (GeS, false) => Some(other),
            (LtS, true) | (GtS, false) => Some(other + step),
            (LtU | LeU, _) => {
                self.require(other.clone())?;
                Some(if up { other - i128::from(relation.compare == LtU) } else { 0.into() })
            }
            (GtU | GeU, false) if self.span(&self.scope.exactly(value)).0 >= 0 => {
                Some(other + i128::from(relation.compare == GtU))
            }
            // Most values pass an excluded one, so this counts only if it takes no test to see that they do not.
            (Ne, _) => {
                self.require((self.scope.exactly(value) - &other) * step)?;
                let is_last = |requirement: &Polynomial| self.is_distance_to_limit(requirement, &other, step);
                self.demands.requirements.iter().all(is_last).then(|| other.clone() + step)
            }
            _ => None,
        }
    }

    /// Whether the requirement follows from how `excluded` is computed, as `w - 1 >= w - 1` does.
    fn is_distance_to_limit(&self, requirement: &Polynomial, excluded: &Polynomial, step: i128) -> bool {
        let body = self.scope.facts.body;
        let Some(&Atom::Value(value)) = excluded.atoms().next() else { return false };
        let Some(op) = body.defining_op(value).filter(|op| op.operands.len() == 2) else { return false };
        let (a, b) = (self.scope.exactly(op.operands[0]), self.scope.exactly(op.operands[1]));
        let computed = match op.kind {
            OpKind::Binary(BinaryOp::Add) => a + b,
            OpKind::Binary(BinaryOp::Sub) => a - b,
            _ => return false,
        };
        (requirement.clone() + (excluded.clone() - computed) * step).as_constant().is_some_and(|rest| rest >= 0)
    }

    /// The end of the value's interval, if the program has cut it to size. What a load can give, such as 255, is
    /// often more than the table holds that it indexes.
    fn interval_bound(&mut self, value: Value, up: bool) -> Option<Polynomial> {
        let facts = self.scope.facts;
        let (low, high) = self.span(&self.scope.exactly(value));
        let is_cut = facts.body.defining_op(value).is_some_and(|op| {
            matches!(
                op.kind,
                OpKind::Range { .. } | OpKind::Binary(_) | OpKind::Unary(_) | OpKind::Select | OpKind::Compare(_)
            )
        });
        let bound = if up { high } else { low };
        self.note_where_defined(value);
        (if is_cut { bound.abs() < 1 << 24 } else { !up && bound >= 0 }).then(|| bound.into())
    }

    /// A bound that holds of all that a value can be is loose, if the loop around the check knows the value itself.
    fn note_where_defined(&mut self, value: Value) {
        self.demands.is_loose |= self.around.is_some_and(|around| !self.scope.facts.is_defined_in(around, value));
    }

    fn defined_bounds(&mut self, value: Value, up: bool) -> Option<Vec<Case>> {
        let body = self.scope.facts.body;
        if let Some(sum) = self.take_apart(value, DEPTH) {
            // Wrapping makes a value larger only if it comes from below the range, and smaller only from above.
            let width = Width(32);
            self.require(if up {
                sum.clone() - i128::from(width.min())
            } else {
                -sum.clone() + i128::from(width.max())
            })?;
            return Some(vec![sum.into()]);
        }
        match body.values[value].def {
            Def::Param(block) => self.incoming(value, block),
            Def::Result(op) if body.ops[op].kind == OpKind::Select => {
                let operands = &body.ops[op].operands;
                let arm = |outcome, arm| Case {
                    assumed: conditions::implied(body, operands[0], outcome).into_vec(),
                    ..self.scope.exactly(arm).into()
                };
                Some(vec![arm(true, operands[1]), arm(false, operands[2])])
            }
            Def::Result(op) => Some(vec![self.op_bound(value, &body.ops[op], up)?.into()]),
            Def::Alias(_) => None,
        }
    }

    fn incoming(&self, param: Value, block: BlockId) -> Option<Vec<Case>> {
        let facts = self.scope.facts;
        let sources = facts.flow.cfg.predecessors(block);
        if sources.len() > MAX_EDGES
            || sources.iter().any(|&from| facts.flow.cfg.position(from) >= facts.flow.cfg.position(block))
        {
            return None;
        }
        let index = facts.body.blocks[block].params.iter().position(|&other| other == param)?;
        let mut cases = Vec::new();
        for terminator in sources.iter().filter_map(|&from| facts.body.terminator(from)) {
            for (number, edge) in
                facts.body.ops[terminator].successors.iter().enumerate().filter(|(_, edge)| edge.block == block)
            {
                cases.push(Case {
                    bound: self.scope.exactly(edge.args[index]),
                    assumed: conditions::on_edge(facts.body, terminator, number).into_vec(),
                    position: Some(facts.conditions.position(terminator)),
                });
            }
        }
        Some(cases)
    }

    fn op_bound(&mut self, value: Value, op: &Op, up: bool) -> Option<Polynomial> {
        use BinaryOp::*;
        let scope = self.scope;
        let first = op.operands.first().copied().filter(|&first| scope.facts.body.ty(first).is_int())?;
        let (a, b) = (scope.exactly(first), scope.exactly(op.operands[op.operands.len() - 1]));
        match op.kind {
            OpKind::Range { .. } | OpKind::Convert(Conversion::ExtendS) => Some(a),
            OpKind::Convert(Conversion::ExtendU) => self.require(a.clone()).map(|()| a),
            OpKind::Binary(binary @ (ShrS | ShrU | DivS | DivU)) => {
                let is_shift = matches!(binary, ShrS | ShrU);
                let bits = Width::of(scope.facts.body.ty(value)).0.into();
                if is_shift && !b.as_constant().is_some_and(|count| (0..bits).contains(&count))
                    || !scope.is_invariant(op.operands[1])
                {
                    return None;
                }
                if !is_shift {
                    self.require(b.clone() - 1)?;
                }
                if matches!(binary, ShrU | DivU) {
                    self.require(a.clone())?;
                }
                Some(derived(if is_shift { Function::ShiftRight } else { Function::Quotient }, self.extreme(a, up)?, b))
            }
            OpKind::Binary(binary @ (RemS | RemU)) => {
                self.note_where_defined(value);
                self.require(b.clone() - 1)?;
                if binary == RemS && !up {
                    self.require(a)?;
                }
                Some(if up { b - 1 } else { 0.into() })
            }
            OpKind::Binary(And) => {
                self.note_where_defined(value);
                let mask =
                    if scope.is_invariant(op.operands[1]) { b } else { scope.is_invariant(first).then_some(a)? };
                self.require(mask.clone())?;
                (self.span(&mask).0 < 1 << 28).then(|| if up { mask } else { 0.into() })
            }
            OpKind::Binary(Or) => {
                self.require(a.clone())?;
                self.require(b.clone())?;
                Some(if up { a + b } else { 0.into() })
            }
            _ => None,
        }
    }

    /// A polynomial that equals the value but for wrapping. What the program has tested is left whole.
    fn expand(&mut self, value: Value, depth: u32) -> Polynomial {
        let is_whole = self.scope.is_invariant(value) || !self.tests(value).is_empty();
        (!is_whole).then(|| self.take_apart(value, depth)).flatten().unwrap_or_else(|| self.scope.exactly(value))
    }

    fn take_apart(&mut self, value: Value, depth: u32) -> Option<Polynomial> {
        let (facts, depth) = (self.scope.facts, depth.checked_sub(1)?);
        self.budget = self.budget.checked_sub(1)?;
        let op = match facts.body.values[value].def {
            Def::Result(op) => &facts.body.ops[op],
            Def::Param(block) => {
                let id = facts.flow.loops.headed_by(block)?;
                let progression = self.scope.progression(id, value)?;
                return (progression.step * Atom::Rounds(id) + progression.start).modest();
            }
            Def::Alias(_) => return None,
        };
        let mut part = |index: usize| self.expand(op.operands[index], depth).modest();
        match op.kind {
            OpKind::Binary(BinaryOp::Add) => part(0)? + part(1)?,
            OpKind::Binary(BinaryOp::Sub) => part(0)? - part(1)?,
            OpKind::Binary(BinaryOp::Mul) => part(0)? * part(1)?,
            OpKind::Binary(BinaryOp::Shl) => {
                let count = facts.body.as_const(op.operands[1])?.as_int().filter(|count| (0..31).contains(count))?;
                part(0)? * (1i128 << count)
            }
            OpKind::Convert(Conversion::Wrap) => part(0)?,
            _ => return None,
        }
        .modest()
    }
}

fn derived(function: Function, first: Polynomial, second: Polynomial) -> Polynomial {
    match (function, first.as_constant(), second.as_constant()) {
        (Function::Quotient, Some(a), Some(b)) => (a / b.max(1)).into(),
        (Function::ShiftRight, Some(a), Some(b)) => (a >> b).into(),
        _ => Atom::Derived(function, Box::new([first, second])).into(),
    }
}
