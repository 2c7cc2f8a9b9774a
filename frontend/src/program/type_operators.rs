//! Types that are worked out from others: `keyof T`, `T[K]`, and TypeScript's utility types.

use super::Synthetic;
use crate::prelude::*;

impl<'a> Checker<'a> {
    fn fields_of_type(&mut self, ty: Ty, span: Span) -> Res<Vec<(Rc<str>, Ty)>> {
        let names = self.attempt(|checker| checker.spread_names(ty, span));
        let Some(names) = names else {
            return self.fail(span, format!("`{}` is not an object type", self.types.show(ty)));
        };
        names.into_iter().map(|name| Ok((name.clone(), self.property_type(ty, &name)?.ok_or(Failed)?))).collect()
    }

    fn name_type(&mut self, name: &str) -> Ty {
        self.types.intern(Kind::Literal(Literal::String(name.encode_utf16().collect())))
    }

    /// The name of the member that a literal type stands for as an index.
    pub fn key_name(&self, key: Ty) -> Option<String> {
        match self.types.kind(key) {
            Kind::Literal(Literal::String(text)) => Some(String::from_utf16_lossy(text)),
            Kind::Literal(Literal::Int(position)) => Some(position.to_string()),
            _ => None,
        }
    }

    pub fn key_type(&mut self, object: &'a TypeExpr) -> Res<Ty> {
        let ty = self.resolve_type(object)?;
        if self.types.is_open(ty) {
            return Ok(Ty::OPEN);
        }
        let keys: Vec<Ty> =
            self.fields_of_type(ty, object.span)?.iter().map(|field| self.name_type(&field.0)).collect();
        Ok(self.types.union(keys))
    }

    pub fn indexed_type(&mut self, object: &'a TypeExpr, key: &'a TypeExpr) -> Res<Ty> {
        let (objects, keys) = (self.resolve_type(object)?, self.resolve_type(key)?);
        if self.types.is_open(objects) || self.types.is_open(keys) {
            return Ok(Ty::OPEN);
        }
        let mut found = Vec::new();
        for ty in self.types.members(objects) {
            for index in self.types.members(keys) {
                let types = match self.key_name(index) {
                    Some(name) => self.property_type(ty, &name)?.map(|ty| vec![ty]),
                    None if index.is_number() => self.tuple_members(ty).or(self.array_element(ty).map(|ty| vec![ty])),
                    None => None,
                };
                let Some(types) = types else {
                    let (ty, index) = (self.types.show(ty), self.types.show(index));
                    return self.fail(key.span, format!("`{ty}` has no member for `{index}`"));
                };
                found.extend(types);
            }
        }
        Ok(self.types.union(found))
    }

    /// `None` if `name` is no utility type.
    pub fn utility_type(&mut self, name: &str, args: &'a [TypeExpr], span: Span) -> Res<Option<Ty>> {
        let count = match name {
            "Partial" | "Required" => 1,
            "Pick" | "Omit" | "Exclude" | "Extract" | "Record" => 2,
            _ => return Ok(None),
        };
        if args.len() != count {
            return self
                .fail(span, format!("`{name}` takes {count} type argument{}", if count == 1 { "" } else { "s" }));
        }
        let types = self.resolve_types(args)?;
        if types.iter().any(|&ty| self.types.is_open(ty)) {
            return Ok(Some(Ty::OPEN));
        }
        let (first, last) = (types[0], types[count - 1]);
        let mut fields = Vec::new();
        match name {
            "Exclude" | "Extract" => {
                let mut members = Vec::new();
                for member in self.types.members(first) {
                    members.extend((self.matches_shape(member, last)? == (name == "Extract")).then_some(member));
                }
                return Ok(Some(self.types.union(members)));
            }
            "Record" => {
                for key in self.types.members(first) {
                    let Some(name) = self.key_name(key).filter(|_| self.types.widened(key) == Ty::STRING) else {
                        let message = "a `Record` whose keys are not a union of strings is not supported";
                        return self.fail_with_help(span, message, "use a `Map`");
                    };
                    fields.push((name.into(), last));
                }
            }
            _ => {
                for (field, ty) in self.fields_of_type(first, args[0].span)? {
                    let key = self.name_type(&field);
                    fields.extend(match name {
                        "Partial" => Some((field, self.types.or_undefined(ty))),
                        "Required" => Some((field, self.types.without_undefined(ty))),
                        _ => (self.types.is_subtype(key, last) == (name == "Pick")).then_some((field, ty)),
                    });
                }
            }
        }
        self.synthetic_type(Synthetic::Record(fields)).map(Some)
    }

    /// Whether `ty` is a subtype of `shape`, or has the fields of an object type in it.
    fn matches_shape(&mut self, ty: Ty, shape: Ty) -> Res<bool> {
        for part in self.types.members(shape) {
            let Some(class) = self.types.as_class(part).filter(|&class| self.classes.info[class].template.is_none())
            else {
                continue;
            };
            let mut fits = true;
            for field in self.fields(class)? {
                fits &= self.property_type(ty, &field.name)?.is_some_and(|own| self.types.is_subtype(own, field.ty));
            }
            if fits {
                return Ok(true);
            }
        }
        Ok(self.types.is_subtype(ty, shape))
    }

    /// The type of an enum: `i32`, or the union of its members if those are strings.
    pub fn enum_type(&mut self, element: ElementId) -> Ty {
        let texts: Vec<Ty> = (self.elements[element].members.clone().into_values())
            .filter_map(|member| match self.elements[member].value {
                Meaning::Variable(variable) => self.enum_text(variable),
                _ => None,
            })
            .collect();
        if texts.is_empty() { Ty::I32 } else { self.types.union(texts) }
    }
}
