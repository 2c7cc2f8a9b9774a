//! The bodies of `__visit_globals` and `__visit_members`, through which the collector finds references.

use super::reachable::{Reachable, possible_classes};
use super::{VISIT, VISIT_GLOBALS, VISIT_MEMBERS, load_header, memory};
use asx_ir::{
    Access, Body, Builder, Class, FuncId, HEADER_SIZE, Location, Module, OpKind, Place, SegmentKind, Successor, Type,
    Value,
};
use indexmap::IndexMap;

/// What the collector follows from an instance of a class.
#[derive(PartialEq, Eq, Hash)]
struct Members {
    offsets: Vec<u32>,
    visitor: Option<FuncId>,
}

impl Members {
    fn of(module: &Module, class: &Class) -> Option<Members> {
        let lineage = std::iter::successors(Some(class), |class| class.base.map(|base| &module.classes[base]));
        let references = lineage.flat_map(|class| &class.fields).filter(|field| field.access == Access::Ref);
        let mut offsets: Vec<u32> = references.map(|field| field.offset).collect();
        // The mark stack is last in, first out: this way an object's first field is followed first.
        offsets.sort_unstable_by(|left, right| right.cmp(left));
        (!offsets.is_empty() || class.visitor.is_some()).then_some(Members { offsets, visitor: class.visitor })
    }
}

pub fn fill_in(module: &mut Module, reachable: &Reachable) {
    type Emit = fn(&mut Builder, &Module, &Reachable, &[Value]);
    for (name, emit) in [(VISIT_GLOBALS, visit_globals as Emit), (VISIT_MEMBERS, visit_members)] {
        let Some(&function) = module.runtime.get(name) else { continue };
        if reachable.functions[function] && module.functions[function].body.is_empty() {
            let mut body = Body::default();
            let entry = body.add_block(Body::ROOT);
            let types = &module.functions[function].signature.params;
            let params: Vec<Value> = types.iter().map(|&ty| body.add_param(entry, ty)).collect();
            let mut builder = Builder::new(&mut body, entry, Location::NONE);
            emit(&mut builder, module, reachable, &params);
            builder.terminate(OpKind::Return, &[], vec![]);
            module.functions[function].body = body;
        }
    }
}

/// Calls `function(object, cookie)`, whose first parameter may be a reference or an address.
fn call(builder: &mut Builder, module: &Module, function: FuncId, mut object: Value, cookie: Value) {
    let wanted = module.functions[function].signature.params[0];
    if wanted.is_ref() != builder.body.ty(object).is_ref() {
        let conversion = if wanted.is_ref() { OpKind::AddressToRef } else { OpKind::RefToAddress };
        object = builder.value(conversion, &[object], wanted);
    }
    builder.effect(OpKind::Call(function), &[object, cookie]);
}

fn visit_globals(builder: &mut Builder, module: &Module, reachable: &Reachable, params: &[Value]) {
    let cookie = params[0];
    if let Some(&visit) = module.runtime.get(VISIT) {
        for (id, global) in &module.globals {
            // A global that nothing sets holds null or a static object.
            if global.ty.is_ref() && (reachable.written[id] || (reachable.globals[id] && global.import.is_some())) {
                let object = builder.value(OpKind::GlobalGet(id), &[], Type::Ref);
                call(builder, module, visit, object, cookie);
            }
        }
    }
    let Some(&visit_members) = module.runtime.get(VISIT_MEMBERS) else { return };
    for segment in module.data.segments() {
        if let SegmentKind::Object { class, root: true } = segment.kind
            && Members::of(module, &module.classes[class]).is_some()
        {
            let object = builder.int(module.target.arch.address_type(), (segment.address + HEADER_SIZE) as i64);
            call(builder, module, visit_members, object, cookie);
        }
    }
}

/// A switch on the class id, in which classes with the same members share a case.
fn visit_members(builder: &mut Builder, module: &Module, _: &Reachable, params: &[Value]) {
    let (object, cookie) = (params[0], params[1]);
    let Some(&visit) = module.runtime.get(VISIT) else { return };
    let arch = module.target.arch;
    let mut cases = IndexMap::new();
    let (mut ids, mut successors) = (Vec::new(), Vec::new());
    for class in possible_classes(module) {
        if let (Some(id), Some(members)) = (class.runtime_id, Members::of(module, class)) {
            let block = *cases.entry(members).or_insert_with(|| builder.body.add_block(Body::ROOT));
            ids.push(id.into());
            successors.push(Successor::new(block, &[]));
        }
    }
    if cases.is_empty() {
        return;
    }
    let exit = builder.body.add_block(Body::ROOT);
    successors.push(Successor::new(exit, &[]));
    let object = match builder.body.ty(object).is_ref() {
        true => builder.value(OpKind::RefToAddress, &[object], arch.address_type()),
        false => object,
    };
    let id = load_header(builder, object, -8);
    builder.terminate(OpKind::Switch(ids), &[id], successors);
    for (members, block) in cases {
        builder.block = block;
        for offset in members.offsets {
            let load = OpKind::Load(memory(arch.address_access(), Place::Raw, offset.into()));
            let member = builder.value(load, &[object], arch.address_type());
            call(builder, module, visit, member, cookie);
        }
        if let Some(visitor) = members.visitor {
            call(builder, module, visitor, object, cookie);
        }
        builder.jump(exit, &[]);
    }
    builder.block = exit;
}
