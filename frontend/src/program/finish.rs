//! What can be done only once the whole program is known: its runtime, its classes' descriptions, its start.

use crate::prelude::*;
use crate::{Diagnostic, Severity};
use cranelift_entity::EntityRef;

const PAGE_SIZE: u64 = 1 << 16;

/// The bits of a class's entry at `__rtti_base`, as `shared/typeinfo` names them.
mod flags {
    pub const VIEW: u32 = 1 << 0;
    pub const ARRAY: u32 = 1 << 1;
    pub const STATIC_ARRAY: u32 = 1 << 2;
    pub const SET: u32 = 1 << 3;
    pub const MAP: u32 = 1 << 4;
    pub const POINTER_FREE: u32 = 1 << 5;
    pub const VALUE_SHIFT: u32 = 6;
    pub const KEY_SHIFT: u32 = 15;
}

#[derive(Default)]
struct Needs {
    /// The functions before this one have been looked at.
    scanned: usize,
    heap: bool,
    abort: bool,
}

impl Needs {
    fn scan(&mut self, body: &ir::Body) {
        for op in body.walk() {
            match body.ops[op].kind {
                OpKind::Declare { cell: None, .. } => {}
                OpKind::Check(_) | OpKind::GetElement(_) | OpKind::SetElement { .. } | OpKind::Throw { .. } => {
                    self.abort = true
                }
                ref kind => self.heap |= kind.effect() == ir::Effect::Allocates,
            }
        }
    }
}

impl<'a> Checker<'a> {
    /// Reaches what lowering will need of the library, until that needs nothing more.
    pub fn complete_program(&mut self) {
        let mut needs = Needs::default();
        needs.scan(&self.frame.body);
        let mut runtime_exported = false;
        let mut sizes = None;
        while !self.start_over && !self.functions.is_abandoned() {
            self.drain();
            let now = Some((self.module.functions.len(), self.module.classes.len()));
            if std::mem::replace(&mut sizes, now) == now {
                break;
            }
            self.module.functions.values().skip(needs.scanned).for_each(|function| needs.scan(&function.body));
            needs.scanned = self.module.functions.len();
            self.share_host_classes();
            self.complete_classes(false);
            let export = self.options.export_runtime || (self.options.bindings && self.bindings_need_runtime());
            needs.heap |= export || self.exceptions || self.module.runtime.contains_key("__visit_globals");
            self.complete_classes(needs.heap);
            let _ = self.reach_runtime(&needs);
            if export && !std::mem::replace(&mut runtime_exported, true) {
                let _ = self.export_runtime();
            }
        }
    }

    fn reach_runtime(&mut self, needs: &Needs) -> Res<()> {
        let mut wanted: Vec<(String, Option<Template<'a>>)> = Vec::new();
        if needs.abort || needs.heap {
            wanted.push(("abort".into(), self.global_function("abort")));
        }
        if needs.heap {
            let mut names: Vec<String> =
                self.globals.keys().filter(|name| name.starts_with("__rt_")).cloned().collect();
            names.sort();
            names.extend(["__visit".into(), "__finalize".into()]);
            wanted.extend(
                names
                    .into_iter()
                    .map(|name| (self.global_function(&name), name))
                    .map(|(function, name)| (name, function)),
            );
            if self.global_function("__rt_allocate").is_none() {
                let Some(new) = self.global_function("__new") else {
                    let message = "the program allocates, but its runtime has no `@global function __new`";
                    self.diagnostics.push(Diagnostic::unplaced(Severity::Error, message.into()));
                    return Err(Failed);
                };
                wanted.extend([("__rt_allocate".into(), Some(new)), ("__rt_unzeroed".into(), Some(new))]);
            }
        }
        if self.exceptions {
            for name in ["__fault_error", "__error_message"] {
                wanted.push((name.into(), Some(self.library_function(name)?)));
            }
        }
        for (name, template) in wanted {
            if let Some(template) = template.filter(|_| !self.module.runtime.contains_key(&name)) {
                let function =
                    if name == "abort" { self.abort_function(template)? } else { self.reach_template(template)? };
                self.module.runtime.insert(name, function);
            }
        }
        Ok(())
    }

    /// `abort`, with exactly the parameters that lowering passes, whatever `--use` has put in its place.
    fn abort_function(&mut self, abort: Template<'a>) -> Res<FuncId> {
        let text = self.types.nullable(Ty::STRING);
        let inputs = [text, text, Ty::U32, Ty::U32];
        let instance = self.instantiate(abort, Vec::new(), self.span)?;
        let signature = self.signature(instance)?;
        let erased = |signature: ir::Signature| {
            (signature.params.into_iter().map(ir::Type::erased).collect::<Vec<_>>(), signature.results)
        };
        if erased(self.ir_signature(&signature.params, signature.result))
            == erased(self.ir_signature(&inputs, Ty::VOID))
        {
            return self.reach_template(abort);
        }
        let function = self.add_function("~abort".into(), &inputs, Ty::VOID);
        self.later(|checker| {
            checker.build(function, abort.scope, abort.decl.span, &inputs, |checker, args| {
                checker.call_abort(abort, args).map(|()| Val::void())
            });
        });
        Ok(function)
    }

    fn complete_classes(&mut self, traced: bool) {
        while self.classes.completed < self.module.classes.len() && !self.functions.is_abandoned() {
            let class = ClassId::new(self.classes.completed);
            self.classes.completed += 1;
            let ty = self.types.class(class);
            if !self.types.is_open(ty) && self.check_class(class).is_ok() {
                self.module.classes[class].shape = self.shape(class);
                self.module.classes[class].type_flags = self.type_flags(class);
            }
        }
        let collected = traced && self.options.runtime != crate::Runtime::Stub;
        for class in self.module.classes.keys().filter(|_| collected) {
            let ir::Class { instantiated, visitor, type_flags, .. } = self.module.classes[class];
            if instantiated
                && visitor.is_none()
                && type_flags & flags::POINTER_FREE == 0
                && let Ok(Some(super::Found::Method(visit))) = self.find_member(class, "__visit")
            {
                self.module.classes[class].visitor = self.reach_template(visit).ok();
            }
        }
    }

    fn type_flags(&mut self, class: ClassId) -> u32 {
        let ty = self.types.class(class);
        let viewed =
            self.index_types(if self.is_view(class) { ty } else { Ty::VOID }, Role::Get, self.span).ok().flatten();
        let mut bits = viewed.map_or(0, |(_, element)| flags::VIEW | self.value_flags(element) << flags::VALUE_SHIFT);
        for (name, flag) in
            [("Array", flags::ARRAY), ("StaticArray", flags::STATIC_ARRAY), ("Set", flags::SET), ("Map", flags::MAP)]
        {
            if let Some(args) = self.library_arguments(ty, name) {
                let shifts = [flags::VALUE_SHIFT, flags::KEY_SHIFT];
                bits |= args
                    .iter()
                    .rev()
                    .zip(shifts)
                    .fold(flag, |bits, (&arg, shift)| bits | self.value_flags(arg) << shift);
            }
        }
        let mut fields = self.module.lineage(class).flat_map(|owner| &self.module.classes[owner].fields);
        let holds_references = fields.any(|field| field.access == ir::Access::Ref)
            || match self.library_arguments(ty, "StaticArray") {
                Some(args) => self.types.is_managed(args[0]),
                None => self.types.lineage(class).any(|owner| self.declared_member(owner, "__visit").is_some()),
            };
        if holds_references { bits } else { bits | flags::POINTER_FREE }
    }

    /// Five bits for the alignment, then signed, float, nullable and managed.
    fn value_flags(&self, ty: Ty) -> u32 {
        let types = &self.types;
        let traits = [types.is_signed(ty) || ty.is_float(), ty.is_float(), types.is_nullable(ty), types.is_managed(ty)];
        let alignment = types.layout(ty).map_or(0, |layout| layout.alignment);
        traits.into_iter().zip(5..).fold(alignment, |bits, (has, bit)| bits | u32::from(has) << bit)
    }

    pub fn finish_module(&mut self) {
        self.build_generic_class_tests();
        self.finish_start();
        self.resolve_dispatches();
        self.settle_aliasing();
        for class in self.module.classes.keys() {
            let interfaces =
                self.types.classes[class].interfaces.iter().flat_map(|&interface| self.types.ancestors(interface));
            let interfaces: indexmap::IndexSet<ClassId> =
                interfaces.filter(|&other| self.types.classes[other].is_interface).collect();
            self.module.classes[class].interfaces = interfaces.into_iter().collect();
        }
        if let Some(global) = self.functions.arguments_length.filter(|_| !self.functions.reads_arguments_length) {
            for ir::Body { blocks, ops, .. } in self.module.functions.values_mut().map(|function| &mut function.body) {
                blocks.values_mut().for_each(|block| block.ops.retain(|&op| ops[op].kind != OpKind::GlobalSet(global)));
            }
        }
        for message in self.memory_problems() {
            self.diagnostics.push(Diagnostic::unplaced(Severity::Error, message));
        }
    }

    fn finish_start(&mut self) {
        self.terminate(OpKind::Return, &[]);
        let body = std::mem::take(&mut self.frame.body);
        let is_empty = body.blocks[body.entry()].ops.len() == 1
            && body.ops[body.blocks[body.entry()].ops[0]].kind == OpKind::Return;
        if is_empty && self.options.export_start.is_none() {
            return;
        }
        let start = self.add_function("~start".into(), &[], Ty::VOID);
        self.module.functions[start].body = body;
        let Some(name) = &self.options.export_start else { return self.module.start = Some(start) };
        if self.module.exports.iter().any(|export| export.name == *name) {
            let message =
                format!("the start function cannot be exported as `{name}`, since the program exports that name");
            self.diagnostics.push(Diagnostic::unplaced(Severity::Error, message));
        }
        // A host may call it twice, but top-level code runs once.
        let started = self.add_global("~started".into(), ir::Type::I32, Const::I32(0), true);
        let once = self.add_function("~start_once".into(), &[], Ty::VOID);
        self.frame = crate::check::Frame::new(0);
        self.build(once, self.scope, self.span, &[], |checker, _| {
            let done = checker.emit(OpKind::GlobalGet(started), &[], ir::Type::I32);
            checker.when(checker.test(done), |checker| {
                checker.terminate(OpKind::Return, &[]);
                Ok(())
            })?;
            checker.effect(OpKind::GlobalSet(started), &[Word::i32(1)]);
            Ok(checker.emit_call(OpKind::Call(start), &[], Ty::VOID))
        });
        self.add_export(name, ir::ExportItem::Function(once), ir::ExternType::Runtime);
    }

    fn memory_problems(&self) -> Vec<String> {
        let (target, data) = (&self.module.target, &self.module.data);
        let end = if data.end > data.base || self.options.memory_base != 0 { data.end } else { 0 };
        let pages = end.div_ceil(PAGE_SIZE);
        let limit = self.options.low_memory_limit;
        let too_small = |what: &str| format!("static data needs at least {pages} pages of {what} memory");
        let problems = [
            (target.initial_memory != 0 && target.initial_memory < pages, too_small("initial")),
            (
                target.maximum_memory.is_some_and(|maximum| maximum < pages.max(target.initial_memory)),
                too_small("maximum"),
            ),
            (target.shared_memory && target.maximum_memory.is_none(), "shared memory needs `--maximumMemory`".into()),
            (
                target.shared_memory && !target.features.has(ir::Feature::Threads),
                "shared memory needs `--enable threads`".into(),
            ),
            (limit != 0 && end > limit, format!("static data ends at {end}, past the low memory limit of {limit}")),
        ];
        problems.into_iter().filter_map(|(applies, message)| applies.then_some(message)).collect()
    }
}
