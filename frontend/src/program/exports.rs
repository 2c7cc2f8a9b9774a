//! The module's exports.

use super::Storage;
use crate::prelude::*;
use asx_ir::{ExportItem, ExternType, FileId};

impl<'a> Checker<'a> {
    pub fn export_entries(&mut self, entries: &[FileId]) {
        for &file in entries {
            self.scope = self.files[file].scope;
            self.span = Span::default();
            for (name, element) in self.all_exports(file) {
                let _ = self.later(|checker| checker.export_element(name, element));
                self.drain();
            }
        }
    }

    pub fn add_export(&mut self, name: &str, item: ExportItem, ty: ExternType) {
        if !self.module.exports.iter().any(|export| export.name == name) {
            self.module.exports.push(ir::Export { name: name.into(), item, ty });
        }
    }

    fn export_element(&mut self, name: &str, element: ElementId) -> Res<()> {
        let site = self.elements[element].site;
        let home = site.map_or(self.scope, |site| self.files[FileId::from_u32(site.source as u32)].scope);
        let span = site.map_or(self.span, |site| site.span);
        self.on_demand(home, span, |checker| {
            let target = &checker.module.target;
            if (name == "memory" && target.export_memory) || (name == "table" && target.export_table) {
                return checker.fail(span, format!("the module already exports its {name} under this name"));
            }
            match checker.elements[element].value {
                Meaning::Function(template) if template.decl.type_params.is_empty() => {
                    checker.export_function(name, template)
                }
                Meaning::Variable(variable) => checker.export_variable(name, variable, false),
                Meaning::Enum { .. } => {
                    checker.elements[element].members.clone().into_iter().try_for_each(|(member, element)| {
                        let Meaning::Variable(variable) = checker.elements[element].value else { return Ok(()) };
                        let is_number = checker.enum_text(variable).is_none();
                        checker.export_variable(&format!("{name}.{member}"), variable, is_number)
                    })
                }
                Meaning::None if checker.elements[element].members.is_empty() => Ok(()),
                _ => {
                    checker.warn(
                        235,
                        span,
                        "only variables, enums and functions that are not generic become exports of the module",
                    );
                    Ok(())
                }
            }
        })
    }

    fn export_function(&mut self, name: &str, template: Template<'a>) -> Res<()> {
        let instance = self.instantiate(template, Vec::new(), self.span)?;
        let (mut function, signature) = match self.strict_export(instance)? {
            Some((function, signature)) => (function, Rc::new(signature)),
            None => (self.variadic_callee(instance)?, self.signature(instance)?),
        };
        let ty = self.host_signature(template.decl, &signature)?;
        if (ty.required as usize) < ty.params.len() {
            self.export_arguments_length();
        }
        // The host may pass any `i32` for a narrow integer.
        let inputs = signature.inputs();
        if inputs.iter().any(|&ty| self.is_narrow(ty)) {
            let inner = function;
            function =
                self.add_function(format!("{}~export", self.module.functions[inner].name), &inputs, signature.result);
            self.build(function, template.scope, template.decl.span, &inputs, |checker, params| {
                let args: Vec<Val> = params.into_iter().map(|param| checker.normalized(param)).collect();
                Ok(checker.emit_call(OpKind::Call(inner), &args, signature.result))
            });
        }
        self.add_export(name, ExportItem::Function(function), ExternType::Function(ty));
        Ok(())
    }

    fn export_arguments_length(&mut self) {
        const NAME: &str = "__setArgumentsLength";
        if self.module.exports.iter().any(|export| export.name == NAME) {
            return;
        }
        let function = self.add_function("~setArgumentsLength".into(), &[Ty::I32], Ty::VOID);
        self.build(function, self.scope, self.span, &[Ty::I32], |checker, params| {
            let (global, count) = (checker.arguments_length(), checker.word(&params[0]));
            checker.effect(OpKind::GlobalSet(global), &[count]);
            Ok(Val::void())
        });
        self.add_export(NAME, ExportItem::Function(function), ExternType::Runtime);
    }

    fn export_variable(&mut self, name: &str, variable: VariableId, is_member: bool) -> Res<()> {
        let (ty, global) = match self.storage(variable, self.span)? {
            Storage::Globals { ty, globals, .. } => (ty, globals.first().copied()),
            Storage::Constant(value) => {
                self.host_type(value.ty, self.span)?;
                let slot = self.types.slots(value.ty)[0];
                let initial = self.constants(&value).map(|constants| constants[0]);
                let global = self.add_global(
                    format!("~export/{name}"),
                    slot,
                    initial.unwrap_or(Const::zero(slot)),
                    initial.is_none(),
                );
                if initial.is_none() {
                    let word = self.word(&value);
                    self.effect(OpKind::GlobalSet(global), &[word]);
                }
                (value.ty, Some(global))
            }
        };
        if !self.variables[variable].constant {
            self.refuse_unchecked_global(ty, self.span)?;
        }
        let ty = self.host_type(ty, self.span)?;
        let Some(global) = global else { return Ok(()) };
        if self.module.globals[global].mutable {
            self.require_feature(ir::Feature::MutableGlobals, self.span)?;
        }
        let ty = if is_member {
            ExternType::EnumMember
        } else if self.variables[variable].constant && self.module.globals[global].mutable {
            ExternType::Constant(ty)
        } else {
            ExternType::Value(ty)
        };
        self.add_export(name, ExportItem::Global(global), ty);
        Ok(())
    }

    /// Whether generated bindings will allocate or pin objects.
    pub fn bindings_need_runtime(&self) -> bool {
        let module = &self.module;
        let lowered = |ty: &ir::SourceType| self.crosses_by_runtime(*ty, true, &mut Vec::new());
        let lifted = |ty: &ir::SourceType| self.crosses_by_runtime(*ty, false, &mut Vec::new());
        let mut imports = module.functions.values().filter_map(|function| function.import.as_ref());
        let in_export = |export: &ir::Export| match (&export.ty, export.item) {
            (ExternType::Function(ty), _) => ty.params.iter().any(|param| lowered(&param.1)) || lifted(&ty.result),
            (ExternType::Value(ty), ExportItem::Global(global)) => {
                lifted(ty) || (lowered(ty) && module.globals[global].mutable)
            }
            (ExternType::Constant(ty), _) => lifted(ty),
            _ => false,
        };
        let in_import = |import: &ir::Import| match &import.ty {
            ExternType::Function(ty) => ty.params.iter().any(|param| lifted(&param.1)) || lowered(&ty.result),
            _ => false,
        };
        module.exports.iter().any(in_export) || imports.any(in_import)
    }

    /// What is copied into the module is allocated, and what the host holds by reference is pinned.
    fn crosses_by_runtime(&self, ty: ir::SourceType, inwards: bool, seen: &mut Vec<ClassId>) -> bool {
        let ir::SourceType::Object { class, .. } = ty else { return false };
        let info = &self.module.classes[class];
        if info.runtime_id.is_none() || seen.contains(&class) {
            return false;
        }
        seen.push(class);
        match info.shape {
            ir::Shape::Opaque | ir::Shape::Interface | ir::Shape::Function | ir::Shape::Closure(_) => !inwards,
            _ if inwards => true,
            ir::Shape::Array(element) | ir::Shape::StaticArray(element) => {
                self.crosses_by_runtime(element, false, seen)
            }
            ir::Shape::Record => info.fields.iter().any(|field| self.crosses_by_runtime(field.ty, false, seen)),
            _ => false,
        }
    }

    pub fn export_runtime(&mut self) -> Res<()> {
        for name in ["__new", "__pin", "__unpin", "__collect"] {
            let function = match (name, self.global_function(name)) {
                ("__new", _) => self.module.runtime.get("__rt_allocate").copied(),
                (_, template) => template.map(|template| self.reach_template(template)).transpose()?,
            };
            function
                .into_iter()
                .for_each(|function| self.add_export(name, ExportItem::Function(function), ExternType::Runtime));
        }
        let address = self.arch().address_type();
        let global = self.add_global("~rtti_base".into(), address, Const::zero(address), false);
        self.module.globals[global].initial = ir::Initial::Symbol(ir::Symbol::RttiBase);
        self.add_export("__rtti_base", ExportItem::Global(global), ExternType::Runtime);
        Ok(())
    }
}
