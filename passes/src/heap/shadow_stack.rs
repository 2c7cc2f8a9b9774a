//! The code that moves the shadow stack's pointer, and the small functions that share it.

use super::{memory, offset};
use crate::lowerings::aborts;
use asx_ir::{
    Access, Arch, Attributes, BinaryOp, Body, Builder, Compare, Const, FuncId, Function, Global, GlobalId, Initial,
    Location, Module, Op, OpKind, Place, Signature, Successor, Symbol, Type, Value, Values,
};
use rustc_hash::FxHashMap;

const OUTLINED: Attributes = Attributes { inline: false, no_inline: true, cold: false, collects: false, library: true };

/// A call as far as a function that repeats it must know.
#[derive(PartialEq, Eq, Hash)]
struct Pushing {
    call: OpKind,
    signature: Signature,
    references: usize,
}

pub struct ShadowStack {
    pub pointer: GlobalId,
    arch: Arch,
    overflow: Option<FuncId>,
    open: Option<FuncId>,
    pushers: FxHashMap<Pushing, FuncId>,
}

impl ShadowStack {
    pub fn new(pointer: GlobalId, arch: Arch) -> ShadowStack {
        ShadowStack { pointer, arch, overflow: None, open: None, pushers: FxHashMap::default() }
    }

    /// Whether any code makes a frame.
    pub fn is_used(&self) -> bool {
        self.overflow.is_some()
    }

    fn bytes(&self, slots: usize) -> i64 {
        slots as i64 * i64::from(self.arch.pointer_size())
    }

    /// Makes a frame and gives its address. If `inline`, the builder moves on to a new block.
    pub fn open_frame(&mut self, builder: &mut Builder, module: &mut Module, slots: usize, inline: bool) -> Value {
        let address = self.arch.address_type();
        let bytes = builder.int(address, self.bytes(slots));
        if inline {
            return self.reserve(builder, module, bytes);
        }
        let open = self.open.unwrap_or_else(|| {
            let signature = Signature { params: vec![address], results: vec![address] };
            define(module, "~stack/open".into(), signature, OUTLINED, |builder, module, params| {
                Values::from_slice(&[self.reserve(builder, module, params[0])])
            })
        });
        self.open = Some(open);
        builder.value(OpKind::Call(open), &[bytes], address)
    }

    pub fn close_frame(&self, builder: &mut Builder, frame: Value, slots: usize) {
        let above = offset(builder, frame, self.bytes(slots));
        builder.effect(OpKind::GlobalSet(self.pointer), &[above]);
    }

    pub fn store(&self, builder: &mut Builder, frame: Value, slot: usize, reference: Value) {
        builder.effect(OpKind::Store(memory(Access::Ref, Place::Raw, self.bytes(slot) as u64)), &[frame, reference]);
    }

    /// The test comes before the pointer moves, so an overflow writes nothing.
    fn reserve(&mut self, builder: &mut Builder, module: &mut Module, bytes: Value) -> Value {
        let address = self.arch.address_type();
        let top = builder.value(OpKind::GlobalGet(self.pointer), &[], address);
        let bottom = builder.value(OpKind::Symbol(Symbol::DataEnd), &[], address);
        let lowest = builder.binary(BinaryOp::Add, bottom, bytes);
        let fits = builder.compare(Compare::GeU, top, lowest);
        let [room, full] = std::array::from_fn(|_| Successor::new(builder.body.add_block(Body::ROOT), &[]));
        let blocks = (room.block, full.block);
        builder.terminate(OpKind::Branch(Some(true)), &[fits], vec![room, full]);
        builder.block = blocks.1;
        let overflow = *self.overflow.get_or_insert_with(|| define_overflow(module));
        builder.effect(OpKind::Call(overflow), &[]);
        builder.terminate(OpKind::Trap, &[], vec![]);
        builder.block = blocks.0;
        let frame = builder.binary(BinaryOp::Sub, top, bytes);
        builder.effect(OpKind::GlobalSet(self.pointer), &[frame]);
        frame
    }

    /// A function that takes the operands of `call` and some references, and makes the call with those in a frame.
    pub fn pusher(&mut self, module: &mut Module, body: &Body, call: &Op, references: usize) -> FuncId {
        let types = |values: &[Value]| values.iter().map(|&value| body.ty(value)).collect();
        let signature = Signature { params: types(&call.operands), results: types(&call.results) };
        let key = Pushing { call: call.kind.clone(), signature: signature.clone(), references };
        if let Some(&known) = self.pushers.get(&key) {
            return known;
        }
        let callee = call.kind.function().map(|callee| &module.functions[callee]);
        let attributes = Attributes { cold: callee.is_some_and(|callee| callee.attributes.cold), ..OUTLINED };
        let callee =
            callee.map_or_else(|| format!("~stack/indirect{}", self.pushers.len()), |callee| callee.name.clone());
        let params = signature.params.iter().copied().chain(std::iter::repeat_n(Type::Ref, references)).collect();
        let extended = Signature { params, results: signature.results.clone() };
        let name = format!("{callee}~keeping{references}");
        let pusher = define(module, name, extended, attributes, |builder, module, params| {
            let (arguments, kept) = params.split_at(signature.params.len());
            let frame = self.open_frame(builder, module, references, false);
            kept.iter().enumerate().for_each(|(slot, &reference)| self.store(builder, frame, slot, reference));
            let op = builder.op(call.kind.clone(), arguments, &signature.results);
            self.close_frame(builder, frame, references);
            builder.body.ops[op].results.clone()
        });
        self.pushers.insert(key, pusher);
        pusher
    }

    /// A global for where the frames of the host's latest call begin.
    pub fn add_base(&self, module: &mut Module) -> GlobalId {
        let (ty, initial) = (self.arch.address_type(), Initial::Symbol(Symbol::HeapBase));
        module.globals.push(Global { name: "~stack/base".into(), ty, mutable: true, initial, import: None })
    }
}

/// Adds a function, whose body `emit` writes up to the results that it returns.
pub fn define(
    module: &mut Module,
    name: String,
    signature: Signature,
    attributes: Attributes,
    emit: impl FnOnce(&mut Builder, &mut Module, &[Value]) -> Values,
) -> FuncId {
    let mut function = Function { attributes, ..Function::new(name, signature, Location::NONE) };
    let entry = function.body.add_block(Body::ROOT);
    let params: Vec<Value> = function.signature.params.iter().map(|&ty| function.body.add_param(entry, ty)).collect();
    let mut builder = Builder::new(&mut function.body, entry, Location::NONE);
    let results = emit(&mut builder, module, &params);
    if builder.body.terminator(builder.block).is_none() {
        builder.terminate(OpKind::Return, &results, vec![]);
    }
    module.functions.push(function)
}

fn define_overflow(module: &mut Module) -> FuncId {
    let attributes = Attributes { cold: true, ..OUTLINED };
    define(module, "~stack/overflow".into(), Signature::default(), attributes, |builder, module, _| {
        if module.runtime.contains_key("abort") {
            let message = aborts::string(builder, module, "stack overflow");
            let (file, zero) = (builder.constant(Const::NULL), builder.int(Type::I32, 0));
            aborts::abort(builder, module, [message, file, zero, zero]);
        }
        Values::new()
    })
}
