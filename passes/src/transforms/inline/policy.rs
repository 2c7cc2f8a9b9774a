//! Which calls are worth inlining.

use crate::analysis::cold::cold_blocks;
use crate::analysis::{Cfg, Dominators, Loops};
use crate::transforms::canonicalize::is_constant;
use crate::transforms::global_dce::entry_points;
use crate::{Context, Outcome, Topic, edit};
use asx_ir::{BlockId, Body, Def, FuncId, Module, Op, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;

pub struct Limits {
    pub size: usize,
    pub loop_size: usize,
    pub object_size: usize,
    pub sole_size: usize,
    pub caller_size: usize,
    /// Inline only what is likely to make the module smaller.
    pub for_size: bool,
}

/// A callee of this size takes about as much room as its call.
const CALL_SIZE: usize = 3;
/// Even a huge caller takes callees of this size.
const TINY_SIZE: usize = 12;
/// `@inline` is obeyed up to this size, which keeps nested uses from growing without bound.
const FORCED_SIZE: usize = 2000;

/// Most of a program with more ops than this runs rarely. Outside loops, its callees must be [`SPARING`] times smaller.
const LARGE_PROGRAM: usize = 50_000;
const SPARING: usize = 3;

#[derive(Clone, Copy, Default)]
struct Profile {
    size: usize,
    has_loop: bool,
    /// A result may be an object that the function has just made.
    makes_object: bool,
    calls_itself: bool,
}

pub struct Policy {
    limits: Limits,
    is_large: bool,
    profiles: SecondaryMap<FuncId, Option<Profile>>,
    /// The calls of each function, with one more if anything else refers to it.
    uses: SecondaryMap<FuncId, usize>,
    is_runtime: SecondaryMap<FuncId, bool>,
}

/// What surrounds a call.
struct Site {
    op: OpId,
    callee: FuncId,
    depth: u32,
    is_cold: bool,
}

fn weight(op: &Op) -> usize {
    match op.kind {
        _ if is_constant(&op.kind) => 0,
        OpKind::Jump | OpKind::Return | OpKind::Trap | OpKind::Range { .. } | OpKind::KeepAlive => 0,
        OpKind::RefToAddress | OpKind::AddressToRef => 0,
        OpKind::Call(_) | OpKind::CallValue | OpKind::CallIndirect => 1 + op.operands.len() / 2,
        OpKind::Alloc(_) | OpKind::AllocDynamic => 4,
        OpKind::Switch(_) => op.successors.len(),
        _ => 1,
    }
}

fn size(body: &Body) -> usize {
    edit::ops(body).map(weight).sum()
}

fn is_new_object(body: &Body, value: Value) -> bool {
    body.defining_op(value).is_some_and(|op| matches!(op.kind, OpKind::Alloc(_)))
}

fn profile(body: &Body, function: FuncId) -> Profile {
    let mut profile = Profile { size: size(body), ..Profile::default() };
    let mut seen = SecondaryMap::<BlockId, bool>::with_capacity(body.blocks.len());
    for &block in body.layout() {
        seen[block] = true;
        profile.has_loop |= body.successors(block).iter().any(|successor| seen[successor.block]);
    }
    let allocates = edit::ops(body).any(|op| matches!(op.kind, OpKind::Alloc(_)));
    let may_be_new = |&value: &Value| match body.values[value].def {
        Def::Param(block) => allocates && block != body.entry() && body.ty(value).is_ref(),
        _ => is_new_object(body, value),
    };
    for op in edit::ops(body) {
        profile.makes_object |= op.kind == OpKind::Return && op.operands.iter().any(may_be_new);
        profile.calls_itself |= op.kind == OpKind::Call(function);
    }
    profile
}

impl Policy {
    pub fn new(module: &Module, limits: Limits) -> Policy {
        let mut uses = SecondaryMap::<FuncId, usize>::with_capacity(module.functions.len());
        let ops = module.functions.values().flat_map(|function| edit::ops(&function.body));
        let in_table = module.table.values().filter_map(|entry| entry.function);
        ops.filter_map(|op| op.kind.function()).chain(in_table).chain(entry_points(module)).for_each(|f| uses[f] += 1);
        let mut is_runtime = SecondaryMap::new();
        module.runtime.values().for_each(|&function| is_runtime[function] = true);
        let is_large = module.functions.values().map(|function| size(&function.body)).sum::<usize>() > LARGE_PROGRAM;
        Policy { limits, is_large, profiles: SecondaryMap::new(), uses, is_runtime }
    }

    /// The function has its last shape.
    pub fn finish(&mut self, module: &Module, function: FuncId) {
        self.profiles[function] = Some(profile(&module.functions[function].body, function));
    }

    /// The calls in `caller` to inline, deepest in loops first while the caller has room.
    pub fn choose(&mut self, module: &Module, caller: FuncId, round: usize, cx: &mut Context) -> Vec<(OpId, FuncId)> {
        let body = &module.functions[caller].body;
        let mut sites = self.sites(module, body);
        sites.sort_by_key(|site| std::cmp::Reverse(site.depth));
        let mut caller_size = size(body);
        let room = self.limits.caller_size.max(caller_size + caller_size / 2);
        let mut makers = SecondaryMap::<OpId, bool>::new();
        sites.iter().for_each(|site| makers[site.op] = self.profiles[site.callee].is_some_and(|p| p.makes_object));
        let mut chosen = Vec::new();
        for site in sites {
            // A callee that is not finished lies on a cycle with the caller.
            let known = self.profiles[site.callee];
            let Some(profile) = known.or_else(|| self.unfinished(module, site.callee, round)) else { continue };
            let call = &body.ops[site.op];
            let is_new = |&arg: &Value| {
                is_new_object(body, arg) || matches!(body.values[arg].def, Def::Result(op) if makers[op])
            };
            let limit = self.limit(module, &site, &profile, call, call.operands.iter().any(is_new));
            let limit = if known.is_none() { limit.min(self.limits.size) } else { limit };
            let reason = if profile.size > limit {
                "it is too large for this call"
            } else if profile.size > TINY_SIZE && caller_size + profile.size > room {
                "the caller has grown too large"
            } else {
                caller_size += profile.size;
                self.note_inlining(module, site.callee);
                chosen.push((site.op, site.callee));
                continue;
            };
            cx.remark(Topic::Inlining, Outcome::Kept, call.location, || {
                format!("{} not inlined: {reason} ({} ops)", module.functions[site.callee].name, profile.size)
            });
        }
        chosen
    }

    fn unfinished(&self, module: &Module, callee: FuncId, round: usize) -> Option<Profile> {
        let body = &module.functions[callee].body;
        (round == 0 && !self.limits.for_size && body.ops.len() <= 8 * self.limits.size)
            .then(|| Profile { calls_itself: true, ..profile(body, callee) })
    }

    fn sites(&self, module: &Module, body: &Body) -> Vec<Site> {
        let callee = |op: &Op| match op.kind {
            OpKind::Call(callee) => {
                let function = &module.functions[callee];
                let is_barred =
                    function.attributes.no_inline || function.attributes.collects || self.is_runtime[callee];
                (!is_barred && !function.body.is_empty()).then_some(callee)
            }
            _ => None,
        };
        if !edit::ops(body).any(|op| callee(op).is_some()) {
            return Vec::new();
        }
        let cfg = Cfg::new(body);
        let loops = Loops::new(&cfg, &Dominators::new(&cfg));
        let cold = cold_blocks(body, &cfg);
        let mut sites = Vec::new();
        for &block in cfg.reverse_postorder() {
            let (depth, is_cold) = (loops.depth(block), cold[block]);
            let site = |&op: &OpId| Some(Site { op, callee: callee(&body.ops[op])?, depth, is_cold });
            sites.extend(body.blocks[block].ops.iter().filter_map(site));
        }
        sites
    }

    /// The largest size at which the callee is inlined here.
    fn limit(&self, module: &Module, site: &Site, profile: &Profile, call: &Op, takes_object: bool) -> usize {
        let (limits, attributes) = (&self.limits, module.functions[site.callee].attributes);
        let free = CALL_SIZE + call.operands.len() / 2;
        let is_sole = self.uses[site.callee] == 1 && !profile.calls_itself;
        if limits.for_size {
            return if is_sole { limits.sole_size } else { free };
        }
        if attributes.inline && !profile.calls_itself {
            return FORCED_SIZE;
        }
        if site.is_cold || attributes.cold {
            return free;
        }
        let mut limit = if site.depth > 0 && !profile.has_loop { limits.loop_size } else { limits.size };
        if profile.makes_object || takes_object {
            limit = limit.max(if profile.has_loop { limits.object_size / 2 } else { limits.object_size });
        }
        if self.is_large && site.depth == 0 {
            limit /= SPARING;
        }
        if is_sole { limit.max(limits.sole_size) } else { limit.max(free) }
    }

    /// The copy brings the callee's own calls along, unless it replaces the callee.
    fn note_inlining(&mut self, module: &Module, callee: FuncId) {
        self.uses[callee] = self.uses[callee].saturating_sub(1);
        if self.uses[callee] > 0 {
            edit::ops(&module.functions[callee].body)
                .filter_map(|op| op.kind.function())
                .for_each(|f| self.uses[f] += 1);
        }
    }
}
