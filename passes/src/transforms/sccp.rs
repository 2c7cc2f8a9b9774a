//! Sparse conditional constant propagation: it takes a value to be constant, and a block to be dead, until it sees
//! otherwise.
//!
//! ```text
//! ^loop(%x):                            ^loop(%x):
//!   %c = eq %x, 1                         jump ^loop(1)
//!   branch %c ^loop(%x) ^loop(2)    →
//! ```

use crate::analysis::Cfg;
use crate::analysis::dataflow::{Analysis, Lattice, Solver, solve};
use crate::{Context, Pass, Statistic, edit};
use asx_ir::{BlockId, Body, Const, Conversion, Initial, Location, Module, NoWrap, Op, OpKind, Value};

pub const PASS: Pass = Pass::function("sccp", "Propagates constants through branches and loops.", run).statistics(&[
    Statistic { name: "constants", doc: "Values found to be constant." },
    Statistic { name: "branches", doc: "Branches and switches that always go one way." },
]);

#[derive(Clone, Copy, Default, PartialEq)]
enum Fact {
    #[default]
    Unseen,
    Constant(Const),
    Varies,
}

impl Lattice for Fact {
    fn join(&mut self, other: Fact) -> bool {
        let joined = match (*self, other) {
            (fact, Fact::Unseen) | (Fact::Unseen, fact) => fact,
            (first, second) if first == second => first,
            _ => Fact::Varies,
        };
        std::mem::replace(self, joined) != joined
    }
}

struct Problem<'a> {
    body: &'a Body,
    module: &'a Module,
}

/// The number of the successor that a branch or switch takes on `constant`.
pub fn taken(op: &Op, constant: Const) -> usize {
    match &op.kind {
        OpKind::Switch(cases) => {
            cases.iter().position(|&case| Const::int(constant.ty(), case) == constant).unwrap_or(cases.len())
        }
        _ => usize::from(constant.bits() == 0),
    }
}

impl Problem<'_> {
    fn evaluate(&self, op: &Op, solver: &mut Solver<Value, Fact>) -> Fact {
        match op.kind {
            OpKind::Const(constant) => Fact::Constant(constant),
            OpKind::GlobalGet(global) => match &self.module.globals[global] {
                asx_ir::Global { mutable: false, import: None, initial: Initial::Const(constant), .. } => {
                    Fact::Constant(*constant)
                }
                _ => Fact::Varies,
            },
            OpKind::Range { .. } => *solver.get(op.operands[0]),
            OpKind::Select => match *solver.get(op.operands[0]) {
                Fact::Unseen => Fact::Unseen,
                Fact::Constant(condition) => *solver.get(op.operands[1 + usize::from(condition.bits() == 0)]),
                Fact::Varies => {
                    let mut fact = *solver.get(op.operands[1]);
                    fact.join(*solver.get(op.operands[2]));
                    fact
                }
            },
            OpKind::Unary(_) | OpKind::Binary(_) | OpKind::Compare(_) | OpKind::Convert(_) => {
                let last = op.operands[op.operands.len() - 1];
                match (*solver.get(op.operands[0]), *solver.get(last)) {
                    (Fact::Constant(a), Fact::Constant(b)) => self.fold(op, a, b).map_or(Fact::Varies, Fact::Constant),
                    (Fact::Unseen, _) | (_, Fact::Unseen) => Fact::Unseen,
                    _ => Fact::Varies,
                }
            }
            _ => Fact::Varies,
        }
    }

    fn fold(&self, op: &Op, a: Const, b: Const) -> Option<Const> {
        match op.kind {
            OpKind::Unary(unary) => unary.fold(a),
            OpKind::Binary(binary) => binary.fold(a, b),
            OpKind::Compare(compare) => compare.fold(a, b).map(|outcome| Const::I32(outcome.into())),
            OpKind::Convert(conversion) => Conversion::fold(conversion, a, self.body.ty(op.results[0])),
            _ => None,
        }
    }
}

impl Analysis for Problem<'_> {
    type Anchor = Value;
    type Fact = Fact;

    fn transfer(&mut self, block: BlockId, solver: &mut Solver<Value, Fact>) {
        let body = self.body;
        if block == body.entry() {
            body.blocks[block].params.iter().for_each(|&param| solver.define(param, Fact::Varies));
        }
        for op in body.blocks[block].ops.iter().map(|&op| &body.ops[op]) {
            for &result in &op.results {
                if *solver.peek(result) != Fact::Varies {
                    let fact = self.evaluate(op, solver);
                    solver.define(result, fact);
                }
            }
        }
        let Some(op) = body.terminator(block).map(|op| &body.ops[op]).filter(|op| !op.successors.is_empty()) else {
            return;
        };
        let successors = match op.operands.first().map(|&tested| *solver.get(tested)) {
            Some(Fact::Unseen) => &[],
            Some(Fact::Constant(constant)) => std::slice::from_ref(&op.successors[taken(op, constant)]),
            _ => &op.successors[..],
        };
        for successor in successors {
            solver.reach(successor.block);
            for (&param, &arg) in body.blocks[successor.block].params.iter().zip(&successor.args) {
                let fact = *solver.get(arg);
                solver.join(param, fact);
            }
        }
    }
}

/// Makes the terminator a jump to its successor of this number.
pub fn go_one_way(op: &mut Op, successor: usize) {
    op.successors = vec![op.successors.swap_remove(successor)];
    op.kind = OpKind::Jump;
    op.operands.clear();
}

/// Makes an op with one result a constant.
pub fn make_constant(op: &mut Op, constant: Const) {
    (op.kind, op.no_wrap) = (OpKind::Const(constant), NoWrap::default());
    op.operands.clear();
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let cfg = Cfg::new(body);
    let order = cfg.reverse_postorder();
    let solution = solve(&mut Problem { body, module }, order, &order[..1]);
    let constant =
        |value: Value| if let Fact::Constant(constant) = solution.facts[value] { Some(constant) } else { None };
    let (mut constants, mut branches) = (0, 0);
    let mut replacements = cranelift_entity::SecondaryMap::<Value, Option<Value>>::new();
    for &block in order.iter().filter(|&&block| solution.reached[block]) {
        let mut ops = Vec::new();
        for param in body.blocks[block].params.clone() {
            if let Some(constant) = constant(param) {
                let op = body.create_op(OpKind::Const(constant), &[], &[body.ty(param)], Location::NONE);
                replacements[param] = Some(body.ops[op].results[0]);
                ops.push(op);
            }
        }
        for id in std::mem::take(&mut body.blocks[block].ops) {
            let op = &mut body.ops[id];
            match (&op.kind, op.results.first().and_then(|&result| constant(result))) {
                (OpKind::Const(_), _) => {}
                (_, Some(constant)) => {
                    make_constant(op, constant);
                    constants += 1;
                }
                (OpKind::Branch(_) | OpKind::Switch(_), _) => {
                    if let Some(constant) = constant(op.operands[0]) {
                        go_one_way(op, taken(op, constant));
                        branches += 1;
                    }
                }
                _ => {}
            }
            for value in op.uses_mut() {
                if let Some(replacement) = replacements[*value] {
                    *value = replacement;
                    constants += 1;
                }
            }
            ops.push(id);
        }
        body.blocks[block].ops = ops;
    }
    if branches > 0 {
        edit::remove_unreachable(body, &Cfg::new(body));
    }
    context.count("constants", constants);
    context.count("branches", branches);
    constants + branches > 0 || replacements.values().any(Option::is_some)
}
