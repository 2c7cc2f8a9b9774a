//! Values whose type is known only at run time: testing it, and moving between a union and its members.

use crate::prelude::*;
use crate::program::Synthetic;
use asx_ir::{BinaryOp, Compare};

type Visit<'f, 'a> = &'f dyn Fn(&mut Checker<'a>, Val) -> Res<Val>;

impl<'a> Checker<'a> {
    /// The type of the values that belong to both `ty` and `other`.
    pub fn overlap(&mut self, ty: Ty, other: Ty) -> Ty {
        let mut shared = Vec::new();
        for member in self.types.members(ty) {
            if self.types.is_subtype(member, other) {
                shared.push(member);
                continue;
            }
            for part in self.types.members(other) {
                // A subclass may implement an interface that its base does not. In a union the members tell.
                let is_alone = !self.types.is_union(self.types.sole(ty));
                if self.types.is_subtype(part, member) || (is_alone && self.may_share_instances(member, part)) {
                    shared.push(part);
                }
            }
        }
        self.types.union(shared)
    }

    /// Whether [`Self::repack`] can do it. It cannot split null off a carrier that is no reference, or give
    /// `undefined` a tag of its own.
    pub fn repacks(&self, from: Ty, to: Ty) -> bool {
        let sole = self.types.sole(from);
        let has_both = |ty: Ty| self.types.has_null(ty) && self.types.has_undefined(ty);
        let gains_tag = self.types.is_union(from) && self.types.has_undefined(from) && !has_both(from) && has_both(to);
        !gains_tag && (sole == from || self.types.is_managed(from) || self.types.slots(to).len() == 1)
    }

    /// The same value in the slots of `to`, which has a member for it. The n-th slot of an IR type has the same
    /// meaning in every union, so only the tag changes.
    pub fn repack(&mut self, value: Val, to: Ty) -> Val {
        let (slots, own) = (self.types.slots(to), self.types.slots(value.ty));
        if to.is_nullish() || (value.ty.is_nullish() && slots.len() == 1) {
            return self.zero(to);
        }
        let (sources, targets) = (self.types.variants(value.ty).0, self.types.variants(to).0);
        if sources.len() == 1 && targets.len() == 1 && own.len() == slots.len() {
            if own.iter().zip(&slots).all(|(own, slot)| own.erased() == slot.erased()) {
                return value.retyped(to);
            }
            let word = self.word(&value);
            return Val::word(to, self.cast_slot(word, slots[0]));
        }
        let mut words = self.words(&value);
        let tag = (sources.len() > 1).then(|| words.remove(0));
        let mut packed = Words::new();
        if targets.len() > 1 {
            let types = &self.types;
            let related = |a: Ty, b: Ty| types.is_subtype(a, b) || types.is_subtype(b, a);
            let is_reference = |ty: Ty| {
                matches!(*types.slots(ty), [slot] if slot.is_ref()) && !matches!(types.kind(ty), Kind::Strict(_))
            };
            let new_tag = |members: &[Ty]| {
                let alike = |a: Ty, b: Ty| related(a, b) || (is_reference(a) && is_reference(b));
                let own_tag = targets.len() > 1 && types.has_null(to) && types.has_undefined(to);
                targets.iter().position(|target| match own_tag && target.members == [Ty::UNDEFINED] {
                    true => members == [Ty::UNDEFINED],
                    false => target.members.iter().any(|&b| members.iter().any(|&a| alike(a, b))),
                })
            };
            let tags: Vec<(usize, usize)> =
                sources.iter().enumerate().filter_map(|(old, source)| Some((old, new_tag(&source.members)?))).collect();
            let mut new =
                tag.filter(|_| tags.len() > 1).unwrap_or(Word::i32(tags.first().map_or(0, |entry| entry.1) as i32));
            for &(old, target) in tags.iter().filter(|(old, target)| old != target && tags.len() > 1) {
                let is_old = self.compare(Compare::Eq, tag.unwrap_or(new), Word::i32(old as i32));
                new = self.select(is_old, Word::i32(target as i32), new);
            }
            packed.push(new);
        }
        for &slot in &slots[packed.len()..] {
            let next = words.iter().position(|&word| self.slot_type(word).erased() == slot.erased());
            packed.push(next.map_or(Word::zero(slot), |index| words.remove(index)));
        }
        Val::new(to, packed)
    }

    /// A value as one of the narrower type that it is known to have.
    pub fn project(&mut self, value: Val, known: Ty) -> Res<Val> {
        match known {
            _ if known == value.ty => Ok(value),
            Ty::NEVER => Ok(Val::never()),
            _ if value.ty == Ty::UNKNOWN && !self.types.is_pointer(known) => {
                let tested = self.types.members(known);
                self.each_of(&value, &tested, Some(known), &|checker, member| {
                    checker.convert(member, known, checker.span)
                })
            }
            _ => Ok(self.repack(value, known)),
        }
    }

    fn project_member(&mut self, value: &Val, member: Ty) -> Res<Val> {
        if value.ty != Ty::UNKNOWN || !member.is_number() {
            return Ok(self.repack(value.clone(), member));
        }
        let boxed = self.boxed_type(member);
        let class = self.synthetic_class(Synthetic::Box(boxed))?;
        let field = self.fields(class)?.remove(0);
        let number = self.get_field(value, &field);
        Ok(self.convert_number(number, member))
    }

    /// Runs `visit` on the value, in the type of whichever member it belongs to.
    pub fn each_member(&mut self, value: &Val, context: Option<Ty>, visit: Visit<'_, 'a>) -> Res<Val> {
        let mut members = self.types.members(value.ty);
        members.sort_by_key(|member| !member.is_nullish());
        self.each_of(value, &members, context, visit)
    }

    fn each_of(&mut self, value: &Val, members: &[Ty], context: Option<Ty>, visit: Visit<'_, 'a>) -> Res<Val> {
        let Some((&first, rest)) = members.split_first() else { return Ok(Val::never()) };
        let visit_first = |checker: &mut Self| {
            let member = checker.project_member(value, first)?;
            visit(checker, member)
        };
        if rest.is_empty() {
            return visit_first(self);
        }
        // Every member is checked, also where the value is a constant.
        let is_first = self.is_type(value, first)?;
        let is_first =
            is_first.constant().map_or(is_first, |constant| self.emit(OpKind::Const(constant), &[], ir::Type::I32));
        self.choose(self.test(is_first), context, visit_first, |checker, _| {
            checker.each_of(value, rest, context, visit)
        })
    }

    /// The value in the union of its members' base types.
    pub fn widen_members(&mut self, value: Val) -> Val {
        let members: Vec<Ty> =
            self.types.members(value.ty).into_iter().map(|member| self.types.widened(member)).collect();
        let ty = self.types.union(members);
        if ty == value.ty { value } else { self.repack(value, ty) }
    }

    /// Whether the value belongs to `ty`.
    pub fn is_type(&mut self, value: &Val, ty: Ty) -> Res<Word> {
        if self.types.is_subtype(value.ty, ty) {
            return Ok(Word::bool(true));
        }
        let (variants, words) = (self.types.variants(value.ty).0, self.words(value));
        let mut result = Word::bool(false);
        for (tag, variant) in variants.iter().enumerate() {
            let whole = self.types.union(variant.members.iter().copied());
            let wanted = self.overlap(whole, ty);
            if wanted == Ty::NEVER {
                continue;
            }
            let is_variant = if variants.len() > 1 {
                self.compare(Compare::Eq, words[0], Word::i32(tag as i32))
            } else {
                Word::bool(true)
            };
            let holds = match variant.positions.first() {
                Some(&position) if wanted != whole => self.both(is_variant, |checker| {
                    let tests = checker
                        .types
                        .members(wanted)
                        .into_iter()
                        .map(|member| checker.slot_is(words[position], whole, member));
                    let tests: Vec<Word> = tests.collect::<Res<_>>()?;
                    Ok(tests.into_iter().fold(Word::bool(false), |all, test| checker.either(all, test)))
                })?,
                _ => is_variant,
            };
            result = self.either(result, holds);
        }
        Ok(result)
    }

    pub fn either(&mut self, left: Word, right: Word) -> Word {
        if left == Word::bool(false) { right } else { self.binary(BinaryOp::Or, left, right) }
    }

    /// Whether `word`, which carries a value of `whole`, holds one of `member`.
    fn slot_is(&mut self, word: Word, whole: Ty, member: Ty) -> Res<Word> {
        if member.is_nullish() {
            return Ok(self.is_zero(word));
        }
        if let Kind::Literal(literal) = self.types.kind(member).clone() {
            let (base, present) = (literal.base(), self.types.non_null(whole));
            let is_base =
                if self.types.widened(present) == base { Word::bool(true) } else { self.slot_is(word, whole, base)? };
            let ty = if base == Ty::STRING { self.types.nullable(base) } else { base };
            return self.both(is_base, |checker| {
                let wanted = checker.literal_value(&literal).retyped(base);
                checker.same_value(Val::word(ty, word), wanted, checker.span)
            });
        }
        let present = self.is_not_zero(word);
        let class = match member.is_number() {
            true => Some(self.synthetic_class(Synthetic::Box(self.boxed_type(member)))?),
            false => self.class_of(member)?.filter(|_| self.types.sole(whole) != member),
        };
        match class {
            None => Ok(present),
            Some(class) if self.types.classes[class].unmanaged => {
                self.fail(self.span, "an unmanaged object does not know its class at run time")
            }
            Some(class) => {
                self.both(present, |checker| Ok(checker.emit(OpKind::InstanceOf(class), &[word], ir::Type::I32)))
            }
        }
    }

    /// The type in which an `unknown` holds a number.
    pub fn boxed_type(&self, ty: Ty) -> Ty {
        match ty {
            Ty::BOOL | Ty::I64 | Ty::U64 => ty,
            _ => Ty::F64,
        }
    }

    /// `None` for a type that is neither an object nor a number.
    pub fn as_unknown(&mut self, value: Val, span: Span) -> Res<Option<Val>> {
        let value = self.widen_members(value);
        Ok(Some(match *self.types.slots(value.ty) {
            _ if self.types.has_undefined(value.ty) => return Ok(None),
            [slot] if slot.is_ref() => value.retyped(Ty::UNKNOWN),
            _ if value.ty.is_number() => {
                let number = self.convert_number(value.clone(), self.boxed_type(value.ty));
                self.synthetic_object(Synthetic::Box(number.ty), vec![number])?.retyped(Ty::UNKNOWN)
            }
            _ if self.types.is_union(value.ty) => self.each_member(&value, Some(Ty::UNKNOWN), &|checker, member| {
                checker.convert(member, Ty::UNKNOWN, span)
            })?,
            _ => return Ok(None),
        }))
    }
}
