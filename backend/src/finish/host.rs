//! Imports, exports and globals, with the exact types that the host sees.

use super::program::{Function, Global, Program, heap_type};
use crate::Error;
use crate::placeholder::carrier;
use asx_ir::{Const, ExportItem, Feature, FuncId, GlobalId, HeapType, Initial, Type};
use wasm_encoder::{ConstExpr, ExportKind, Instruction, RefType, ValType};

/// Converts a value that the host gave to the type that it has inside the module.
pub fn inward(ty: ValType) -> Vec<Instruction<'static>> {
    match ty {
        ValType::Ref(ty) if is_converted(ty) => vec![Instruction::ExternConvertAny],
        _ => Vec::new(),
    }
}

/// The reverse of [`inward`].
pub fn outward(ty: ValType) -> Vec<Instruction<'static>> {
    match ty {
        ValType::Ref(ty) if is_converted(ty) => {
            let cast = if ty.nullable { Instruction::RefCastNullable } else { Instruction::RefCastNonNull };
            vec![Instruction::AnyConvertExtern, cast(ty.heap_type)]
        }
        ValType::Ref(ty) if !ty.nullable => vec![Instruction::RefAsNonNull],
        _ => Vec::new(),
    }
}

fn is_converted(ty: RefType) -> bool {
    ![HeapType::Extern, HeapType::Func].map(heap_type).contains(&ty.heap_type)
}

impl<'a> Program<'a> {
    pub fn declare_globals(&mut self) -> Result<(), Error> {
        let module = self.module;
        for (id, global) in module.globals.iter() {
            let Initial::Const(constant) = global.initial else {
                return Err(Error::internal(format!("the value of {} is not lowered", global.name)));
            };
            let (ty, initial) = match global.ty {
                _ if global.import.is_some() => (global.ty, ConstExpr::empty()),
                Type::Host(host) if !self.is_exported(id) => {
                    let ty = carrier(Type::Host(host));
                    (ty, self.constant(Const::zero(ty))?)
                }
                Type::Host(host)
                    if !host.nullable && matches!(host.heap, HeapType::I31 | HeapType::Eq | HeapType::Any) =>
                {
                    (global.ty, ConstExpr::extended([Instruction::I32Const(0), Instruction::RefI31]))
                }
                // It is null until the start function sets it, and the type has no other constant.
                Type::Host(host) => {
                    let null = Const::HostNull(host.heap);
                    (null.ty(), self.constant(null)?)
                }
                ty => (ty, self.constant(constant)?),
            };
            let (name, ty, mutable) = (global.name.clone(), self.value_type(ty), global.mutable);
            self.globals.push(Global { name, ty, mutable, import: global.import.as_ref(), initial });
        }
        Ok(())
    }

    fn is_exported(&self, global: GlobalId) -> bool {
        self.module.exports.iter().any(|export| export.item == ExportItem::Global(global))
    }

    /// The index of a function as code inside the module calls it.
    pub fn inner_function(&mut self, id: FuncId) -> Result<u32, Error> {
        if let Some(&index) = self.indices.get(&id) {
            return Ok(index);
        }
        let source = &self.module.functions[id];
        let import = source.import.as_ref().ok_or_else(|| Error::internal(format!("{} has no body", source.name)))?;
        let (name, ty) = (source.name.clone(), self.outer_type(&source.signature));
        let imported =
            self.add_function(Function { name, ty, import: Some(import), locals: Vec::new(), code: Vec::new() });
        let index = self.adapter(imported, self.inner_type(&source.signature), true);
        self.indices.insert(id, index);
        Ok(index)
    }

    /// A function of type `ty` that calls `callee`, or `callee` itself if that is its type.
    fn adapter(&mut self, callee: u32, ty: wasm_encoder::FuncType, calls_host: bool) -> u32 {
        let Function { name, ty: callee_type, .. } = &self.functions[callee as usize];
        if *callee_type == ty {
            return callee;
        }
        let outer = if calls_host { callee_type } else { &ty };
        let convert = |ty: ValType, to_host: bool| if to_host { outward(ty) } else { inward(ty) };
        let mut code = Vec::new();
        for (index, &param) in (0..).zip(outer.params()) {
            code.push(Instruction::LocalGet(index));
            code.extend(convert(param, calls_host));
        }
        code.push(Instruction::Call(callee));
        let first = outer.params().len() as u32;
        let results = first..first + outer.results().len() as u32;
        code.extend(results.clone().rev().map(Instruction::LocalSet));
        for (index, &result) in results.zip(outer.results()) {
            code.push(Instruction::LocalGet(index));
            code.extend(convert(result, !calls_host));
        }
        let (name, locals) = (format!("{name}@host"), callee_type.results().to_vec());
        self.add_code(name, ty, locals, code)
    }

    pub fn connect_to_host(&mut self) -> Result<(), Error> {
        let module = self.module;
        for export in &module.exports {
            let (kind, index) = match export.item {
                ExportItem::Function(id) => {
                    let inner = self.inner_function(id)?;
                    (ExportKind::Func, self.adapter(inner, self.outer_type(&module.functions[id].signature), false))
                }
                ExportItem::Global(id) => {
                    self.check_shared_global(id.as_u32())?;
                    (ExportKind::Global, id.as_u32())
                }
            };
            self.exports.push((&export.name, kind, index));
        }
        let target = &module.target;
        for (wanted, name, kind) in
            [(target.export_memory, "memory", ExportKind::Memory), (target.export_table, "table", ExportKind::Table)]
        {
            if wanted && self.exports.iter().any(|export| export.0 == name) {
                return Err(Error::refused(format!("the export '{name}' clashes with that of the module's {name}")));
            }
            self.exports.extend(wanted.then_some((name, kind, 0)));
        }
        self.start = module.start.map(|start| self.inner_function(start)).transpose()?;
        for entry in module.table.values() {
            let function = entry.function.map(|function| self.inner_function(function)).transpose()?;
            self.table.push(function);
        }
        Ok(())
    }

    pub fn check_shared_global(&self, index: u32) -> Result<(), Error> {
        let global = &self.globals[index as usize];
        if global.mutable && !self.has(Feature::MutableGlobals) {
            let name = &global.name;
            return Err(Error::refused(format!(
                "'{name}' can change, so importing or exporting it needs the feature 'mutable-globals'"
            )));
        }
        Ok(())
    }
}
