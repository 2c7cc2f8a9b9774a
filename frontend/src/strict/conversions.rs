//! From a subtype to its supertype, and the three casts.

use crate::prelude::*;
use crate::types::strict::{Calls, Flavor, Integer, Member, StrictType};
use crate::types::{Ranges, Route, Width};
use ast::CastKind;

fn scalar_values() -> Ranges {
    Ranges::new(0, 0x10ffff).without(&Ranges::new(0xd800, 0xdfff))
}

impl<'a> Checker<'a> {
    /// `sub ⪯ sup`, with all that the program's `impl`s say about `sub`.
    pub fn is_strict_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        self.route(sub, sup).is_some()
    }

    fn route(&mut self, sub: Ty, sup: Ty) -> Option<Route> {
        self.types.route(sub, sup).or_else(|| {
            self.discover(sub);
            self.types.route(sub, sup)
        })
    }

    /// Whether the type, or any within it, exists only in strict mode.
    pub fn mentions_foreign(&self, ty: Ty) -> bool {
        let has_manner = |ty: Ty| self.types.as_function(ty).is_some_and(|own| own.manner != Default::default());
        self.types.strict.in_use && self.types.mentions(ty, |part| self.types.is_foreign(part) || has_manner(part))
    }

    pub fn strict_convert(&mut self, value: &Val, to: Ty, span: Span) -> Res<Option<Val>> {
        if !self.is_strict() && !self.mentions_foreign(value.ty) && !self.mentions_foreign(to) {
            return Ok(None);
        }
        let value = self.as_literal_of(value.clone(), to);
        match self.route(value.ty, to) {
            Some(route) => self.follow(route, value, to, span).map(Some),
            None if to == Ty::UNKNOWN && self.types.is_text(value.ty) => {
                Ok(Some(self.convert(value, Ty::STRING, span)?.retyped(to)))
            }
            None if to == Ty::UNKNOWN && !self.types.has_foreign_member(value.ty) => Ok(None),
            None if value.ty == Ty::UNKNOWN && self.types.as_class(to).is_some() => Ok(None),
            None if self.is_strict() => self.does_not_fit(&value, to, span),
            None => self.convert_from_typescript(value, to, span),
        }
    }

    fn follow(&mut self, route: Route, value: Val, to: Ty, span: Span) -> Res<Val> {
        match route {
            Route::Same if value.ty == Ty::NEVER => Ok(self.zero(to)),
            Route::Same if self.types.as_strict(to).is_some() || value.ty == to => Ok(value.retyped(to)),
            Route::Same if self.repacks(value.ty, to) => Ok(self.repack(value, to)),
            Route::Same | Route::Split => {
                self.each_member(&value, Some(to), &|checker, member| checker.convert(member, to, span))
            }
            Route::Drop => Ok(Val::void()),
            Route::Number => self.number_as(value, to),
            Route::Text => self.reencoded(value, to),
            Route::Member(member) => self.convert(value, member, span).map(|value| self.repack(value, to)),
            Route::Part(part) => self.convert(value.retyped(part), to, span),
            Route::Scatter => self.scattered(value, to, span),
            Route::Nil => Ok(self.zero(to)),
            Route::Map | Route::Nullable => self.map_wrapper(value, to, span),
            Route::Wrap => {
                self.convert(value, self.types.wrapped(to).unwrap_or(to), span).map(|value| self.wrap(value, to))
            }
            Route::Struct => self.convert_struct(&value, to, span),
            Route::Array | Route::Dictionary => {
                self.copy_collection(value, to, &|checker, part, ty| checker.convert(part, ty, span))
            }
            Route::Function => self.convert_strict_function(value, to),
            Route::Reference => self.convert_reference(value, to),
            Route::Box => self.boxed(value, to),
            Route::Declared(result) => {
                self.call_conversion(value, result).and_then(|value| self.convert(value, to, span))
            }
        }
    }

    /// An integer that no one member of a union holds.
    fn scattered(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let Some(bits) = self.bits_of(&value) else { return Err(Failed) };
        let mut shares =
            self.types.members(to).into_iter().map(|member| self.types.integers_in(member).intersection(&bits.ranges));
        let first = shares.find(|share| !share.is_empty()).unwrap_or_default();
        let (inside, rest) = (self.is_within(&bits, &first), bits.ranges.without(&first));
        let part = |checker: &mut Self, ranges: Ranges| {
            let part = checker.as_integer(&bits, Integer::closed(ranges));
            checker.convert(part, to, span)
        };
        self.choose(self.test(inside), Some(to), |checker| part(checker, first), |checker, _| part(checker, rest))
    }

    pub fn does_not_fit<T>(&mut self, value: &Val, to: Ty, span: Span) -> Res<T> {
        let (from, wanted, text) = (value.ty, self.types.spell(to), self.excerpt(span));
        let message = format!("`{text}` is `{}`, which does not fit `{wanted}`", self.types.spell(from));
        let types = &self.types;
        let target = self.wanted(Some(to)).into_iter().find_map(|ty| types.integer(ty));
        let help = match (types.integer(from), target) {
            (Some(own), Some(target)) if own.ranges.intersection(&target.ranges).is_empty() => {
                "no value of the one is in the other".into()
            }
            (Some(_), Some(Integer { flavor: Flavor::Fixed(_), .. })) => {
                format!(
                    "compare it first, wrap it with `as {wanted}`, or check it with `as! {wanted}` or `as? {wanted}`"
                )
            }
            (Some(_), Some(_)) => format!("compare it first, or check it with `as! {wanted}` or `as? {wanted}`"),
            (None, Some(_)) if types.float_bits(from).is_some() => {
                "truncate it with `as` to a fixed width, such as `as i64`".into()
            }
            (None, Some(_)) if from == Ty::BOOL => "`bool` is not a number: write `flag ? 1 : 0`".into(),
            _ if types.float_bits(from).is_some() && types.float_bits(to).is_some() => {
                format!("round it with `as {wanted}`")
            }
            _ if types.as_optional(from).is_some_and(|inner| inner != Ty::NEVER && types.converts(inner, to)) => {
                let test = if value.path.is_some() { "test it" } else { "bind it with `let` and test that" };
                format!("{test} with `!= nil` first, give a default with `??`, or write `!` after it")
            }
            _ if types.is_char(from) && types.is_text(to) => format!("make a string of it: `${{{text}}}`"),
            _ if let Some(kinds) = types
                .as_function(from)
                .zip(types.as_function(to))
                .map(|(own, wanted)| (own.manner.calls, wanted.manner.calls))
                && kinds.0 > kinds.1 =>
            {
                match kinds.0 {
                    Calls::Once => "it can be called only once, so the type needs `once` before its arrow".into(),
                    _ => "it changes a variable that it captures, so the type needs `mut` before its arrow".into(),
                }
            }
            _ if types.as_result(from).is_some_and(|own| types.converts(own.0, to)) => {
                "pass the error on with `try`, or handle it with `??` or `is`".into()
            }
            _ if types.converts(types.transparent(from), types.transparent(to)) => {
                format!("an opaque type converts only by `as {wanted}`")
            }
            _ if types.as_reference(from).is_some_and(|own| types.converts(own.0, to)) => {
                "read the referent with `*`".into()
            }
            _ if let Some(missing) = self.missing_trait(from, to) => format!("it does not implement `{missing}`"),
            _ if types.is_union(from) || types.as_dyn(from).is_some() => {
                format!("test it with `is` first, or check it with `as! {wanted}`")
            }
            _ => return self.fail(span, message),
        };
        self.fail_with_help(span, message, help)
    }

    pub fn missing_trait(&self, ty: Ty, wanted: Ty) -> Option<String> {
        let missing = self.types.as_dyn(wanted)?.iter().find(|&&each| !self.types.implements(ty, each))?;
        Some(self.types.strict.traits[*missing].name.clone())
    }

    pub fn strict_cast_expression(
        &mut self,
        kind: CastKind,
        operand: &'a Expr,
        written: &'a TypeExpr,
        span: Span,
    ) -> Res<Val> {
        let to = self.resolve_type(written)?;
        let base = self.types.transparent(to);
        // A literal keeps its own type where the cast is there to change it. So a float is rounded only once.
        let is_collection = matches!(operand.kind, ExprKind::Array(_) | ExprKind::Dictionary(_) | ExprKind::Struct(_));
        let guides = self.types.float_bits(base).is_none() && (kind == CastKind::Plain || !is_collection);
        let value = self.expr(operand, guides.then_some(base))?;
        self.span = span;
        match kind {
            CastKind::Plain | CastKind::Satisfies => self.strict_cast(value, to, span),
            CastKind::Optional => self.checked_cast(value, to, span),
            CastKind::Forced => self.forced_cast(value, to, span),
        }
    }

    /// `value as to`
    pub fn strict_cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let from = value.ty;
        if let Some(converted) = self.try_cast(value, to, span)? {
            return Ok(converted);
        }
        let (shown, wanted) = (self.types.spell(from), self.types.spell(to));
        let message = format!("`as` cannot make `{wanted}` of `{shown}`");
        match (self.attempt(|checker| checker.checked_cast(checker.zero(from), to, span)), from) {
            (Some(_), _) => {
                self.fail_with_help(span, message, format!("it may fail, so write `as! {wanted}` or `as? {wanted}`"))
            }
            (None, Ty::BOOL) => self.fail_with_help(span, message, "`bool` is not a number: write `flag ? 1 : 0`"),
            (None, _) => self.fail(span, message),
        }
    }

    fn try_cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Option<Val>> {
        let (value, bases) =
            (self.as_literal_of(value.clone(), to), [value.ty, to].map(|ty| self.types.opaque_base(ty)));
        if bases[0] == Some(to) {
            return Ok(Some(value.retyped(to)));
        }
        if self.is_strict_subtype(value.ty, to) {
            return self.convert(value, to, span).map(Some);
        }
        if let Some(base) = bases[1] {
            return Ok(self.try_cast(value, base, span)?.map(|value| value.retyped(to)));
        }
        if let Some(base) = bases[0] {
            return self.try_cast(value.retyped(base), to, span);
        }
        let value = self.as_one_number(value)?;
        let fixed = self.types.integer(to).filter(|own| matches!(own.flavor, Flavor::Fixed(_)));
        Ok(Some(match (self.bits_of(&value), fixed) {
            _ if self.types.is_char(value.ty) && self.is_arithmetic(to) => {
                let code = value.retyped(self.types.range(scalar_values()));
                return self.try_cast(code, to, span);
            }
            (Some(bits), _) if self.types.is_char(to) && scalar_values().contains(&bits.ranges) => {
                Val::new(to, self.resized(&bits, 32))
            }
            (Some(bits), Some(fixed)) => self.wrapped_to(&bits, fixed),
            (None, Some(fixed)) if self.is_arithmetic(value.ty) => self.truncated(value, fixed)?,
            _ if self.is_arithmetic(value.ty) && self.types.float_bits(to).is_some() => self.number_as(value, to)?,
            _ => return Ok(None),
        }))
    }

    /// The value in a form that can be tested for `to`, that form of `to`, and whether the test is worth making.
    fn cast_subject(&mut self, value: Val, to: Ty, span: Span) -> Res<(Val, Ty, Word)> {
        self.discover(value.ty);
        let (from, base) = (self.types.transparent(value.ty), self.types.transparent(to));
        let is_simple = |ty: Ty| self.is_arithmetic(ty) || self.types.is_char(ty);
        if !is_simple(from) || !is_simple(base) {
            let may_succeed =
                self.types.converts(value.ty, to) || self.may_give(value.wide.unwrap_or(value.ty), to, true);
            if !may_succeed
                && !self.is_arithmetic(to) | !self.wanted(Some(from)).into_iter().any(|ty| self.is_arithmetic(ty))
            {
                return self
                    .fail(span, format!("`{}` is never `{}`", self.types.spell(value.ty), self.types.spell(to)));
            }
            return Ok((value, to, Word::bool(true)));
        }
        let codes = self.types.range(scalar_values());
        let [from, base] = [from, base].map(|ty| if self.types.is_char(ty) { codes } else { ty });
        let value = value.retyped(from);
        match (self.types.float_bits(from), self.types.integer(base)) {
            (Some(_), Some(wanted)) => {
                self.float_as_integer(value, &wanted.ranges).map(|(whole, exact)| (whole, base, exact))
            }
            (_, None) => Ok((self.number_as(value, base)?, base, Word::bool(true))),
            _ => Ok((value, base, Word::bool(true))),
        }
    }

    /// `value as? to`
    pub fn checked_cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let (value, tested, exact) = self.cast_subject(value, to, span)?;
        let belongs = self.belongs_to(&value, tested)?;
        let (holds, ty) = (self.all_of(exact, belongs), self.types.optional(to));
        let present = |checker: &mut Self| checker.known_as(value, tested).map(|value| checker.wrap(value, ty));
        self.choose(self.test(holds), Some(ty), present, |checker, _| Ok(checker.zero(ty)))
    }

    /// `value as! to`
    pub fn forced_cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let (value, tested, exact) = self.cast_subject(value, to, span)?;
        self.require(ir::Fault::Range, exact);
        if let Some((bits, wanted)) = self.bits_of(&value).zip(self.types.integer(tested)) {
            self.require_within(ir::Fault::Range, &bits, &wanted.ranges);
            return Ok(self.as_integer(&bits, wanted).retyped(to));
        }
        let belongs = self.belongs_to(&value, tested)?;
        self.require(ir::Fault::Downcast, belongs);
        self.known_as(value, tested).map(|value| value.retyped(to))
    }

    /// The type without what a test or an operator has shown of an open or fixed-width integer.
    pub fn declared_form(&mut self, ty: Ty) -> Ty {
        let members = self.types.members(ty).into_iter().map(|member| match self.types.as_strict(member) {
            Some(StrictType::Integer(integer)) => self.types.integer_type(integer.declared()),
            _ => member,
        });
        let members: Vec<Ty> = members.collect();
        self.types.union(members)
    }

    /// The type of a variable that starts with a value of `ty` and may change: a range opens, and a symbol may be any.
    pub fn loosened(&mut self, ty: Ty) -> Ty {
        let members = self.types.members(ty).into_iter().map(|member| match self.types.as_strict(member) {
            Some(StrictType::Integer(Integer { ranges, flavor: Flavor::Closed | Flavor::Count })) => {
                let signed = [true, false].into_iter().find(|&signed| ranges.fits(Width::new(64, signed)));
                signed.map_or(member, |signed| self.types.open(signed))
            }
            Some(StrictType::Symbols(_)) => self.types.strict(StrictType::Symbols(None)),
            _ => self.with_open_constants(member),
        });
        let members: Vec<Ty> = members.collect();
        self.types.union(members)
    }

    /// Within a struct or optional, an integer that has only one value came from a literal, and opens.
    fn with_open_constants(&mut self, ty: Ty) -> Ty {
        match self.types.as_strict(ty).cloned() {
            Some(StrictType::Integer(Integer { ranges, flavor: Flavor::Closed })) if ranges.sole().is_some() => {
                self.loosened(ty)
            }
            Some(StrictType::Optional(inner)) => {
                let inner = self.with_open_constants(inner);
                self.types.optional(inner)
            }
            Some(StrictType::Struct(members)) if members.iter().all(|member| member.default.is_none()) => {
                let members = members
                    .iter()
                    .map(|member| Member { ty: self.with_open_constants(member.ty), ..member.clone() })
                    .collect();
                self.types.strict(StrictType::Struct(members))
            }
            _ => self.declared_form(ty),
        }
    }

    /// The common type. One with an optional or a result in it is itself an optional or a result.
    pub fn strict_common_type(&mut self, types: Vec<Ty>) -> Ty {
        types.iter().for_each(|&ty| self.discover(ty));
        // Folding first keeps `void` from swallowing a result.
        let all = self.types.union(types);
        let folded = self.types.fold_wrappers(all, |types, members| types.least_common(members));
        self.types.least_common([folded])
    }
}
