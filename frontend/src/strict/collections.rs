//! Arrays and dictionaries, which are the library's `Array` and `Map`.

use crate::check::Round;
use crate::prelude::*;
use crate::types::strict::{Flavor, StrictType};

pub type Convert<'f, 'a> = &'f dyn Fn(&mut Checker<'a>, Val, Ty) -> Res<Val>;

/// The methods of the library's collections that change them.
const CHANGING: &str = "push pop shift unshift splice fill copyWithin reverse sort set add delete clear";

fn is_composite(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Paren(inner) => is_composite(inner),
        ExprKind::Conditional { then, otherwise, .. } => is_composite(then) || is_composite(otherwise),
        kind => matches!(kind, ExprKind::Array(_) | ExprKind::Dictionary(_) | ExprKind::Struct(_)),
    }
}

fn is_empty(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Array(own) if own.is_empty())
        || matches!(&expr.kind, ExprKind::Dictionary(own) if own.is_empty())
}

impl<'a> Checker<'a> {
    pub fn is_collection(&self, ty: Ty) -> bool {
        let is_library = self.types.as_class(ty).is_some_and(|class| self.is_library_class(class));
        let derives = |name: &&str| self.library_arguments(ty, name).is_some();
        is_library
            && (self.types.is_text(ty) || ["Array", "StaticArray", "TypedArray", "Map", "Set"].iter().any(derives))
    }

    pub fn changes_collection(&self, ty: Ty, method: &str) -> bool {
        CHANGING.split(' ').any(|name| name == method)
            && self.types.members(self.types.transparent(ty)).into_iter().any(|ty| self.is_collection(ty))
    }

    /// An expression that is part of a literal. If `loose`, that starts a variable, and a constant in it opens its type.
    pub fn element_value(&mut self, expr: &'a Expr, context: Option<Ty>, loose: bool) -> Res<Val> {
        if !loose {
            return self.expr(expr, context);
        }
        self.span = expr.span;
        let value = match &expr.kind {
            ExprKind::Paren(inner) => return self.element_value(inner, context, loose),
            ExprKind::Unary { op: ast::UnaryOp::Some, operand } => return self.some(operand, context, loose),
            ExprKind::Conditional { condition, then, otherwise }
                if [then, otherwise].into_iter().any(|arm| is_composite(arm)) =>
            {
                return self.strict_conditional(condition, [then, otherwise], context, loose);
            }
            _ => self.composite_literal(expr, context, loose)?.map_or_else(|| self.expr(expr, context), Ok)?,
        };
        let is_unit =
            self.types.integer(value.ty).is_some_and(|own| own.ranges.sole().is_some() || own.flavor == Flavor::Count)
                || matches!(self.types.as_strict(value.ty), Some(StrictType::Symbols(Some(names))) if names.len() == 1);
        let ty = if is_unit { self.loosened(value.ty) } else { value.ty };
        self.convert(value, ty, expr.span)
    }

    /// The context for an expression that may take the type `hint`, but need not fit it.
    pub fn hint_for(&mut self, expr: &'a Expr, hint: Option<Ty>) -> Option<Ty> {
        hint.filter(|_| {
            !is_composite(expr) || is_empty(expr) || self.attempt(|checker| checker.expr(expr, hint)).is_some()
        })
    }

    /// `None` for any other expression, and for the tuples of `.ts` files.
    pub fn composite_literal(&mut self, expr: &'a Expr, context: Option<Ty>, loose: bool) -> Res<Option<Val>> {
        match &expr.kind {
            ExprKind::Array(_) if self.wanted(context).into_iter().any(|ty| self.tuple_members(ty).is_some()) => {
                Ok(None)
            }
            ExprKind::Array(elements) => self.strict_array(elements, context, loose, expr.span).map(Some),
            ExprKind::Dictionary(entries) => self.dictionary(entries, context, loose, expr.span).map(Some),
            ExprKind::Struct(members) => {
                self.struct_literal(super::structs::given_by(members), context, loose, expr.span).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The one collection that the context asks for, with its type arguments.
    fn wanted_collection(&self, context: Option<Ty>, names: &[&str], any: bool) -> Option<(Ty, Vec<Ty>)> {
        let arguments = |ty: Ty| Some((ty, names.iter().find_map(|name| self.types.collection(ty, name))?.to_vec()));
        let mut found: Vec<_> = self.wanted(context).into_iter().filter_map(arguments).collect();
        (found.len() == 1 || (any && !found.is_empty())).then(|| found.remove(0))
    }

    /// The values of some expressions, and the type that they are stored in: `wanted`, or else their common type.
    fn stored_values(
        &mut self,
        exprs: &[&'a Expr],
        wanted: Option<Ty>,
        loose: bool,
        known: &mut Vec<Ty>,
    ) -> Res<Vec<Val>> {
        let mut values = Vec::new();
        for expr in exprs {
            // An empty literal takes its type from its neighbours.
            let mut neighbour = known.last().copied().filter(|_| is_empty(expr));
            if is_empty(expr)
                && neighbour.is_none()
                && let Some(full) = exprs.iter().find(|other| is_composite(other) && !is_empty(other))
            {
                neighbour = self.attempt(|checker| checker.element_value(full, wanted, loose)).map(|value| value.ty);
            }
            let value = match (&expr.kind, wanted.filter(|&ty| !self.types.is_open(ty))) {
                (ExprKind::Hole, _) => return self.fail(expr.span, "an array cannot have a gap in strict mode"),
                (ExprKind::Spread(inner), _) => Val::new(self.spread_type(inner)?, Words::new()),
                (_, Some(ty)) => self.expr_as(expr, ty)?,
                (_, None) => self.element_value(expr, neighbour.or(wanted), loose)?,
            };
            self.refuse_once(value.ty, expr.span)?;
            let ty = self.declared_form(value.ty);
            match known.iter().enumerate().find_map(|(index, &other)| Some((index, self.merged_shape(other, ty)?))) {
                Some((index, merged)) => known[index] = merged,
                None => known.push(ty),
            }
            values.push(value);
        }
        Ok(values)
    }

    /// One type for two that differ only in their ranges. A table of structs would else be a union of as many types.
    pub fn merged_shape(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        if left == right || (self.types.integer(left).is_some() && self.types.integer(right).is_some()) {
            return Some(self.types.least_common([left, right]))
                .filter(|&ty| left == right || !self.types.is_union(ty));
        }
        if let (Some(&[mine]), Some(&[theirs])) =
            (self.types.collection(left, "Array"), self.types.collection(right, "Array"))
        {
            return self.merged_shape(mine, theirs).and_then(|element| self.library_type("Array", &[element]).ok());
        }
        let (StrictType::Struct(mine), StrictType::Struct(theirs)) =
            (self.types.as_strict(left)?.clone(), self.types.as_strict(right)?.clone())
        else {
            return None;
        };
        let mut members =
            Some(mine.to_vec()).filter(|_| mine.iter().map(|own| &own.name).eq(theirs.iter().map(|own| &own.name)))?;
        for (member, other) in members.iter_mut().zip(theirs.iter()) {
            let merged = self.merged_shape(member.ty, other.ty)?;
            member.default = member.default.filter(|_| merged == member.ty);
            member.ty = merged;
        }
        Some(self.types.strict(StrictType::Struct(members.into())))
    }

    fn strict_array(&mut self, elements: &'a [Expr], context: Option<Ty>, loose: bool, span: Span) -> Res<Val> {
        let wanted = self.wanted_collection(context, &["Array", "StaticArray"], elements.is_empty());
        let (exprs, mut known) = (elements.iter().collect::<Vec<_>>(), Vec::new());
        let has_spread = elements.iter().any(|element| matches!(element.kind, ExprKind::Spread(_)));
        let mut work =
            |checker: &mut Self| checker.stored_values(&exprs, wanted.as_ref().map(|own| own.1[0]), loose, &mut known);
        let values = if has_spread { self.speculate(work) } else { work(self) }?;
        self.span = span;
        let ty = match wanted.map(|own| own.0) {
            Some(ty) if !self.types.is_open(ty) => ty,
            _ if known.is_empty() => {
                return self.fail_with_help(
                    span,
                    "the type of an empty array cannot be inferred",
                    "write it, such as `int[]`",
                );
            }
            open => {
                let (element, is_static) = (
                    self.strict_common_type(known),
                    open.is_some_and(|ty| self.types.collection(ty, "Array").is_none()),
                );
                self.library_type(if is_static { "StaticArray" } else { "Array" }, &[element])?
            }
        };
        if has_spread {
            return self.array_of_arguments(ty, elements.iter().map(Arg::Expr).collect());
        }
        let array = self.array_of_arguments(
            ty,
            values.iter().zip(elements).map(|(value, expr)| Arg::Value(value.clone(), expr.span)).collect(),
        )?;
        self.note_literal(&array, &values);
        Ok(array)
    }

    fn dictionary(&mut self, entries: &'a [(Expr, Expr)], context: Option<Ty>, loose: bool, span: Span) -> Res<Val> {
        let wanted = self.wanted_collection(context, &["Map"], entries.is_empty());
        let (mut known, mut values) = ([Vec::new(), Vec::new()], Vec::new());
        for (key, value) in entries {
            for (side, expr) in [key, value].into_iter().enumerate() {
                values.extend(self.stored_values(
                    &[expr],
                    wanted.as_ref().map(|own| own.1[side]),
                    loose,
                    &mut known[side],
                )?);
            }
        }
        self.span = span;
        let ty = match wanted.filter(|own| !self.types.is_open(own.0)) {
            Some((ty, _)) => ty,
            None if entries.is_empty() => {
                return self.fail_with_help(
                    span,
                    "the type of an empty dictionary cannot be inferred",
                    "write it, such as `int[string]`",
                );
            }
            None => {
                let args = known.map(|types| self.strict_common_type(types));
                self.library_type("Map", &args)?
            }
        };
        let dictionary = self.new_instance(ty, CallSite::of(Vec::new(), span))?;
        values.chunks(2).try_for_each(|entry| self.call_method(&dictionary, "set", entry.to_vec()).map(drop))?;
        self.note_literal(&dictionary, &values);
        Ok(dictionary)
    }

    /// A new array or dictionary of the type `to`, with what `convert` makes of each element, key and value.
    pub fn copy_collection(&mut self, source: Val, to: Ty, convert: Convert<'_, 'a>) -> Res<Val> {
        let (span, wanted) = (self.span, self.types.parts(to));
        let copy = self.new_instance(to, CallSite::of(Vec::new(), span))?;
        self.iterate(&[], source.into(), span, &mut |checker, element, _| {
            let (method, parts) = if wanted.len() == 1 {
                ("push", vec![element])
            } else {
                ("set", checker.tuple_parts(&element)?.unwrap_or_default())
            };
            let parts =
                parts.into_iter().zip(&wanted).map(|(part, &ty)| convert(checker, part, ty)).collect::<Res<_>>()?;
            checker.call_method(&copy, method, parts).map(drop)
        })?;
        Ok(copy)
    }

    /// Walks through a `string`, a referent or an opaque collection. `false` for anything else.
    pub fn strict_iterate(&mut self, labels: &[&'a str], value: &Val, span: Span, round: Round<'_, 'a>) -> Res<bool> {
        let inner = match self.types.as_strict(value.ty) {
            Some(StrictType::Reference { .. }) => self.access_referent(value, None)?,
            Some(StrictType::Opaque(_)) if self.types.struct_members(self.types.transparent(value.ty)).is_some() => {
                self.require_own_impl(value.ty, span)?;
                value.clone().retyped(self.types.transparent(value.ty))
            }
            Some(StrictType::Opaque(_)) => value.clone().retyped(self.types.transparent(value.ty)),
            _ if self.types.strict.text == Some(value.ty) => {
                return self.iterate_characters(labels, value, round).map(|()| true);
            }
            _ => return self.refuse_absent(value, span).map(|()| false),
        };
        self.iterate(labels, inner.into(), span, round).map(|()| true)
    }

    /// Zeros fill what an array has grown by. Where they are no value of the type, reading them is an error.
    pub fn check_filled(&mut self, element: &Val) -> Res<()> {
        self.check_strict_value(element, ir::Fault::Hole);
        Ok(())
    }

    /// Aborts if the value is all zeros, and its type has no such value.
    pub fn check_strict_value(&mut self, value: &Val, fault: ir::Fault) {
        if self.types.strict.in_use
            && self.types.members(value.ty).into_iter().any(|member| self.types.as_strict(member).is_some())
            && let Some(filled) = self.is_filled(value)
        {
            self.require(fault, filled);
        }
    }

    fn is_filled(&mut self, value: &Val) -> Option<Word> {
        let value = value.clone().retyped(self.types.transparent(value.ty));
        if self.types.spares_null(value.ty) || self.types.integer(value.ty).is_some_and(|own| !own.ranges.has(0)) {
            let tests: Vec<Word> = self.words(&value).into_iter().map(|word| self.is_not_zero(word)).collect();
            return tests.into_iter().reduce(|any, test| self.either(any, test));
        }
        // All zeros are the first variant of a union, and the value of a result.
        let first = match self.types.is_union(value.ty) {
            true if self.types.is_nullable(value.ty) => return None,
            true => self
                .types
                .variants(value.ty)
                .0
                .first()
                .map(|variant| variant.members[0])
                .map(|member| self.repack(value.clone(), member)),
            false => self.types.as_result(value.ty).map(|_| self.payload(&value)),
        };
        let Some(first) = first else { return self.parts(&value).iter().find_map(|part| self.is_filled(part)) };
        let (filled, tag) = (self.is_filled(&first)?, self.word(&value));
        let is_other = self.is_not_zero(tag);
        Some(self.either(is_other, filled))
    }
}
