//! The interval in which each integer lies, and what follows for comparisons.
//!
//! The solver finds one interval for each value. Wherever a value is used, that is cut down by the [`Conditions`] that
//! hold there. What flows round a loop is widened in a few steps, and one more sweep wins back what that gave away.

mod interval;
mod order;

pub use interval::{Interval, Width};

use super::conditions::{self, Conditions, Operand, Position, Relation};
use super::dataflow::{Analysis, Lattice, Solver, solve};
use super::{Cfg, Layouts};
use asx_ir::{Access, BlockId, Body, Compare, Conversion, Op, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;

#[derive(Clone, Copy, Default)]
struct Fact {
    /// `None` while no path gives the value.
    interval: Option<Interval>,
    /// Set on what comes over a back edge.
    widen: Option<Width>,
}

impl Lattice for Fact {
    fn join(&mut self, other: Fact) -> bool {
        let Some(new) = other.interval else { return false };
        let mut grown = self.interval.map_or(new, |old| old.hull(new));
        if let (Some(old), Some(width)) = (self.interval, other.widen) {
            if grown.low < old.low {
                grown.low = [0, -1, width.min() / 2].into_iter().find(|&low| low <= grown.low).unwrap_or(width.min());
            }
            if grown.high > old.high {
                grown.high = [1, width.max() / 2].into_iter().find(|&high| high >= grown.high).unwrap_or(width.max());
            }
        }
        self.interval.replace(grown) != Some(grown)
    }
}

/// Where the intervals of values come from: the solver while it runs, and later its result.
trait Facts {
    fn of(&mut self, value: Value) -> Option<Interval>;
}

impl Facts for Solver<Value, Fact> {
    fn of(&mut self, value: Value) -> Option<Interval> {
        self.get(value).interval
    }
}

impl Facts for &SecondaryMap<Value, Fact> {
    fn of(&mut self, value: Value) -> Option<Interval> {
        self[value].interval
    }
}

#[derive(Clone, Copy)]
struct Problem<'a> {
    body: &'a Body,
    cfg: &'a Cfg,
    conditions: &'a Conditions,
    layouts: &'a Layouts,
}

impl Problem<'_> {
    /// The interval of `value` at `position`, where `assumed` holds too. `None` if nothing gets there.
    fn at(&self, facts: &mut impl Facts, value: Value, position: Position, assumed: &[Relation]) -> Option<Interval> {
        let mut interval = facts.of(value)?;
        let (subject, width) = (conditions::root(self.body, value), Width::of(self.body.ty(value)));
        let known = self.conditions.at(subject, position).map(|condition| &condition.relation);
        let mut exclusions = smallvec::SmallVec::<[_; 4]>::new();
        for relation in assumed.iter().filter(|relation| relation.subject == subject).chain(known) {
            let other = match relation.other {
                Operand::Constant(constant) => Interval::point(constant),
                Operand::Value(other) => facts.of(other)?,
            };
            match relation.compare {
                Compare::Ne => exclusions.push(other),
                compare => interval = interval.refine(compare, other, width)?,
            }
        }
        // These bite only at the ends, so they come when the ends are known.
        exclusions.into_iter().try_fold(interval, |interval, other| interval.refine(Compare::Ne, other, width))
    }

    /// The interval of each integer result of the op.
    fn evaluate(&self, facts: &mut impl Facts, id: OpId, width: Width) -> Option<Interval> {
        let (op, position) = (&self.body.ops[id], self.conditions.position(id));
        let has_integers = op.operands.first().is_some_and(|&first| self.body.ty(first).is_int());
        let mut operand = |index: usize| self.at(facts, op.operands[index], position, &[]);
        Some(match op.kind {
            OpKind::Const(constant) => Interval::point(constant.as_int()?),
            OpKind::Unary(unary) => Interval::unary(unary, operand(0)?, width),
            OpKind::Binary(binary) if op.no_wrap.signed => {
                Interval::binary_without_wrap(binary, operand(0)?, operand(1)?, width)
            }
            OpKind::Binary(binary) => Interval::binary(binary, operand(0)?, operand(1)?, width),
            OpKind::Compare(compare) if has_integers => {
                let width = Width::of(self.body.ty(op.operands[0]));
                let outcome = Interval::compare(compare, operand(0)?, operand(1)?, width);
                outcome.map_or(Interval::BOOLEAN, |outcome| Interval::point(outcome.into()))
            }
            OpKind::Compare(_) => Interval::BOOLEAN,
            OpKind::Convert(Conversion::Wrap) => operand(0)?.truncate(width),
            OpKind::Convert(Conversion::ExtendS) => operand(0)?,
            OpKind::Convert(Conversion::ExtendU) => operand(0)?.zero_extend(Width(32)),
            OpKind::Range { low, high } => {
                let given = operand(0)?;
                given.intersect(Interval { low, high }).unwrap_or(given)
            }
            OpKind::Select => return self.select(facts, op, position),
            OpKind::Load(memory) => match memory.access {
                Access::I8 => Width(8).full(),
                Access::U8 => Interval { low: 0, high: u8::MAX.into() },
                Access::I16 => Width(16).full(),
                Access::U16 => Interval { low: 0, high: u16::MAX.into() },
                _ => self.layouts.size_limit(&memory).map_or(width.full(), |high| Interval { low: 0, high }),
            },
            OpKind::SizeOf => Interval { low: 0, high: width.max() },
            _ => width.full(),
        })
    }

    fn select(&self, facts: &mut impl Facts, op: &Op, position: Position) -> Option<Interval> {
        let condition = op.operands[0];
        let arm = |(outcome, value)| {
            let assumed = conditions::implied(self.body, condition, outcome);
            self.at(facts, condition, position, &assumed)?;
            self.at(facts, value, position, &assumed)
        };
        [(true, op.operands[1]), (false, op.operands[2])].into_iter().filter_map(arm).reduce(Interval::hull)
    }

    /// Calls `pass` with each edge out of `block` that may be taken, and then with each integer that it carries.
    fn edges<F: Facts>(
        &self,
        facts: &mut F,
        block: BlockId,
        mut pass: impl FnMut(&mut F, BlockId, Option<(Value, Interval)>),
    ) {
        let Some(id) = self.body.terminator(block) else { return };
        let (op, position) = (&self.body.ops[id], self.conditions.position(id));
        for (number, successor) in op.successors.iter().enumerate() {
            let assumed = conditions::on_edge(self.body, id, number);
            if op.operands.first().is_some_and(|&tested| self.at(facts, tested, position, &assumed).is_none()) {
                continue;
            }
            pass(facts, successor.block, None);
            for (&param, &arg) in self.body.blocks[successor.block].params.iter().zip(&successor.args) {
                if self.body.ty(param).is_int()
                    && let Some(interval) = self.at(facts, arg, position, &assumed)
                {
                    pass(facts, successor.block, Some((param, interval)));
                }
            }
        }
    }

    fn integer_results(&self, block: BlockId) -> impl Iterator<Item = (OpId, Value, Width)> {
        let body = self.body;
        let results =
            body.blocks[block].ops.iter().flat_map(|&op| body.ops[op].results.iter().map(move |&it| (op, it)));
        results.filter(|&(_, value)| body.ty(value).is_int()).map(|(op, value)| (op, value, Width::of(body.ty(value))))
    }

    /// Evaluates everything once more from facts that hold, which can only make them tighter.
    fn narrow(&self, facts: &mut SecondaryMap<Value, Fact>, reached: &SecondaryMap<BlockId, bool>) {
        let blocks = || self.cfg.reverse_postorder().iter().copied().filter(|&block| reached[block]);
        let mut incoming = SecondaryMap::<Value, Fact>::new();
        let send = |facts: &SecondaryMap<Value, Fact>, incoming: &mut SecondaryMap<Value, Fact>, from, backward| {
            self.edges(&mut &*facts, from, |_, to, carried| {
                if let Some((param, interval)) = carried
                    && self.is_backward(from, to) == backward
                {
                    incoming[param].join(Fact { interval: Some(interval), widen: None });
                }
            });
        };
        for block in blocks() {
            if self.body.successors(block).iter().any(|successor| self.is_backward(block, successor.block)) {
                send(facts, &mut incoming, block, true);
            }
        }
        let tighten = |fact: &mut Fact, new: Option<Interval>| {
            fact.interval = fact.interval.zip(new).and_then(|(old, new)| old.intersect(new)).or(fact.interval);
        };
        for block in blocks() {
            for &param in &self.body.blocks[block].params {
                tighten(&mut facts[param], incoming[param].interval);
            }
            for (op, value, width) in self.integer_results(block) {
                let interval = self.evaluate(&mut &*facts, op, width);
                tighten(&mut facts[value], interval);
            }
            send(facts, &mut incoming, block, false);
        }
    }

    fn is_backward(&self, from: BlockId, to: BlockId) -> bool {
        self.cfg.position(to) <= self.cfg.position(from)
    }
}

impl Analysis for Problem<'_> {
    type Anchor = Value;
    type Fact = Fact;

    fn transfer(&mut self, block: BlockId, solver: &mut Solver<Value, Fact>) {
        if block == self.body.entry() {
            for &param in self.body.blocks[block].params.iter().filter(|&&param| self.body.ty(param).is_int()) {
                solver.define(param, Fact { interval: Some(Width::of(self.body.ty(param)).full()), widen: None });
            }
        }
        for (op, value, width) in self.integer_results(block) {
            let interval = self.evaluate(solver, op, width);
            solver.define(value, Fact { interval, widen: None });
        }
        // Joins wait until all is read, so that a block that feeds itself is woken.
        let mut carried = Vec::new();
        self.edges(solver, block, |solver, to, value| match value {
            None => solver.reach(to),
            Some((param, interval)) => carried.push((to, param, interval)),
        });
        for (to, param, interval) in carried {
            let widen = self.is_backward(block, to).then(|| Width::of(self.body.ty(param)));
            solver.join(param, Fact { interval: Some(interval), widen });
        }
    }
}

pub struct Ranges<'a> {
    problem: Problem<'a>,
    facts: SecondaryMap<Value, Fact>,
}

impl<'a> Ranges<'a> {
    /// The body must hold no aliases.
    pub fn new(body: &'a Body, cfg: &'a Cfg, conditions: &'a Conditions, layouts: &'a Layouts) -> Ranges<'a> {
        let mut problem = Problem { body, cfg, conditions, layouts };
        let order = cfg.reverse_postorder();
        let mut solution = solve(&mut problem, order, &order[..order.len().min(1)]);
        let closes_cycle = |&from: &BlockId| body.successors(from).iter().any(|to| problem.is_backward(from, to.block));
        if order.iter().any(closes_cycle) {
            problem.narrow(&mut solution.facts, &solution.reached);
        }
        Ranges { problem, facts: solution.facts }
    }

    /// What holds of the integer wherever it is defined.
    pub fn of(&self, value: Value) -> Interval {
        self.facts[value].interval.unwrap_or_else(|| Width::of(self.problem.body.ty(value)).full())
    }

    /// What holds of the integer at `position`.
    pub fn at(&self, value: Value, position: Position) -> Interval {
        self.assuming(value, position, &[])
    }

    /// What holds of the integer at `position` if the relations hold too.
    pub fn assuming(&self, value: Value, position: Position, assumed: &[Relation]) -> Interval {
        self.problem.at(&mut &self.facts, value, position, assumed).unwrap_or_else(|| self.of(value))
    }
}
