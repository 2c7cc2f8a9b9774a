//! What an expression names, reading it, and assigning to it.
//!
//! A struct is a value, so writing a member stores the whole struct again where it came from.

use crate::prelude::*;
use crate::types::Ranges;
use crate::types::strict::{Calls, Flavor, Integer};
use ast::BinaryOp;

/// The name of the step from a reference to its referent, in a path.
pub const REFERENT: &str = "*";

#[derive(Clone)]
pub enum Site<'a> {
    Value(Val),
    /// A variable, a field of an object, or an element.
    Shared(Place<'a>),
    Entry {
        dictionary: Val,
        key: Val,
    },
    Referent(Val),
    /// The member at `index` of the struct `whole` in `base`, or with no index the `whole` that `base!` gives.
    Part {
        base: Box<Site<'a>>,
        whole: Ty,
        index: Option<usize>,
    },
    /// A local variable as a reference sees it.
    Cells {
        cells: Vec<Val>,
        ty: Ty,
    },
}

/// Why something cannot be written.
#[derive(Clone, PartialEq)]
pub enum Frozen {
    Binding(String),
    Constant(String),
    Reference,
}

#[derive(Clone)]
pub struct Target<'a> {
    pub site: Site<'a>,
    pub frozen: Option<Frozen>,
    /// The local variable that it is reached from.
    root: Option<LocalId>,
    /// Its value, if finding it has read that.
    current: Option<Val>,
}

#[expect(clippy::large_enum_variant, reason = "it is returned and matched at once, and nearly always a target")]
pub enum Located<'a> {
    Target(Target<'a>),
    Element(ElementId),
}

impl<'a> Target<'a> {
    pub fn of(site: Site<'a>) -> Target<'a> {
        Target { site, frozen: None, root: None, current: None }
    }

    fn within(&self, site: Site<'a>) -> Target<'a> {
        Target { site, frozen: self.frozen.clone(), root: self.root, current: None }
    }
}

impl<'a> Checker<'a> {
    pub fn read_expression(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Val> {
        let mut value = match self.locate(expr)? {
            Located::Element(element) => {
                let context =
                    self.wanted(context).into_iter().find(|&ty| self.types.as_function(ty).is_some()).or(context);
                self.value_of(Entity::Element(element), context, expr.span)?
            }
            Located::Target(mut target) => self.read_target(&mut target, expr.span)?,
        };
        self.assume_range(&mut value);
        Ok(value)
    }

    pub fn locate(&mut self, expr: &'a Expr) -> Res<Located<'a>> {
        let span = expr.span;
        Ok(Located::Target(match &expr.kind {
            ExprKind::Paren(inner) => return self.locate(inner),
            ExprKind::Member { object, .. } if matches!(object.kind, ExprKind::Super) => {
                return self.entity(expr).and_then(|entity| self.located(entity, span));
            }
            ExprKind::Name(_) | ExprKind::This => {
                return self.entity(expr).and_then(|entity| self.located(entity, span));
            }
            ExprKind::Member { object, name, optional } => {
                if let Some(limit) = self.limit_of_type(object, name)? {
                    return self.located(Entity::Value(limit), span);
                }
                if let Some(template) = self.function_of_type(object, name)? {
                    return Ok(Located::Element(self.new_element(&name.name, Meaning::Function(template))));
                }
                match self.locate(object)? {
                    Located::Element(_) => return self.entity(expr).and_then(|entity| self.located(entity, span)),
                    Located::Target(base) => {
                        let (base, value) = self.container(base, *optional, object.span)?;
                        let value = self.part_with(value, &name.name)?;
                        self.member_target(&base, value, name)?
                    }
                }
            }
            ExprKind::Index { object, index, optional } => match self.locate(object)? {
                Located::Element(_) => return self.entity(expr).and_then(|entity| self.located(entity, span)),
                Located::Target(base) => {
                    let (base, value) = self.container(base, *optional, object.span)?;
                    self.index_target(&base, value, index, span)?
                }
            },
            ExprKind::NonNull(inner) => {
                let mut base = self.target(inner)?;
                let value = self.read_target(&mut base, inner.span)?;
                self.span = span;
                let value = self.unwrap(&value)?;
                let site = Site::Part { base: Box::new(base.site.clone()), whole: value.ty, index: None };
                Target { current: Some(value), ..base.within(site) }
            }
            ExprKind::Unary { op: ast::UnaryOp::Deref, operand } => {
                let value = self.expr(operand, None)?;
                let Some(target) = self.referent(&value) else {
                    return self.fail(
                        span,
                        format!(
                            "`*` needs a reference, but `{}` is `{}`",
                            self.excerpt(operand.span),
                            self.types.spell(value.ty)
                        ),
                    );
                };
                target
            }
            _ => Target::of(Site::Value(self.expr(expr, None)?)),
        }))
    }

    fn located(&mut self, entity: Entity<'a>, span: Span) -> Res<Located<'a>> {
        let name = self.excerpt(span);
        let (place, frozen, root) = match entity {
            Entity::Element(element) => return Ok(Located::Element(element)),
            Entity::Value(value) => {
                return Ok(Located::Target(Target {
                    frozen: Some(Frozen::Constant(name)),
                    ..Target::of(Site::Value(value))
                }));
            }
            Entity::Place(place @ Place::Local(local)) if self.is_mutable_receiver(local) => {
                let reference = self.load(&place, span)?;
                return self.referent(&reference).map(Located::Target).ok_or(Failed);
            }
            Entity::Place(place @ Place::Local(local)) => {
                (place, self.locals[local].constant.then_some(Frozen::Binding(name)), Some(local))
            }
            Entity::Place(place @ Place::Global(variable)) if self.is_strict_constant(variable) => {
                (place, Some(Frozen::Constant(name)), None)
            }
            Entity::Place(place @ Place::Global(variable)) => {
                (place, self.variables[variable].constant.then_some(Frozen::Binding(name)), None)
            }
            Entity::Place(place) => (place, None, None),
        };
        Ok(Located::Target(Target { site: Site::Shared(place), frozen, root, current: None }))
    }

    pub fn target(&mut self, expr: &'a Expr) -> Res<Target<'a>> {
        match self.locate(expr)? {
            Located::Target(target) => Ok(target),
            Located::Element(element) => {
                Ok(Target::of(Site::Value(self.value_of(Entity::Element(element), None, expr.span)?)))
            }
        }
    }

    pub fn referent(&self, reference: &Val) -> Option<Target<'a>> {
        let (_, mutable) = self.types.as_reference(reference.ty)?;
        Some(Target {
            frozen: (!mutable).then_some(Frozen::Reference),
            ..Target::of(Site::Referent(reference.clone()))
        })
    }

    /// Something whose members or elements are about to be used. References on the way are followed.
    pub fn container(&mut self, mut base: Target<'a>, optional: bool, span: Span) -> Res<(Target<'a>, Val)> {
        let mut value = self.read_target(&mut base, span)?;
        if optional {
            value = self.strict_short_circuit(value)?;
            base = Target {
                current: Some(value.clone()),
                ..base.within(Site::Part { base: Box::new(base.site.clone()), whole: value.ty, index: None })
            };
        }
        match self.referent(&value) {
            Some(referent) => self.container(referent, false, span),
            None => Ok((base, self.receiver(value, span)?)),
        }
    }

    fn member_target(&mut self, base: &Target<'a>, value: Val, name: &ast::Ident) -> Res<Target<'a>> {
        let Some((index, member)) = self.member_index(value.ty, &name.name) else {
            if let Some(value) = self.strict_read_member(&value, &name.name.as_str().into(), name.span)? {
                return Ok(base.within(Site::Value(value)));
            }
            let is_opaque = self.types.opaque_base(value.ty).is_some();
            if let Some(class) = self
                .types
                .as_class(self.types.transparent(value.ty))
                .filter(|&class| is_opaque && !self.is_library_class(class))
                && let Some(crate::program::Found::Field(_)) = self.find_member(class, &name.name)?
            {
                self.require_own_impl(value.ty, name.span)?;
            }
            let object = Val { ty: self.types.transparent(value.ty), ..value };
            let is_collection = self.is_collection(object.ty);
            let site = Site::Shared(Place::Member { object, name: name.name.as_str().into(), direct: false });
            return Ok(if is_collection { base.within(site) } else { Target::of(site) });
        };
        let current = self.read_part(&value, index, name.span)?;
        let mut target =
            base.within(Site::Part { base: Box::new(base.site.clone()), whole: value.ty, index: Some(index) });
        target.frozen = target.frozen.filter(|frozen| !member.mutable || matches!(frozen, Frozen::Constant(_)));
        Ok(Target { current: Some(current), ..target })
    }

    fn index_target(&mut self, base: &Target<'a>, value: Val, index: &'a Expr, span: Span) -> Res<Target<'a>> {
        if self.types.struct_members(self.types.transparent(value.ty)).is_some()
            || self.tuple_members(value.ty).is_some()
        {
            let position = self.expr(index, None)?;
            let Some(position) = self.bits_of(&position).and_then(|bits| bits.value()) else {
                return self.fail(index.span, "the index of a struct's member must be a constant");
            };
            return self.member_target(base, value, &ast::Ident { name: position.to_string(), span: index.span });
        }
        let object = Val { ty: self.types.transparent(value.ty), ..value };
        if let Some(&[key, _]) = self.types.collection(object.ty, "Map") {
            let hint = self.hint_for(index, Some(key));
            return Ok(base.within(Site::Entry { key: self.expr(index, hint)?, dictionary: object }));
        }
        let first = self.types.members(object.ty).first().copied().unwrap_or(Ty::NEVER);
        let types = self.index_types(first, Role::Get, span)?;
        let Some((key, _)) = types.map_or_else(|| self.index_types(first, Role::Set, span), |types| Ok(Some(types)))?
        else {
            self.refuse_absent(&object, span)?;
            return self.fail(span, format!("`{}` has no elements", self.types.spell(object.ty)));
        };
        let position = self.expr(index, Some(key))?;
        let position = self.as_one_number(position)?;
        self.span = span;
        let position = match self.bits_of(&position).filter(|_| key == Ty::I32) {
            Some(bits) => self.as_index(&bits),
            None => self.convert(position, key, index.span)?,
        };
        Ok(base.within(Site::Shared(Place::Index { object, index: position })))
    }

    /// Any integer as an `i32`. One that is not an `i32` is out of every range.
    fn as_index(&mut self, bits: &super::integers::Bits) -> Val {
        if !bits.ranges.fits(crate::types::Width::new(32, true)) {
            self.require_within(ir::Fault::Index, bits, &Ranges::new(0, i32::MAX));
        }
        Val::new(Ty::I32, self.resized(bits, 32))
    }

    pub fn read_target(&mut self, target: &mut Target<'a>, span: Span) -> Res<Val> {
        if target.current.is_none() {
            target.current = Some(self.load_site(&target.site, span)?);
        }
        target.current.clone().ok_or(Failed)
    }

    pub fn load_site(&mut self, site: &Site<'a>, span: Span) -> Res<Val> {
        self.span = span;
        match site {
            Site::Value(value) => Ok(value.clone()),
            Site::Shared(place @ Place::Member { object, name, .. })
                if self.is_collection(object.ty) && matches!(&**name, "length" | "size") =>
            {
                let count = Integer { ranges: Ranges::new(0, i32::MAX), flavor: Flavor::Count };
                Ok(self.load(place, span)?.retyped(self.types.integer_type(count)))
            }
            Site::Shared(place) => self.read_binding(place, span),
            Site::Entry { dictionary, key } => self.look_up(dictionary, key.clone(), span),
            Site::Referent(reference) => {
                let value = self.access_referent(reference, None)?;
                self.member_path(reference, &REFERENT.into(), false)
                    .map_or(Ok(value.clone()), |path| self.at_path(value, path))
            }
            Site::Part { base, whole, index } => {
                let value = self.load_whole(base, *whole, span)?;
                Ok(index.map_or(value.clone(), |index| self.part(&value, index)))
            }
            Site::Cells { cells, ty } => self.read_cells(cells, *ty),
        }
    }

    /// What a test or `!` has shown `base` to hold may have changed since.
    fn load_whole(&mut self, base: &Site<'a>, whole: Ty, span: Span) -> Res<Val> {
        let value = self.load_site(base, span)?;
        if value.ty == whole { Ok(value) } else { self.forced_cast(value, whole, span) }
    }

    /// The type that a site takes.
    pub fn site_type(&mut self, site: &Site<'a>, span: Span) -> Res<Ty> {
        match site {
            Site::Value(_) => {
                self.fail(span, format!("`{}` is not stored anywhere, so it cannot be changed", self.excerpt(span)))
            }
            &Site::Shared(Place::Local(local)) => Ok(self.locals[local].ty),
            &Site::Shared(Place::Global(variable)) => match self.storage(variable, span)? {
                crate::program::Storage::Globals { ty, .. } => Ok(ty),
                crate::program::Storage::Constant(_) => self.variable_type(variable, span),
            },
            Site::Shared(place) => self.place_type(place, span),
            Site::Entry { dictionary, .. } => {
                self.types.collection(dictionary.ty, "Map").map(|args| args[1]).ok_or(Failed)
            }
            Site::Referent(reference) => self.types.as_reference(reference.ty).map(|own| own.0).ok_or(Failed),
            &Site::Part { ref base, whole, index } => {
                self.site_type(base, span)?;
                let members = self.types.struct_members(self.types.transparent(whole));
                Ok(index.zip(members).map_or(whole, |(index, members)| members[index].ty))
            }
            Site::Cells { ty, .. } => Ok(*ty),
        }
    }

    pub fn store_site(&mut self, site: &Site<'a>, value: Val, span: Span) -> Res<()> {
        let (at, ty) = (self.span, self.site_type(site, span)?);
        let value = self.convert(value, ty, span)?;
        self.span = at;
        let is_unseen = |local: LocalId| {
            self.locals[local].frame == self.frame.id && !self.frame.usage.exposed.contains(self.locals[local].name)
        };
        if !matches!(site, &Site::Shared(Place::Local(local)) if is_unseen(local)) && !matches!(site, Site::Part { .. })
        {
            self.field_written(REFERENT);
        }
        match site {
            Site::Value(_) => Err(Failed),
            Site::Shared(Place::Index { object, index }) => self.write_index(object, index, value, at).map(drop),
            Site::Shared(place) => self.store(place, ty, value, span).map(drop),
            Site::Entry { dictionary, key } => self.call_method(dictionary, "set", vec![key.clone(), value]).map(drop),
            Site::Referent(reference) => self.access_referent(reference, Some(value)).map(drop),
            Site::Part { base, index: None, .. } => self.store_site(base, value, span),
            &Site::Part { ref base, whole, index: Some(index) } => {
                let old = self.load_whole(base, whole, span)?;
                let (new, known) = (self.with_part(&old, index, &value), self.frame.flow.narrowed.clone());
                self.store_site(base, new, span)?;
                // The struct is still in the case, or the member of a union, that it was in.
                let above: Vec<PathId> = old.path.into_iter().flat_map(|path| self.paths.prefixes(path)).collect();
                self.frame.flow.learn(&known.into_iter().filter(|fact| above.contains(&fact.0)).collect::<Vec<_>>());
                Ok(())
            }
            Site::Cells { cells, .. } => self.write_cells(cells, &value),
        }
    }

    /// Refuses `what`, a change of the target, unless it is allowed.
    pub fn require_mutable(&mut self, target: &Target<'a>, what: &str, span: Span) -> Res<()> {
        let (reason, help) = match &target.frozen {
            None => {
                target.root.into_iter().for_each(|local| self.note_use_of_capture(local, Calls::Mut));
                return Ok(());
            }
            Some(Frozen::Binding(name)) if name == "this" => {
                ("`this` is immutable".into(), "declare it `mut this`".into())
            }
            Some(Frozen::Binding(name)) => (format!("`{name}` is immutable"), format!("declare it `mut {name}`")),
            Some(Frozen::Constant(name)) => (format!("`{name}` is a constant"), format!("declare it `let mut {name}`")),
            Some(Frozen::Reference) => {
                ("the reference is immutable".into(), "take it with `&mut`, as a `T mut&`".to_string())
            }
        };
        self.fail_with_help(span, format!("cannot {what} `{}`, since {reason}", self.excerpt(span)), help)
    }

    fn assigned_target(&mut self, expr: &'a Expr) -> Res<(Target<'a>, Ty)> {
        let target = self.target(expr)?;
        self.require_mutable(&target, "assign to", expr.span)?;
        self.site_type(&target.site, expr.span).map(|ty| (target, ty))
    }

    /// One target of a destructuring assignment.
    pub fn assign_value(&mut self, expr: &'a Expr, value: Val) -> Res<()> {
        self.assigned_target(expr).and_then(|(target, _)| self.store_site(&target.site, value, expr.span))
    }

    pub fn strict_assignment(
        &mut self,
        op: Option<BinaryOp>,
        written: &'a Expr,
        value: &'a Expr,
        span: Span,
    ) -> Res<Val> {
        let (mut target, ty) = self.assigned_target(written)?;
        let old = op.map(|_| self.read_target(&mut target, written.span)).transpose()?;
        let assign = |checker: &mut Self, new: Val, blamed: Span| {
            checker.span = span;
            checker.store_site(&target.site, new.clone(), blamed).map(|()| new.plain())
        };
        let right = |checker: &mut Self| checker.expr(value, Some(ty)).and_then(|new| assign(checker, new, value.span));
        match op.zip(old) {
            None => right(self),
            Some((BinaryOp::Coalesce, old)) => self.coalesce(old, None, |checker, _| right(checker)),
            Some((op @ (BinaryOp::And | BinaryOp::Or), old)) => {
                let old = self.convert(old, Ty::BOOL, written.span)?;
                self.logical(op, old, None, span, |checker, _| right(checker))
            }
            Some((op, old)) => {
                let right = self.expr(value, Some(ty))?;
                self.span = span;
                self.strict_operation(op, old, right, span).and_then(|new| assign(self, new, span))
            }
        }
    }

    /// `++` and `--`
    pub fn strict_update(&mut self, written: &'a Expr, increment: bool, prefix: bool, span: Span) -> Res<Val> {
        let (mut target, _) = self.assigned_target(written)?;
        let (old, one) = (self.read_target(&mut target, written.span)?.plain(), self.integer_constant(1.into()));
        let base = self.types.transparent(old.ty);
        if !self.is_arithmetic(base) {
            return self.inapplicable(if increment { "++" } else { "--" }, &[old.ty], span);
        }
        self.span = span;
        let new = self.strict_operation(
            if increment { BinaryOp::Add } else { BinaryOp::Sub },
            old.clone().retyped(base),
            one,
            span,
        )?;
        let new = if base == old.ty { new } else { self.convert(new, base, span)?.retyped(old.ty) };
        self.store_site(&target.site, new.clone(), span)?;
        Ok(if prefix { new } else { old })
    }
}
