//! Conversions: those that happen by themselves, and those that a cast asks for.

use crate::prelude::*;
use asx_ir::{BinaryOp, Conversion, UnaryOp};

impl<'a> Checker<'a> {
    pub fn mismatch<T>(&mut self, from: Ty, to: Ty, span: Span) -> Res<T> {
        let (shown, wanted) = (self.types.show(from), self.types.show(to));
        if from == Ty::VOID {
            return self.fail(span, format!("this gives no value, but `{wanted}` is needed"));
        }
        let message = format!("`{shown}` is not assignable to `{wanted}`");
        let present = self.types.non_null(from);
        if from.is_number() && to.is_number() {
            self.fail_with_help(span, message, format!("convert it with `<{wanted}>`"))
        } else if to == Ty::USIZE && self.types.is_pointer(from) {
            let help = "`null` or `[]` alone gives a variable the type `usize` or `usize[]`: write its type";
            self.fail_with_help(span, message, help)
        } else if self.types.has_undefined(from) && present != Ty::NEVER && self.types.is_assignable(present, to) {
            self.fail_with_help(span, message, "test it first, give it a default with `??`, or write `!` after it")
        } else if present != Ty::NEVER && self.types.is_assignable(present, to) {
            self.fail_with_help(span, message, "test it for null first, or write `!` after it")
        } else {
            self.fail(span, message)
        }
    }

    pub fn convert(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        if value.ty == to {
            return Ok(value.plain());
        }
        let literal = self.literal_of(&value).filter(|_| !self.is_plain(to) && !self.is_strict());
        let from = literal.map_or(value.ty, |literal| self.types.intern(Kind::Literal(literal)));
        match self.try_convert(value, to, span)? {
            Some(converted) => Ok(converted),
            None => self.mismatch(from, to, span),
        }
    }

    /// A result of `void` drops the value.
    pub fn convert_result(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        if to == Ty::VOID { Ok(Val::void()) } else { self.convert(value, to, span) }
    }

    /// Converts a value only as far as it takes to be one of `to`, so that it may still have a narrower type.
    pub fn fit(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let value = self.as_literal_of(value, to);
        if self.types.is_subtype(value.ty, to) && value.ty != Ty::NEVER {
            return Ok(value.plain());
        }
        let member = self.types.member_for(value.ty, to).filter(|_| !self.types.is_union(value.ty));
        self.convert(value, member.unwrap_or(to), span)
    }

    /// `None` if there is no implicit conversion.
    fn try_convert(&mut self, value: Val, to: Ty, span: Span) -> Res<Option<Val>> {
        if let Some(converted) = self.strict_convert(&value, to, span)? {
            return Ok(Some(converted));
        }
        let value = self.as_literal_of(value, to);
        let (from, base) = (value.ty, self.types.widened(value.ty));
        Ok(Some(match () {
            () if from == to => value.plain(),
            () if from == Ty::NEVER || (from.is_nullish() && to.is_nullish()) => self.zero(to),
            () if to == Ty::NEVER && value.path.is_some_and(|path| self.paths.all[path].exhausted) => {
                self.abort(Val::text("No case matches")).map(|()| Val::never())?
            }
            () if base.is_number() && to.is_number() && self.widens(base, to, span) => {
                self.convert_number(value.retyped(base), to)
            }
            () if to == Ty::UNKNOWN && from != Ty::VOID => return self.as_unknown(value, span),
            () if self.types.is_subtype(from, to) && self.repacks(from, to) => self.repack(value, to),
            () if self.types.is_union(from) && self.types.is_assignable(from, to) => {
                self.each_member(&value, Some(to), &|checker, member| checker.convert(member, to, span))?
            }
            () if let Some(member) = self.types.member_for(from, to).filter(|_| !self.types.is_union(from)) => {
                let value = self.convert(value, member, span)?;
                self.repack(value, to)
            }
            () if from == Ty::NULL && to.is_integer() && to != Ty::BOOL => {
                self.warn(226, span, "`null` stands for the number 0 here");
                self.zero(to)
            }
            () if self.types.is_union(from) => return self.convert_members(value, to, span),
            () if let Some(object) = self.as_interface(&value, to)? => self.convert(object, to, span)?,
            () => return self.convert_function(value, to),
        }))
    }

    /// A union whose members need more than widening, such as a function that takes fewer arguments.
    fn convert_members(&mut self, value: Val, to: Ty, span: Span) -> Res<Option<Val>> {
        if self.types.is_nullable(value.ty) && !self.types.is_nullable(to) {
            return Ok(None);
        }
        let convert = |checker: &mut Self| {
            checker.each_member(&value, Some(to), &|checker, member| checker.convert(member, to, span))
        };
        self.attempt(convert).map(|_| convert(self)).transpose()
    }

    /// Code that was written for 32-bit addresses keeps compiling on wasm64.
    fn widens(&mut self, from: Ty, to: Ty, span: Span) -> bool {
        let narrows_address = !self.types.widens_to(from, to)
            && matches!(from, Ty::ISIZE | Ty::USIZE)
            && self.types.widens_to(Ty::I32, to);
        if narrows_address {
            self.warn(
                201,
                span,
                format!("`{}` has 64 bits here, and is cut to `{}`", self.types.show(from), self.types.show(to)),
            );
        }
        narrows_address || self.types.widens_to(from, to)
    }

    fn convert_function(&mut self, value: Val, to: Ty) -> Res<Option<Val>> {
        let Some(signature) = self.types.as_function(value.ty) else { return Ok(None) };
        for member in self.types.members(to) {
            let converted = match (&value.form, self.types.as_function(member)) {
                (_, Some(wanted)) if self.can_adapt(&signature, &wanted) => self.adapt(value, member, &wanted)?,
                (&Form::Function(instance), _)
                    if self.types.as_host(member).is_some_and(|host| host.heap == ir::HeapType::Func) =>
                {
                    let function = ir::HostOp::Func(self.reach(instance)?);
                    Val::word(member, self.emit(OpKind::Host(function), &[], self.types.slots(member)[0]))
                }
                _ if self.library_arguments(member, "Function") == Some(vec![value.ty]) => value.retyped(member),
                _ => continue,
            };
            return Ok(Some(self.repack(converted, to)));
        }
        Ok(None)
    }

    /// `<to>value`
    pub fn cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let (from, base) = (value.ty, self.types.widened(value.ty));
        if to == Ty::VOID {
            return Ok(Val::void());
        }
        if self.types.is_foreign(from) || self.types.is_foreign(to) {
            return self.typescript_cast(value, to, span);
        }
        if base.is_number() && to.is_number() {
            return Ok(self.convert_number(value.retyped(base), to));
        }
        if to == Ty::BOOL && (self.types.is_reference(from) || from == Ty::V128) && from != Ty::UNKNOWN {
            return Ok(Val::word(Ty::BOOL, self.truth(value, span)?.word));
        }
        if let Some(converted) = self.try_convert(value.clone(), to, span)? {
            return Ok(converted);
        }
        if self.types.is_subtype(to, base) && !self.types.is_pointer(base) && self.types.widened(to) == base {
            return Ok(value.retyped(to));
        }
        let mut target = self.overlap(from, to);
        if to.is_number() {
            target = self.types.filter(from, |types, member| types.widened(member).is_number());
            target = if from == Ty::UNKNOWN { self.boxed_type(to) } else { target };
        }
        if target == Ty::NEVER || (self.types.non_null(target) == Ty::NEVER && !from.is_nullish()) {
            // What a test has narrowed can still be cast as it was declared.
            if let Some(wide) = value.wide {
                let value = self.convert(value, wide, span)?;
                return self.cast(value, to, span);
            }
            if !from.is_nullish() || !self.types.is_reference(to) {
                return self
                    .fail(span, format!("`{}` cannot be cast to `{}`", self.types.show(from), self.types.show(to)));
            }
            self.assert_not_null(value)?;
            return Ok(self.zero(to));
        }
        let value = if self.types.is_nullable(target) { value } else { self.assert_not_null(value)? };
        let is_unmanaged = self.types.is_pointer(to) && !self.types.is_managed(to);
        if !self.options.no_assert && !is_unmanaged {
            let holds = self.is_type(&value, target)?;
            self.require(ir::Fault::Downcast, holds);
        }
        let value = self.project(value, target)?;
        match to.is_number() {
            true => self.each_member(&value, Some(to), &|checker, member| checker.cast(member, to, span)),
            false => self.convert(value, to, span),
        }
    }

    /// `value!`
    pub fn assert_not_null(&mut self, value: Val) -> Res<Val> {
        if self.types.wrapped(value.ty).is_some() {
            return self.unwrap(&value);
        }
        if !self.types.is_nullable(value.ty) {
            return Ok(value);
        }
        if !self.options.no_assert {
            let present = self.is_present(&value)?;
            self.require(ir::Fault::Null, present.word);
        }
        let path = value.path.filter(|_| !value.short_circuits);
        Ok(Val { path, ..self.without_null(value)? })
    }

    pub fn without_null(&mut self, value: Val) -> Res<Val> {
        let present = self.types.non_null(value.ty);
        self.project(value, present)
    }

    /// For a function that stands in for `abort`, and may take addresses where that takes strings.
    pub fn reinterpret_or_cast(&mut self, value: Val, to: Ty) -> Res<Val> {
        if self.types.is_pointer(value.ty) && (to.is_integer() || self.types.is_pointer(to)) {
            return Ok(self.change_type(value, to));
        }
        self.cast(value, to, self.span)
    }

    /// An integer or a reference as another, with the same bits.
    pub fn change_type(&mut self, value: Val, to: Ty) -> Val {
        let (word, slot, address) = (self.word(&value), self.types.slots(to)[0], self.arch().address_type());
        if self.slot_type(word).is_ref() && slot.is_ref() {
            return Val::word(to, word);
        }
        let number = match self.types.is_pointer(value.ty) {
            true => Val::word(Ty::USIZE, self.cast_slot(word, address)),
            false => self.widen(value),
        };
        let number = self.convert_number(number, if to.is_integer() { to } else { Ty::USIZE });
        let word = self.word(&number);
        Val::word(to, self.cast_slot(word, slot))
    }

    pub fn is_narrow(&self, ty: Ty) -> bool {
        self.types.as_int(self.types.widened(ty)).is_some_and(|int| int.bits < 32)
    }

    /// Wraps the `i32` that carries a narrow integer into its type's range.
    pub fn normalized(&mut self, value: Val) -> Val {
        if !self.is_narrow(value.ty) {
            return value;
        }
        let word = self.word(&value);
        let word = match self.types.widened(value.ty) {
            Ty::BOOL => self.is_not_zero(word),
            Ty::I8 => self.unary(UnaryOp::Extend8S, word),
            Ty::I16 => self.unary(UnaryOp::Extend16S, word),
            Ty::U8 => self.binary_with(BinaryOp::And, word, 0xff),
            _ => self.binary_with(BinaryOp::And, word, 0xffff),
        };
        Val::word(value.ty, word)
    }

    /// Between any two number types.
    pub fn convert_number(&mut self, value: Val, to: Ty) -> Val {
        if value.ty == to {
            return value.plain();
        }
        let (word, slot) = (self.word(&value), self.types.slots(to)[0]);
        let (source, target) = (self.types.as_int(value.ty), self.types.as_int(to));
        if to == Ty::BOOL {
            return Val::word(to, self.is_truthy_number(word));
        }
        let saturates = self.module.target.features.has(ir::Feature::NontrappingF2I);
        let conversion = match (source, target) {
            (Some(_), Some(_)) if self.slot_type(word) == slot => None,
            (Some(_), Some(_)) if slot == ir::Type::I32 => Some(Conversion::Wrap),
            (Some(source), Some(_)) => Some(if source.signed { Conversion::ExtendS } else { Conversion::ExtendU }),
            (Some(source), None) => Some(if source.signed { Conversion::ConvertS } else { Conversion::ConvertU }),
            (None, Some(target)) if saturates => {
                Some(if target.signed { Conversion::TruncSatS } else { Conversion::TruncSatU })
            }
            (None, Some(target)) => Some(if target.signed { Conversion::TruncS } else { Conversion::TruncU }),
            (None, None) => Some(if to == Ty::F64 { Conversion::Promote } else { Conversion::Demote }),
        };
        let converted = Val::word(to, conversion.map_or(word, |conversion| self.conversion(conversion, word, slot)));
        let in_range =
            source.zip(target).is_some_and(|(source, target)| target.holds(source.min()) && target.holds(source.max()));
        if in_range { converted } else { self.normalized(converted) }
    }

    /// Whether a number is neither zero nor NaN.
    pub fn is_truthy_number(&mut self, word: Word) -> Word {
        let slot = self.slot_type(word);
        if !slot.is_float() {
            return self.is_not_zero(word);
        }
        let magnitude = self.unary(UnaryOp::FAbs, word);
        self.compare(ir::Compare::FGt, magnitude, Word::zero(slot))
    }
}
