//! `undefined`: where it comes from, and the defaults that replace it.
//!
//! A lookup in one of the library's collections throws if it finds nothing, as in `asc`. Where the program is ready for
//! `undefined`, as before `??`, it gives that instead.

use super::equality::unparenthesized;
use crate::prelude::*;

/// The library's methods that have a twin, `__name_or_undefined`.
const LOOKUPS: [&str; 4] = ["get", "pop", "shift", "at"];

pub fn is_undefined(expr: &Expr) -> bool {
    matches!(&unparenthesized(expr).kind, ExprKind::Name(name) if name == "undefined")
}

impl<'a> Checker<'a> {
    /// What a chain with `?.` gives if it stops early.
    pub fn missing_type(&self) -> Ty {
        if self.is_strict() { Ty::NULL } else { Ty::UNDEFINED }
    }

    /// Does `work`, in which the lookup at `span` may give `undefined`.
    pub fn ready_for_undefined<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let span = Some(span).filter(|_| !self.is_strict() && !self.in_library());
        let outer = std::mem::replace(&mut self.frame.lookup, span);
        let result = work(self);
        self.frame.lookup = outer;
        result
    }

    pub fn expr_or_undefined(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Val> {
        self.ready_for_undefined(unparenthesized(expr).span, |checker| checker.expr(expr, context))
    }

    /// Whether a variable of this name, which would have the type `ty`, is tested as if it could be `undefined`.
    pub fn is_tested(&mut self, name: &str, ty: impl FnOnce(&mut Self) -> Option<Ty>) -> bool {
        if !self.source().knows_undefined() {
            return false;
        }
        let usage = match self.frame.instance {
            Some(_) => self.frame.usage.clone(),
            None => self.usages.of_file(self.source().statements()),
        };
        match usage.tested.get(name) {
            Some(&by_name) => by_name || ty(self).is_some_and(|ty| !self.types.is_nullable(ty)),
            None => false,
        }
    }

    /// The initializer of the variable `name`, which has no written type.
    pub fn tested_initializer(&mut self, name: &str, init: &'a Expr, constant: bool) -> Res<(Ty, Val)> {
        let init_span = unparenthesized(init).span;
        let may_look_up = matches!(
            unparenthesized(init).kind,
            ExprKind::Call { .. } | ExprKind::Index { .. } | ExprKind::OptionalChain(_)
        );
        if may_look_up && self.is_tested(name, |checker| checker.attempt(|checker| checker.type_of(init))) {
            return self.ready_for_undefined(init_span, |checker| checker.initializer(None, init, constant));
        }
        self.initializer(None, init, constant)
    }

    /// The name by which to call the library's method `name` of `object` at `span`, if not by its own.
    pub fn lookup_twin(&mut self, object: &Val, name: &str, span: Span) -> Res<Option<Rc<str>>> {
        if self.frame.lookup != Some(span) || !LOOKUPS.contains(&name) {
            return Ok(None);
        }
        let twin = format!("__{name}_or_undefined");
        let Some(class) = self.types.as_class(object.ty) else { return Ok(None) };
        let is_overridden = self.classes.overriding.contains(name)
            && self.types.lineage(class).any(|base| self.classes.extended.contains(&*self.types.classes[base].name));
        Ok((!is_overridden && self.has_method(object.ty, &twin)?).then(|| twin.into()))
    }

    /// `object[index]`, or `undefined` if one of the library's collections has no such element.
    pub fn element_or_undefined(&mut self, object: &Val, index: &Val, span: Span) -> Res<Val> {
        let is_own = self.find_operator(object.ty, "[]").is_none_or(|own| !self.source_of(own.scope).standard);
        if is_own || self.types.is_union(object.ty) || self.library_arguments(object.ty, "Set").is_some() {
            return self.read_index(object, index, span);
        }
        self.span = span;
        if self.library_arguments(object.ty, "Map").is_some() {
            return self.call_method(object, "__get_or_undefined", vec![index.clone()]);
        }
        let (_, element) = self.index_types(object.ty, Role::Get, span)?.ok_or(Failed)?;
        self.call_library("__element_or_undefined", &[object.ty, element], vec![object.clone(), index.clone()])
    }

    /// Whether the value is `null` or `undefined`.
    pub fn is_absent(&mut self, value: &Val) -> Res<Word> {
        let both = self.types.has_undefined(value.ty).then_some(Ty::UNDEFINED);
        let absent = self.types.union(both.into_iter().chain([Ty::NULL]));
        self.is_type(value, absent)
    }

    /// The value with `null` in place of `undefined`, as `==` and a condition see it.
    pub fn undefined_as_null(&mut self, value: Val) -> Res<Val> {
        if !self.types.has_undefined(value.ty) {
            return Ok(value);
        }
        let present = self.types.non_null(value.ty);
        let ty = self.types.nullable(present);
        Ok(Val { wide: value.wide, ..self.convert(value, ty, self.span)? })
    }

    /// `value`, or `default` if that is `undefined`.
    pub fn or_default(&mut self, value: Val, default: Option<&'a Expr>) -> Res<Val> {
        let Some(default) = default.filter(|_| self.types.has_undefined(value.ty)) else { return Ok(value) };
        self.unless_undefined(value, |checker, context| checker.expr(default, context))
    }

    /// `other` is told the type of the values that are kept.
    pub fn unless_undefined(&mut self, value: Val, other: impl FnOnce(&mut Self, Option<Ty>) -> Res<Val>) -> Res<Val> {
        let given = self.types.without_undefined(value.ty);
        let is_missing = self.is_type(&value, Ty::UNDEFINED)?;
        let is_given = self.negate(self.test(is_missing));
        let context = Some(given).filter(|&ty| ty != Ty::NEVER);
        self.choose(
            is_given,
            None,
            |checker| checker.project(value.plain(), given),
            |checker, _| other(checker, context),
        )
    }

    /// The type of a parameter that is written `name?: ty`. In a file for `asc`, a number stays one and starts as zero.
    pub fn optional_type(&mut self, ty: Ty, may_widen: bool) -> Ty {
        let keeps_its_slot = self.types.is_reference(ty) && !self.types.is_nullable(ty);
        if keeps_its_slot || (may_widen && self.source().knows_undefined()) { self.types.or_undefined(ty) } else { ty }
    }

    /// An argument for a parameter with a default. It may stay `undefined`, which the callee's thunk replaces.
    pub fn optional_argument(&mut self, value: Val, ty: Ty, span: Span) -> Res<Val> {
        let ty = if self.types.has_undefined(value.ty) { self.types.or_undefined(ty) } else { ty };
        self.convert(value, ty, span)
    }
}
