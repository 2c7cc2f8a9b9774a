//! `...` in object literals and object patterns.

use crate::prelude::*;
use crate::program::{Found, Synthetic};
use indexmap::IndexMap;

pub fn spread_of(property: &ast::Property) -> Option<&Expr> {
    if let ExprKind::Spread(inner) = &property.value.kind { Some(inner) } else { None }
}

impl<'a> Checker<'a> {
    /// The names of the fields that `...` takes from a value of the type.
    pub fn spread_names(&mut self, ty: Ty, span: Span) -> Res<Vec<Rc<str>>> {
        let class = self.types.as_class(ty).filter(|&class| !self.is_library_class(class));
        let Some(class) = class.filter(|_| self.tuple_members(ty).is_none()) else {
            let message = format!("`...` cannot take fields from `{}`", self.types.show(ty));
            return match self.types.is_union(ty) {
                true => self.fail_with_help(span, message, "narrow it to one object type first"),
                false => self.fail(span, message),
            };
        };
        let mut names = Vec::new();
        let owners: Vec<ClassId> = match self.types.classes[class].is_interface {
            true => self.types.ancestors(class).into_iter().rev().collect(),
            false => vec![class],
        };
        for owner in owners {
            names.extend(self.fields(owner)?.iter().map(|field| field.name.clone()));
        }
        names.retain(|name| !name.starts_with('#'));
        Ok(names)
    }

    /// The value of each member of a literal with `...`. `ty` is the type that it will have, if that is known.
    pub fn spread_members(
        &mut self,
        properties: &'a [ast::Property],
        ty: Option<Ty>,
    ) -> Res<IndexMap<Rc<str>, (Val, Span)>> {
        let mut members: IndexMap<Rc<str>, (Val, Span)> = IndexMap::new();
        for property in properties {
            let Some(source) = spread_of(property) else {
                let name = property.name.name.as_str();
                let wanted = ty.map(|ty| self.property_type(ty, name)).transpose()?.flatten();
                if let Some(ty) = ty.filter(|_| wanted.is_none()) {
                    self.lookup_member(&self.zero(ty), name, property.name.span)?;
                }
                let value = self.expr(&property.value, wanted.or(members.get(name).map(|old| old.0.ty)))?;
                members.insert(name.into(), (value, property.value.span));
                continue;
            };
            let object = self.expr(source, None)?;
            for name in self.spread_names(object.ty, source.span)? {
                let mut value = self.read_member(&object, &name, false, source.span)?.plain();
                // An optional field that is not there leaves the earlier value.
                if let Some((earlier, _)) = members.get(&name).cloned().filter(|_| self.types.has_undefined(value.ty)) {
                    value = self.unless_undefined(value, |_, _| Ok(earlier))?;
                }
                members.insert(name, (value, source.span));
            }
        }
        Ok(members)
    }

    /// With no context, `{ ...a, b: 1 }` has the type of `a` if that is no class and has every member.
    pub fn spread_context(&mut self, properties: &'a [ast::Property]) -> Res<Option<Ty>> {
        let (mut names, mut first) = (Vec::new(), None);
        for property in properties {
            match spread_of(property) {
                Some(source) => {
                    let ty = self.speculate(|checker| checker.expr(source, None))?.ty;
                    names.extend(self.spread_names(ty, source.span)?);
                    first = first.or(Some(ty));
                }
                None => names.push(property.name.name.as_str().into()),
            }
        }
        let Some((ty, class)) = first.and_then(|ty| Some((ty, self.types.as_class(ty)?))) else { return Ok(None) };
        let mut fits = self.types.classes[class].is_interface || self.classes.info[class].template.is_none();
        for name in names {
            fits &= matches!(self.find_member(class, &name)?, Some(Found::Field(_)));
        }
        for property in properties.iter().filter(|property| spread_of(property).is_none()) {
            let field = self.property_type(ty, &property.name.name)?.filter(|_| fits);
            fits = field.and_then(|field| self.attempt(|checker| checker.expr_as(&property.value, field))).is_some();
        }
        Ok(fits.then_some(ty))
    }

    /// An object of a type of its own, with these members.
    pub fn record_of(&mut self, members: impl IntoIterator<Item = (Rc<str>, Val)>) -> Res<Val> {
        let (fields, values) = members.into_iter().map(|(name, value)| ((name, value.ty), value)).unzip();
        self.synthetic_object(Synthetic::Record(fields), values)
    }

    /// What `...rest` gets of `object` in a pattern that has `taken` these names.
    pub fn remaining_members(&mut self, object: &Val, taken: &[&str], span: Span) -> Res<Val> {
        let mut members = Vec::new();
        for name in self.spread_names(object.ty, span)?.into_iter().filter(|name| !taken.contains(&&**name)) {
            let value = self.read_member(object, &name, false, span)?.plain();
            members.push((name, value));
        }
        self.record_of(members)
    }
}
