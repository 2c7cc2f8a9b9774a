//! Destructuring, in declarations and in assignments.

use crate::prelude::*;
use crate::program::Synthetic;

/// Gets each name of a pattern with its value.
type Sink<'f, 'a> = &'f mut dyn FnMut(&mut Checker<'a>, &'a ast::Ident, Val) -> Res<()>;

/// What an array pattern takes apart.
enum Sequence {
    /// The members of a tuple, or of a literal that need not become an object.
    Parts(Vec<Val>),
    Array(Val),
}

/// A target of an assignment, and the default after its `=`.
fn split_default(target: &Expr) -> (&Expr, Option<&Expr>) {
    match &target.kind {
        ExprKind::Assign { op: None, target, value } => (target, Some(value)),
        _ => (target, None),
    }
}

fn plain_elements(expr: &Expr) -> Option<&[Expr]> {
    let ExprKind::Array(elements) = &expr.kind else { return None };
    elements.iter().all(|element| !matches!(element.kind, ExprKind::Spread(_) | ExprKind::Hole)).then_some(elements)
}

impl<'a> Checker<'a> {
    pub fn destructure_declarator(&mut self, declarator: &'a ast::Declarator, sink: Sink<'_, 'a>) -> Res<()> {
        let Some(init) = &declarator.init else { return self.fail(declarator.span, "a pattern needs an initializer") };
        let value = match (&declarator.ty, &declarator.pattern, plain_elements(init)) {
            (None, ast::Pattern::Array { elements, rest: None, span }, Some(parts)) => {
                let parts = parts.iter().map(|part| self.expr(part, None)).collect::<Res<_>>()?;
                return self.destructure_sequence(elements, None, &Sequence::Parts(parts), *span, sink);
            }
            (Some(ty), ..) => self.value_type(ty).and_then(|ty| self.expr_as(init, ty))?,
            (None, ..) => self.expr(init, None)?,
        };
        self.destructure(&declarator.pattern, value, sink)
    }

    pub fn destructure(&mut self, pattern: &'a ast::Pattern, value: Val, sink: Sink<'_, 'a>) -> Res<()> {
        self.take_apart(pattern, value.clone(), sink)?;
        let plain_name = |element: &'a ast::PatternElement| match element {
            ast::PatternElement { pattern: ast::Pattern::Name(name), default: None } => Some(name),
            _ => None,
        };
        let taken = match pattern {
            ast::Pattern::Name(_) => return Ok(()),
            ast::Pattern::Array { elements, .. } => (elements.iter().enumerate())
                .filter_map(|(index, element)| Some((index.to_string().into(), plain_name(element.as_ref()?)?)))
                .collect(),
            ast::Pattern::Object { properties, .. } => {
                properties.iter().filter_map(|(name, it)| Some((name.name.as_str().into(), plain_name(it)?))).collect()
            }
        };
        self.tie_to_source(&value, taken);
        Ok(())
    }

    fn take_apart(&mut self, pattern: &'a ast::Pattern, value: Val, sink: Sink<'_, 'a>) -> Res<()> {
        match pattern {
            ast::Pattern::Name(name) => sink(self, name, value),
            ast::Pattern::Array { elements, rest, span } => {
                let sequence = self.sequence_of(value, rest.is_none().then_some(elements.len()), *span)?;
                self.destructure_sequence(elements, rest.as_deref(), &sequence, *span, sink)
            }
            ast::Pattern::Object { properties, rest, span } => {
                let object = self.receiver(value, *span)?;
                properties.iter().try_for_each(|(name, element)| {
                    let value = self.property_or(&object, name, element.default.as_ref())?;
                    self.destructure(&element.pattern, value, sink)
                })?;
                let Some(rest) = rest else { return Ok(()) };
                let taken: Vec<&str> = properties.iter().map(|entry| entry.0.name.as_str()).collect();
                let remaining = self.remaining_members(&object, &taken, rest.span())?;
                self.destructure(rest, remaining, sink)
            }
        }
    }

    fn destructure_sequence(
        &mut self,
        elements: &'a [Option<ast::PatternElement>],
        rest: Option<&'a ast::Pattern>,
        sequence: &Sequence,
        span: Span,
        sink: Sink<'_, 'a>,
    ) -> Res<()> {
        for (index, element) in elements.iter().enumerate() {
            if let Some(ast::PatternElement { pattern, default }) = element {
                let value = match (sequence, pattern) {
                    (Sequence::Array(array), ast::Pattern::Name(name))
                        if default.is_none()
                            && self.is_tested(&name.name, |checker| checker.array_element(array.ty)) =>
                    {
                        self.element_or_undefined(array, &Val::i32(index as i32), name.span)?
                    }
                    _ => self.element_or(sequence, index, default.as_ref(), pattern.span())?,
                };
                self.destructure(pattern, value, sink)?;
            }
        }
        let Some(rest) = rest else { return Ok(()) };
        let remaining = self.elements_from(sequence, elements.len(), span)?;
        self.destructure(rest, remaining, sink)
    }

    pub fn destructuring_assignment(&mut self, target: &'a Expr, value: &'a Expr, context: Option<Ty>) -> Res<Val> {
        if let (Some(targets), Some(parts), Some(Ty::VOID)) = (plain_elements(target), plain_elements(value), context) {
            let mut values = Vec::new();
            for (index, part) in parts.iter().enumerate() {
                let target = targets
                    .get(index)
                    .map(|target| split_default(target).0)
                    .filter(|_| super::literals::is_number_literal(part));
                let wanted = target.and_then(|target| {
                    self.attempt(|checker| {
                        checker.place(target).and_then(|place| checker.place_type(&place, target.span))
                    })
                });
                values.push(self.expr(part, wanted)?);
            }
            return self.assign_sequence(targets, &Sequence::Parts(values)).map(|()| Val::void());
        }
        let value = self.expr(value, None)?;
        self.assign_pattern(target, value.clone()).map(|()| value)
    }

    /// Assigns to a place, or to those in an array or object literal.
    pub fn assign_pattern(&mut self, target: &'a Expr, value: Val) -> Res<()> {
        match &target.kind {
            ExprKind::Array(targets) => {
                let has_rest = targets.iter().any(|target| matches!(target.kind, ExprKind::Spread(_)));
                let sequence = self.sequence_of(value, (!has_rest).then_some(targets.len()), target.span)?;
                self.assign_sequence(targets, &sequence)
            }
            ExprKind::Object(properties) => {
                let object = self.receiver(value, target.span)?;
                properties.iter().try_for_each(|property| {
                    if let ExprKind::Spread(rest) = &property.value.kind {
                        let taken: Vec<&str> = properties.iter().map(|other| other.name.name.as_str()).collect();
                        let remaining = self.remaining_members(&object, &taken, rest.span)?;
                        return self.assign_pattern(rest, remaining);
                    }
                    let (target, default) = split_default(&property.value);
                    let value = self.property_or(&object, &property.name, default)?;
                    self.assign_pattern(target, value)
                })
            }
            _ if self.is_strict() => self.assign_value(target, value),
            _ => {
                let place = self.place(target)?;
                let ty = self.place_type(&place, target.span)?;
                self.span = target.span;
                self.store(&place, ty, value, target.span).map(drop)
            }
        }
    }

    fn assign_sequence(&mut self, targets: &'a [Expr], sequence: &Sequence) -> Res<()> {
        for (index, target) in targets.iter().enumerate() {
            let (target, value) = match (&target.kind, split_default(target)) {
                (ExprKind::Hole, _) => continue,
                (ExprKind::Spread(inner), _) => (&**inner, self.elements_from(sequence, index, target.span)?),
                (_, (target, default)) => (target, self.element_or(sequence, index, default, target.span)?),
            };
            self.assign_pattern(target, value)?;
        }
        Ok(())
    }

    /// Of a collection that is no array, only the first `count` elements are taken.
    fn sequence_of(&mut self, value: Val, count: Option<usize>, span: Span) -> Res<Sequence> {
        let value = self.receiver(value, span)?;
        self.span = span;
        if let Some(parts) = self.tuple_parts(&value)? {
            return Ok(Sequence::Parts(parts));
        }
        let lengths = self.types.members(value.ty).into_iter().map(|ty| Some(self.tuple_members(ty)?.len()));
        if let Some(shortest) = lengths.min().flatten() {
            let part = |index: usize| self.read_member(&value, &index.to_string().into(), false, span);
            let parts = (0..shortest).map(part).collect::<Res<_>>()?;
            return match count {
                Some(_) => Ok(Sequence::Parts(parts)),
                None => self.fail_with_help(span, "`...` cannot take the rest of a union of tuples", "narrow it first"),
            };
        }
        let is_array = self.library_arguments(value.ty, "Array").is_some();
        let is_indexed =
            self.array_element(value.ty).is_some() || self.library_arguments(value.ty, "TypedArray").is_some();
        Ok(Sequence::Array(if is_array || (is_indexed && count.is_some()) {
            value
        } else {
            self.collect(value, count, span)?
        }))
    }

    fn element_or(&mut self, sequence: &Sequence, index: usize, default: Option<&'a Expr>, span: Span) -> Res<Val> {
        self.span = span;
        match (sequence, default) {
            (Sequence::Parts(parts), _) if index < parts.len() => {
                self.or_default(parts[index].clone().plain(), default)
            }
            (Sequence::Parts(_), Some(default)) => self.expr(default, None),
            (Sequence::Parts(parts), None) => {
                self.fail(span, format!("there are only {} members to take", parts.len()))
            }
            (Sequence::Array(array), None) => self.read_index(array, &Val::i32(index as i32), span),
            (Sequence::Array(array), Some(default)) => {
                let length = self.read_member(array, &"length".into(), true, span)?;
                let length = self.word(&length);
                let exists = self.compare(ir::Compare::GtS, length, Word::i32(index as i32));
                let read = |checker: &mut Self| {
                    let element = checker.read_index(array, &Val::i32(index as i32), span)?;
                    checker.or_default(element, Some(default))
                };
                self.choose(self.test(exists), None, read, |checker, ty| checker.expr(default, ty))
            }
        }
    }

    fn elements_from(&mut self, sequence: &Sequence, start: usize, span: Span) -> Res<Val> {
        self.span = span;
        match sequence {
            Sequence::Array(array) => self.call_method(array, "slice", vec![Val::i32(start as i32)]),
            Sequence::Parts(parts) => {
                let rest = parts.get(start..).unwrap_or_default().to_vec();
                self.synthetic_object(Synthetic::Tuple(rest.iter().map(|part| part.ty).collect()), rest)
            }
        }
    }

    fn property_or(&mut self, object: &Val, name: &ast::Ident, default: Option<&'a Expr>) -> Res<Val> {
        self.span = name.span;
        let value = self.read_member(object, &name.name.as_str().into(), false, name.span)?.plain();
        self.or_default(value, default)
    }
}
