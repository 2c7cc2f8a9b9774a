//! What can be assigned, and the operators that assign. The parts of a target are worked out once.

use crate::prelude::*;
use ast::BinaryOp;

#[derive(Clone)]
pub enum Place<'a> {
    Local(LocalId),
    Global(VariableId),
    StackPointer,
    /// The getter and setter of a static property.
    Static(Option<Template<'a>>, Option<Template<'a>>),
    /// With `direct`, it is reached through `super`, and no override counts.
    Member {
        object: Val,
        name: Rc<str>,
        direct: bool,
    },
    Index {
        object: Val,
        index: Val,
    },
    /// `object[key]`, where each member of the key's type names a field.
    Keyed {
        object: Val,
        key: Val,
    },
}

impl<'a> Checker<'a> {
    pub fn place(&mut self, target: &'a Expr) -> Res<Place<'a>> {
        if let ExprKind::NonNull(inner) = &target.kind {
            return self.place(inner);
        }
        match (self.entity(target)?, &target.kind) {
            (Entity::Place(place), kind) if !matches!(kind, ExprKind::This) => Ok(place),
            (Entity::Value(_), ExprKind::Name(name)) => {
                self.fail(target.span, format!("`{name}` is a constant and cannot be assigned"))
            }
            _ => self.fail(target.span, format!("`{}` cannot be assigned", self.excerpt(target.span))),
        }
    }

    pub fn load(&mut self, place: &Place<'a>, span: Span) -> Res<Val> {
        match place {
            &Place::Local(local) => self.read_local(local, span),
            &Place::Global(variable) => self.read_variable(variable, span),
            Place::StackPointer => {
                let global = self.stack_pointer();
                Ok(Val::word(Ty::USIZE, self.emit(OpKind::GlobalGet(global), &[], self.arch().address_type())))
            }
            &Place::Static(Some(getter), _) => self.call_with(getter, None, Vec::new()),
            Place::Static(None, _) => self.fail(span, format!("`{}` has no getter", self.excerpt(span))),
            Place::Member { object, name, direct } => self.read_member(object, name, *direct, span),
            Place::Keyed { object, key } => self.each_member(key, None, &|checker, key| {
                let name = checker.key_name(key.ty).unwrap_or_default().into();
                checker.read_member(object, &name, false, span)
            }),
            Place::Index { object, index } => {
                let declared = self.array_element(object.ty).unwrap_or(Ty::NEVER);
                let path = self.element_path(object, index, declared);
                let is_known = path.is_some_and(|path| self.frame.flow.narrowing(path).is_some());
                let value = match self.frame.lookup == Some(span) && !is_known {
                    true => self.element_or_undefined(object, index, span)?,
                    false => self.read_index(object, index, span)?,
                };
                // A lookup that gives `undefined` has proved nothing of an element.
                match path.filter(|_| value.ty == declared) {
                    Some(path) => self.at_path(value, path),
                    None => Ok(value),
                }
            }
        }
    }

    /// The type that the place takes. It is an error if it takes nothing.
    pub fn place_type(&mut self, place: &Place<'a>, span: Span) -> Res<Ty> {
        match place {
            &Place::Local(local) if self.locals[local].constant => {
                self.fail(span, format!("`{}` is a constant and cannot be assigned", self.locals[local].name))
            }
            &Place::Local(local) => Ok(self.locals[local].ty),
            &Place::Global(variable) => self.variable_type(variable, span),
            Place::StackPointer => Ok(Ty::USIZE),
            &Place::Static(getter, setter) => {
                self.member_type(&crate::program::Found::Property(getter, setter), Role::Set, span)
            }
            Place::Member { object, name, .. } => self.assigned_member_type(object, name, span),
            Place::Keyed { object, key } => {
                let mut common = None;
                for key in self.types.members(key.ty) {
                    let ty = self.assigned_member_type(object, &self.key_name(key).unwrap_or_default(), span)?;
                    // What is known of a field ends only at a write that names it.
                    if !ty.is_number()
                        && self.types.as_function(ty).is_none()
                        && self.collection_element(ty).is_none_or(|_| ty == Ty::STRING)
                    {
                        let message = format!(
                            "assigning a field of the type `{}` by a key is not supported",
                            self.types.show(ty)
                        );
                        return self.fail_with_help(span, message, "name the field, or use a `Map`");
                    }
                    common = Some(common.map_or(ty, |common| self.overlap(common, ty)));
                }
                Ok(common.unwrap_or(Ty::NEVER))
            }
            Place::Index { object, .. } => match self.index_types(object.ty, Role::Set, span)? {
                Some((_, value)) => Ok(value),
                None => self.fail(span, format!("the elements of `{}` cannot be assigned", self.types.show(object.ty))),
            },
        }
    }

    /// Assigns `value` to a place of the type `ty`. Gives the value of the assignment.
    pub fn store(&mut self, place: &Place<'a>, ty: Ty, value: Val, span: Span) -> Res<Val> {
        let at = self.span;
        let held = self.fit(value, ty, span)?;
        let value = self.convert(held.clone(), ty, span)?;
        self.span = at;
        let path = match place {
            &Place::Local(local) => self.write_local(local, &value).map(|()| Some(self.locals[local].path))?,
            &Place::Global(variable) => {
                self.write_variable(variable, &value, span).map(|()| Some(self.variable_path(variable)))?
            }
            Place::StackPointer => {
                let (global, word) = (self.stack_pointer(), self.word(&value));
                self.effect(OpKind::GlobalSet(global), &[word]);
                None
            }
            &Place::Static(_, setter) => {
                setter.map(|setter| self.call_with(setter, None, vec![value.clone()])).transpose().map(|_| None)?
            }
            Place::Member { object, name, direct } => self.write_member(object, name, *direct, &value, at)?,
            Place::Keyed { object, key } => {
                let write = |checker: &mut Self, key: Val| {
                    let name = checker.key_name(key.ty).unwrap_or_default().into();
                    checker.write_member(object, &name, false, &value, at).map(|_| Val::void())
                };
                self.each_member(key, Some(Ty::VOID), &write).map(|_| None)?
            }
            Place::Index { object, index } => {
                let stored = self.write_index(object, index, value.clone(), at)?;
                self.element_written();
                match self.element_path(object, index, ty) {
                    None => return Ok(stored.unwrap_or(held)),
                    path => path,
                }
            }
        };
        let Some(path) = path else { return Ok(held) };
        self.assigned(path, ty, held.ty);
        self.at_path(value, path)
    }

    pub fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        target: &'a Expr,
        value: &'a Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Val> {
        if op.is_none() && matches!(target.kind, ExprKind::Array(_) | ExprKind::Object(_)) {
            return self.destructuring_assignment(target, value, context);
        }
        let place = self.place(target)?;
        let ty = self.place_type(&place, target.span)?;
        let assign = |checker: &mut Self, new: Val| {
            checker.span = span;
            checker.store(&place, ty, new, value.span)
        };
        let Some(op) = op else {
            let new = self.expr(value, Some(ty))?;
            return assign(self, new);
        };
        let old = match op {
            BinaryOp::Coalesce => {
                self.ready_for_undefined(target.span, |checker| checker.current_value(&place, target))?
            }
            _ => self.current_value(&place, target)?,
        };
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce) {
            return self.logical(op, old, context, span, |checker, _| {
                checker.expr(value, Some(ty)).and_then(|new| assign(checker, new))
            });
        }
        let new = self.operate(op, old, value, span)?;
        assign(self, new)
    }

    /// What a compound assignment starts from. A clamped array's element is widened, so that it does not wrap first.
    fn current_value(&mut self, place: &Place<'a>, target: &'a Expr) -> Res<Val> {
        self.span = target.span;
        let value = self.load(place, target.span)?;
        match place {
            Place::Index { object, .. } if self.is_clamped(object.ty) => Ok(self.convert_number(value, Ty::I32)),
            _ if matches!(target.kind, ExprKind::NonNull(_)) => self.assert_not_null(value),
            _ => Ok(value),
        }
    }

    /// `++` and `--`
    pub fn update(&mut self, target: &'a Expr, increment: bool, prefix: bool, span: Span) -> Res<Val> {
        let place = self.place(target)?;
        let old = self.current_value(&place, target)?;
        let (old, symbol) = (self.widen(old).plain(), if increment { "++" } else { "--" });
        self.span = span;
        let new = match self.find_operator(old.ty, &format!("{}{symbol}", if prefix { "prefix" } else { "postfix" })) {
            // As in `asc`, the result of a method is assigned, and that of a static overload is not.
            Some(overload) if overload.class.is_none() => return self.call_unary_operator(overload, old, span),
            Some(overload) => self.call_unary_operator(overload, old.clone(), span)?,
            None if old.ty.is_number() => self.arithmetic(
                if increment { BinaryOp::Add } else { BinaryOp::Sub },
                old.clone(),
                self.int(old.ty, 1),
                span,
            )?,
            None if self.types.integer(old.ty).is_some() => {
                self.arithmetic(BinaryOp::Add, old.clone(), Val::i32(if increment { 1 } else { -1 }), span)?
            }
            None => return self.inapplicable(symbol, &[old.ty], span),
        };
        let ty = self.place_type(&place, target.span)?;
        let new = self.store(&place, ty, new, span)?;
        Ok(if prefix { new } else { old })
    }
}
