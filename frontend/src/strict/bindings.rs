//! `let`, `let mut`, `const` and parameters: their types, and who may change them.

use super::resolve::word_of;
use crate::prelude::*;
use crate::types::strict::{Calls, Flavor, Integer, StrictType};
use ast::VariableKind;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Bindings {
    /// The global variables that are declared `const`.
    constants: FxHashSet<VariableId>,
    /// Arrays and dictionaries of constants, by frame.
    literals: FxHashSet<(u32, ir::Value)>,
    /// Each `mut this`, which is passed as a reference.
    receivers: FxHashSet<LocalId>,
    /// Where a `once` function was last used.
    consumed: FxHashMap<PathId, Span>,
}

fn unqualified(written: &TypeExpr) -> &TypeExpr {
    if let TypeKind::Mut(inner) | TypeKind::Const(inner) = &written.kind { unqualified(inner) } else { written }
}

impl<'a> Checker<'a> {
    /// Whether a type that is written in `scope` has the qualifier `mut`, or else `const`.
    pub fn asks_for(&mut self, mut written: Option<&'a TypeExpr>, mut scope: ScopeId, mutable: bool) -> bool {
        let mut seen = Vec::new();
        while let Some(ty) = written.take().filter(|_| self.source_of(scope).mode == asx_syntax::Mode::Strict) {
            match &ty.kind {
                TypeKind::Mut(_) if mutable => return true,
                TypeKind::Const(_) if !mutable => return true,
                TypeKind::Mut(inner) | TypeKind::Const(inner) => written = Some(inner),
                TypeKind::Named { path, .. } => {
                    let element =
                        self.in_scope(scope, |checker| checker.attempt(|checker| checker.type_element(path))).flatten();
                    if let Some(element) = element.filter(|element| !seen.contains(element))
                        && let TypeMeaning::Alias(decl, home) = self.elements[element].ty
                    {
                        seen.push(element);
                        (written, scope) = (Some(&decl.ty), home);
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// The keyword that a declaration amounts to, given the qualifiers of its type.
    pub fn qualified_kind(&mut self, kind: VariableKind, written: Option<&'a TypeExpr>) -> VariableKind {
        let [mutable, constant] = [true, false].map(|mutable| self.asks_for(written, self.scope, mutable));
        if let Some(written) =
            written.filter(|_| (mutable || kind == VariableKind::LetMut) && (constant || kind == VariableKind::Const))
        {
            self.error(written.span, "a binding cannot be both `mut` and `const`");
        }
        match kind {
            VariableKind::Let if mutable => VariableKind::LetMut,
            VariableKind::Let if constant => VariableKind::Const,
            _ => kind,
        }
    }

    pub fn note_strict_variable(&mut self, variable: VariableId, kind: VariableKind) {
        if self.is_strict() {
            self.variables[variable].constant = kind != VariableKind::LetMut;
            self.strict.bindings.constants.extend((kind == VariableKind::Const).then_some(variable));
        }
    }

    pub fn is_strict_constant(&self, variable: VariableId) -> bool {
        self.strict.bindings.constants.contains(&variable)
    }

    pub fn note_literal(&mut self, literal: &Val, parts: &[Val]) {
        if let (true, Word::Ssa(object)) = (parts.iter().all(|part| self.is_compile_time(part)), self.word(literal)) {
            self.strict.bindings.literals.insert((self.frame.id, object));
        }
    }

    pub fn is_compile_time(&self, value: &Val) -> bool {
        let is_known = |word: &Word| !matches!(word, Word::Ssa(own) if !self.strict.bindings.literals.contains(&(self.frame.id, *own)));
        value.is_constant() || matches!(&value.form, Form::Words(words) if words.iter().all(is_known))
    }

    /// Whether the name may stand for its value, which only a `const` does in strict mode.
    pub fn may_inline_binding(&mut self, is_const: bool, value: Option<&Val>, span: Span) -> bool {
        if self.is_strict() && is_const && value.is_some_and(|value| !self.is_compile_time(value)) {
            let message = format!("`{}` is `const`, so its value must be known at compile time", self.excerpt(span));
            let _ = self.fail_with_help::<()>(span, message, "write `let` for a binding that only cannot change");
        }
        is_const || !self.is_strict()
    }

    pub fn strict_initializer(
        &mut self,
        written: Option<&'a TypeExpr>,
        init: &'a Expr,
        immutable: bool,
    ) -> Res<Option<(Ty, Val)>> {
        if !self.is_strict() {
            return Ok(None);
        }
        let written = written.map(unqualified);
        let bound = match written.map(|written| (written, &written.kind)) {
            None => None,
            Some((_, TypeKind::Impl(bound) | TypeKind::Dyn(Some(bound)))) if word_of(bound) == Some("_") => None,
            Some((_, TypeKind::Impl(bound))) => Some(self.resolve_type(bound)?),
            Some((written, _)) => {
                let ty = self.resolve_type(written)?;
                let infers = immutable && matches!(word_of(written), Some("int" | "uint"));
                // After an error in its value the binding still has its type, so its uses are checked.
                let value = self.annotated_value(init, ty, infers).unwrap_or_else(|Failed| {
                    self.frame.failed = true;
                    self.zero(ty)
                });
                return Ok(Some((value.ty, value)));
            }
        };
        let value = match bound {
            None if matches!(init.kind, ExprKind::NonNull(_)) => self.tested_for_nil(init)?,
            None if !immutable => self.element_value(init, None, true)?,
            _ => self.expr(init, bound)?,
        };
        if let Some(bound) = bound {
            self.require_bound(value.ty, bound, init.span)?;
        }
        if !immutable && self.is_nil(value.ty) {
            return self.fail_with_help(
                init.span,
                "this does not tell what else the variable may hold",
                "write its type, such as `int?`",
            );
        }
        let mut ty = if immutable { value.ty } else { self.loosened(value.ty) };
        if written.is_none()
            && !immutable
            && self.types.integer(value.ty).is_some_and(|own| own.flavor == Flavor::Closed)
            && !self.types.converts(value.ty, Ty::I64)
        {
            let message =
                format!("`{}` is `{}`, which does not fit `int`", self.excerpt(init.span), self.types.spell(value.ty));
            return self.fail_with_help(
                init.span,
                message,
                "without a type, a `let mut` integer is an `int`: write another",
            );
        }
        if let Some(bound) = bound.filter(|&bound| !self.is_strict_subtype(ty, bound)) {
            ty = if self.types.as_dyn(bound).is_some() { value.ty } else { bound };
        }
        Ok(Some((ty, self.convert(value, ty, init.span)?)))
    }

    /// If `infers`, `ty` is `int` or `uint`, and a closed value keeps its range.
    fn annotated_value(&mut self, init: &'a Expr, ty: Ty, infers: bool) -> Res<Val> {
        self.require_parameters(init, ty)?;
        let value = self.expr(init, Some(ty))?;
        let Some(Flavor::Open { signed }) = self.types.integer(ty).filter(|_| infers).map(|own| own.flavor) else {
            return self.convert(value, ty, init.span);
        };
        let ty = match self.types.integer(value.ty).filter(|own| signed || own.ranges.at_most(-1).is_empty()) {
            Some(Integer { flavor: Flavor::Open { .. }, .. }) | None => ty,
            Some(own) => self.types.range(own.ranges),
        };
        self.convert(value, ty, init.span)
    }

    /// The type of one name of a pattern.
    pub fn bound_type(&mut self, kind: VariableKind, ty: Ty) -> Ty {
        if kind == VariableKind::LetMut { self.loosened(ty) } else { ty }
    }

    /// What can change, in whole or in part, is shared with closures and references.
    pub fn note_strict_local(&mut self, local: LocalId) {
        let crate::check::Local { name, ty, constant, path, .. } = self.locals[local];
        if self.is_strict() {
            self.locals[local].reassigned = !constant || self.types.has_mutable_member(ty);
            self.paths.all[path].volatile = !constant && self.frame.usage.exposed.contains(name);
        }
    }

    /// Names a parameter, or `this`.
    pub fn strict_parameter(&mut self, name: &'a str, value: Val, mutable: bool) -> Res<LocalId> {
        let local = self.declare_local(name, value.ty, self.scope);
        self.write_local(local, &value)?;
        self.locals[local].constant = !mutable;
        self.note_strict_local(local);
        Ok(local)
    }

    pub fn bind_strict_parameter(
        &mut self,
        param: &'a ast::Param,
        name: &'a str,
        mut value: Val,
        thunk: bool,
    ) -> Res<()> {
        if let (Some(&StrictType::Omissible(ty)), Some(default)) = (self.types.as_strict(value.ty), &param.default) {
            let (given, held) = (self.holds_value(&value)?, self.payload(&value));
            value = if thunk {
                held
            } else {
                self.choose(self.test(given), Some(ty), |_| Ok(held), |checker, _| checker.expr_as(default, ty))?
            };
        }
        let mutable = param.mutable || self.asks_for(param.ty.as_ref(), self.scope, true);
        self.strict_parameter(name, value, mutable).map(drop)
    }

    pub fn bind_strict_this(&mut self, this: &ast::ThisParam, value: &Val) -> Res<()> {
        let local = self.strict_parameter("this", value.clone(), false)?;
        self.strict.bindings.receivers.extend(super::functions::changes_receiver(this).then_some(local));
        Ok(())
    }

    pub fn is_mutable_receiver(&self, local: LocalId) -> bool {
        self.strict.bindings.receivers.contains(&local)
    }

    /// Each closure between here and the variable's function has to be called in this way.
    pub fn note_use_of_capture(&mut self, local: LocalId, calls: Calls) {
        let home = self.locals[local].frame;
        for frame in
            self.suspended.iter().chain([&self.frame]).filter(|frame| frame.id > home && frame.closure.is_some())
        {
            if let Some(Some(Ok(signature))) =
                frame.instance.map(|instance| &mut self.functions.instances[instance].signature)
            {
                let manner = &mut Rc::make_mut(signature).manner;
                manner.calls = manner.calls.max(calls);
            }
        }
    }

    fn calls_of(&self, ty: Ty) -> Calls {
        self.types.as_function(ty).map_or(Calls::Plain, |signature| signature.manner.calls)
    }

    pub fn refuse_once(&mut self, ty: Ty, span: Span) -> Res<()> {
        match self.calls_of(ty) {
            Calls::Once => self
                .fail(span, "a `once` function cannot be part of another value, where its uses could not be counted"),
            _ => Ok(()),
        }
    }

    /// Reads a variable. Calling a `once` function consumes it, and so does passing it on.
    pub fn read_binding(&mut self, place: &Place<'a>, span: Span) -> Res<Val> {
        let (path, local) = match *place {
            Place::Local(local) => (self.locals[local].path, Some(local)),
            Place::Global(variable) => (self.variable_path(variable), None),
            _ => return self.load(place, span),
        };
        let home = local.map_or(self.frame.id, |local| self.locals[local].frame);
        if let Some(&earlier) = self.strict.bindings.consumed.get(&path) {
            let is_spent = |checker: &mut Self| checker.frame.flow.unassigned.contains(&path);
            // A closure may be checked twice.
            if is_spent(self) || (earlier != span && self.in_frame(home, is_spent) == Some(true)) {
                return self.used_again(span);
            }
        }
        let value = self.load(place, span)?;
        let calls = self.calls_of(value.ty);
        if let Some(local) = local.filter(|_| calls != Calls::Plain) {
            self.note_use_of_capture(local, calls);
        }
        if calls == Calls::Once {
            if local.is_none() && !self.frame.is_start {
                return self.fail(span, "a global `once` function can be used only by top-level code");
            }
            self.strict.bindings.consumed.insert(path, span);
            self.frame.flow.unassigned.push(path);
            self.in_frame(home, |checker| checker.frame.flow.unassigned.push(path));
        }
        Ok(value)
    }

    fn used_again<T>(&mut self, span: Span) -> Res<T> {
        self.fail(span, format!("`{}` is a `once` function, and may have been used already", self.excerpt(span)))
    }

    /// A `once` function that a round of a loop consumes is gone in the next.
    pub fn check_next_round(&mut self, start: &Flow, end: &Flow) {
        for path in end.unassigned.iter().filter(|path| !end.dead && !start.unassigned.contains(path)) {
            if let Some(&span) = self.strict.bindings.consumed.get(path) {
                let _ = self.used_again::<()>(span);
            }
        }
    }
}
