//! References.
//!
//! One is a closure over the place that it refers to, of the type `(write: bool, value: T) -> T`. So it can refer to
//! any place, and keeps a variable alive just as any closure does. Where it does not escape, the optimizer calls it
//! directly and nothing is allocated.

use super::places::{Frozen, Site, Target};
use crate::prelude::*;
use crate::program::Synthetic;
use crate::types::strict::StrictType;

impl<'a> Site<'a> {
    /// The values that it is found from.
    fn anchors(&mut self) -> Vec<&mut Val> {
        match self {
            Site::Value(value) | Site::Referent(value) | Site::Shared(Place::Member { object: value, .. }) => {
                vec![value]
            }
            Site::Entry { dictionary: object, key: index } | Site::Shared(Place::Index { object, index }) => {
                vec![object, index]
            }
            Site::Part { base, .. } => base.anchors(),
            Site::Cells { cells, .. } => cells.iter_mut().collect(),
            Site::Shared(_) => Vec::new(),
        }
    }
}

impl<'a> Checker<'a> {
    /// `&operand` or `&mut operand`
    pub fn borrow(&mut self, operand: &'a Expr, mutable: bool, context: Option<Ty>, span: Span) -> Res<Val> {
        let wanted = self.wanted(context).into_iter().find_map(|ty| self.types.as_reference(ty)).map(|own| own.0);
        let mut target = match operand.kind {
            ExprKind::Name(_) | ExprKind::This | ExprKind::Member { .. } | ExprKind::Index { .. } => {
                self.target(operand)?
            }
            ExprKind::Paren(_) | ExprKind::NonNull(_) | ExprKind::Unary { op: ast::UnaryOp::Deref, .. } => {
                self.target(operand)?
            }
            _ => Target::of(Site::Value(self.expr(operand, wanted)?)),
        };
        // This also checks an index.
        let value = self.read_target(&mut target, operand.span)?;
        self.refuse_once(value.ty, span)?;
        if mutable {
            return self.borrow_mutably(&target, operand.span);
        }
        self.span = span;
        self.borrow_immutably(target, value, wanted, operand.span)
    }

    /// `value` is what the target holds now, and `wanted` the referent that the context asks for.
    pub fn borrow_immutably(&mut self, target: Target<'a>, value: Val, wanted: Option<Ty>, span: Span) -> Res<Val> {
        let is_fixed = match &target.site {
            Site::Shared(Place::Local(_) | Place::Global(_)) => {
                target.frozen.is_some() && !self.types.has_mutable_member(value.ty)
            }
            site => !is_stored(site) || matches!(target.frozen, Some(Frozen::Constant(_))),
        };
        let is_writable = |checker: &mut Self| {
            !matches!(target.site, Site::Entry { .. })
                && checker.attempt(|checker| checker.site_type(&target.site, span)).is_some()
        };
        if !is_fixed && (!self.types.has_mutable_member(value.ty) || is_writable(self)) {
            let ty = self.declared_type_of(&target.site, &value);
            return self.reference_to(target.site, ty, false);
        }
        let ty =
            wanted.filter(|&ty| self.is_strict_subtype(value.ty, ty)).unwrap_or_else(|| self.declared_form(value.ty));
        let value = self.convert(value, ty, span)?;
        if !self.types.has_mutable_member(ty) {
            return self.reference_to(Site::Value(value), ty, false);
        }
        let object = self.synthetic_object(Synthetic::Record(vec![("value".into(), ty)]), vec![value])?;
        self.reference_to(Site::Shared(Place::Member { object, name: "value".into(), direct: true }), ty, false)
    }

    /// The type of all that a site may come to hold, where it holds `value` now.
    fn declared_type_of(&mut self, site: &Site<'a>, value: &Val) -> Ty {
        let declared = match *site {
            Site::Entry { .. } => None,
            Site::Shared(Place::Local(local)) => Some(self.locals[local].ty),
            _ => self.attempt(|checker| checker.site_type(site, checker.span)),
        };
        declared.unwrap_or(value.wide.unwrap_or(value.ty))
    }

    pub fn borrow_mutably(&mut self, target: &Target<'a>, span: Span) -> Res<Val> {
        self.require_mutable(target, "change", span)?;
        if let Site::Entry { .. } = target.site {
            return self.fail_with_help(span, "an entry of a dictionary may be missing", "write `!` after it");
        }
        let ty = self.site_type(&target.site, span)?;
        self.reference_to(target.site.clone(), ty, true)
    }

    fn reference_to(&mut self, mut site: Site<'a>, target: Ty, mutable: bool) -> Res<Val> {
        let (ty, span) = (self.types.strict(StrictType::Reference { target, mutable }), self.span);
        if let Site::Referent(reference) = site {
            return Ok(reference.retyped(ty));
        }
        self.share_variable(&mut site, mutable)?;
        let anchors = site.anchors().into_iter().map(|anchor| anchor.clone().plain()).collect();
        let function = self.types.function(Signature::plain(vec![Ty::BOOL, target], target));
        let reference = self.make_function("~reference", function, anchors, |checker, anchors, mut args| {
            site.anchors().into_iter().zip(anchors).for_each(|(anchor, value)| *anchor = value);
            let read = |checker: &mut Self| {
                checker.load_site(&site, span).and_then(|value| checker.convert(value, target, span))
            };
            if !mutable && !checker.types.has_mutable_member(target) {
                return read(checker);
            }
            let (value, writes) = (args.remove(1), checker.word(&args[0]));
            let write = |checker: &mut Self| checker.store_site(&site, value.clone(), span).map(|()| value);
            checker.choose(checker.test(writes), None, write, |checker, _| read(checker))
        })?;
        Ok(reference.retyped(ty))
    }

    /// Moves the local variable that the site starts from into cells.
    fn share_variable(&mut self, site: &mut Site<'a>, mutable: bool) -> Res<()> {
        match site {
            Site::Part { base, .. } => return self.share_variable(base, mutable),
            &mut Site::Shared(Place::Local(local)) if !self.locals[local].reassigned => {
                *site = Site::Value(self.read_local(local, self.span)?)
            }
            &mut Site::Shared(Place::Local(local)) => {
                let crate::check::Local { ty, path, constant, .. } = self.locals[local];
                let known = self.frame.flow.narrowed.iter().map(|fact| fact.0).chain([path]);
                for other in
                    known.filter(|&other| self.paths.prefixes(other).any(|prefix| prefix == path)).collect::<Vec<_>>()
                {
                    self.paths.all[other].volatile |= mutable && !constant;
                }
                let words = self.capture_words(local, true)?.into_iter().zip(self.types.slots(ty));
                let cells =
                    words.map(|(word, slot)| Ok(Val::word(self.synthetic_type(Synthetic::Cell(slot.erased()))?, word)));
                *site = Site::Cells { cells: cells.collect::<Res<_>>()?, ty };
            }
            _ => {}
        }
        Ok(())
    }

    pub fn read_cells(&mut self, cells: &[Val], ty: Ty) -> Res<Val> {
        let slots = self.types.slots(ty);
        let read = |(cell, slot): (&Val, ir::Type)| {
            let (class, object) = (self.types.as_class(cell.ty).ok_or(Failed)?, self.word(cell));
            Ok(self.emit(OpKind::GetField { class, field: 0 }, &[object], slot))
        };
        Ok(Val::new(ty, cells.iter().zip(slots).map(read).collect::<Res<_>>()?))
    }

    pub fn write_cells(&mut self, cells: &[Val], value: &Val) -> Res<()> {
        for (cell, word) in cells.iter().zip(self.words(value)) {
            let (class, object) = (self.types.as_class(cell.ty).ok_or(Failed)?, self.word(cell));
            self.effect(OpKind::SetField { class, field: 0 }, &[object, word]);
        }
        Ok(())
    }

    /// Reads the referent, or writes `value` to it.
    pub fn access_referent(&mut self, reference: &Val, value: Option<Val>) -> Res<Val> {
        let (target, _) = self.types.as_reference(reference.ty).ok_or(Failed)?;
        if value.is_some() {
            self.anything_written();
        }
        let operands = [reference.clone(), Val::bool(value.is_some()), value.unwrap_or_else(|| self.zero(target))];
        Ok(self.emit_call(OpKind::CallValue, &operands, target))
    }

    /// An immutable reference as one to a supertype of its referent.
    pub fn convert_reference(&mut self, reference: Val, to: Ty) -> Res<Val> {
        let ((target, _), span) = (self.types.as_reference(to).ok_or(Failed)?, self.span);
        let function = self.types.function(Signature::plain(vec![Ty::BOOL, target], target));
        let converted = self.make_function("~reference", function, vec![reference], |checker, inner, mut args| {
            if checker.types.has_mutable_member(target) {
                let (own, _) = checker.types.as_reference(inner[0].ty).ok_or(Failed)?;
                let (value, writes) = (args.remove(1), checker.word(&args[0]));
                checker.when(checker.test(writes), |checker| {
                    checker
                        .known_as(value, own)
                        .and_then(|value| checker.access_referent(&inner[0], Some(value)))
                        .map(drop)
                })?;
            }
            checker.access_referent(&inner[0], None).and_then(|value| checker.convert(value, target, span))
        })?;
        Ok(converted.retyped(to))
    }
}

fn is_stored(site: &Site<'_>) -> bool {
    match site {
        Site::Value(_) => false,
        Site::Part { base, .. } => is_stored(base),
        _ => true,
    }
}
