//! `object[index]`. The library's arrays have ops of their own, and any other class has overloads.

use crate::UncheckedBehavior;
use crate::prelude::*;
use crate::types::VIEW;
use asx_ir::{ArrayLayout, Compare};

impl<'a> Checker<'a> {
    pub fn index_entity(&mut self, object: &'a Expr, index: &'a Expr, optional: bool, span: Span) -> Res<Entity<'a>> {
        let entity = self.object_entity(object, optional)?;
        if let Entity::Element(element) = entity
            && let Meaning::Enum { is_const } = self.elements[element].value
        {
            return self.enum_name(element, is_const, index, span).map(Entity::Value);
        }
        let value = self.object_of(entity, optional, object.span)?;
        let value = if optional { self.short_circuit(value)? } else { value };
        let object = self.receiver(value, object.span)?;
        let member =
            |object, name: String| Ok(Entity::Place(Place::Member { object, name: name.into(), direct: false }));
        if let ExprKind::Member { object: symbol, name, .. } = &index.kind
            && matches!(&symbol.kind, ExprKind::Name(symbol) if symbol == "Symbol")
            && name.name == "iterator"
        {
            return member(object, super::iteration::ITERATOR.into());
        }
        let first = self.types.members(object.ty).first().copied().unwrap_or(Ty::NEVER);
        let types = self.index_types(first, Role::Get, span)?;
        let types = if types.is_some() { types } else { self.index_types(first, Role::Set, span)? };
        let Some((key, _)) = types else {
            let index = self.expr(index, None)?;
            return match (self.tuple_members(first), self.integer_of(&index), index.as_text()) {
                (Some(members), Some(at), _) if (0..members.len() as i128).contains(&at) => {
                    member(object, at.to_string())
                }
                (Some(_), None, None) if let Some(array) = self.tuple_as_array(&object, span)? => {
                    let index = self.convert(index, Ty::I32, span)?;
                    self.load(&Place::Index { object: array, index }, span).map(Entity::Value)
                }
                (Some(members), ..) => {
                    self.fail(span, format!("the index of this tuple must be a constant below {}", members.len()))
                }
                (None, _, Some(name)) if self.has_member(first, &name)? => member(object, name),
                _ if self.types.members(index.ty).iter().all(|&key| self.key_name(key).is_some()) => {
                    Ok(Entity::Place(Place::Keyed { object, key: index }))
                }
                _ => self.fail(span, format!("`{}` has no index operator", self.types.show(object.ty))),
            };
        };
        let value = self.expr(index, Some(key))?;
        let index = Val { path: value.path, ..self.fit(value, key, index.span)? };
        Ok(Entity::Place(Place::Index { object, index }))
    }

    /// `Enum[value]`: the name of the last member with that value.
    fn enum_name(&mut self, element: ElementId, is_const: bool, index: &'a Expr, span: Span) -> Res<Val> {
        if is_const {
            return self.fail(span, "a `const enum` keeps no names");
        }
        if self.enum_type(element) != Ty::I32 {
            return self.fail(span, "an enum of strings keeps no names");
        }
        let wanted = self.expr_as(index, Ty::I32)?;
        let (wanted, mut name) = (self.word(&wanted), Word::Const(Const::NULL));
        for (text, member) in self.elements[element].members.clone() {
            if let Meaning::Variable(variable) = self.elements[member].value
                && let value @ Val { ty: Ty::I32, .. } = self.read_variable(variable, span)?
            {
                let (value, text) = (self.word(&value), self.word(&Val::text(text)));
                let is_it = self.compare(Compare::Eq, wanted, value);
                name = self.select(is_it, text, name);
            }
        }
        self.span = span;
        let found = self.is_not_zero(name);
        self.abort_unless(found, "Invalid enum value")?;
        Ok(Val::word(Ty::STRING, name))
    }

    fn is_unchecked(&self) -> bool {
        match self.options.unchecked {
            UncheckedBehavior::Always if !self.in_library() => true,
            UncheckedBehavior::Never if !self.in_library() => false,
            _ => self.frame.unchecked,
        }
    }

    fn index_operator(&mut self, ty: Ty, role: Role) -> Option<Template<'a>> {
        let [checked, unchecked] = if role == Role::Get { ["[]", "{}"] } else { ["[]=", "{}="] };
        let preferred = self.is_unchecked().then(|| self.find_operator(ty, unchecked)).flatten();
        preferred.or_else(|| self.find_operator(ty, checked))
    }

    /// The types of the index and the element, for reading or for writing.
    pub fn index_types(&mut self, ty: Ty, role: Role, span: Span) -> Res<Option<(Ty, Ty)>> {
        let Some(operator) = self.index_operator(ty, role) else { return Ok(None) };
        let instance = self.instantiate(operator, Vec::new(), span)?;
        let signature = self.signature(instance)?;
        match (role, signature.params.get(usize::from(operator.class.is_none())..).unwrap_or_default()) {
            (Role::Get, &[index]) => Ok(Some((index, signature.result))),
            (Role::Set, &[index, value]) => Ok(Some((index, value))),
            _ => Err(self.error_in(
                operator.scope,
                operator.decl.name.span,
                "`[]` takes an index, and `[]=` an index and a value",
            )),
        }
    }

    /// How ops reach the elements of one of the library's arrays, and their type. `None` if they have several slots.
    pub fn element_access(&mut self, ty: Ty, checked: bool) -> Res<Option<(ir::Element, Ty)>> {
        let Some(class) = self.types.as_class(ty) else { return Ok(None) };
        let (class, layout, element) =
            match (self.library_base(class, "Array"), self.library_base(class, "StaticArray")) {
                (Some(array), _) => (array, ArrayLayout::Growable, self.array_element(ty)),
                (_, Some(array)) => (array, ArrayLayout::Inline, self.array_element(ty)),
                _ => (
                    ClassId::from_u32(VIEW),
                    ArrayLayout::View,
                    self.library_arguments(ty, "TypedArray").map(|args| args[0]),
                ),
            };
        self.lay_out(class)?;
        Ok(element.and_then(|element| {
            Some((ir::Element { class, layout, access: self.types.access(element)?, checked }, element))
        }))
    }

    /// The overload, and the op that does its work if it is the library's.
    fn indexing(&mut self, object: &Val, role: Role, span: Span) -> Res<(Template<'a>, Option<(ir::Element, Ty)>)> {
        let Some(operator) = self.index_operator(object.ty, role) else {
            return self.fail(span, format!("`{}` has no index operator", self.types.show(object.ty)));
        };
        let is_builtin = operator.decl.modifiers.has("element") && self.source_of(operator.scope).standard;
        Ok((operator, if is_builtin { self.element_access(object.ty, !self.is_unchecked())? } else { None }))
    }

    pub fn read_index(&mut self, object: &Val, index: &Val, span: Span) -> Res<Val> {
        let object = self.widen_members(object.clone());
        if self.types.is_union(object.ty) {
            return self.each_member(&object, None, &|checker, member| checker.read_index(&member, index, span));
        }
        let (operator, access) = self.indexing(&object, Role::Get, span)?;
        let Some((element, ty)) = access else {
            let value = self.call_operator(operator, object, vec![Arg::Value(index.clone(), span)], span)?;
            if operator.decl.modifiers.has("element") && !self.is_unchecked() {
                self.check_union_hole(&value);
            }
            return Ok(value);
        };
        let index = self.convert(index.clone(), Ty::I32, span)?;
        let operands = [self.word(&object), self.word(&index)];
        let word = self.emit(OpKind::GetElement(element), &operands, self.types.slots(ty)[0]);
        if element.checked && self.types.is_pointer(ty) && !self.types.is_nullable(ty) && ty != Ty::UNKNOWN {
            let filled = self.is_not_zero(word);
            self.require(ir::Fault::Hole, filled);
        }
        self.check_filled(&Val::word(ty, word))?;
        Ok(Val::word(ty, word))
    }

    /// A zeroed union has the tag of its first variant. If that is a reference, it is null.
    fn check_union_hole(&mut self, value: &Val) {
        let (variants, words) = (self.types.variants(value.ty).0, self.words(value));
        if let [first, _, ..] = &variants[..]
            && self.types.is_pointer(first.members[0])
            && !self.types.is_nullable(value.ty)
        {
            let (is_other, is_present) = (self.is_not_zero(words[0]), self.is_not_zero(words[first.positions[0]]));
            let filled = self.either(is_other, is_present);
            self.require(ir::Fault::Hole, filled);
        }
    }

    pub fn is_clamped(&self, ty: Ty) -> bool {
        self.library_arguments(ty, "Uint8ClampedArray").is_some()
    }

    /// Gives the value that the element now has, if that may differ from `value`.
    pub fn write_index(&mut self, object: &Val, index: &Val, value: Val, span: Span) -> Res<Option<Val>> {
        let (operator, access) = self.indexing(object, Role::Set, span)?;
        let Some((element, ty)) = access else {
            let args = vec![Arg::Value(index.clone(), span), Arg::Value(value, span)];
            return self.call_operator(operator, object.clone(), args, span).map(|_| None);
        };
        let (index, mut word) = (self.convert(index.clone(), Ty::I32, span)?, self.word(&value));
        if self.is_clamped(object.ty) {
            for (beyond, limit) in [(Compare::LtS, 0), (Compare::GtS, 255)] {
                let is_beyond = self.compare(beyond, word, Word::i32(limit));
                word = self.select(is_beyond, Word::i32(limit), word);
            }
        }
        let mut grow = None;
        if element.checked
            && element.layout == ArrayLayout::Growable
            && let Some(crate::program::Found::Method(method)) = self.find_member(element.class, "__grow")?
        {
            grow = Some(self.reach_template(method)?);
        }
        let operands = [self.word(object), self.word(&index), word];
        self.effect(OpKind::SetElement { element, grow }, &operands);
        Ok((ty != value.ty).then(|| self.normalized(Val::word(ty, word))))
    }
}
