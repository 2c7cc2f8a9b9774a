//! Types as `.x` files write them, to types.

use super::arithmetic::LIMITS;
use crate::prelude::*;
use crate::types::strict::{Calls, Manner, Member, StrictType};
use crate::types::{Ranges, Width};
use ast::{BinaryOp, UnaryOp};
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeSet;

/// A constant in a type may pass the limits on its way, as in `2 ** 128 - 1`, but not this many bits.
const MAX_CONSTANT_BITS: u64 = 1024;
const CORE_TRAITS: [&str; 5] = ["Condition", "ErrorCode", "Functor", "FunctorMut", "FunctorOnce"];

/// The name, if the type is one word.
pub fn word_of(written: &TypeExpr) -> Option<&str> {
    match &written.kind {
        TypeKind::Named { path, args } if path.len() == 1 && args.is_empty() => Some(&path[0].name),
        _ => None,
    }
}

pub fn manner_of(qualifiers: &ast::FunctionQualifiers, labels: Vec<Rc<str>>) -> Manner {
    let calls = [(qualifiers.is_once, Calls::Once), (qualifiers.is_mut, Calls::Mut)].into_iter().find(|entry| entry.0);
    Manner {
        labels,
        calls: calls.map_or(Calls::Plain, |entry| entry.1),
        is_unsafe: qualifiers.is_unsafe,
        is_async: qualifiers.is_async,
    }
}

impl<'a> Checker<'a> {
    pub fn strict_type(&mut self, written: &'a TypeExpr) -> Res<Option<Ty>> {
        if !self.is_strict() {
            return Ok(None);
        }
        let span = written.span;
        let strict = match &written.kind {
            TypeKind::Named { path, args } => {
                return if let [name] = &path[..] {
                    self.strict_builtin_type(&name.name, args, span)
                } else {
                    Ok(None)
                };
            }
            TypeKind::Literal(literal) => {
                return match &literal.kind {
                    ExprKind::Symbol(name) => Ok(Some(self.symbol_type(name))),
                    ExprKind::Bool(_) | ExprKind::String(_) => Ok(None),
                    _ => self
                        .type_constant(literal)
                        .and_then(|value| self.range_type(Ranges::single(value), span))
                        .map(Some),
                };
            }
            TypeKind::Range { .. } => {
                return self.fail_with_help(span, "a range is not a type by itself", "write it in `int<…>`");
            }
            TypeKind::Array(element) => {
                return self
                    .as_argument(element, Self::stored_type)
                    .and_then(|ty| self.library_type("Array", &[ty]))
                    .map(Some);
            }
            TypeKind::Dictionary { value, key } => {
                let args = [self.stored_type(key)?, self.as_argument(value, Self::stored_type)?];
                return self.library_type("Map", &args).map(Some);
            }
            TypeKind::Union(members) => {
                let members = members.iter().map(|member| self.stored_type(member)).collect::<Res<Vec<_>>>()?;
                let union = self.types.union(members);
                let union = self.types.fold_wrappers(union, |types, members| types.union(members));
                if self.types.is_nullable(union) && !self.types.is_reference(union) {
                    return self.fail_with_help(span, "only an object can be `null`", "write `T?`");
                }
                return Ok(Some(union));
            }
            TypeKind::Intersection(members) => {
                let members = self.resolve_types(members)?;
                return members[1..].iter().try_fold(members[0], |all, &ty| self.intersection(all, ty, span)).map(Some);
            }
            TypeKind::Function(function) => return self.strict_function_type(function).map(Some),
            TypeKind::TypeOf(value) => {
                let ty = self.speculate(|checker| checker.expr(value, None))?.ty;
                return Ok(Some(self.declared_form(ty)));
            }
            TypeKind::Mut(inner) | TypeKind::Const(inner) => return self.resolve_type(inner).map(Some),
            TypeKind::Opaque(base) => return self.opaque_type(written, base).map(Some),
            TypeKind::Impl(_) => {
                return self.fail(
                    span,
                    "`impl` can stand only for the whole type of a binding with a value, a parameter or a result",
                );
            }
            // Every subtype of what is not a trait converts to it, so it needs no box.
            TypeKind::Dyn(Some(bound)) => return self.resolve_type(bound).map(Some),
            TypeKind::Dyn(None) => StrictType::Dyn(Default::default()),
            TypeKind::Optional(inner) => StrictType::Optional(self.stored_type(inner)?),
            TypeKind::Struct(members) if members.is_empty() => return Ok(Some(Ty::VOID)),
            TypeKind::Struct(members) => StrictType::Struct(self.resolve_members(members)?),
            TypeKind::Reference { target, mutable } => {
                StrictType::Reference { target: self.stored_type(target)?, mutable: *mutable }
            }
            TypeKind::Result { value, error } => {
                let value = self.stored_type(value)?;
                return self.result_type(value, error).map(Some);
            }
            _ => return Ok(None),
        };
        Ok(Some(self.types.strict(strict)))
    }

    /// The type of a part of another value.
    fn stored_type(&mut self, written: &'a TypeExpr) -> Res<Ty> {
        let ty = self.resolve_type(written)?;
        self.refuse_once(ty, written.span).map(|()| ty)
    }

    pub fn result_type(&mut self, value: Ty, written: &'a TypeExpr) -> Res<Ty> {
        let error = self.resolve_type(written)?;
        self.oblige(error, None, written.span);
        Ok(self.types.strict(StrictType::Result(value, error)))
    }

    /// A name that strict mode provides, unless the program declares it.
    pub fn strict_builtin_type(&mut self, name: &str, args: &'a [TypeExpr], span: Span) -> Res<Option<Ty>> {
        let known = ["int", "uint", "i128", "u128", "float", "char", "string", "Symbol", "self", "nil", "_"];
        if !(known.contains(&name) || CORE_TRAITS.contains(&name))
            || self.type_parameter(name).is_some()
            || self.lookup_type_element(name, false)?.is_some()
        {
            return Ok(None);
        }
        Ok(Some(match (name, args) {
            ("int" | "uint", []) => self.types.open(name == "int"),
            ("int" | "uint", [TypeExpr { kind: TypeKind::Range { low, high, inclusive }, .. }]) => {
                let ranges = Ranges::new(self.type_constant(low)?, self.type_constant(high)? - i32::from(!inclusive));
                if ranges.is_empty() {
                    return self.fail_with_help(
                        span,
                        "this range is empty",
                        "the lower bound comes first; the type with no values is `never`",
                    );
                }
                if name == "uint" && !ranges.at_most(-1).is_empty() {
                    return self.fail_with_help(span, "`uint` has no negative values", "write `int`");
                }
                self.range_type(ranges, span)?
            }
            ("int" | "uint", [width]) => match self.size_argument(width)? {
                Some(bits @ (8 | 16 | 32 | 64 | 128)) => self.types.fixed(Width::new(bits, name == "int")),
                _ => {
                    return self.fail_with_help(
                        width.span,
                        "an integer has 8, 16, 32, 64 or 128 bits",
                        "a range is written `int<0..=9>`",
                    );
                }
            },
            ("float", []) => Ty::F64,
            ("float", [length]) => match self.size_argument(length)? {
                Some(bits @ (16 | 32 | 64)) => self.float_type(bits),
                _ => return self.fail(length.span, "a float has 16, 32 or 64 bits"),
            },
            ("int" | "uint" | "float", _) => return self.fail(span, format!("`{name}` takes at most 1 type argument")),
            (_, [_, ..]) => return self.fail(span, format!("`{name}` takes no type arguments")),
            ("i128" | "u128", _) => self.types.fixed(Width::new(128, name == "i128")),
            ("char", _) => self.types.strict(StrictType::Char),
            ("string", _) => self.text_type()?,
            ("Symbol", _) => self.types.strict(StrictType::Symbols(None)),
            ("nil", _) => self.nil().ty,
            ("self", _) => return self.fail(span, "`self` can stand only in a `trait` or an `impl`"),
            ("_", _) => {
                return self
                    .fail(span, "`_` can stand only in `impl _` or `dyn _`, where there is a value to infer it from");
            }
            _ => self.core_trait(name)?,
        }))
    }

    fn range_type(&mut self, ranges: Ranges, span: Span) -> Res<Ty> {
        if ranges.is_within_limits() {
            Ok(self.types.range(ranges))
        } else {
            self.fail_with_help(span, "this range is past the limits of integers", LIMITS)
        }
    }

    /// The `8` of `int<8>`, which may be the name of a constant.
    fn size_argument(&mut self, written: &'a TypeExpr) -> Res<Option<u8>> {
        let value = match (&written.kind, word_of(written)) {
            (TypeKind::Literal(value), _) => self.type_constant(value)?,
            (_, Some(name)) if self.type_parameter(name).is_none() => {
                let value = self.speculate(|checker| checker.read_name(name, written.span))?;
                self.constant_integer(&value, written.span)?
            }
            _ => {
                return Ok(self
                    .resolve_type(written)
                    .map(|ty| self.types.integer(ty))?
                    .and_then(|own| own.ranges.sole()?.to_u8()));
            }
        };
        Ok(value.to_u8())
    }

    fn constant_integer(&mut self, value: &Val, span: Span) -> Res<BigInt> {
        match self.bits_of(value).and_then(|bits| bits.value()) {
            Some(value) => Ok(value),
            None => self.fail_with_help(
                span,
                format!("`{}` is not a constant integer", self.excerpt(span)),
                "a type can name only what is declared `const`",
            ),
        }
    }

    pub fn type_constant(&mut self, expr: &'a Expr) -> Res<BigInt> {
        let value = match &expr.kind {
            &ExprKind::Int(value) => Some(value.into()),
            ExprKind::Paren(inner) | ExprKind::Unary { op: UnaryOp::Plus, operand: inner } => {
                Some(self.type_constant(inner)?)
            }
            ExprKind::Unary { op: UnaryOp::Minus, operand } => Some(-self.type_constant(operand)?),
            ExprKind::Binary { op, left, right } => {
                let (left, right) = (self.type_constant(left)?, self.type_constant(right)?);
                let count = right.to_u32().filter(|&count| u64::from(count) <= MAX_CONSTANT_BITS);
                match op {
                    BinaryOp::Add => Some(left + right),
                    BinaryOp::Sub => Some(left - right),
                    BinaryOp::Mul => Some(left * right),
                    BinaryOp::Div | BinaryOp::Rem if right.is_zero() => {
                        return self.fail(expr.span, "this divides by zero");
                    }
                    BinaryOp::Div => Some(left / right),
                    BinaryOp::Rem => Some(left % right),
                    BinaryOp::Pow => count.map(|count| left.pow(count)),
                    BinaryOp::Shl => count.map(|count| left << count),
                    _ => return self.fail(expr.span, "this operator cannot stand in a type"),
                }
            }
            _ => Some(
                self.speculate(|checker| checker.expr(expr, None))
                    .and_then(|value| self.constant_integer(&value, expr.span))?,
            ),
        };
        match value.filter(|value: &BigInt| value.bits() <= MAX_CONSTANT_BITS) {
            Some(value) => Ok(value),
            None => self.fail_with_help(expr.span, "this constant is past the limits of integers", LIMITS),
        }
    }

    pub fn resolve_members(&mut self, written: &'a [ast::StructMember]) -> Res<Rc<[Member]>> {
        let mut members = Vec::new();
        for (index, member) in written.iter().enumerate() {
            if let Some(name) = &member.name
                && let Some(first) =
                    written[..index].iter().flat_map(|other| &other.name).find(|other| other.name == name.name)
            {
                return Err(self.duplicate(name, Some(self.site(first.span))));
            }
            let ty = self.stored_type(&member.ty)?;
            members.push(Member {
                name: member.name.as_ref().map(|name| name.name.as_str().into()),
                ty,
                mutable: member.mutable || matches!(member.ty.kind, TypeKind::Mut(_)),
                private: member.access.is_some_and(|access| access != ast::Access::Public),
                default: member.default.as_ref().map(|default| self.add_default(default, ty)),
            });
        }
        Ok(members.into())
    }

    fn strict_function_type(&mut self, function: &'a ast::FunctionType) -> Res<Ty> {
        let this = function.this.as_ref().map(|ty| self.resolve_type(ty)).transpose()?;
        let (mut params, mut labels) = (Vec::new(), Vec::<Rc<str>>::new());
        for param in &function.params {
            let Some(written) = &param.ty else { return self.fail(param.span, "this parameter needs a type") };
            match &param.label {
                Some(label) if labels.iter().any(|other| **other == label.name) => {
                    return Err(self.duplicate(label, None));
                }
                Some(label) => labels.push(label.name.as_str().into()),
                None if !labels.is_empty() => {
                    return self.fail(param.span, "positional parameters must come before named ones");
                }
                None => {}
            }
            params.push((self.resolve_type(written)?, param.optional));
        }
        let mut result = self.resolve_type(&function.result)?;
        if let Some(error) = &function.qualifiers.throws {
            result = self.result_type(result, error)?;
        }
        let rest = function.params.iter().find(|param| param.rest).map(|param| param.span);
        let signature = self.assemble_signature(this, params, rest, result, manner_of(&function.qualifiers, labels))?;
        Ok(self.types.function(signature))
    }

    /// The program's own classes and interfaces that the type is an intersection of, which may be one.
    fn objects_in(&self, ty: Ty) -> Option<BTreeSet<Ty>> {
        let class = self.types.as_class(ty).filter(|&class| self.types.is_managed(ty) && !self.is_library_class(class));
        class.map(|_| [ty].into()).or_else(|| self.types.intersected(ty).cloned())
    }

    /// A value of an intersection as the part that has the member `name`. Any other stays as it is.
    pub fn part_with(&mut self, value: Val, name: &str) -> Res<Val> {
        for part in self.types.intersected(value.ty).cloned().unwrap_or_default() {
            if self.has_member(part, name)? {
                return Ok(Val { ty: part, ..value });
            }
        }
        Ok(value)
    }

    /// The greatest type that is a subtype of both.
    fn intersection(&mut self, left: Ty, right: Ty, span: Span) -> Res<Ty> {
        if let Some((own, other)) = [(left, right), (right, left)].into_iter().find(|pair| self.types.is_union(pair.0))
        {
            let parts = self.types.members(own).into_iter().map(|member| self.intersection(member, other, span));
            let parts = parts.collect::<Res<Vec<_>>>()?;
            return Ok(self.types.union(parts));
        }
        if let Some((sub, _)) =
            [(left, right), (right, left)].into_iter().find(|&(sub, sup)| self.is_strict_subtype(sub, sup))
        {
            return Ok(sub);
        }
        if let Some((mine, theirs)) = self.types.integer(left).zip(self.types.integer(right)) {
            return Ok(self.types.range(mine.ranges.intersection(&theirs.ranges)));
        }
        let strict = match (self.types.as_strict(left).cloned(), self.types.as_strict(right).cloned()) {
            (Some(StrictType::Dyn(mine)), Some(StrictType::Dyn(theirs))) => StrictType::Dyn(&mine | &theirs),
            (Some(StrictType::Symbols(Some(mine))), Some(StrictType::Symbols(Some(theirs))))
                if !mine.is_disjoint(&theirs) =>
            {
                StrictType::Symbols(Some(&mine & &theirs))
            }
            (Some(StrictType::Optional(mine)), Some(StrictType::Optional(theirs))) => {
                StrictType::Optional(self.intersection(mine, theirs, span)?)
            }
            (Some(StrictType::Optional(inner)), _) => return self.intersection(inner, right, span),
            (_, Some(StrictType::Optional(inner))) => return self.intersection(left, inner, span),
            (Some(StrictType::Struct(mine)), Some(StrictType::Struct(theirs))) => {
                let mut members = mine.to_vec();
                for (index, member) in theirs.iter().enumerate() {
                    match crate::types::supplier(&mine, &theirs, index) {
                        Some(at) => {
                            members[at].ty = self.intersection(mine[at].ty, member.ty, span)?;
                            members[at].default = None;
                        }
                        None => members.push(member.clone()),
                    }
                }
                members.sort_by_key(|member| member.name.is_some());
                StrictType::Struct(members.into())
            }
            _ if let Some(parts) =
                self.objects_in(left).zip(self.objects_in(right)).map(|(mine, theirs)| &mine | &theirs) =>
            {
                let is_needed =
                    |part: &&Ty| !parts.iter().any(|other| other != *part && self.types.is_subtype(*other, **part));
                let parts: BTreeSet<Ty> = parts.iter().filter(is_needed).copied().collect();
                let classes = parts.iter().filter_map(|&part| self.types.as_class(part));
                if classes.filter(|&class| !self.types.classes[class].is_interface).count() > 1 {
                    return Ok(Ty::NEVER);
                }
                StrictType::All(parts)
            }
            _ if [left, right].iter().all(|&ty| {
                matches!(self.types.kind(ty), Kind::Class(_) | Kind::Function(_)) && !self.types.is_text(ty)
            }) =>
            {
                let (Some(&[mine]), Some(&[theirs])) =
                    (self.types.collection(left, "Array"), self.types.collection(right, "Array"))
                else {
                    return self.unsupported(span, "an intersection of these classes or functions is");
                };
                return self
                    .intersection(mine, theirs, span)
                    .and_then(|element| self.library_type("Array", &[element]));
            }
            _ => return Ok(Ty::NEVER),
        };
        Ok(self.types.strict(strict))
    }
}
