//! Decides which checks of a loop nest one test in front of it can stand for.

use super::bounds::{Controls, Demands, Prover};
use super::scope::{Facts, Scope};
use super::steady::Steady;
use crate::analysis::LoopId;
use crate::analysis::conditions::{Operand, is_boolean, root};
use asx_ir::{BinaryOp, Compare, OpId, OpKind, Value};
use rustc_hash::FxHashMap;

/// How often a plan is made again after a slow path turned out to stay.
const ATTEMPTS: usize = 3;

/// Why a check stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    OutsideLoops,
    LimitVaries,
    Unbounded,
    OperandVaries,
    LoopTooLarge,
    FewRounds,
    OptimizingForSize,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Reason::OutsideLoops => "it is in no loop, and neither ranges nor an earlier test prove it",
            Reason::LimitVaries => "the loop may change the array or its length, or takes another array each round",
            Reason::Unbounded => "no bounds on the index are known before the loop starts",
            Reason::OperandVaries => "what it tests changes from round to round",
            Reason::LoopTooLarge => "a copy of the loop would cost more than the check does",
            Reason::FewRounds => "the loop has too few rounds to pay for a test in front of it",
            Reason::OptimizingForSize => "loops are not copied when optimizing for size",
        }
    }
}

#[derive(Default)]
pub struct Plan {
    /// The checks and branches that the copy lacks, each with how its condition comes out.
    pub removed: Vec<(OpId, bool)>,
    pub kept: Vec<(OpId, Reason)>,
    /// Invariant conditions, and how each must come out.
    pub conditions: Vec<(Value, bool)>,
    pub demands: Demands,
    pub steady: Vec<Steady>,
    /// The most rounds that the outermost loop makes, if that is a constant.
    pub rounds: Option<i128>,
}

pub fn plan(facts: Facts, id: LoopId) -> Plan {
    let ops = facts.flow.loops.blocks(id).iter().flat_map(|&block| &facts.body.blocks[block].ops);
    let mut assumed: FxHashMap<OpId, bool> = ops.filter_map(|&op| Some((op, facts.expected(op)?))).collect();
    let mut given_up = Vec::new();
    for _ in 0..ATTEMPTS {
        if assumed.is_empty() {
            break;
        }
        let mut scope = Scope::new(facts, id, &assumed);
        let mut plan = attempt(&scope, &assumed);
        if !plan.kept.is_empty() && facts.flow.height(id) == 0 {
            scope.find_invariants(true);
            let bolder = (!scope.steady.is_empty()).then(|| attempt(&scope, &assumed));
            plan = bolder.filter(|bolder| bolder.kept.len() < plan.kept.len()).unwrap_or(plan);
        }
        // The plan counts on the slow paths being gone. One that leaves the loop changes nothing in it.
        let rejoins = |op: OpId| {
            let slow = facts.body.ops[op].successors.get(usize::from(assumed[&op]));
            slow.is_some_and(|slow| facts.flow.loops.contains(id, slow.block))
        };
        let before = given_up.len();
        given_up.extend(plan.kept.extract_if(.., |(op, _)| rejoins(*op)));
        if given_up.len() == before {
            plan.kept.extend(given_up);
            return plan;
        }
        given_up.iter().for_each(|(op, _)| _ = assumed.remove(op));
    }
    let mut rest: Vec<OpId> = assumed.into_keys().collect();
    rest.sort_unstable();
    given_up.extend(rest.into_iter().map(|op| (op, Reason::LimitVaries)));
    Plan { kept: given_up, ..Plan::default() }
}

fn attempt(scope: &Scope, assumed: &FxHashMap<OpId, bool>) -> Plan {
    let Facts { body, flow, .. } = scope.facts;
    let nest = scope.blocks.iter().filter_map(|&block| flow.loops.headed_by(block));
    let controls: Controls = nest.filter_map(|id| Some((id, scope.control(id)?))).collect();
    let rounds = controls.get(&scope.id).and_then(|control| control.rounds());
    let mut plan = Plan { rounds, steady: scope.steady.clone(), ..Plan::default() };
    for &op in scope.blocks.iter().flat_map(|&block| &body.blocks[block].ops) {
        let Some(&outcome) = assumed.get(&op) else { continue };
        let (mut prover, mut conditions) = (Prover::new(scope, &controls, op), Vec::new());
        match prove(scope, &mut prover, &mut conditions, body.ops[op].operands[0], outcome) {
            Ok(()) => {
                plan.removed.push((op, outcome));
                plan.conditions.extend(conditions);
                plan.demands.extend(prover.demands);
            }
            Err(reason) => plan.kept.push((op, reason)),
        }
    }
    plan
}

fn prove(
    scope: &Scope,
    prover: &mut Prover,
    invariants: &mut Vec<(Value, bool)>,
    condition: Value,
    outcome: bool,
) -> Result<(), Reason> {
    let body = scope.facts.body;
    if scope.is_invariant(condition) {
        invariants.push((condition, outcome));
        return Ok(());
    }
    let op = body.defining_op(root(body, condition)).ok_or(Reason::OperandVaries)?;
    match (&op.kind, outcome) {
        (OpKind::Binary(BinaryOp::And), true) | (OpKind::Binary(BinaryOp::Or), false)
            if is_boolean(body, condition) =>
        {
            op.operands.iter().try_for_each(|&part| prove(scope, prover, invariants, part, outcome))
        }
        (&OpKind::Compare(compare), _) if body.ty(op.operands[0]).is_int() => {
            let (left, right) = (op.operands[0], op.operands[1]);
            let compare = if outcome { compare } else { compare.negated().ok_or(Reason::OperandVaries)? };
            match compare {
                Compare::Eq | Compare::Ne => Err(Reason::OperandVaries),
                Compare::LtU if matches!(Operand::of(body, right), Operand::Value(right) if !scope.is_invariant(right)) => {
                    Err(Reason::LimitVaries)
                }
                _ => prover.prove(compare, left, right).ok_or(Reason::Unbounded),
            }
        }
        _ => Err(Reason::OperandVaries),
    }
}
