//! Gives each loop a block of its own in front, where code can go that runs once before it.

use crate::analysis::{Flow, LoopId};
use crate::edit;
use asx_ir::{BlockId, Body, Builder, Module, Value};

pub struct Prepared {
    pub flow: Flow,
    pub changed: bool,
}

/// `None` if the function has no loop.
pub fn prepare(body: &mut Body, module: &Module) -> Option<Prepared> {
    let flow = Flow::with_loops(body, module)?;
    let mut changed = flow.cfg.reverse_postorder().len() != body.layout().len();
    edit::remove_unreachable(body, &flow.cfg);
    let lacking: Vec<LoopId> = flow.loops.ids().filter(|&id| flow.preheader(body, id).is_none()).collect();
    if lacking.is_empty() {
        return Some(Prepared { flow, changed });
    }
    for id in lacking {
        add_preheader(body, &flow, id);
        changed = true;
    }
    Some(Prepared { flow: Flow::with_loops(body, module)?, changed })
}

pub fn preheader(body: &Body, flow: &Flow, id: LoopId) -> BlockId {
    flow.preheader(body, id).expect("each loop was given a preheader")
}

fn add_preheader(body: &mut Body, flow: &Flow, id: LoopId) {
    let header = flow.loops[id].header;
    let entries: Vec<BlockId> = flow.entries(id).collect();
    if let [from] = entries[..] {
        let index = body.successors(from).iter().position(|successor| successor.block == header);
        edit::split_edge(body, from, index.expect("a predecessor has an edge to the block"));
        return;
    }
    let block = body.add_block(Body::ROOT);
    let params = body.blocks[header].params.clone();
    let args: Vec<Value> = params.iter().map(|&param| body.add_param(block, body.ty(param))).collect();
    let location = edit::terminator_mut(body, header).location;
    Builder::new(body, block, location).jump(header, &args);
    for from in entries {
        let edges = edit::terminator_mut(body, from).successors.iter_mut();
        edges.filter(|successor| successor.block == header).for_each(|successor| successor.block = block);
    }
}
