//! `string`, `char` and symbols, and the text of any value.

use crate::check::Round;
use crate::prelude::*;
use crate::types::strict::StrictType;

impl<'a> Checker<'a> {
    pub fn text_type(&mut self) -> Res<Ty> {
        if let Some(known) = self.types.strict.text {
            return Ok(known);
        }
        let template =
            self.strict_library("text", "Utf8String").map(|element| self.class_template(element))?.ok_or(Failed)?;
        let class = self.instantiate_class(&template, Vec::new(), self.span)?;
        self.module.classes[class].shape = ir::Shape::Utf8;
        self.mark_instantiated(class);
        let ty = self.types.class(class);
        Ok(*self.types.strict.text.insert(ty))
    }

    /// A literal becomes static data only when it is used as a `string`.
    pub fn static_text(&mut self, text: &Rc<str>) -> Word {
        let Some(class) = self.types.strict.text.and_then(|ty| self.types.as_class(ty)) else {
            return Word::Const(Const::NULL);
        };
        let (id, data) = (self.module.classes[class].runtime_id.unwrap_or_default(), &mut self.module.data);
        Word::Const(Const::Ref(
            *self
                .strict
                .texts
                .entry(text.clone())
                .or_insert_with(|| data.add_object(class, id, text.as_bytes(), false)),
        ))
    }

    fn text_constant(&mut self, text: &str) -> Res<Val> {
        Ok(Val::of(self.text_type()?, Form::Utf8(text.into())))
    }

    /// Whether the context takes a `String` and no `string`.
    pub fn wants_utf16(&self, context: Option<Ty>) -> bool {
        let wanted = self.wanted(context);
        wanted.iter().any(|&ty| self.types.widened(ty) == Ty::STRING)
            && !wanted.iter().any(|&ty| self.types.strict.text == Some(ty))
    }

    pub fn text_literal(&mut self, units: &[u16], context: Option<Ty>, span: Span) -> Res<Val> {
        match String::from_utf16(units) {
            _ if self.wants_utf16(context) => Ok(Val::of(Ty::STRING, Form::Text(units.into()))),
            Ok(text) => self.text_constant(&text),
            Err(_) => {
                self.fail_with_help(span, "a `string` is UTF-8, so it cannot hold a lone surrogate", "a `String` can")
            }
        }
    }

    pub fn character(&mut self, code: char) -> Val {
        Val::word(self.types.strict(StrictType::Char), Word::i32(code as i32))
    }

    pub fn symbol_type(&mut self, name: &str) -> Ty {
        self.types.strict(StrictType::Symbols(Some([name.into()].into())))
    }

    pub fn symbol(&mut self, name: &str) -> Val {
        let word = self.word(&Val::text(name));
        Val::word(self.symbol_type(name), word)
    }

    /// A `string` as a `String`, or the other way round.
    pub fn reencoded(&mut self, value: Val, to: Ty) -> Res<Val> {
        match value.as_text() {
            _ if self.types.widened(value.ty) == to => Ok(value.retyped(to)),
            Some(text) if to == Ty::STRING => Ok(Val::text(&text)),
            Some(text) => self.text_constant(&text),
            None if to == Ty::STRING => self.call_method(&value, "toString", Vec::new()),
            None => self.call_strict_file("text", "encode", &[], vec![value]),
        }
    }

    pub fn strict_template(&mut self, strings: &[ast::Utf16], parts: &'a [Expr], span: Span) -> Res<Val> {
        let mut pieces = vec![self.text_literal(&strings[0], None, span)?];
        for (part, after) in parts.iter().zip(&strings[1..]) {
            let value = self.expr(part, None)?;
            pieces.extend([self.as_utf8(value, part.span)?, self.text_literal(after, None, span)?]);
        }
        self.span = span;
        self.join_texts(pieces, span)
    }

    /// What a template makes of a value.
    pub fn as_utf8(&mut self, value: Val, span: Span) -> Res<Val> {
        let ty = self.text_type()?;
        match value.as_const() {
            _ if value.ty == ty => Ok(value),

            Some(code) if self.types.is_char(value.ty) => {
                self.text_constant(&char::from_u32(code.bits() as u32).unwrap_or_default().to_string())
            }
            None if self.types.is_char(value.ty) => {
                self.call_strict_file("text", "fromScalar", &[], vec![value.retyped(Ty::I32)])
            }
            _ => self.text_of(value, span).and_then(|text| self.reencoded(text, ty)),
        }
    }

    /// The result is a `String` only if all the pieces are.
    pub fn join_texts(&mut self, pieces: Vec<Val>, span: Span) -> Res<Val> {
        if pieces.iter().all(|piece| self.types.widened(piece.ty) == Ty::STRING) {
            return self.concatenate(pieces);
        }
        let mut merged: Vec<Val> = Vec::new();
        for piece in pieces {
            let piece = self.as_utf8(piece, span)?;
            match (merged.last_mut().map(|last| &mut last.form), &piece.form) {
                (Some(Form::Utf8(before)), Form::Utf8(text)) => *before = format!("{before}{text}").into(),
                _ => merged.push(piece),
            }
        }
        merged.retain(|piece| !matches!(&piece.form, Form::Utf8(text) if text.is_empty()));
        match &merged[..] {
            [] => self.text_constant(""),
            [only] => Ok(only.clone().plain()),
            [first, second] => self.call_method(first, "concat", vec![second.clone()]),
            _ => {
                let array =
                    self.library_type("StaticArray", &[merged[0].ty]).and_then(|ty| self.new_array(ty, merged))?;
                self.call_strict_file("text", "join", &[], vec![array])
            }
        }
    }

    fn both_utf8(&mut self, left: Val, right: Val) -> Res<[Val; 2]> {
        let ty = self.text_type()?;
        Ok([self.reencoded(left, ty)?, self.reencoded(right, ty)?])
    }

    pub fn equal_texts(&mut self, left: Val, right: Val, span: Span) -> Res<Word> {
        if let (Form::Utf8(left), Form::Utf8(right)) = (&left.form, &right.form) {
            return Ok(Word::bool(left == right));
        }
        if [&left, &right].iter().all(|side| self.types.widened(side.ty) == Ty::STRING || side.as_text().is_some()) {
            let (left, right) = (self.reencoded(left, Ty::STRING)?, self.reencoded(right, Ty::STRING)?);
            return self.same_value(left, right, span);
        }
        let [left, right] = self.both_utf8(left, right)?;
        self.call_method(&left, "__equals", vec![right]).map(|same| self.word(&same))
    }

    /// Strings are in the order of their scalar values.
    pub fn order_texts(&mut self, op: ast::BinaryOp, left: Val, right: Val) -> Res<Val> {
        let [left, right] = self.both_utf8(left, right)?;
        let order = self.call_method(&left, "localeCompare", vec![right])?;
        self.integer_comparison(op, &order, &Val::i32(0))
    }

    pub fn iterate_characters(&mut self, labels: &[&'a str], text: &Val, round: Round<'_, 'a>) -> Res<()> {
        let (position, length) = (self.temporary(Ty::I32), self.read_member(text, &"length".into(), true, self.span)?);
        self.repeat(labels, |checker, depth| {
            let at = checker.get(&position);
            let goes_on = checker.integer_comparison(ast::BinaryOp::Lt, &at, &length)?;
            let goes_on = checker.word(&goes_on);
            checker.leave_unless(checker.test(goes_on), depth)?;
            let code = checker.call_method(text, "__scalarAt", vec![at.clone()])?;
            let next = checker.call_method(text, "__next", vec![at])?;
            checker.set(&position, &next);
            let ty = checker.types.strict(StrictType::Char);
            round(checker, code.retyped(ty), depth)
        })
    }

    /// The text of a value of a type that `.ts` files lack, as a `String`.
    pub fn strict_text_of(&mut self, value: &Val, span: Span) -> Res<Option<Val>> {
        if value.ty == Ty::VOID && self.is_strict() {
            return Ok(Some(Val::text("()")));
        }
        let Some(strict) = self.types.as_strict(value.ty).cloned() else {
            return if self.types.strict.text == Some(value.ty) {
                self.reencoded(value.clone(), Ty::STRING).map(Some)
            } else {
                Ok(None)
            };
        };
        if let Some(text) = self.call_declared_method(value, "toString", span)? {
            return self.convert(text, Ty::STRING, span).map(Some);
        }
        let shown = |checker: &mut Self, value: Val| {
            if value.ty == Ty::VOID { Ok(Val::text("()")) } else { checker.text_of(value, span) }
        };
        Ok(Some(match strict {
            StrictType::Integer(_) => self.integer_text(value, None)?,
            StrictType::Half => self.number_as(value.clone(), Ty::F32).and_then(|value| shown(self, value))?,
            StrictType::Char => self.call_library("String.fromCodePoint", &[], vec![value.clone().retyped(Ty::I32)])?,
            StrictType::Symbols(_) => value.clone().retyped(Ty::STRING),
            StrictType::Dyn(_) => self.dynamic_text(value),
            StrictType::Opaque(_) => {
                shown(self, value.clone().retyped(self.types.opaque_base(value.ty).ok_or(Failed)?))?
            }
            StrictType::Reference { target, .. } if self.types.struct_members(target).is_none() => {
                self.access_referent(value, None).and_then(|referent| shown(self, referent))?
            }
            StrictType::Optional(Ty::NEVER) => Val::text("nil"),
            StrictType::Optional(_) | StrictType::Result(..) => {
                let (holds, held, error) = (self.holds_value(value)?, self.payload(value), self.error_of(value));
                let absent = |checker: &mut Self, _| error.map_or(Ok(Val::text("nil")), |error| shown(checker, error));
                self.choose(self.test(holds), Some(Ty::STRING), |checker| shown(checker, held), absent)?
            }
            StrictType::Struct(_) | StrictType::Named(_) => {
                let name = if let StrictType::Named(index) = strict {
                    self.types.strict.named[index].name.as_str()
                } else {
                    ""
                };
                let (mut pieces, members) =
                    (vec![Val::text(&format!("{name}("))], self.types.struct_members(value.ty).unwrap_or_default());
                for (index, part) in self.parts(value).into_iter().enumerate() {
                    let label = members[index].name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
                    pieces.push(Val::text(&format!("{}{label}", if index > 0 { ", " } else { "" })));
                    let is_code = self.types.as_function(part.ty).is_some();
                    pieces.push(if is_code { Val::text(&self.types.spell(part.ty)) } else { shown(self, part)? });
                }
                pieces.push(Val::text(")"));
                self.concatenate(pieces)?
            }
            _ => Val::text(&self.types.spell(value.ty)),
        }))
    }

    /// The digits of an integer, as a `String`.
    pub fn integer_text(&mut self, value: &Val, radix: Option<Val>) -> Res<Val> {
        let bits = self.bits_of(value).ok_or(Failed)?;
        if let (Some(constant), None) = (bits.value(), &radix) {
            return Ok(Val::text(&constant.to_string()));
        }
        let number = self.as_machine_number(value.clone(), None);
        if number.ty.is_integer() {
            return self.call_method(&number, "toString", radix.into_iter().collect());
        }
        let negative = self.is_negative(&bits);
        let magnitude = Val::new(self.types.fixed(super::integers::U128), self.negated_if(negative, &bits.words)?);
        self.call_strict_library(
            "wideToString",
            &[],
            vec![magnitude, Val::word(Ty::BOOL, negative), radix.unwrap_or(Val::i32(10))],
        )
    }
}
