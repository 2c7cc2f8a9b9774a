//! One verdict for each check that is left. Passes speak of a check as they meet it, but a later one may remove it,
//! and the fallback of a loop that was copied keeps all of its checks without costing anything.

use super::loops::fallbacks;
use asx_ir::{Location, Module, OpKind};
use asx_passes::analysis::Flow;
use asx_passes::{Outcome, Remark, Topic, lowerings};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Where a check stands, from the least costly place to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    InFallback,
    OutsideLoops,
    InLoop,
}

/// The checks and the tests for slow paths in a module of optimized `mir`, by function and place.
pub struct Left(HashMap<(String, Location), Standing>);

impl Left {
    pub fn new(module: &Module) -> Left {
        let mut left = HashMap::new();
        for function in module.functions.values().filter(|function| !function.body.is_empty()) {
            let body = &function.body;
            let flow = Flow::with_loops(body, module);
            let rare = flow.as_ref().map(|flow| fallbacks(body, flow)).unwrap_or_default();
            for &block in body.layout() {
                let standing = match flow.as_ref().and_then(|flow| flow.loops.innermost(block)) {
                    Some(id) if rare.contains(&id) => Standing::InFallback,
                    Some(_) => Standing::InLoop,
                    None => Standing::OutsideLoops,
                };
                let ops = body.blocks[block].ops.iter().map(|&op| &body.ops[op]);
                for op in ops.filter(|op| matches!(op.kind, OpKind::Check(_) | OpKind::Branch(Some(_)))) {
                    let known = left.entry((function.name.clone(), op.location)).or_insert(standing);
                    *known = standing.max(*known);
                }
            }
        }
        Left(left)
    }

    /// The remarks, with one in place of all that say why one check was kept.
    pub fn settle(&self, remarks: &[Remark]) -> Vec<Remark> {
        let is_check = |remark: &Remark, outcome| (remark.topic, remark.outcome) == (Topic::Check, outcome);
        let place = |remark: &Remark| (remark.function.clone(), remark.location);
        let removed: HashSet<_> = remarks.iter().filter(|it| is_check(it, Outcome::Optimized)).map(place).collect();
        let (mut settled, mut kept) = (Vec::new(), BTreeMap::new());
        for remark in remarks {
            // As in "index check kept: the array's length is not known".
            let parts = remark.message.split_once(": ").and_then(|(head, why)| Some((head.rsplit_once(' ')?.0, why)));
            let Some((subject, reason)) = parts.filter(|_| is_check(remark, Outcome::Kept)) else {
                settled.push(remark.clone());
                continue;
            };
            let in_loop = match self.0.get(&place(remark)) {
                Some(Standing::InFallback) if removed.contains(&place(remark)) => continue,
                Some(&standing) => standing != Standing::OutsideLoops,
                None => continue,
            };
            // In a loop, the loop passes know best why it was kept. Outside, they know only that it is outside.
            let fits = in_loop != (remark.pass == lowerings::calls::PASS.name);
            let subject = subject.replace('_', " ");
            let message = format!("{subject} kept{}: {reason}", if in_loop { " in a loop" } else { "" });
            let verdict = (fits, Remark { message, ..remark.clone() });
            let best = kept.entry((place(remark), subject)).or_insert_with(|| verdict.clone());
            if fits && !best.0 {
                *best = verdict;
            }
        }
        settled.extend(kept.into_values().map(|(_, remark)| remark));
        settled
    }
}
