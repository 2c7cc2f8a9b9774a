//! Types and names as the host sees them.

use crate::prelude::*;
use crate::types::OBJECT;
use asx_ir::{Access, Scalar, SourceType};

/// One slot of a value that has several.
pub fn slot_type(access: Access) -> SourceType {
    match Scalar::from_name(access.name()) {
        Some(scalar) => SourceType::Scalar(scalar),
        None => SourceType::Object { class: ClassId::from_u32(OBJECT), nullable: true },
    }
}

impl<'a> Checker<'a> {
    /// `None` for a type of several slots.
    pub fn source_type(&mut self, ty: Ty) -> Option<SourceType> {
        if let Some(strict) = self.strict_source_type(ty) {
            return Some(strict);
        }
        let nullable = self.types.is_nullable(ty);
        let plain = self.types.non_null(ty);
        let plain = self.types.widened(plain);
        match *self.types.slots(ty) {
            [] => Some(SourceType::Void),
            [ir::Type::Host(host)] => Some(SourceType::Host(host)),
            [_] if self.types.is_pointer(ty) => {
                let class = self.class_of(plain).ok()?.unwrap_or(ClassId::from_u32(OBJECT));
                Some(SourceType::Object { class, nullable })
            }
            [_] if plain.is_number() || plain == Ty::V128 => {
                Scalar::from_name(&self.types.show(plain)).map(SourceType::Scalar)
            }
            _ => None,
        }
    }

    /// The type of something that is imported or exported.
    pub fn host_type(&mut self, ty: Ty, span: Span) -> Res<SourceType> {
        let Some(source_type) = self.source_type(ty) else {
            let message = format!("a value of the type `{}` cannot be passed to or from the host", self.types.show(ty));
            return self.fail_with_help(span, message, "wrap it in a class");
        };
        self.start.host_types.push(source_type);
        Ok(source_type)
    }

    pub fn host_signature(&mut self, decl: &'a ast::FunctionDecl, signature: &Signature) -> Res<ir::SourceSignature> {
        let declared = decl.params.iter().enumerate().map(|(index, param)| match &param.pattern {
            ast::Pattern::Name(name) => name.name.clone(),
            _ => format!("argument{index}"),
        });
        let names = signature.this.map(|_| "this".to_string()).into_iter().chain(declared);
        let names = names.chain((decl.params.len()..).map(|index| format!("argument{index}")));
        let params = names.zip(signature.inputs()).map(|(name, ty)| Ok((name, self.host_type(ty, decl.name.span)?)));
        let params = params.collect::<Res<_>>()?;
        let optional = signature.required < signature.fixed() && decl.body.is_some();
        let required =
            if optional { signature.required } else { signature.params.len() } + usize::from(signature.this.is_some());
        Ok(ir::SourceSignature {
            params,
            required: required as u32,
            result: self.host_type(signature.result, decl.name.span)?,
        })
    }

    fn decorator_strings(&mut self, modifiers: &ast::Modifiers, name: &str, most: usize) -> Res<Vec<String>> {
        let Some(decorator) = modifiers.decorator(name) else { return Ok(Vec::new()) };
        let text = |arg: &Expr| match &arg.kind {
            ExprKind::String(text) => Some(String::from_utf16_lossy(text)),
            ExprKind::Template { tag: None, strings, .. } if strings.len() == 1 => {
                Some(String::from_utf16_lossy(&strings[0]))
            }
            _ => None,
        };
        match decorator.args.iter().map(text).collect::<Option<Vec<_>>>() {
            Some(strings) if (1..=most).contains(&strings.len()) => Ok(strings),
            _ => self.fail(
                decorator.span,
                format!("`@{name}` takes {}", if most == 1 { "one string" } else { "one or two strings" }),
            ),
        }
    }

    /// Where the host provides the declaration `name` of the current scope.
    pub fn import(
        &mut self,
        name: &str,
        modifiers: &ast::Modifiers,
        span: Span,
        ty: ir::ExternType,
    ) -> Res<ir::Import> {
        let scope = &self.scopes[self.scope];
        let file = &self.files[scope.file];
        let declared = file.modules.iter().rev().find(|module| module.0 < span.start).map(|module| module.1);
        let module = declared.or(file.source.stem().rsplit('/').next()).unwrap_or_default().to_string();
        let name = format!("{}{name}", scope.ambient.as_deref().unwrap_or_default());
        let mut external = self.decorator_strings(modifiers, "external", 2)?;
        let name = external.pop().unwrap_or(name);
        let script = self.decorator_strings(modifiers, "external.js", 1)?.pop();
        Ok(ir::Import { module: external.pop().unwrap_or(module), name, ty, script })
    }

    /// Lays out the classes that the host may make instances of, and those that such instances hold.
    pub fn share_host_classes(&mut self) {
        while let Some(ty) = self.start.host_types.pop() {
            let SourceType::Object { class, .. } = ty else { continue };
            if !self.start.host_classes.insert(class)
                || self.lay_out(class).is_err()
                || self.types.classes[class].unmanaged
            {
                continue;
            }
            match self.shape(class) {
                ir::Shape::Array(element) | ir::Shape::StaticArray(element) => self.start.host_types.push(element),
                ir::Shape::Record => {
                    let fields = self.module.lineage(class).flat_map(|owner| &self.module.classes[owner].fields);
                    self.start.host_types.extend(fields.map(|field| field.ty));
                }
                ir::Shape::Opaque | ir::Shape::Interface | ir::Shape::Function | ir::Shape::Closure(_) => continue,
                _ => {}
            }
            self.mark_instantiated(class);
        }
    }

    pub fn shape(&mut self, class: ClassId) -> ir::Shape {
        let ty = self.types.class(class);
        let preset = self.module.classes[class].shape;
        if preset != ir::Shape::Opaque {
            return preset;
        }
        let element = match self.array_element(ty) {
            None if self.is_view(class) => {
                self.index_types(ty, Role::Get, self.span).ok().flatten().map(|types| types.1)
            }
            element => element,
        };
        if let Some(element) = element {
            return match self.source_type(element).filter(|_| self.is_library_class(class)) {
                Some(element) if self.is_view(class) => ir::Shape::TypedArray(element),
                Some(element) if self.library_base(class, "Array").is_some() => ir::Shape::Array(element),
                Some(element) => ir::Shape::StaticArray(element),
                None => ir::Shape::Opaque,
            };
        }
        match class.as_u32() {
            crate::types::BUFFER => ir::Shape::Buffer,
            ir::STRING_ID => ir::Shape::String,
            _ if self.types.classes[class].is_interface => ir::Shape::Interface,
            _ if self.library_base(class, "Function") == Some(class) => ir::Shape::Function,
            _ if self.is_plain_object(class) => ir::Shape::Record,
            _ => ir::Shape::Opaque,
        }
    }

    fn is_plain_object(&mut self, class: ClassId) -> bool {
        let is_public = |field: &super::Field<'a>| {
            let access = field.member.and_then(|member| member.modifiers()?.access);
            access.is_none_or(|access| access == ast::Access::Public)
        };
        let fields = self.fields(class).unwrap_or_default();
        let nominal = &self.types.classes[class];
        nominal.base == Some(ClassId::from_u32(OBJECT))
            && !nominal.name.starts_with('~')
            && !self.is_library_class(class)
            && self.constructor_of(class).is_none()
            && fields.iter().all(|field| {
                is_public(field) && self.types.slots(field.ty).len() == 1 && !self.needs_entry_check(field.ty)
            })
    }
}
