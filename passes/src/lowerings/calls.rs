//! `lower-calls`: checks and function values become branches, calls and static objects.
//!
//! ```text
//! mir.check index %ok            mir.branch %ok, ^next, ^fail
//! mir.call_value %f, %x        ^fail: mir.call @index_in_main.ts(line, column); mir.trap
//!                              ^next: mir.call_indirect (mir.load %f), %x
//! ```

use super::hir::DISPATCHER_SUFFIX;
use super::{aborts, add_function};
use crate::{Context, Outcome, Pass, Statistic, Topic, edit};
use asx_ir::{
    Access, BlockId, Body, Builder, Const, Fault, FileId, FuncId, Location, Memory, Module, Op, OpId, OpKind, Place,
    SegmentKind, Shape, Signature, Slot, Successor, Type, Value,
};
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

pub const PASS: Pass = Pass::module(
    "lower-calls",
    "Turns each remaining check into a branch to `abort`, each function value into a static object, and each call of \
     a function value into a call through the table.",
    run,
)
.lowering()
.statistics(&[
    Statistic { name: "checks", doc: "Checks that remain in the program." },
    Statistic { name: "indirect-calls", doc: "Calls of function values that remain." },
]);

/// Each static function value that the data already holds, with its slot.
pub fn static_function_values(module: &Module) -> impl Iterator<Item = (u64, Slot)> {
    module.data.segments().iter().filter_map(|segment| {
        let reference = segment.address + asx_ir::HEADER_SIZE;
        matches!(segment.kind, SegmentKind::Object { class, .. } if module.classes[class].shape == Shape::Function)
            .then(|| Some((reference, static_slot(module, reference)?)))?
    })
}

/// The slot of the static function value at `reference`.
pub fn static_slot(module: &Module, reference: u64) -> Option<Slot> {
    let (class, payload) = module.data.object_at(reference)?;
    let index = u32::from_le_bytes(*payload.first_chunk()?).checked_sub(module.target.table_base)? as usize;
    (module.classes[class].shape == Shape::Function && index < module.table.len()).then(|| Slot::new(index))
}

struct Lowering<'a, 'c> {
    module: &'a mut Module,
    cx: &'a mut Context<'c>,
    /// For each fault and file, a function that aborts at the line and column that it is given.
    failures: FxHashMap<(Fault, Option<FileId>), FuncId>,
    objects: SecondaryMap<Slot, Option<u64>>,
    /// The signatures by which closures are called, without the extra parameter.
    closures: FxHashSet<Signature>,
}

fn run(module: &mut Module, cx: &mut Context) -> bool {
    let mut objects = SecondaryMap::new();
    static_function_values(module).for_each(|(reference, slot)| objects[slot] = Some(reference));
    let mut closures = FxHashSet::default();
    for entry in module.table.values().filter(|entry| matches!(module.classes[entry.class].shape, Shape::Closure(_))) {
        if let Some(function) = entry.function {
            let mut signature = module.functions[function].signature.clone();
            signature.params.pop();
            closures.insert(as_addresses(module, signature));
        }
    }
    let mut lowering = Lowering { module, cx, failures: FxHashMap::default(), objects, closures };
    for function in lowering.module.functions.keys() {
        lowering.cx.enter(lowering.module, function);
        let mut body = std::mem::take(&mut lowering.module.functions[function].body);
        lowering.lower(&mut body);
        lowering.module.functions[function].body = body;
    }
    true
}

/// The program may `changetype` a function of references to one of addresses.
pub fn as_addresses(module: &Module, mut signature: Signature) -> Signature {
    for ty in signature.params.iter_mut().chain(&mut signature.results).filter(|ty| ty.is_ref()) {
        *ty = module.target.arch.address_type();
    }
    signature
}

/// The types of a `mir.call_value`'s arguments and results.
pub fn signature_of(body: &Body, call: &Op) -> Signature {
    let types = |values: &[Value]| values.iter().map(|&value| body.ty(value)).collect();
    Signature { params: types(&call.operands[1..]), results: types(&call.results) }
}

/// The value's class is not known, so neither is the place of its fields.
fn load(builder: &mut Builder, function: Value, access: Access, offset: u64) -> Value {
    let memory = Memory { access, place: Place::Raw, offset, in_bounds: false };
    builder.value(OpKind::Load(memory), &[function], access.ty())
}

/// The table index of a function value.
pub fn load_index(builder: &mut Builder, function: Value) -> Value {
    load(builder, function, Access::I32, 0)
}

impl Lowering<'_, '_> {
    fn lower(&mut self, body: &mut Body) {
        let mut failing = FxHashMap::<(Fault, Location), BlockId>::default();
        let mut layout = Vec::with_capacity(body.layout().len());
        let known = body.layout().len();
        for block in body.layout().to_vec() {
            let ops = std::mem::take(&mut body.blocks[block].ops);
            let mut builder = Builder::new(body, block, Location::NONE);
            layout.push(block);
            for op in ops {
                let before = builder.block;
                builder.location = builder.body.ops[op].location;
                match builder.body.ops[op].kind {
                    OpKind::Check(fault) => self.check(&mut builder, op, fault, &mut failing),
                    OpKind::CallValue => self.call_value(&mut builder, op),
                    _ => self.keep(&mut builder, op),
                }
                layout.extend((builder.block != before).then_some(builder.block));
            }
        }
        if body.layout().len() != known {
            let placed: FxHashSet<BlockId> = layout.iter().copied().collect();
            layout.extend(body.layout()[known..].iter().filter(|block| !placed.contains(block)));
            body.regions[Body::ROOT].blocks = layout;
        }
    }

    fn keep(&mut self, builder: &mut Builder, op: OpId) {
        let body = &mut *builder.body;
        let is_virtual = match body.ops[op].kind {
            OpKind::FuncValue(slot) => {
                body.ops[op].kind = OpKind::Const(Const::Ref(self.object(slot)));
                false
            }
            OpKind::Call(callee) => self.module.functions[callee].name.ends_with(DISPATCHER_SUFFIX),
            OpKind::Switch(_) => {
                body.defining_op(body.ops[op].operands[0]).is_some_and(|id| id.kind == OpKind::ClassIdOf)
            }
            _ => false,
        };
        if is_virtual {
            self.cx.remark(Topic::IndirectCall, Outcome::Kept, builder.location, || {
                "virtual call kept as a switch on the class id: the receiver's class is not known here".into()
            });
        }
        body.blocks[builder.block].ops.push(op);
    }

    fn object(&mut self, slot: Slot) -> u64 {
        let module = &mut *self.module;
        *self.objects[slot].get_or_insert_with(|| {
            let class = module.table[slot].class;
            let mut payload = vec![0; 2 * module.target.arch.pointer_size() as usize];
            payload[..4].copy_from_slice(&(module.target.table_base + slot.as_u32()).to_le_bytes());
            module.data.add_object(class, module.classes[class].runtime_id.unwrap_or(0), &payload, false)
        })
    }

    fn check(
        &mut self,
        builder: &mut Builder,
        op: OpId,
        fault: Fault,
        failing: &mut FxHashMap<(Fault, Location), BlockId>,
    ) {
        let location = builder.location;
        self.cx.count("checks", 1);
        self.cx.remark(Topic::Check, Outcome::Kept, location, || {
            format!("{} check kept: {}", fault.name().replace('_', " "), why_kept(builder.body, op, fault))
        });
        let fail = *failing.entry((fault, location)).or_insert_with(|| {
            let block = builder.body.add_block(Body::ROOT);
            let mut builder = Builder::new(builder.body, block, location);
            if self.module.runtime.contains_key("abort") {
                let position = [location.line, location.column].map(|number| builder.int(Type::I32, number.into()));
                builder.effect(OpKind::Call(self.failure(fault, location)), &position);
            }
            builder.effect(OpKind::Trap, &[]);
            block
        });
        let (condition, next) = (builder.body.ops[op].operands[0], builder.body.add_block(Body::ROOT));
        let successors = vec![Successor::new(next, &[]), Successor::new(fail, &[])];
        builder.terminate(OpKind::Branch(Some(true)), &[condition], successors);
        builder.block = next;
    }

    /// Sharing the message and the file's name keeps each check's own code small.
    fn failure(&mut self, fault: Fault, location: Location) -> FuncId {
        let file = location.is_known().then_some(location.file);
        let module = &mut *self.module;
        *self.failures.entry((fault, file)).or_insert_with(|| {
            let name = format!("~check/{}@{}", fault.name(), module.functions.len());
            let signature = Signature { params: vec![Type::I32; 2], results: vec![] };
            let function = add_function(module, name, signature, |builder, module, params| {
                let message = aborts::string(builder, module, fault.message());
                let file = aborts::file_name(builder, module, location);
                aborts::abort(builder, module, [message, file, params[0], params[1]]);
            });
            let attributes = &mut module.functions[function].attributes;
            (attributes.cold, attributes.no_inline) = (true, true);
            function
        })
    }

    fn call_value(&mut self, builder: &mut Builder, op: OpId) {
        self.cx.count("indirect-calls", 1);
        self.cx.remark(Topic::IndirectCall, Outcome::Kept, builder.location, || {
            "call kept indirect: the function value is not known here".into()
        });
        let arch = self.module.target.arch;
        let (mut operands, results) = (builder.body.ops[op].operands.clone(), builder.body.ops[op].results.clone());
        let (signature, function) = (signature_of(builder.body, &builder.body.ops[op]), operands[0]);
        operands[0] = load_index(builder, function);
        if !self.closures.contains(&as_addresses(self.module, signature.clone())) {
            (builder.body.ops[op].kind, builder.body.ops[op].operands) = (OpKind::CallIndirect, operands);
            return builder.body.blocks[builder.block].ops.push(op);
        }
        let environment = load(builder, function, arch.address_access(), arch.pointer_size().into());
        let zero = builder.int(arch.address_type(), 0);
        let is_plain = builder.compare(asx_ir::Compare::Eq, environment, zero);
        let [plain, closure, after] = [(); 3].map(|()| builder.body.add_block(Body::ROOT));
        builder.branch(is_plain, Successor::new(plain, &[]), Successor::new(closure, &[]));
        for block in [plain, closure] {
            builder.block = block;
            let call = builder.op(OpKind::CallIndirect, &operands, &signature.results);
            let values = builder.body.ops[call].results.clone();
            builder.jump(after, &values);
            operands.push(function);
        }
        edit::make_params(builder.body, after, &results);
        builder.block = after;
    }
}

/// The likeliest reason, judged by where the tested value comes from.
fn why_kept(body: &Body, check: OpId, fault: Fault) -> &'static str {
    let tested = body.defining_op(body.ops[check].operands[0]).and_then(|compare| compare.operands.first());
    let origin = tested.and_then(|&value| body.defining_op(value)).map(|op| &op.kind);
    match (fault, origin) {
        (_, Some(OpKind::Load(_) | OpKind::GlobalGet(_))) => "the tested value is read from memory or a global",
        (_, Some(OpKind::Call(_) | OpKind::CallValue | OpKind::CallIndirect)) => "the tested value comes from a call",
        (Fault::Index, Some(OpKind::Const(_))) => "the array's length is not known",
        (Fault::Index, _) => "nothing bounds the index by the array's length",
        _ => "no earlier test implies it",
    }
}
