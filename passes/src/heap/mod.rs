//! The managed heap: removing allocations, and the three lowerings that end `mir`.
//!
//! `lower-alloc` turns allocations into code and calls, `rooting` shows the collector what is live across the calls,
//! and `lower-heap` lays out memory.

pub mod escape;
pub mod lenders;
pub mod lower_alloc;
pub mod lower_heap;
mod owners;
mod reachable;
mod root_plan;
pub mod rooting;
mod shadow_stack;
mod tracers;
mod visitors;

pub use tracers::Tracers;

use asx_ir::{Access, BinaryOp, Builder, Memory, OpKind, Place, Type, Value};

/// The names in [`asx_ir::Module::runtime`].
const ALLOCATE: &str = "__rt_allocate";
const CUSTOM_RUNTIME: &str = "__rt_unzeroed";
const FINALIZE: &str = "__finalize";
const VISIT: &str = "__visit";
const VISIT_GLOBALS: &str = "__visit_globals";
const VISIT_MEMBERS: &str = "__visit_members";

fn memory(access: Access, place: Place, offset: u64) -> Memory {
    Memory { access, place, offset, in_bounds: true }
}

/// `value + amount`, in the type of `value`.
fn offset(builder: &mut Builder, value: Value, amount: i64) -> Value {
    let amount = builder.int(builder.body.ty(value), amount);
    builder.binary(BinaryOp::Add, value, amount)
}

/// The class id (at `-8`) or the size (at `-4`) of the object at `address`.
fn load_header(builder: &mut Builder, address: Value, at: i64) -> Value {
    let word = offset(builder, address, at);
    builder.value(OpKind::Load(memory(Access::I32, Place::Header, 0)), &[word], Type::I32)
}
