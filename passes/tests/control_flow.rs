//! Dominators, loops and liveness on random graphs, against their definitions.

use asx_ir::{BlockId, Body, Builder, Location, OpKind, Successor, Type, Value};
use asx_passes::analysis::{Cfg, Dominators, Liveness, Loops};
use std::collections::BTreeSet;

/// Blocks with one to three successors, of which none is the entry. Some cycles have several entries.
fn random_body(seed: u64) -> Body {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut body = Body::default();
    let blocks: Vec<BlockId> = (0..random.usize(2..14)).map(|_| body.add_block(Body::ROOT)).collect();
    for &block in &blocks {
        let successors: Vec<_> =
            (0..random.usize(1..4)).map(|_| Successor::new(blocks[random.usize(1..blocks.len())], &[])).collect();
        let mut builder = Builder::new(&mut body, block, Location::NONE);
        let tested = builder.int(Type::I32, 0);
        builder.terminate(OpKind::Switch((1..successors.len() as i64).collect()), &[tested], successors);
    }
    body
}

/// The blocks on the paths from `starts` that stay clear of `avoided`.
fn reach(body: &Body, starts: &[BlockId], avoided: Option<BlockId>) -> BTreeSet<BlockId> {
    let (mut reached, mut pending) = (BTreeSet::new(), starts.to_vec());
    while let Some(block) = pending.pop() {
        if Some(block) != avoided && reached.insert(block) {
            pending.extend(body.successors(block).iter().map(|successor| successor.block));
        }
    }
    reached
}

#[test]
fn a_dominator_lies_on_every_path() {
    for body in (0..300).map(random_body) {
        let (dominators, all) = (Dominators::new(&Cfg::new(&body)), reach(&body, &[body.entry()], None));
        for &first in body.layout() {
            let around = reach(&body, &[body.entry()], Some(first));
            for &second in body.layout() {
                assert_eq!(dominators.dominates(first, second), all.contains(&second) && !around.contains(&second));
            }
        }
    }
}

#[test]
fn a_loop_holds_what_reaches_a_latch_without_the_header() {
    for body in (0..300).map(random_body) {
        let cfg = Cfg::new(&body);
        let dominators = Dominators::new(&cfg);
        let loops = Loops::new(&cfg, &dominators);
        for &header in cfg.reverse_postorder() {
            let latches: Vec<_> =
                cfg.predecessors(header).iter().filter(|&&from| dominators.dominates(header, from)).collect();
            assert_eq!(loops.headed_by(header).is_some(), !latches.is_empty());
            let Some(id) = loops.headed_by(header) else { continue };
            let is_inside = |&block: &BlockId| {
                block == header || latches.iter().any(|latch| reach(&body, &[block], Some(header)).contains(latch))
            };
            let expected: BTreeSet<BlockId> = cfg.reverse_postorder().iter().copied().filter(is_inside).collect();
            assert_eq!(loops.blocks(id).iter().copied().collect::<BTreeSet<_>>(), expected);
            assert_eq!(loops.blocks(id)[0], header);
            assert_eq!(loops[id].depth as usize, loops.ids().filter(|&outer| loops.contains(outer, header)).count());
        }
    }
}

#[test]
fn a_value_is_live_where_a_use_can_be_reached_before_its_definition() {
    for (seed, mut body) in (0..300).map(|seed| (seed, random_body(seed))) {
        let cfg = Cfg::new(&body);
        let (dominators, order) = (Dominators::new(&cfg), cfg.reverse_postorder());
        let user = order[seed as usize % order.len()];
        let Some(home) = dominators.parent(user) else { continue };
        let value: Value = body.ops[body.blocks[home].ops[0]].results[0];
        asx_passes::edit::terminator_mut(&mut body, user).operands[0] = value;
        let liveness = Liveness::new(&body, &cfg, |_| true);
        for &block in order {
            assert_eq!(liveness.live_in(block).contains(&value), reach(&body, &[block], Some(home)).contains(&user));
        }
    }
}
