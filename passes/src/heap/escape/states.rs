//! Follows each name through its live range to learn where it is virtual, and decides which webs are worth replacing.

use super::webs::{NULL, NameId, REAL, Reason, State, Use, UseKind, VIRTUAL, Webs};
use crate::analysis::{Cfg, Dominators, Loops, cold_blocks};
use crate::edit;
use asx_ir::{BlockId, Body, Def, Module, OpId, OpKind, Shape};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The blocks that live ranges may cover in all, for each op of the function.
const BUDGET_PER_OP: usize = 16;
/// A load that may be of a virtual object reads near address 0 instead, where this much is known to be readable.
const MOST_MIXED_BYTES: u64 = 256;

/// A name in one block of its live range.
#[derive(Clone, Default)]
struct Stretch {
    /// On entry, or at the name's definition.
    state: State,
    uses: Range<usize>,
}

type Stretches = FxHashMap<(NameId, BlockId), Stretch>;

struct Decider<'a> {
    body: &'a Body,
    module: &'a Module,
    cfg: &'a Cfg,
    shape: Option<(Loops, SecondaryMap<BlockId, bool>)>,
    for_size: bool,
    budget: usize,
}

/// What replacing a web would gain and cost.
#[derive(Default)]
struct Tally {
    /// The greatest loop depth at which an object can die without having been made.
    saves_at: Option<u32>,
    /// The greatest loop depth at which the flag must be tested.
    tests_at: Option<u32>,
    mixed_accesses: usize,
    made_at: Vec<OpId>,
}

pub fn decide(webs: &mut Webs, body: &Body, module: &Module, cfg: &Cfg, for_size: bool) {
    let budget = BUDGET_PER_OP * edit::op_count(body);
    let mut decider = Decider { body, module, cfg, shape: None, for_size, budget };
    for web in 0..webs.list.len() {
        if webs.list[web].refusal.is_none() {
            webs.list[web].refusal = decider.examine(webs, web).err();
        }
    }
    // What is stored into an object that is about to go may not escape at all, so it waits for the next round.
    let waiting: Vec<(usize, OpId)> = (webs.names.values())
        .flat_map(|name| name.uses.iter().map(|used| (name.web, used)))
        .filter(|&(web, used)| {
            let op = &body.ops[used.op];
            let base = matches!(op.kind, OpKind::Store(_)).then(|| webs.of(op.operands[0])).flatten();
            base.map(|base| webs.names[base.name].web)
                .is_some_and(|outer| outer != web && webs.list[outer].refusal.is_none())
        })
        .map(|(web, used)| (web, used.op))
        .collect();
    for (web, op) in waiting {
        webs.list[web].refusal.get_or_insert(Reason::Escapes(op));
    }
}

/// The uses of one op come together.
fn by_op(uses: &[Use]) -> impl Iterator<Item = (&[Use], bool)> {
    let escapes = |uses: &[Use]| uses.iter().any(|used| used.kind == UseKind::Escape);
    uses.chunk_by(|first, second| first.op == second.op).map(move |uses| (uses, escapes(uses)))
}

fn after_escape(state: State) -> State {
    if state & VIRTUAL == 0 { state } else { state & !VIRTUAL | REAL }
}

fn is_mixed(state: State) -> bool {
    state & (VIRTUAL | REAL) == VIRTUAL | REAL
}

impl Decider<'_> {
    fn examine(&mut self, webs: &mut Webs, web: usize) -> Result<(), Reason> {
        let names = webs.list[web].names.clone();
        if let [only] = names[..] {
            let name = &webs.names[only];
            match name.uses.iter().find(|used| used.kind == UseKind::Escape) {
                None => return Ok(()),
                Some(used) if used.block == name.home => return Err(Reason::Escapes(used.op)),
                Some(_) => {}
            }
        }
        let mut stretches = Stretches::default();
        for &name in &names {
            self.add_live_range(webs, name, &mut stretches)?;
        }
        names.iter().for_each(|&name| refuse_sharing(webs, name, &stretches, self.body));
        self.propagate(webs, &names, &mut stretches);
        let tally = self.tally(webs, &stretches);
        webs.list[web].made_at = tally.made_at.len();
        self.weigh(webs, web, &tally)
    }

    fn add_live_range(&mut self, webs: &Webs, id: NameId, stretches: &mut Stretches) -> Result<(), Reason> {
        let name = &webs.names[id];
        stretches.insert((id, name.home), Stretch::default());
        let mut start = 0;
        for uses in name.uses.chunk_by(|first, second| first.block == second.block) {
            let mut pending = vec![uses[0].block];
            while let Some(block) = pending.pop() {
                self.budget = self.budget.checked_sub(1).ok_or(Reason::Budget)?;
                stretches.entry((id, block)).or_insert_with(|| {
                    pending.extend(self.cfg.predecessors(block));
                    Stretch::default()
                });
            }
            stretches.entry((id, uses[0].block)).or_default().uses = start..start + uses.len();
            start += uses.len();
        }
        Ok(())
    }

    fn propagate(&self, webs: &Webs, names: &[NameId], stretches: &mut Stretches) {
        let mut pending: Vec<(NameId, BlockId, State)> = Vec::new();
        for &id in names {
            let name = &webs.names[id];
            let is_param = matches!(self.body.values[name.value].def, Def::Param(_));
            pending.push((id, name.home, if is_param { name.others } else { VIRTUAL }));
        }
        while let Some((id, block, incoming)) = pending.pop() {
            let Some(stretch) = stretches.get_mut(&(id, block)).filter(|known| incoming & !known.state != 0) else {
                continue;
            };
            stretch.state |= incoming;
            let name = &webs.names[id];
            let uses = &name.uses[stretch.uses.clone()];
            let escapes = uses.iter().any(|used| used.kind == UseKind::Escape);
            let state = if escapes { after_escape(stretch.state) } else { stretch.state };
            for used in uses {
                if let UseKind::Move(_, target) = used.kind {
                    pending.push((target, webs.names[target].home, state));
                }
            }
            let successors = self.body.successors(block).iter().filter(|to| to.block != name.home);
            pending.extend(successors.map(|to| (id, to.block, state)));
        }
    }

    /// Also records the state at each use.
    fn tally(&mut self, webs: &mut Webs, stretches: &Stretches) -> Tally {
        let (body, cfg) = (self.body, self.cfg);
        let (loops, cold) =
            self.shape.get_or_insert_with(|| (Loops::new(cfg, &Dominators::new(cfg)), cold_blocks(body, cfg)));
        let mut tally = Tally::default();
        for (&(id, block), stretch) in stretches {
            let name = &webs.names[id];
            let (mut state, uses) = (stretch.state, &name.uses[stretch.uses.clone()]);
            for (uses, escapes) in by_op(uses) {
                webs.states.insert((uses[0].op, id), (state, escapes));
                let accesses = !escapes && uses.iter().any(|used| matches!(used.kind, UseKind::Read | UseKind::Write));
                if is_mixed(state) && (accesses || escapes) && !cold[block] {
                    tally.tests_at = tally.tests_at.max(Some(loops.depth(block)));
                }
                tally.mixed_accesses += usize::from(is_mixed(state) && accesses);
                if escapes {
                    tally.made_at.extend((state & VIRTUAL != 0).then_some(uses[0].op));
                    state = after_escape(state);
                }
            }
            if state & VIRTUAL == 0 || cold[block] {
                continue;
            }
            let successors = body.successors(block);
            let dies = |&(edge, to): &(usize, &asx_ir::Successor)| {
                let lives = to.block != name.home && stretches.contains_key(&(id, to.block));
                !lives && !cold[to.block] && !moves(uses).any(|moved| moved == edge)
            };
            let ends = successors.iter().enumerate().filter(dies).map(|(_, to)| to.block);
            for end in ends.chain(successors.is_empty().then_some(block)) {
                // A name that dies inside its block does so as often as the block runs.
                let is_local = moves(uses).next().is_none()
                    && successors.iter().all(|to| to.block == name.home || !stretches.contains_key(&(id, to.block)));
                let depth = if is_local { loops.depth(block) } else { loops.depth(block).min(loops.depth(end)) };
                tally.saves_at = tally.saves_at.max(Some(depth));
            }
        }
        tally.made_at.sort_unstable();
        tally
    }

    fn weigh(&self, webs: &Webs, web: usize, tally: &Tally) -> Result<(), Reason> {
        let web = &webs.list[web];
        if tally.made_at.is_empty() && tally.mixed_accesses == 0 {
            return Ok(());
        }
        let first = tally.made_at.first().copied();
        let depth = |name: &NameId| {
            let name = &webs.names[*name];
            let is_allocation = matches!(self.body.values[name.value].def, Def::Result(_));
            self.shape.as_ref().filter(|_| is_allocation).map(|(loops, _)| loops.depth(name.home))
        };
        let allocates_at = web.names.iter().filter_map(depth).max();
        if tally.saves_at < allocates_at {
            return Err(first.map_or(Reason::Merged, Reason::Escapes));
        }
        let shape = self.module.classes[web.class].shape;
        let is_array = matches!(shape, Shape::Array(_) | Shape::TypedArray(_) | Shape::StaticArray(_));
        let count = web.allocations.len();
        let (most_made, most_mixed) = match () {
            // An array's buffer must not be made between the stores that hand it to the array.
            _ if shape == Shape::Buffer => (0, 0),
            _ if self.for_size => (count, 0),
            // Selects would hide an array's length and data from the passes for loops.
            _ if is_array || web.size > MOST_MIXED_BYTES => (count + 3, 0),
            _ => (count + 3, 24 * count),
        };
        if tally.made_at.len() > most_made || tally.mixed_accesses > most_mixed || tally.tests_at > allocates_at {
            return Err(first.map_or(Reason::Merged, Reason::Costly));
        }
        Ok(())
    }
}

/// The edges along which the name is passed on.
fn moves(uses: &[Use]) -> impl Iterator<Item = usize> {
    uses.iter().rev().map_while(|used| match used.kind {
        UseKind::Move(edge, _) => Some(edge),
        _ => None,
    })
}

/// Passing a name on while it stays live, or twice along one edge, would give its object two names.
fn refuse_sharing(webs: &mut Webs, id: NameId, stretches: &Stretches, body: &Body) {
    let name = &mut webs.names[id];
    let mut shared = Vec::new();
    for (position, used) in name.uses.iter().enumerate() {
        let UseKind::Move(edge, _) = used.kind else { continue };
        let to = body.ops[used.op].successors[edge].block;
        let again = name
            .uses
            .get(position + 1)
            .is_some_and(|next| next.op == used.op && matches!(next.kind, UseKind::Move(other, _) if other == edge));
        if again || (to != name.home && stretches.contains_key(&(id, to))) {
            shared.push(position);
        }
    }
    for position in shared {
        if let UseKind::Move(_, target) = std::mem::replace(&mut webs.names[id].uses[position].kind, UseKind::Escape) {
            webs.names[target].others |= REAL | NULL;
        }
    }
}
