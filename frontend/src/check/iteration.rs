//! `for…of`, and all else that walks through a collection.

use crate::prelude::*;
use crate::program::Synthetic;
use asx_ir::{BinaryOp, Compare};

pub const ITERATOR: &str = "[Symbol.iterator]";

/// What a walk through a collection gives.
#[derive(Clone, Copy, PartialEq)]
enum Yields {
    Keys,
    Values,
    Entries,
}

pub struct Iterable {
    value: Val,
    yields: Option<Yields>,
}

impl From<Val> for Iterable {
    fn from(value: Val) -> Iterable {
        Iterable { value, yields: None }
    }
}

/// Gets each element, and the depth by which to leave the loop.
pub type Round<'f, 'a> = &'f mut dyn FnMut(&mut Checker<'a>, Val, usize) -> Res<()>;

impl<'a> Checker<'a> {
    /// `map.keys()` and its like give arrays. Here they stand for the map itself, whose changes are seen.
    pub fn iterable(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Iterable> {
        if let ExprKind::Call { callee, args, optional: false, .. } = &expr.kind
            && let ExprKind::Member { object, name, optional: false } = &callee.kind
            && let Some(yields) = [("keys", Yields::Keys), ("values", Yields::Values), ("entries", Yields::Entries)]
                .into_iter()
                .find(|entry| entry.0 == name.name)
            && args.is_empty()
            && let Some(ty) = self.attempt(|checker| checker.expr(object, None)).map(|value| value.ty)
            && self.types.as_class(ty).is_some_and(|class| self.is_library_class(class))
        {
            let has_keys = ["Map", "Array"].iter().any(|name| self.library_arguments(ty, name).is_some());
            if has_keys || (self.library_arguments(ty, "Set").is_some() && yields.1 != Yields::Entries) {
                return Ok(Iterable {
                    value: self.expr(object, None)?,
                    yields: Some(if has_keys { yields.1 } else { Yields::Keys }),
                });
            }
        }
        let value = self.expr(expr, context)?;
        self.receiver(value, expr.span).map(Iterable::from)
    }

    pub fn for_of(
        &mut self,
        labels: &[&'a str],
        binding: &'a ast::ForBinding,
        iterable: &'a Expr,
        body: &'a Stmt,
    ) -> Res<()> {
        let source = self.iterable(iterable, None)?;
        self.iterate(labels, source, iterable.span, &mut |checker, element, _| {
            checker.block_scope(|checker| {
                match binding {
                    ast::ForBinding::Assign(target) => checker.assign_pattern(target, element)?,
                    ast::ForBinding::Declare(decl) => {
                        let declarator = &decl.declarators[0];
                        let ty =
                            declarator.ty.as_ref().map(|ty| checker.value_type(ty)).transpose()?.unwrap_or(element.ty);
                        let element = checker.convert(element, ty, declarator.span)?;
                        checker.destructure(&declarator.pattern, element, &mut |checker, name, value| {
                            checker.define_bound(name, decl.kind, value)
                        })?;
                    }
                }
                checker.loop_body(labels, body);
                Ok(())
            })
        })
    }

    /// The type of what `...expr` gives.
    pub fn spread_type(&mut self, expr: &'a Expr) -> Res<Ty> {
        self.speculate(|checker| {
            checker.iterable(expr, None).and_then(|source| checker.element_type(source, expr.span))
        })
    }

    pub fn element_type(&mut self, source: Iterable, span: Span) -> Res<Ty> {
        let mut ty = Ty::NEVER;
        self.speculate(|checker| {
            checker.iterate(&[], source, span, &mut |_, element, _| {
                ty = element.ty;
                Ok(())
            })
        })?;
        Ok(ty)
    }

    /// A new array with the elements, or with the first `limit` of them.
    pub fn collect(&mut self, value: Val, limit: Option<usize>, span: Span) -> Res<Val> {
        let element = self.element_type(value.clone().into(), span)?;
        let ty = self.library_type("Array", &[element])?;
        let array = self.new_array(ty, Vec::new())?;
        self.append_all(&array, value.into(), limit, span).map(|()| array)
    }

    pub fn append_all(&mut self, array: &Val, source: Iterable, limit: Option<usize>, span: Span) -> Res<()> {
        if source.value.ty == array.ty && limit.is_none() && source.yields.is_none() {
            return self.call_method(array, "__append", vec![source.value]).map(drop);
        }
        self.iterate(&[], source, span, &mut |checker, element, depth| {
            let length = checker.call_member(
                array,
                &"push".into(),
                true,
                CallSite::of(vec![Arg::Value(element, span)], span),
            )?;
            let Some(limit) = limit else { return Ok(()) };
            let length = checker.word(&length);
            let wants_more = checker.compare(Compare::LtS, length, Word::i32(limit as i32));
            checker.leave_unless(checker.test(wants_more), depth)
        })
    }

    pub fn iterate(&mut self, labels: &[&'a str], source: Iterable, span: Span, round: Round<'_, 'a>) -> Res<()> {
        let Iterable { value, yields } = source;
        let mut value = self.widen(value).plain();
        self.span = span;
        if self.strict_iterate(labels, &value, span, round)? {
            return Ok(());
        }
        if let Some(array) = self.tuple_as_array(&value, span)? {
            value = array;
        }
        let is_table = |name| self.library_arguments(value.ty, name).is_some();
        let yields = yields.or(is_table("Map").then_some(Yields::Entries)).or(is_table("Set").then_some(Yields::Keys));
        let members = self.types.members(value.ty);
        let indexed = members
            .iter()
            .all(|&ty| self.array_element(ty).is_some() || self.library_arguments(ty, "TypedArray").is_some());
        match yields {
            _ if self.has_member(value.ty, ITERATOR)? => {
                let iterator = self.call_method(&value, ITERATOR, Vec::new())?;
                // The library's `keys()` and its like give arrays, which stand in for iterators.
                match self.array_element(iterator.ty) {
                    Some(_) => self.iterate_indices(labels, &iterator, None, span, round),
                    None => self.iterate_protocol(labels, &iterator, span, round),
                }
            }
            _ if indexed || value.ty == Ty::STRING => self.iterate_indices(labels, &value, yields, span, round),
            Some(yields) => self.iterate_table(labels, &value, yields, span, round),
            None if self.has_member(value.ty, "next")? => self.iterate_protocol(labels, &value, span, round),
            None => self.fail(
                span,
                format!("`{}` cannot be iterated, since it has no method `{ITERATOR}`", self.types.show(value.ty)),
            ),
        }
    }

    /// The length is read again in each round. A string gives one code point at a time.
    fn iterate_indices(
        &mut self,
        labels: &[&'a str],
        collection: &Val,
        yields: Option<Yields>,
        span: Span,
        round: Round<'_, 'a>,
    ) -> Res<()> {
        let (position, length): (_, Rc<str>) = (self.temporary(Ty::I32), "length".into());
        self.repeat(labels, |checker, depth| {
            let (index, end) = (checker.get(&position), checker.read_member(collection, &length, true, span)?);
            let (at, end) = (checker.word(&index), checker.word(&end));
            let goes_on = checker.compare(Compare::LtS, at, end);
            checker.leave_unless(checker.test(goes_on), depth)?;
            let (element, step) = if collection.ty == Ty::STRING {
                let code = checker.call_method(collection, "codePointAt", vec![index])?;
                let text = checker.call_library("String.fromCodePoint", &[], vec![code])?;
                (text.clone(), checker.read_member(&text, &length, true, span)?)
            } else {
                let element = match yields {
                    Some(Yields::Keys) => index,
                    Some(Yields::Entries) => {
                        let element = checker.read_index(collection, &index, span)?;
                        checker.synthetic_object(Synthetic::Tuple(vec![Ty::I32, element.ty]), vec![index, element])?
                    }
                    _ => checker.read_index(collection, &index, span)?,
                };
                (element, Val::i32(1))
            };
            round(checker, element, depth)?;
            checker.span = span;
            let step = checker.word(&step);
            let next = checker.binary(BinaryOp::Add, at, step);
            checker.set(&position, &Val::word(Ty::I32, next));
            Ok(())
        })
    }

    fn iterate_table(
        &mut self,
        labels: &[&'a str],
        table: &Val,
        yields: Yields,
        span: Span,
        round: Round<'_, 'a>,
    ) -> Res<()> {
        let cursor = self.call_method(table, "__cursor", Vec::new())?;
        self.repeat(labels, |checker, depth| {
            let found = checker.call_method(&cursor, "advance", Vec::new())?;
            let found = checker.truth(found, span)?;
            checker.leave_unless(found, depth)?;
            let mut read = |name: &str| checker.read_member(&cursor, &name.into(), true, span);
            let element = match yields {
                Yields::Keys => read("key")?,
                Yields::Values => read("value")?,
                Yields::Entries => {
                    let parts = vec![read("key")?, read("value")?];
                    checker.synthetic_object(Synthetic::Tuple(parts.iter().map(|part| part.ty).collect()), parts)?
                }
            };
            round(checker, element, depth)
        })
    }

    /// Calls `next` until it is `done`. If the loop is left before that, `return` is called, where there is one.
    fn iterate_protocol(&mut self, labels: &[&'a str], iterator: &Val, span: Span, round: Round<'_, 'a>) -> Res<()> {
        let open = self.temporary(Ty::BOOL);
        let mut run = |checker: &mut Self| {
            checker.repeat(labels, |checker, depth| {
                checker.set(&open, &Val::bool(false));
                let step = checker.call_method(iterator, "next", Vec::new())?;
                let step = checker.receiver(step, span)?;
                let done = checker.read_member(&step, &"done".into(), false, span)?;
                let done = checker.truth(done, span)?;
                let goes_on = checker.negate(done);
                checker.leave_unless(goes_on, depth)?;
                let element = checker.read_member(&step, &"value".into(), false, span)?;
                checker.set(&open, &Val::bool(true));
                round(checker, element, depth)
            })
        };
        if !self.has_method(iterator.ty, "return")? {
            return run(self);
        }
        self.with_finally(run, |checker| {
            let left_early = checker.get(&open);
            let left_early = checker.truth(left_early, span)?;
            checker.when(left_early, |checker| checker.call_method(iterator, "return", Vec::new()).map(drop))
        })
    }
}
