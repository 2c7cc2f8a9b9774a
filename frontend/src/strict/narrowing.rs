//! Conditions, `is`, and what a test tells of a binding.
//!
//! A fact about an optional or a result says only which case it is in. What it holds then has a path of its own, so
//! that `T??` can be narrowed one level at a time.

use crate::check::{Fact, Refinement, Step};
use crate::prelude::*;
use crate::types::Types;
use crate::types::strict::{Integer, StrictType};
use ast::BinaryOp;

/// The comparison that holds where `op` does not.
pub fn opposite(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Lt => BinaryOp::Ge,
        BinaryOp::Le => BinaryOp::Gt,
        BinaryOp::Gt => BinaryOp::Le,
        BinaryOp::Ge => BinaryOp::Lt,
        BinaryOp::Eq => BinaryOp::Ne,
        _ => BinaryOp::Eq,
    }
}

/// The same comparison, seen from its right side.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Lt => BinaryOp::Gt,
        BinaryOp::Le => BinaryOp::Ge,
        BinaryOp::Gt => BinaryOp::Lt,
        BinaryOp::Ge => BinaryOp::Le,
        same => same,
    }
}

impl<'a> Checker<'a> {
    pub fn strict_condition(&mut self, expr: &'a Expr) -> Res<Option<Cond>> {
        match &expr.kind {
            _ if !self.is_strict() => Ok(None),
            ExprKind::Paren(_) | ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. } => Ok(None),
            ExprKind::Unary { op: ast::UnaryOp::Not, operand } => {
                self.condition(operand).map(|cond| Some(self.negate(cond)))
            }
            kind => {
                let value = self.expr(expr, Some(Ty::BOOL))?;
                let mut value = self.as_bool(value, expr.span)?;
                // What a flag turns off is still checked.
                if matches!(kind, ExprKind::Bool(false) | ExprKind::Name(_))
                    && value.is_constant()
                    && !self.is_builtin_name(expr)
                {
                    let word = self.word(&value);
                    value = Val::word(Ty::BOOL, self.at_run_time(word));
                }
                self.truth(value, expr.span).map(Some)
            }
        }
    }

    fn is_builtin_name(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Name(name) if crate::builtins::is_constant(name))
    }

    /// A `bool`, or what the value's `Condition` makes of it.
    pub fn as_bool(&mut self, value: Val, span: Span) -> Res<Val> {
        if matches!(self.types.widened(value.ty), Ty::BOOL | Ty::NEVER) {
            return Ok(value);
        }
        let condition = self.core_trait("Condition")?;
        if self.is_strict_subtype(value.ty, condition) {
            self.span = span;
            return self.call_method(&value, "cond", Vec::new());
        }
        if self.is_strict_subtype(value.ty, Ty::BOOL) || self.types.transparent(value.ty) == Ty::BOOL {
            return self.strict_cast(value, Ty::BOOL, span);
        }
        let help = match () {
            () if self.is_arithmetic(value.ty) => "compare it: `!= 0`",
            () if self.types.as_optional(value.ty).is_some() || self.types.is_nullable(value.ty) => {
                "compare it: `!= nil`"
            }
            () => "a condition is a `bool`, or of a type that implements `Condition`",
        };
        self.fail_with_help(
            span,
            format!("`{}` is `{}`, which is not a condition", self.excerpt(span), self.types.spell(value.ty)),
            help,
        )
    }

    pub fn condition_value(&mut self, cond: Cond) -> Val {
        let word = cond.outcome().map_or(cond.word, Word::bool);
        let refinement = Rc::new(Refinement { yes: cond.yes.narrowed, no: cond.no.narrowed });
        Val { refinement: Some(refinement), ..Val::word(Ty::BOOL, word) }
    }

    /// The path of a value that nothing can change.
    fn immutable_path(&self, value: &Val) -> Option<PathId> {
        let path = value.path.filter(|&path| !self.paths.all[path].volatile)?;
        (!matches!(*self.paths.root(path), Step::Local(local) if !self.locals[local].constant)).then_some(path)
    }

    pub fn integer_comparison(&mut self, op: BinaryOp, left: &Val, right: &Val) -> Res<Val> {
        let (Some(mine), Some(theirs)) = (self.bits_of(left), self.bits_of(right)) else { return Err(Failed) };
        let mut refinement = Refinement::default();
        for (side, op, other) in [(left, op, &theirs), (right, mirrored(op), &mine)] {
            let Some(path) = self.immutable_path(side).filter(|_| self.is_strict()) else { continue };
            let Some(Integer { ranges, flavor }) = self.types.integer(self.current_type(path)) else { continue };
            for (op, facts) in [(op, &mut refinement.yes), (opposite(op), &mut refinement.no)] {
                let known = ranges.satisfying(op, &other.known());
                facts.extend(
                    (known != ranges).then(|| (path, self.types.integer_type(Integer { ranges: known, flavor }))),
                );
            }
        }
        let word = self.compare_integers(op, &mine, &theirs);
        Ok(Val { refinement: Some(Rc::new(refinement)), ..Val::word(Ty::BOOL, word) })
    }

    /// What `tested == other` tells of `tested`.
    pub fn refine_by_equality(&mut self, tested: &Val, other: &Val, refinement: &mut Refinement) {
        let Some(path) = tested.path.filter(|_| other.is_constant() || self.immutable_path(tested).is_some()) else {
            return;
        };
        let is_unit = self.is_nil(other.ty)
            || self.types.integer(other.ty).is_some_and(|own| own.ranges.sole().is_some())
            || matches!(self.types.as_strict(other.ty), Some(StrictType::Symbols(Some(names))) if names.len() == 1);
        let has_floats = self.wanted(Some(tested.ty)).into_iter().any(|ty| self.types.float_bits(ty).is_some());
        if is_unit && !(has_floats && self.is_arithmetic(other.ty)) {
            let ty = if self.types.wrapped(tested.ty).is_some() { tested.ty } else { self.current_type(path) };
            self.facts_of_test(path, ty, other.ty, true, &mut refinement.yes);
            self.facts_of_test(path, ty, other.ty, false, &mut refinement.no);
        }
    }

    pub fn is_expression(&mut self, operand: &'a Expr, written: &'a TypeExpr, span: Span) -> Res<Val> {
        let (value, ty) = (self.expr(operand, None)?, self.resolve_type(written)?);
        self.span = span;
        self.discover(value.ty);
        let is_single =
            !self.types.is_union(value.ty) && self.types.wrapped(value.ty).is_none() && value.wide.is_none();
        if is_single && self.types.converts(value.ty, ty) {
            return Ok(Val::word(Ty::BOOL, self.at_run_time(Word::bool(true))));
        }
        let (word, mut refinement) = (self.belongs_to(&value, ty)?, Refinement::default());
        if let Some(path) = value.path {
            self.facts_of_test(path, value.ty, ty, true, &mut refinement.yes);
            self.facts_of_test(path, value.ty, ty, false, &mut refinement.no);
        }
        Ok(Val { refinement: Some(Rc::new(refinement)), ..Val::word(Ty::BOOL, word) })
    }

    /// Whether each value of `ty`, which is no union, passes `is tested`. A number keeps its kind there.
    fn passes(&self, ty: Ty, tested: Ty) -> bool {
        let keeps_kind = |member: Ty| self.types.float_bits(member).is_none() || self.types.is_subtype(ty, member);
        let takes = |member: Ty| match self.types.wrapped(member) {
            Some(inner) if self.types.wrapped(ty).is_none() && ty != Ty::NULL => self.passes(ty, inner),
            _ if member == Ty::VOID => ty == member,
            _ => keeps_kind(member) && self.types.converts(ty, member),
        };
        ty == Ty::NEVER || self.types.members(tested).into_iter().any(takes)
    }

    /// The part of `ty`, which is no optional or result, that does or does not pass `is tested`.
    fn part_that_is(&mut self, ty: Ty, tested: Ty, is: bool) -> Ty {
        let wanted = self.wanted(Some(tested));
        let mut parts = Vec::new();
        for member in self.types.members(ty) {
            parts.push(match (self.types.as_strict(member).cloned(), self.types.integer(member)) {
                _ if self.passes(member, tested) => {
                    if is {
                        member
                    } else {
                        Ty::NEVER
                    }
                }
                (_, Some(Integer { ranges, flavor })) if self.types.widened(member) == member => {
                    let others =
                        wanted.iter().fold(Default::default(), |all, &ty| self.types.integers_in(ty).union(&all));
                    self.types.integer_type(Integer {
                        ranges: if is { ranges.intersection(&others) } else { ranges.without(&others) },
                        flavor,
                    })
                }
                (Some(StrictType::Symbols(own)), _) => {
                    let named = wanted.iter().filter_map(|&ty| {
                        if let Some(StrictType::Symbols(names)) = self.types.as_strict(ty) {
                            names.clone()
                        } else {
                            None
                        }
                    });
                    let named: std::collections::BTreeSet<_> = named.flatten().collect();
                    let names = if is {
                        Some(own.map_or(named.clone(), |own| &own & &named))
                    } else {
                        own.map(|own| &own - &named)
                    };
                    if names.as_ref().is_some_and(|names| names.is_empty()) {
                        Ty::NEVER
                    } else {
                        self.types.strict(StrictType::Symbols(names))
                    }
                }
                _ if !is => member,
                (Some(StrictType::Dyn(own)), _) => match self.types.as_dyn(tested) {
                    Some(more) => self.types.strict(StrictType::Dyn(&own | more)),
                    None => self.types.union(wanted.iter().copied()),
                },
                (Some(StrictType::All(parts)), _) => {
                    self.part_that_is(parts.first().copied().unwrap_or(Ty::NEVER), tested, true)
                }
                (None, _) if self.types.intersected(tested).is_some() && self.types.as_class(member).is_some() => {
                    tested
                }
                (Some(_), _) => Ty::NEVER,
                (None, _) => {
                    let classes = self.types.union(
                        wanted.iter().copied().filter(|&ty| self.types.as_strict(ty).is_none()).collect::<Vec<_>>(),
                    );
                    self.overlap(member, classes)
                }
            });
        }
        self.types.union(parts)
    }

    /// The path of what an optional or result holds, or of a result's error.
    fn inner_path(&mut self, path: PathId, holds: bool) -> PathId {
        self.paths.intern(Step::Member(path, if holds { "?" } else { "!!" }.into()), self.paths.all[path].volatile)
    }

    /// Whether a value of `ty` can give `is` when it is tested.
    pub fn may_give(&mut self, ty: Ty, tested: Ty, is: bool) -> bool {
        match self.wrapper_cases(ty, tested) {
            Some(cases) => cases.into_iter().any(|(ty, tested)| self.may_give(ty, tested, is)),
            None => self.part_that_is(ty, tested, is) != Ty::NEVER,
        }
    }

    /// For the two cases of an optional or result: the type that is in it, and the type that this is tested for.
    fn wrapper_cases(&mut self, ty: Ty, tested: Ty) -> Option<[(Ty, Ty); 2]> {
        match *self.types.as_strict(ty)? {
            StrictType::Optional(inner) => {
                let present = self.types.as_optional(tested).unwrap_or_else(|| self.types.non_null(tested));
                Some([(inner, present), (Ty::NULL, tested)])
            }
            StrictType::Result(value, error) => {
                // Where the two overlap, as an enum does with `int`, naming one case does not ask for the other.
                let mut apart = |own: Ty, other: Ty| {
                    let names = |types: &Types, ty: Ty, member: Ty| types.members(ty).contains(&member);
                    self.types.filter(tested, |types, member| names(types, own, member) || !names(types, other, member))
                };
                let cases = (apart(value, error), apart(error, value));
                let (for_value, for_error) = self.types.as_result(tested).unwrap_or(cases);
                Some([(value, for_value), (error, for_error)])
            }
            _ => None,
        }
    }

    fn facts_of_test(&mut self, path: PathId, ty: Ty, tested: Ty, is: bool, facts: &mut Vec<Fact>) {
        let Some(cases) = self.wrapper_cases(ty, tested) else {
            let known = self.part_that_is(ty, tested, is);
            facts.extend((known != ty).then_some((path, known)));
            if let Step::Member(parent, name) = self.paths.all[path].step.clone() {
                self.facts_of_discriminant(parent, &name, tested, is, facts);
            }
            return;
        };
        // What is known of the inside of a case holds whenever the value is in that case.
        let mut possible = Vec::new();
        for (holds, (declared, tested)) in [true, false].into_iter().zip(cases) {
            let path = self.inner_path(path, holds);
            let known = self.frame.flow.narrowing(path).filter(|_| self.types.wrapped(declared).is_none());
            self.paths.all[path].declared = declared;
            if self.may_give(known.unwrap_or(declared), tested, is) {
                possible.push(holds);
                self.facts_of_test(path, known.unwrap_or(declared), tested, is, facts);
            }
        }
        match possible[..] {
            [] => facts.push((path, Ty::NEVER)),
            [holds] => facts.push((path, self.types.strict(StrictType::Case(holds)))),
            _ => {}
        }
    }

    /// A test of a member tells which structs of a union the whole may be.
    fn facts_of_discriminant(&mut self, parent: PathId, name: &str, tested: Ty, is: bool, facts: &mut Vec<Fact>) {
        let whole = self.current_type(parent);
        let mut possible = self.types.members(whole);
        possible.retain(|&mut member| match self.member_index(member, name) {
            Some((_, own)) => self.may_give(own.ty, tested, is),
            None => true,
        });
        if self.types.is_union(whole) && possible.len() < self.types.members(whole).len() {
            facts.push((parent, self.types.union(possible)));
        }
    }

    /// `value is tested`
    pub fn belongs_to(&mut self, value: &Val, tested: Ty) -> Res<Word> {
        if let Some([for_value, for_error]) = self.wrapper_cases(value.ty, tested) {
            let (holds, held, error) =
                (self.holds_value(value)?, self.payload(value), self.error_of(value).unwrap_or(Val::null()));
            let test =
                |checker: &mut Self, value: &Val, tested| Ok(Val::word(Ty::BOOL, checker.belongs_to(value, tested)?));
            let result = self.choose(
                self.test(holds),
                None,
                |checker| test(checker, &held, for_value.1),
                |checker, _| test(checker, &error, for_error.1),
            )?;
            return Ok(self.word(&result));
        }
        let part = self.part_that_is(value.ty, tested, true);
        if part == Ty::NEVER || self.part_that_is(value.ty, tested, false) == Ty::NEVER {
            return Ok(Word::bool(part != Ty::NEVER));
        }
        if self.types.is_union(value.ty) {
            let test = |checker: &mut Self, member: Val| Ok(Val::word(Ty::BOOL, checker.belongs_to(&member, tested)?));
            let result = self.each_member(value, Some(Ty::BOOL), &test)?;
            return Ok(self.word(&result));
        }
        if let Some(&first) = self.types.intersected(value.ty).and_then(|parts| parts.first()) {
            return self.belongs_to(&value.clone().retyped(first), tested);
        }
        match (self.bits_of(value), self.types.as_strict(part).cloned()) {
            (Some(bits), _) => Ok(self.is_within(&bits, &self.types.integers_in(part))),
            (_, Some(StrictType::All(parts))) if self.types.as_dyn(value.ty).is_none() => {
                parts.into_iter().try_fold(Word::bool(true), |all, part| {
                    self.belongs_to(value, part).map(|belongs| self.all_of(all, belongs))
                })
            }
            _ if self.types.as_dyn(value.ty).is_some() => {
                self.downcast(value, part).and_then(|held| self.holds_value(&held))
            }
            (_, Some(StrictType::Symbols(Some(names)))) => Ok(names.iter().fold(Word::bool(false), |any, name| {
                let other = self.symbol(name);
                let (own, other) = (self.word(value), self.word(&other));
                let same = self.compare(ir::Compare::Eq, own, other);
                self.either(any, same)
            })),
            _ => self.is_type(value, part),
        }
    }

    /// A value as one of `ty`, given that it passes `is ty`.
    pub fn known_as(&mut self, value: Val, ty: Ty) -> Res<Val> {
        let span = self.span;
        if value.ty == ty {
            return Ok(value);
        }
        if let Some([for_value, for_error]) = self.wrapper_cases(value.ty, ty) {
            let (holds, held, error) = (self.holds_value(&value)?, self.payload(&value), self.error_of(&value));
            let is_alike = self.types.wrapped(ty).is_some() && error.is_some() == self.types.as_result(ty).is_some();
            let present = |checker: &mut Self| {
                let held = checker.known_as(held, for_value.1)?;
                if is_alike { Ok(checker.wrap(held, ty)) } else { checker.convert(held, ty, span) }
            };
            return self.choose(self.test(holds), Some(ty), present, |checker, _| match error {
                Some(error) if is_alike => checker.known_as(error, for_error.1).map(|error| checker.failure(error, ty)),
                Some(error) => checker.known_as(error, ty),
                None => Ok(checker.zero(ty)),
            });
        }
        let part = self.part_that_is(value.ty, ty, true);
        let narrowed = match self.bits_of(&value) {
            _ if part == value.ty => value,
            _ if part == Ty::NEVER => return Ok(self.zero(ty)),
            _ if self.types.members(value.ty).contains(&part) => self.repack(value, part),
            _ if self.types.is_union(value.ty) => {
                return self.each_member(&value, Some(ty), &|checker, member| checker.known_as(member, ty));
            }
            Some(_) => self.number_as(value, part)?,
            _ if self.types.as_dyn(value.ty).is_some() && self.types.as_dyn(part).is_none() => {
                let held = self.downcast(&value, part)?;
                self.payload(&held)
            }
            _ => self.repack(value, part),
        };
        self.convert(narrowed, ty, span)
    }

    /// A value that was just read from `path`, in the type that it is known to have.
    pub fn strict_at_path(&mut self, value: &Val, path: PathId) -> Res<Option<Val>> {
        let Some(known) = self.frame.flow.narrowing(path) else { return Ok(None) };
        let declared = value.ty;
        if !self.types.has_foreign_member(known) && !self.types.has_foreign_member(declared) {
            return Ok(None);
        }
        self.paths.all[path].declared = declared;
        let is_wrapper = self.types.wrapped(declared).is_some();
        let narrowed = match self.types.as_strict(known) {
            Some(&StrictType::Case(holds)) if is_wrapper => {
                let inner = if holds { Some(self.payload(value)) } else { self.error_of(value) };
                if let Some(inner) = inner {
                    let path = self.inner_path(path, holds);
                    return Ok(Some(Val { wide: Some(declared), ..self.at_path(inner, path)? }));
                }
                value.clone()
            }
            _ if is_wrapper || known == Ty::NEVER => value.clone(),
            _ if self.types.members(declared).contains(&known) => self.repack(value.clone(), known),
            _ => self.known_as(value.clone(), known)?,
        };
        Ok(Some(Val { wide: (narrowed.ty != declared).then_some(declared), path: Some(path), ..narrowed }))
    }

    /// Whether the value is there, with what that tells.
    pub fn presence(&mut self, value: &Val) -> Res<Cond> {
        if self.types.wrapped(value.ty).is_none() {
            return self.is_present(value);
        }
        let (word, mut refinement) = (self.holds_value(value)?, Refinement::default());
        refinement.yes.extend(value.path.map(|path| (path, self.types.strict(StrictType::Case(true)))));
        refinement.no.extend(value.path.map(|path| (path, self.types.strict(StrictType::Case(false)))));
        let word = self.at_run_time(word);
        Ok(self.refined(word, &refinement))
    }

    /// `condition ? a : b`. Where the outcome is known, a flag still has both ways checked, and a literal on the other way
    /// still counts for the type.
    pub fn strict_conditional(
        &mut self,
        condition: &'a Expr,
        arms: [&'a Expr; 2],
        context: Option<Ty>,
        loose: bool,
    ) -> Res<Val> {
        let is_flag =
            matches!(condition.kind, ExprKind::Bool(_) | ExprKind::Name(_)) && !self.is_builtin_name(condition);
        let flag = is_flag.then(|| self.attempt(|checker| checker.expr(condition, None))).flatten();
        let flag = flag.filter(|flag| flag.is_constant() && self.types.widened(flag.ty) == Ty::BOOL);
        let cond = match &flag {
            Some(flag) => {
                let word = self.word(flag);
                self.test(word)
            }
            None => self.condition(condition)?,
        };
        let arm =
            |checker: &mut Self, outcome: bool| checker.element_value(arms[usize::from(!outcome)], context, loose);
        let Some(outcome) = cond.outcome() else {
            return self.choose(cond, context, |checker| arm(checker, true), |checker, _| arm(checker, false));
        };
        let other = arms[usize::from(outcome)];
        let is_literal = crate::check::is_number_literal(other)
            || matches!(
                other.kind,
                ExprKind::String(_) | ExprKind::Char(_) | ExprKind::Symbol(_) | ExprKind::Bool(_) | ExprKind::Nil
            );
        let counts = flag.is_some() || (is_literal && !self.is_generic_code());
        let other = if counts { self.speculate(|checker| arm(checker, !outcome))?.ty } else { Ty::NEVER };
        self.set_flow(if outcome { cond.yes } else { cond.no });
        let value = arm(self, outcome)?;
        if other == Ty::NEVER || context == Some(Ty::VOID) {
            return Ok(value);
        }
        let ty = self.strict_common_type(vec![value.ty, other]);
        self.convert(value, ty, condition.span)
    }
}
