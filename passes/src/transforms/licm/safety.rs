//! When an op may run where the program would not have run it.
//!
//! A reference is always null or points at an object, but not always at one of the class that a later access expects:
//! the test that narrows it may lie in between. A number read from the wrong object does no harm, since the program
//! will not use it. A reference read from there would mislead the collector, and whatever is loaded through it.

use crate::analysis::Layouts;
use crate::analysis::effects::{self, Effects, Summary};
use crate::analysis::layouts::Extent;
use asx_ir::{Body, ClassId, Const, Effect, Memory, Module, Op, OpKind, Place, Shape, SourceType, Type, Value};

/// The runtime keeps this many bytes readable after the start of every object, and a module that has objects has as
/// many at address zero.
const READABLE: u64 = 256;
/// The most class ids that a test compares with.
const MAX_IDS: usize = 4;

/// What must hold for an op to be harmless. It does hold whenever the program runs the op.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    /// The first operand is not null.
    Object,
    /// The first operand is an instance of the class.
    Instance(ClassId),
    /// The first operand is a `StaticArray` of the class, and the element lies inside it.
    InlineElement(ClassId),
    /// The first operand is the `dataStart` of an array or view, and the element lies inside that.
    Element,
}

/// Whether something that has the effects `summary` may change the op's result.
pub fn is_clobbered(effects: &Effects, op: &Op, summary: &Summary) -> bool {
    effects::touched(&op.kind).0.is_some_and(|state| effects.may_write(summary, state))
}

/// Whether running the op a second time, on the same operands and state, does and gives nothing new.
pub fn is_repeatable(effects: &Effects, body: &Body, op: &Op) -> bool {
    match op.kind.effect() {
        Effect::Pure | Effect::Pinned | Effect::Traps | Effect::Reads => true,
        _ => is_free(effects, body, op),
    }
}

/// Whether the op may run wherever its operands are at hand.
pub fn is_free(effects: &Effects, body: &Body, op: &Op) -> bool {
    match op.kind {
        OpKind::GlobalGet(_) => true,
        OpKind::Load(memory) => {
            is_field(body, op, &memory) && memory.offset + 16 <= READABLE && memory.access.ty() != Type::Ref
        }
        OpKind::Binary(_) => !effects::may_trap(body, op),
        OpKind::Call(callee) => {
            let summary = effects.of_function(callee);
            summary.is_removable() && summary.reads.is_empty() && !summary.collects_at_all && are_numbers(body, op)
        }
        _ => op.kind.effect() == Effect::Pure,
    }
}

/// A function may promise ranges of its parameters, so only floats are sure to be what it expects.
fn are_numbers(body: &Body, op: &Op) -> bool {
    op.operands.iter().chain(&op.results).all(|&value| body.ty(value).is_float())
}

fn is_field(body: &Body, load: &Op, memory: &Memory) -> bool {
    memory.in_bounds
        && matches!(memory.place, Place::Field { .. })
        && load.operands.len() == 1
        && body.ty(load.operands[0]) == Type::Ref
}

/// `None` if no cheap test makes the op harmless.
pub fn need(body: &Body, module: &Module, effects: &Effects, layouts: &Layouts, op: &Op) -> Option<Need> {
    if is_free(effects, body, op) {
        return Some(Need::Nothing);
    }
    let is_testable = |class: ClassId| (1..=MAX_IDS).contains(&layouts.runtime_ids(class).len());
    let base = *op.operands.first()?;
    match op.kind {
        OpKind::SizeOf | OpKind::ClassIdOf if exact_class(body, module, base).is_some() => Some(Need::Nothing),
        OpKind::SizeOf | OpKind::ClassIdOf => Some(Need::Object),
        OpKind::Load(memory @ Memory { place: Place::Field { class, .. }, .. }) if is_field(body, op, &memory) => {
            match exact_class(body, module, base) {
                Some(exact) => module.is_subclass(exact, class).then_some(Need::Nothing),
                None => (is_testable(class) || has_declared_class(body, module, base, class))
                    .then_some(Need::Instance(class)),
            }
        }
        OpKind::Load(memory @ Memory { place: Place::Element(_) | Place::View, in_bounds: true, .. }) => {
            let (class, need) = match (memory.place, owner(body, layouts, base)) {
                (_, Some((_, extent))) => (extent.class, Need::Element),
                (Place::Element(class), None) if body.ty(base) == Type::Ref => (class, Need::InlineElement(class)),
                _ => return None,
            };
            let holds_it = match module.classes[class].shape {
                Shape::Array(element) | Shape::StaticArray(element) => match element {
                    SourceType::Object { .. } => true,
                    SourceType::Scalar(_) => memory.access.ty() != Type::Ref,
                    _ => false,
                },
                _ => need == Need::Element && memory.access.ty() != Type::Ref,
            };
            let size = u64::from(memory.access.size(module.target.arch));
            let is_whole_element = memory.offset % size == 0 && memory.offset < 1 << 30;
            (holds_it && is_whole_element && is_testable(class)).then_some(need)
        }
        _ => None,
    }
}

/// The array or view whose `dataStart` the address is.
pub fn owner(body: &Body, layouts: &Layouts, address: Value) -> Option<(Value, Extent)> {
    let op = body.defining_op(address)?;
    let OpKind::Load(memory) = &op.kind else { return None };
    let extent = layouts.extent(memory.place).filter(|_| is_field(body, op, memory))?;
    Some((op.operands[0], extent))
}

/// The class of the object, if it is new or static.
pub fn exact_class(body: &Body, module: &Module, object: Value) -> Option<ClassId> {
    match body.defining_op(object)?.kind {
        OpKind::Alloc(class) => Some(class),
        OpKind::Const(Const::Ref(address)) => module.data.object_at(address).map(|(class, _)| class),
        _ => None,
    }
}

/// Whether the reference comes from a field or an element whose type makes it null or an instance of `class`.
pub fn has_declared_class(body: &Body, module: &Module, object: Value, class: ClassId) -> bool {
    let declared = match body.defining_op(object).map(|op| &op.kind) {
        Some(&OpKind::Load(Memory { place: Place::Field { class, offset }, .. })) => {
            module.classes[class].fields.iter().find(|field| field.offset == offset).map(|field| field.ty)
        }
        Some(&OpKind::Load(Memory { place: Place::Element(class), .. })) => match module.classes[class].shape {
            Shape::Array(element) | Shape::StaticArray(element) => Some(element),
            _ => None,
        },
        _ => None,
    };
    matches!(declared, Some(SourceType::Object { class: declared, .. }) if module.is_subclass(declared, class))
}
