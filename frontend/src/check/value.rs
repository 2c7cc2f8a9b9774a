//! What an expression gives: its type, and the slots that carry it. Constants stay out of the IR until they are used.

use super::flow::Refinement;
use crate::prelude::*;
use smallvec::{SmallVec, smallvec};

/// One slot of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Const(Const),
    Ssa(ir::Value),
}

pub type Words = SmallVec<[Word; 2]>;

impl Word {
    pub fn i32(value: i32) -> Word {
        Word::Const(Const::I32(value))
    }

    pub fn bool(value: bool) -> Word {
        Word::i32(value.into())
    }

    pub fn zero(slot: ir::Type) -> Word {
        Word::Const(Const::zero(slot))
    }

    pub fn constant(self) -> Option<Const> {
        if let Word::Const(constant) = self { Some(constant) } else { None }
    }
}

#[derive(Clone, Debug)]
pub enum Form {
    Words(Words),
    /// A string literal.
    Text(Rc<[u16]>),
    /// A literal of strict mode's `string`.
    Utf8(Rc<str>),
    /// A function that captures nothing.
    Function(FnId),
    /// A closure of this function.
    Closure(FnId, Word),
}

#[derive(Clone, Debug)]
pub struct Val {
    pub ty: Ty,
    pub form: Form,
    /// The declared type, where `ty` is narrowed from it. `asc` narrows less, so inference starts from here.
    pub wide: Option<Ty>,
    /// What it was read from, for narrowing.
    pub path: Option<PathId>,
    /// It ends a chain with `?.`, so it may be null without `path` having been read.
    pub short_circuits: bool,
    /// What is known if that chain has run to its end.
    pub reached: Option<Rc<Vec<super::Fact>>>,
    /// What follows if this condition holds, and if it does not.
    pub refinement: Option<Rc<Refinement>>,
}

impl Val {
    pub fn of(ty: Ty, form: Form) -> Val {
        Val { ty, form, wide: None, path: None, short_circuits: false, reached: None, refinement: None }
    }

    pub fn new(ty: Ty, words: Words) -> Val {
        Val::of(ty, Form::Words(words))
    }

    pub fn word(ty: Ty, word: Word) -> Val {
        Val::new(ty, smallvec![word])
    }

    pub fn constant(ty: Ty, constant: Const) -> Val {
        Val::word(ty, Word::Const(constant))
    }

    pub fn void() -> Val {
        Val::new(Ty::VOID, Words::new())
    }

    pub fn never() -> Val {
        Val::new(Ty::NEVER, Words::new())
    }

    pub fn null() -> Val {
        Val::constant(Ty::NULL, Const::NULL)
    }

    pub fn i32(value: i32) -> Val {
        Val::word(Ty::I32, Word::i32(value))
    }

    pub fn bool(value: bool) -> Val {
        Val::word(Ty::BOOL, Word::bool(value))
    }

    pub fn text(text: &str) -> Val {
        Val::of(Ty::STRING, Form::Text(text.encode_utf16().collect()))
    }

    /// The same value, with nothing known of where it came from.
    pub fn plain(self) -> Val {
        Val::of(self.ty, self.form)
    }

    /// The same slots as a value of another type.
    pub fn retyped(self, ty: Ty) -> Val {
        Val::of(ty, self.form)
    }

    pub fn is_constant(&self) -> bool {
        match &self.form {
            Form::Words(words) => words.iter().all(|word| word.constant().is_some()),
            Form::Text(_) | Form::Utf8(_) | Form::Function(_) => true,
            Form::Closure(..) => false,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(&self.form, Form::Words(words) if words.iter().all(|word| word.constant().is_some_and(|bits| bits.bits() == 0)))
    }

    pub fn as_const(&self) -> Option<Const> {
        match &self.form {
            Form::Words(words) if words.len() == 1 => words[0].constant(),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<String> {
        match &self.form {
            Form::Text(text) => Some(String::from_utf16_lossy(text)),
            Form::Utf8(text) => Some(text.to_string()),
            _ => None,
        }
    }
}

impl Checker<'_> {
    pub fn words(&mut self, value: &Val) -> Words {
        match &value.form {
            Form::Words(words) => words.clone(),
            Form::Text(text) => {
                smallvec![Word::Const(Const::Ref(self.module.data.intern_string(text.iter().copied())))]
            }
            Form::Function(instance) => smallvec![match self.slot_of(*instance) {
                Ok(slot) => self.emit(OpKind::FuncValue(slot), &[], ir::Type::Ref),
                Err(Failed) => Word::Const(Const::NULL),
            }],
            Form::Closure(_, word) => smallvec![*word],
            Form::Utf8(text) => smallvec![self.static_text(text)],
        }
    }

    /// The first slot. A value that has none arises only where control never gets.
    pub fn word(&mut self, value: &Val) -> Word {
        self.words(value).first().copied().unwrap_or(Word::i32(0))
    }

    /// The slots, if they can be static data.
    pub fn constants(&mut self, value: &Val) -> Option<Vec<Const>> {
        if matches!(value.form, Form::Function(_)) {
            return None;
        }
        self.words(value).into_iter().map(Word::constant).collect()
    }

    pub fn zero(&self, ty: Ty) -> Val {
        Val::new(ty, self.types.slots(ty).into_iter().map(Word::zero).collect())
    }

    /// `value`, wrapped or rounded to the number type `ty`.
    pub fn int(&self, ty: Ty, value: i128) -> Val {
        let constant = match self.types.as_int(ty) {
            None if ty == Ty::F32 => Const::f32(value as f32),
            None => Const::f64(value as f64),
            Some(int) => {
                let unused = 128 - u32::from(int.bits);
                let wrapped =
                    if int.signed { value << unused >> unused } else { ((value as u128) << unused >> unused) as i128 };
                Const::int(self.types.slots(ty)[0], wrapped as i64)
            }
        };
        Val::constant(ty, constant)
    }

    /// The number that an integer constant stands for.
    pub fn integer_of(&self, value: &Val) -> Option<i128> {
        if self.types.as_strict(value.ty).is_some() {
            return self.bits_of(value)?.value()?.try_into().ok();
        }
        let (int, constant) = (self.types.as_int(self.types.widened(value.ty))?, value.as_const()?);
        Some(if int.signed { constant.as_int()?.into() } else { constant.bits() as i128 })
    }

    pub fn literal_of(&self, value: &Val) -> Option<Literal> {
        match (&value.form, self.types.widened(value.ty)) {
            _ if let Kind::Literal(literal) = self.types.kind(value.ty) => Some(literal.clone()),
            (Form::Text(text), _) => Some(Literal::String(text.clone())),
            (Form::Utf8(text), _) => Some(Literal::String(text.encode_utf16().collect())),
            (_, Ty::BOOL) => Some(Literal::Bool(value.as_const()?.bits() != 0)),
            (_, Ty::F32 | Ty::F64) => {
                let number = value.as_const()?.as_float()?;
                Some(if f64::from(number as i32) == number {
                    Literal::Int(number as i32)
                } else {
                    Literal::Float(number.to_bits())
                })
            }
            _ => Some(Literal::Int(self.integer_of(value)?.try_into().ok()?)),
        }
    }

    pub fn literal_value(&mut self, literal: &Literal) -> Val {
        let form = match literal {
            Literal::Bool(value) => Val::bool(*value).form,
            Literal::Int(value) => Val::i32(*value).form,
            Literal::Float(bits) => Val::constant(Ty::F64, Const::F64(*bits)).form,
            Literal::String(text) => Form::Text(text.clone()),
        };
        Val::of(self.types.intern(Kind::Literal(literal.clone())), form)
    }

    /// A value of a literal type as one of its base type.
    pub fn widen(&self, value: Val) -> Val {
        let ty = self.types.widened(value.ty);
        if ty == value.ty { value } else { value.retyped(ty) }
    }
}
