//! `vectorize`: runs most rounds of a counted loop several at a time, with WebAssembly's SIMD instructions.
//!
//! ```text
//!                                         if (the arrays do not overlap awkwardly)
//! for (i = 0; i < n; i++)                   for (; i + 4 <= n; i += 4) best[i..i+4] = max(best[i..i+4], a[i..i+4]);
//!   if (a[i] > best[i]) best[i] = a[i];  →  for (; i < n; i++) if (a[i] > best[i]) best[i] = a[i];
//! ```
//!
//! LLVM vectorizes too, and gets the loops that are left. This pass knows more: ranges, so that sums of bytes take
//! 16-bit lanes; and that no other thread looks on and all memory is writable, so that a store may be made whether or
//! not its condition holds, or cover a whole pixel for the sake of one channel.
//!
//! The loop itself stays, for the last rounds and for when a test fails. Floats are never reassociated.

mod counting;
mod flatten;
mod graph;
mod guard;
mod lanes;
mod reduction;
mod streams;
mod wide_loop;

use super::canonicalize;
use super::preheaders::{self, Prepared};
use crate::analysis::conditions::Conditions;
use crate::analysis::{Cfg, Flow, Layouts, LoopId, Ranges};
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic, edit, require};
use asx_ir::{Arch, BlockId, Body, Builder, Feature, Module, OpKind, Successor};
use counting::Counted;
use flatten::Kernel;

pub const PASS: Pass = Pass::function(
    "vectorize",
    "Runs several rounds of a loop at once, in the narrowest lanes that ranges allow.",
    run,
)
.requires(&[require::<Layouts>])
.options(&[PassOption { name: "copies", default: 4, doc: "The most vectors of a small loop in one round." }])
.statistics(&[Statistic { name: "loops", doc: "Loops vectorized." }]);

const MOST_BLOCKS: usize = 16;
const MOST_OPS: usize = 400;
/// A loop with a constant count up to this is better written out.
const FEW_ROUNDS: i64 = 16;
/// Copies of the vector code are made while one round stands for no more scalar rounds, and no more scalar ops.
const WIDEST_ROUND: usize = 16;
const LARGEST_COPIED: usize = 64;

/// A loop that can be vectorized, if its ops have vector forms.
struct Candidate {
    header: BlockId,
    preheader: BlockId,
    counted: Counted,
    kernel: Kernel,
    /// The ops of one scalar round.
    size: usize,
}

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let target = &module.target;
    if cx.settings.shrink_level > 0 || !target.features.has(Feature::Simd) || target.shared_memory {
        return false;
    }
    let Some(Prepared { flow, changed }) = preheaders::prepare(body, module) else { return false };
    let shaped = flow.loops.ids().filter_map(|id| Some((id, size_if_plain(body, &flow, id)?)));
    let counted: Vec<_> = shaped.filter_map(|(id, size)| Some((id, size, Counted::new(body, &flow, id)?))).collect();
    if counted.is_empty() {
        return changed;
    }
    let conditions = Conditions::new(body, &flow.cfg, &flow.dominators);
    let layouts = cx.get::<Layouts>();
    let ranges = Ranges::new(body, &flow.cfg, &conditions, &layouts);
    let candidate = |(id, size, counted): (LoopId, usize, Counted)| {
        let (header, preheader) = (flow.loops[id].header, preheaders::preheader(body, &flow, id));
        let position = conditions.start(body.successors(header)[1 - counted.exit].block);
        let kernel = flatten::flatten(body, target.arch, &flow, id, &counted, &|value| ranges.at(value, position))?;
        counted.constant_rounds().is_none_or(|rounds| rounds > FEW_ROUNDS).then_some(Candidate {
            header,
            preheader,
            counted,
            kernel,
            size,
        })
    };
    let candidates: Vec<Candidate> = counted.into_iter().filter_map(candidate).collect();
    let mut count = 0;
    for candidate in &candidates {
        let narrowest = candidate.kernel.streams.narrowest();
        // A loop over 64-bit elements may still compute in 32 bits.
        let mut choices = [narrowest, 32].into_iter().take(if narrowest == 64 { 2 } else { 1 });
        let copies = cx.option("copies") as usize;
        if let Some(bits) = choices.find(|&bits| vectorize(body, target.arch, candidate, bits, copies).is_some()) {
            count += 1;
            let location = edit::terminator_mut(body, candidate.header).location;
            cx.remark(Topic::Loop, Outcome::Optimized, location, || format!("loop vectorized: {} lanes", 128 / bits));
        }
    }
    // An attempt that failed has left blocks that nothing reaches.
    edit::remove_unreachable(body, &Cfg::new(body));
    if count > 0 {
        cx.nested(&canonicalize::PASS, body, module);
    }
    cx.count("loops", count);
    changed || count > 0
}

/// The number of its ops, if the loop is small, has no loop inside, and is worth the while.
fn size_if_plain(body: &Body, flow: &Flow, id: LoopId) -> Option<usize> {
    let blocks = flow.loops.blocks(id);
    if flow.height(id) > 0 || blocks.len() > MOST_BLOCKS {
        return None;
    }
    let ops = blocks.iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op].kind);
    let size = ops.filter(|kind| !matches!(kind, OpKind::Const(_) | OpKind::Range { .. } | OpKind::Jump)).count();
    let is_rare = flow.loops.ancestors(id).take(8).any(|id| flow.is_rarely_entered(body, id));
    (size <= MOST_OPS && !is_rare).then_some(size)
}

/// Puts vector loops in front of the scalar one. `bits` is the width of the narrowest lanes.
fn vectorize(body: &mut Body, arch: Arch, candidate: &Candidate, bits: u32, most_copies: usize) -> Option<()> {
    let Candidate { header, preheader, counted, kernel, size } = candidate;
    let lanes = 128 / bits as usize;
    let hazards = guard::hazards(&kernel.streams, lanes)?;
    let location = edit::terminator_mut(body, *header).location;
    let scalar = body.successors(*preheader)[0].clone();
    let [entry, tests, first] = [(); 3].map(|()| body.add_block(Body::ROOT));
    let mut builder = Builder::new(body, entry, location);
    let rounds = counted.build_rounds(&mut builder, arch);
    let least = builder.int(arch.address_type(), lanes as i64);
    let is_long = builder.compare(asx_ir::Compare::GeU, rounds, least);
    builder.branch(is_long, Successor::new(tests, &[]), scalar.clone());
    builder.block = tests;
    let starts = kernel.streams.build_starts(&mut builder, arch);
    let is_safe = guard::build(&mut builder, &kernel.streams, &hazards, &starts, rounds);
    builder.terminate(OpKind::Branch(Some(true)), &[is_safe], vec![Successor::new(first, &[]), scalar.clone()]);
    builder.block = first;
    let plan = wide_loop::Plan { kernel, counted, starts: &starts, rounds, bits };
    let mut progress = wide_loop::Progress {
        done: builder.int(arch.address_type(), 0),
        totals: kernel.reductions.iter().map(|reduction| scalar.args[reduction.position]).collect(),
    };
    let copies = most_copies.min(WIDEST_ROUND / lanes).min(LARGEST_COPIED / size);
    if copies > 1 {
        wide_loop::build(&mut builder, &plan, 1 << copies.ilog2(), &mut progress)?;
    }
    let cost = wide_loop::build(&mut builder, &plan, 1, &mut progress)?;
    if 3 * cost > 2 * size * lanes {
        return None;
    }
    let mut args = scalar.args.to_vec();
    for counter in &counted.counters {
        args[counter.position] = counter.build_after(&mut builder, progress.done);
    }
    kernel.reductions.iter().zip(progress.totals).for_each(|(reduction, total)| args[reduction.position] = total);
    builder.jump(*header, &args);
    edit::terminator_mut(body, *preheader).successors[0] = Successor::new(entry, &[]);
    // Few rounds are left for it, which also tells LLVM to leave it alone.
    edit::terminator_mut(body, *header).kind = OpKind::Branch(Some(counted.exit == 0));
    Some(())
}
