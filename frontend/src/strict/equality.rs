//! `==`, and the hash that agrees with it. Values are equal by content, and objects and arrays by identity.

use crate::check::Refinement;
use crate::prelude::*;
use crate::types::strict::StrictType;
use crate::types::supplier;
use asx_ir::{BinaryOp, Compare};
use std::cell::Cell;

impl<'a> Checker<'a> {
    pub fn strict_equals(&mut self, left: &Val, right: &Val, span: Span) -> Res<Option<Val>> {
        let is_number = |ty: Ty| self.types.members(ty).into_iter().any(|member| self.is_arithmetic(member));
        let concerns = |side: &Val| {
            self.types.has_foreign_member(side.ty) || (self.is_strict() && (side.ty == Ty::VOID || is_number(side.ty)))
        };
        if !concerns(left) && !concerns(right) {
            return Ok(None);
        }
        if self.types.integer(left.ty).is_some() && self.types.integer(right.ty).is_some() {
            return self.integer_comparison(ast::BinaryOp::Eq, left, right).map(Some);
        }
        let word = match self.equal_values(left, right, span)? {
            Some(word) => word,
            None if left.wide.is_some() || right.wide.is_some() => Word::bool(false),
            None => return self.strict_inapplicable("==", [left.ty, right.ty], span),
        };
        let mut refinement = Refinement::default();
        self.refine_by_equality(left, right, &mut refinement);
        self.refine_by_equality(right, left, &mut refinement);
        Ok(Some(Val { refinement: Some(Rc::new(refinement)), ..Val::word(Ty::BOOL, word) }))
    }

    pub fn is_nil(&self, ty: Ty) -> bool {
        ty == Ty::NULL || self.types.as_optional(ty) == Some(Ty::NEVER)
    }

    fn wrapping_depth(&self, ty: Ty) -> usize {
        self.types.wrapped(ty).map_or(0, |inner| 1 + self.wrapping_depth(inner))
    }

    /// `None` if the types cannot be compared.
    fn equal_values(&mut self, left: &Val, right: &Val, span: Span) -> Res<Option<Word>> {
        let rank = |ty: Ty| {
            (!self.is_nil(ty), self.wrapping_depth(ty), self.types.as_dyn(ty).is_some(), self.types.is_union(ty))
        };
        if rank(left.ty) < rank(right.ty) {
            return self.equal_values(right, left, span);
        }
        let (types, related) = (&self.types, Cell::new(false));
        let both = |test: &dyn Fn(Ty) -> bool| test(left.ty) && test(right.ty);
        let inner = |checker: &mut Self, left: &Val, right: &Val| {
            let same = checker.equal_values(left, right, span)?;
            related.set(related.get() || same.is_some());
            Ok(same.unwrap_or(Word::bool(false)))
        };
        let word = match () {
            () if left.ty == Ty::NEVER || right.ty == Ty::NEVER || both(&|ty| ty == Ty::VOID) => {
                return Ok(Some(Word::bool(true)));
            }
            () if self.is_nil(right.ty) && types.as_result(left.ty).is_none() => {
                let present = self.holds_value(left)?;
                return Ok(Some(self.is_zero(present)));
            }
            () if types.wrapped(left.ty).is_some() => {
                let alike = self.wrapping_depth(left.ty) == self.wrapping_depth(right.ty)
                    && types.as_result(left.ty).is_some() == types.as_result(right.ty).is_some();
                let (holds, held) = (self.holds_value(left)?, self.payload(left));
                if !alike {
                    let holds = self.at_run_time(holds);
                    self.both(holds, |checker| inner(checker, &held, right))?
                } else {
                    let (other_holds, other_held) = (self.holds_value(right)?, self.payload(right));
                    let (same_case, holds) = (self.compare(Compare::Eq, holds, other_holds), self.at_run_time(holds));
                    let same_case = self.at_run_time(same_case);
                    self.both(same_case, |checker| {
                        let values = |checker: &mut Self| Ok(Val::word(Ty::BOOL, inner(checker, &held, &other_held)?));
                        let same = checker.choose(checker.test(holds), None, values, |checker, _| {
                            let Some((mine, theirs)) = checker.error_of(left).zip(checker.error_of(right)) else {
                                return Ok(Val::bool(true));
                            };
                            Ok(Val::word(Ty::BOOL, inner(checker, &mine, &theirs)?))
                        })?;
                        Ok(checker.word(&same))
                    })?
                }
            }
            () if types.as_dyn(left.ty).is_some() && types.as_dyn(right.ty).is_none() => {
                let ty = self.loosened(right.ty);
                let held = self.downcast(left, ty)?;
                return self.equal_values(&held, right, span);
            }
            () if types.is_union(left.ty) => {
                let same = self.each_member(left, Some(Ty::BOOL), &|checker, member| {
                    Ok(Val::word(Ty::BOOL, inner(checker, &member, right)?))
                })?;
                self.word(&same)
            }
            () => return self.equal_simple_values(left, right, span),
        };
        Ok(related.get().then_some(word))
    }

    /// Neither is a union, an optional or a result.
    fn equal_simple_values(&mut self, left: &Val, right: &Val, span: Span) -> Res<Option<Word>> {
        if let Some((mine, theirs)) = self.bits_of(left).zip(self.bits_of(right)) {
            return Ok(Some(self.compare_integers(ast::BinaryOp::Eq, &mine, &theirs)));
        }
        if self.is_arithmetic(left.ty) && self.is_arithmetic(right.ty) {
            let same = self.float_arithmetic(ast::BinaryOp::Eq, left.clone(), right.clone(), span)?;
            return Ok(Some(self.word(&same)));
        }
        if self.types.is_text(left.ty) && self.types.is_text(right.ty) {
            return self.equal_texts(left.clone(), right.clone(), span).map(Some);
        }
        match (self.types.as_strict(left.ty).cloned(), self.types.as_strict(right.ty).cloned()) {
            (Some(StrictType::Char), Some(StrictType::Char))
            | (Some(StrictType::Symbols(_)), Some(StrictType::Symbols(_))) => {
                let (mine, theirs) = (self.word(left), self.word(right));
                Ok(Some(self.compare(Compare::Eq, mine, theirs)))
            }
            (Some(StrictType::Opaque(_)), _) if left.ty == right.ty => {
                let base = self.types.transparent(left.ty);
                self.equal_values(&left.clone().retyped(base), &right.clone().retyped(base), span)
            }
            (Some(StrictType::All(_)), None | Some(StrictType::All(_))) | (None, Some(StrictType::All(_)))
                if [left, right].iter().all(|side| self.types.spares_null(side.ty)) =>
            {
                let (mine, theirs) = (self.word(left), self.word(right));
                Ok(Some(self.compare(Compare::Eq, mine, theirs)))
            }
            (Some(StrictType::Named(_)), _) if left.ty == right.ty => self.equal_structs(left, right, span),
            (Some(StrictType::Struct(_)), Some(StrictType::Struct(_))) => self.equal_structs(left, right, span),
            (None, None)
                if self.types.widened(left.ty) == self.types.widened(right.ty)
                    || self.overlap(left.ty, right.ty) != Ty::NEVER =>
            {
                self.same_value(left.clone(), right.clone(), span).map(Some)
            }
            _ => {
                for (own, other) in [(left, right), (right, left)] {
                    if let Some(ty) = self.declared_conversion(own.ty) {
                        let converted = self.convert(own.clone(), ty, span)?;
                        return self.equal_values(&converted, other, span);
                    }
                }
                Ok(None)
            }
        }
    }

    fn equal_structs(&mut self, left: &Val, right: &Val, span: Span) -> Res<Option<Word>> {
        let [mine, theirs] = [left, right].map(|side| self.types.struct_members(side.ty).unwrap_or_default());
        let mut all = Some(Word::bool(true)).filter(|_| mine.len() == theirs.len());
        for index in 0..mine.len() {
            let Some((so_far, other)) = all.zip(supplier(&theirs, &mine, index)) else { return Ok(None) };
            let parts = [self.part(left, index), self.part(right, other)];
            all = self.equal_values(&parts[0], &parts[1], span)?.map(|same| self.all_of(so_far, same));
        }
        Ok(all)
    }

    /// A condition whose two ways are both checked, even if it is a constant.
    pub fn at_run_time(&mut self, condition: Word) -> Word {
        condition.constant().map_or(condition, |constant| self.emit(OpKind::Const(constant), &[], ir::Type::I32))
    }

    /// The hash of a key of a dictionary, as a `u32`. `plain` is the library's hash of the types of `.ts` files.
    pub fn strict_hash(&mut self, key: Val, plain: Template<'a>) -> Res<Val> {
        let key = key.clone().retyped(self.types.transparent(key.ty));
        let parts = match self.types.as_strict(key.ty).cloned() {
            _ if self.types.is_union(key.ty) => {
                return self.each_member(&key, Some(Ty::U32), &|checker, member| {
                    // Equal numbers of different types must hash alike.
                    let member =
                        if checker.is_arithmetic(member.ty) { checker.number_as(member, Ty::F64)? } else { member };
                    checker.strict_hash(member, plain)
                });
            }
            _ if self.types.strict.text == Some(key.ty) => return self.call_method(&key, "__hash", Vec::new()),
            _ if self.types.slots(key.ty).is_empty() || key.ty == Ty::NULL => Vec::new(),
            None => return self.call_generic(plain, &[key.ty], None, vec![key]),
            Some(StrictType::Half) => vec![self.number_as(key, Ty::F64)?],
            Some(StrictType::Char) => vec![key.retyped(Ty::U32)],
            Some(StrictType::Symbols(_)) => vec![key.retyped(Ty::OBJECT)],
            Some(StrictType::Integer(_)) => {
                let words = self.words(&key).into_iter();
                words
                    .map(|word| Val::word(if self.slot_type(word) == ir::Type::I32 { Ty::U32 } else { Ty::U64 }, word))
                    .collect()
            }
            Some(StrictType::Optional(_) | StrictType::Result(..)) => {
                let (holds, held) = (self.holds_value(&key)?, self.payload(&key));
                let absent = |checker: &mut Self, _| Ok(checker.zero(Ty::U32));
                return self.choose(self.test(holds), None, |checker| checker.strict_hash(held, plain), absent);
            }
            Some(StrictType::Struct(_) | StrictType::Named(_)) => self.parts(&key),
            Some(_) => {
                return self.fail(
                    self.span,
                    format!("`{}` cannot be a key, since `==` does not apply to it", self.types.spell(key.ty)),
                );
            }
        };
        let mut hash = Word::i32(0);
        for part in parts {
            let own = self.strict_hash(part, plain)?;
            let (own, mixed) = (self.word(&own), self.binary_with(BinaryOp::Mul, hash, 31));
            hash = self.binary(BinaryOp::Add, mixed, own);
        }
        Ok(Val::word(Ty::U32, hash))
    }
}
