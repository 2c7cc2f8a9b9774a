//! Types as they are written, to types.

use super::{ClassTemplate, Found, Synthetic};
use crate::prelude::*;

/// A longer chain of aliases without type arguments is taken for a cycle.
const MAX_ALIAS_CHAIN: usize = 64;

impl<'a> Checker<'a> {
    /// The type of a variable, parameter or field.
    pub fn value_type(&mut self, written: &'a TypeExpr) -> Res<Ty> {
        match self.resolve_type(written)? {
            Ty::VOID if !self.is_strict() => self.fail(written.span, "`void` is not the type of a value"),
            ty => Ok(ty),
        }
    }

    pub fn resolve_types(&mut self, written: &'a [TypeExpr]) -> Res<Vec<Ty>> {
        written.iter().map(|ty| self.resolve_type(ty)).collect()
    }

    pub fn resolve_type(&mut self, written: &'a TypeExpr) -> Res<Ty> {
        if let Some(ty) = self.strict_type(written)? {
            return Ok(ty);
        }
        let span = written.span;
        match &written.kind {
            TypeKind::Named { path, args } => self.named_type(path, args, span),
            TypeKind::Null => Ok(Ty::NULL),
            TypeKind::Literal(literal) => self.literal_type(literal),
            TypeKind::Array(element) => {
                let element = self.as_argument(element, Self::value_type)?;
                self.library_type("Array", &[element])
            }
            TypeKind::Tuple(members) => {
                let members = members.iter().map(|member| self.value_type(member)).collect::<Res<_>>()?;
                self.synthetic_type(Synthetic::Tuple(members))
            }
            TypeKind::Object(fields) if let Some(ty) = self.recursive_record(written, fields) => Ok(ty),
            TypeKind::Object(fields) => {
                let fields = fields.iter().map(|(name, ty)| Ok((name.name.as_str().into(), self.value_type(ty)?)));
                let fields = fields.collect::<Res<_>>()?;
                self.synthetic_type(Synthetic::Record(fields))
            }
            TypeKind::Union(members) => {
                let members: Vec<Ty> =
                    members.iter().map(|member| self.union_member(member, span)).collect::<Res<_>>()?;
                let mut union = self.types.union(members);
                if self.types.members(union).iter().any(|&member| !self.is_impossible(member)) {
                    let possible = self.types.members(union).into_iter().filter(|&member| !self.is_impossible(member));
                    union = self.types.union(possible.collect::<Vec<_>>());
                }
                let sole = self.types.sole(union);
                if sole != union && self.types.has_null(union) && (sole.is_number() || sole == Ty::V128) {
                    let shown = self.types.show(sole);
                    let message = format!("the basic type `{shown}` cannot be nullable");
                    return self.fail_with_help(span, message, "`undefined` can stand for a missing number");
                }
                Ok(union)
            }
            TypeKind::Function(function) => self.written_function_type(function),
            TypeKind::TypeOf(value) => self.type_of(value),
            TypeKind::Predicate { .. } => Ok(Ty::BOOL),
            TypeKind::Assertion { .. } => Ok(Ty::VOID),
            TypeKind::KeyOf(object) => self.key_type(object),
            TypeKind::Indexed { object, key } => self.indexed_type(object, key),
            TypeKind::Intersection(_) => self.unsupported(span, "in `.ts` files, intersection types are"),
            _ => self.fail(span, "this type can be written only in strict mode"),
        }
    }

    /// Whether it is an object type with a field of the type `never`, as in a `Result<T, never>`.
    fn is_impossible(&self, ty: Ty) -> bool {
        let class = self.types.as_class(ty).map(|class| &self.types.classes[class]);
        class.is_some_and(|class| {
            matches!(class.notation, crate::types::Notation::Record(_)) && class.args.contains(&Ty::NEVER)
        })
    }

    fn written_function_type(&mut self, function: &'a ast::FunctionType) -> Res<Ty> {
        let this = function.this.as_ref().map(|ty| self.value_type(ty)).transpose()?;
        let mut params = Vec::new();
        for param in &function.params {
            let Some(written) = &param.ty else { return self.fail(param.span, "this parameter needs a type") };
            let ty = self.as_argument(written, Self::value_type)?;
            if param.rest && self.library_arguments(ty, "Array").is_none() {
                return self.fail(param.span, "a rest parameter must be an array");
            }
            params.push(if param.optional && self.source().knows_undefined() {
                self.optional_type(ty, true)
            } else {
                ty
            });
        }
        let required =
            function.params.iter().rposition(|param| !param.optional && !param.rest).map_or(0, |last| last + 1);
        let rest = function.params.last().is_some_and(|param| param.rest);
        let result = self.as_argument(&function.result, Self::resolve_type)?;
        Ok(self.types.function(Signature { this, params, required, rest, result, manner: Default::default() }))
    }

    /// The type that has only the value of a constant expression.
    pub fn literal_type(&mut self, literal: &'a Expr) -> Res<Ty> {
        let value = self.speculate(|checker| checker.expr(literal, None))?;
        match self.literal_of(&value) {
            Some(literal) => Ok(self.types.intern(Kind::Literal(literal))),
            None => self.fail(literal.span, "a literal type is a string, a boolean, an `i32` or an `f64`"),
        }
    }

    /// The element that a dotted name stands for in a type.
    pub fn type_element(&mut self, path: &[ast::Ident]) -> Res<Option<ElementId>> {
        let root = self.lookup_type_element(&path[0].name, path.len() > 1)?;
        Ok(root.and_then(|root| path[1..].iter().try_fold(root, |element, name| self.member_of(element, &name.name))))
    }

    /// The class that a type names, through aliases, whatever its type arguments.
    pub fn named_class(&mut self, mut written: &'a TypeExpr) -> Option<Rc<ClassTemplate<'a>>> {
        let mut scope = self.scope;
        for _ in 0..MAX_ALIAS_CHAIN {
            let TypeKind::Named { path, .. } = &written.kind else { return None };
            let element = self.in_scope(scope, |checker| match checker.type_parameter(&path[0].name) {
                Some(_) => None,
                None => checker.type_element(path).ok()?,
            })?;
            match self.elements[element].ty {
                TypeMeaning::Alias(decl, home) => (written, scope) = (&decl.ty, home),
                _ => return self.class_template(element),
            }
        }
        None
    }

    pub fn named_type(&mut self, path: &[ast::Ident], args: &'a [TypeExpr], span: Span) -> Res<Ty> {
        let name = path[path.len() - 1].name.as_str();
        let simple = path.len() == 1;
        let plain = match self.type_parameter(name).filter(|_| simple) {
            Some(ty) => ty,
            None => match self.type_element(path)?.map(|element| (element, self.elements[element].ty.clone())) {
                Some((_, TypeMeaning::Class(template))) => {
                    let args = args.iter().map(|arg| self.as_argument(arg, Self::resolve_type)).collect::<Res<_>>()?;
                    let args =
                        self.complete_type_arguments(name, &template.decl.type_params, template.scope, args, span)?;
                    let class = self.instantiate_class(&template, args, span)?;
                    return Ok(self.types.class(class));
                }
                Some((_, TypeMeaning::Alias(decl, scope))) => {
                    let args = self.resolve_types(args)?;
                    let args = self.complete_type_arguments(name, &decl.type_params, scope, args, span)?;
                    return self.expand_alias(decl, scope, &args, span);
                }
                Some((_, TypeMeaning::Strict(statement, scope))) => {
                    return self.strict_named_type(statement, scope, args, span);
                }
                Some((element, TypeMeaning::Enum)) => self.enum_type(element),
                Some((element, TypeMeaning::None)) => self.enum_member_type(element, span)?,
                None if simple => return self.builtin_type(name, args, span),
                None => return self.fail(span, format!("cannot find the type `{}`", self.excerpt(span))),
            },
        };
        if args.is_empty() { Ok(plain) } else { self.fail(span, format!("`{name}` takes no type arguments")) }
    }

    fn enum_member_type(&mut self, element: ElementId, span: Span) -> Res<Ty> {
        let value = match self.elements[element].value {
            Meaning::Variable(variable) => Some(self.speculate(|checker| checker.read_variable(variable, span))?),
            _ => None,
        };
        match value.and_then(|value| self.literal_of(&value)) {
            Some(literal) => Ok(self.types.intern(Kind::Literal(literal))),
            None => self.fail(span, format!("`{}` is not a type", self.excerpt(span))),
        }
    }

    /// Adds the defaults of the type parameters that have no argument.
    pub fn complete_type_arguments(
        &mut self,
        name: &str,
        params: &'a [ast::TypeParam],
        scope: ScopeId,
        mut args: Vec<Ty>,
        span: Span,
    ) -> Res<Vec<Ty>> {
        let given = args.len();
        while let Some(default) = params.get(args.len()).and_then(|param| param.default.as_ref()) {
            let inner = self.generic_scope(scope, params, &args);
            args.push(self.on_demand(inner, default.span, |checker| checker.resolve_type(default))?);
        }
        if args.len() != params.len() {
            let plural = if params.len() == 1 { "" } else { "s" };
            return self.fail(span, format!("`{name}` takes {} type argument{plural}, not {given}", params.len()));
        }
        Ok(args)
    }

    fn builtin_type(&mut self, name: &str, args: &'a [TypeExpr], span: Span) -> Res<Ty> {
        let macros = ["native", "indexof", "valueof", "returnof", "ReturnType", "nonnull", "NonNullable", "Readonly"];
        match (name, args) {
            (_, [arg]) if macros.contains(&name) => {
                let arg = self.resolve_type(arg)?;
                return if self.types.is_open(arg) { Ok(Ty::OPEN) } else { self.macro_type(name, arg, span) };
            }
            _ if macros.contains(&name) => return self.fail(span, format!("`{name}` takes 1 type argument")),
            ("any", _) => return self.unsupported(span, "the type `any` is"),
            ("undefined", _) if self.is_strict() => {
                return self.fail_with_help(span, "strict mode has no `undefined`", "use `T?`");
            }
            ("Generator", _) => return self.unsupported(span, "generators are"),
            _ if let Some(ty) = self.utility_type(name, args, span)? => return Ok(ty),
            ("Promise", _) => return self.unsupported(span, "`Promise` and `async` are"),
            _ => {}
        }
        let Some(ty) = Ty::named(name).or_else(|| self.types.host(name)) else {
            return self.fail(span, format!("cannot find the type `{name}`"));
        };
        if let Some(host) = self.types.as_host(ty) {
            self.require_feature(ir::Feature::ReferenceTypes, span)?;
            self.require_feature(host.feature, span)?;
        } else if ty == Ty::V128 {
            self.require_feature(ir::Feature::Simd, span)?;
        }
        if args.is_empty() { Ok(ty) } else { self.fail(span, format!("`{name}` takes no type arguments")) }
    }

    fn macro_type(&mut self, name: &str, arg: Ty, span: Span) -> Res<Ty> {
        let shown = self.types.show(arg);
        match name {
            "native" => Ok(match self.types.as_int(arg) {
                Some(int) => {
                    [[Ty::U32, Ty::I32], [Ty::U64, Ty::I64]][usize::from(int.bits == 64)][usize::from(int.signed)]
                }
                None if self.types.is_pointer(arg) && self.arch() == ir::Arch::Wasm64 => Ty::U64,
                None if self.types.is_pointer(arg) => Ty::U32,
                None => arg,
            }),
            "nonnull" | "NonNullable" => Ok(self.types.non_null(arg)),
            "Readonly" => Ok(arg),
            "indexof" | "valueof" => match self.index_types(arg, Role::Get, span)? {
                Some((index, value)) => Ok(if name == "indexof" { index } else { value }),
                None => self.fail(span, format!("`{shown}` has no index operator")),
            },
            _ => match self.types.as_function(self.types.sole(arg)) {
                Some(signature) => Ok(signature.result),
                None => self.fail(span, format!("`{shown}` is not a function type")),
            },
        }
    }

    /// The type of a field or getter, if values of `ty` have one of this name.
    pub fn property_type(&mut self, ty: Ty, name: &str) -> Res<Option<Ty>> {
        let Some(class) = self.class_of(ty)? else { return Ok(None) };
        match self.find_member(class, name)? {
            Some(found @ (Found::Field(_) | Found::Property(Some(_), _))) => {
                self.member_type(&found, Role::Get, self.span).map(Some)
            }
            _ => Ok(None),
        }
    }
}
