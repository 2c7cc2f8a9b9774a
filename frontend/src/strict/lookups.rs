//! Asking a collection for a value. It is covariant, so the value need not be of its own element or key type.

use crate::prelude::*;
use crate::types::strict::{Flavor, Integer, StrictType};

/// The methods that give a position, or -1.
const POSITIONS: [&str; 4] = ["indexOf", "lastIndexOf", "findIndex", "findLastIndex"];

impl<'a> Checker<'a> {
    /// Runs `ask` on a collection and a key that fits it, or gives `absent` for a key that it cannot hold.
    fn with_key(
        &mut self,
        collection: &Val,
        key: Val,
        absent: Val,
        span: Span,
        ask: &dyn Fn(&mut Self, &Val, Val) -> Res<Val>,
    ) -> Res<Val> {
        let mut args = self.types.parts(collection.ty);
        let keys = args[0];
        if self.is_strict_subtype(key.ty, keys) {
            return self.convert(key, keys, span).and_then(|key| ask(self, collection, key));
        }
        let both = |test: &dyn Fn(Ty) -> bool| test(key.ty) && test(keys);
        if both(&|ty| self.types.integer(ty).is_some())
            || both(&|ty| matches!(self.types.as_strict(ty), Some(StrictType::Symbols(_))))
        {
            let belongs = self.belongs_to(&key, keys)?;
            let found = |checker: &mut Self| checker.known_as(key, keys).and_then(|key| ask(checker, collection, key));
            return self.choose(self.test(belongs), None, found, |_, _| Ok(absent));
        }
        let name = ["Array", "Map"].into_iter().find(|name| self.types.collection(collection.ty, name).is_some());
        let Some((name, merged)) = name.zip(self.merged_shape(keys, key.ty)) else {
            return self.does_not_fit(&key, keys, span);
        };
        args[0] = merged;
        let wider = self.library_type(name, &args).and_then(|ty| self.convert(collection.clone(), ty, span))?;
        self.convert(key, merged, span).and_then(|key| ask(self, &wider, key))
    }

    /// `dictionary[key]`
    pub fn look_up(&mut self, dictionary: &Val, key: Val, span: Span) -> Res<Val> {
        let &[_, values] = self.types.collection(dictionary.ty, "Map").ok_or(Failed)? else { return Err(Failed) };
        let ty = self.types.optional(values);
        self.with_key(dictionary, key, self.zero(ty), span, &|checker, dictionary, key| {
            let address = checker.call_method(dictionary, "__find", vec![key])?;
            let word = checker.word(&address);
            let is_found = checker.is_not_zero(word);
            let found = |checker: &mut Self| {
                checker.call_method(dictionary, "__valueAt", vec![address]).map(|value| checker.wrap(value, ty))
            };
            checker.choose(checker.test(is_found), None, found, |checker, _| Ok(checker.zero(ty)))
        })
    }

    /// Calls a method of the value's class.
    pub fn call_class_method(&mut self, object: &Val, name: &Rc<str>, site: CallSite<'a>) -> Res<Val> {
        let is = |names: &[&str]| names.iter().any(|name| self.types.collection(object.ty, name).is_some());
        let absent = match &**name {
            "includes" if is(&["Array", "StaticArray"]) => Some(Val::bool(false)),
            "indexOf" | "lastIndexOf" if is(&["Array", "StaticArray"]) => Some(Val::i32(-1)),
            "has" if is(&["Map", "Set"]) => Some(Val::bool(false)),
            _ => None,
        };
        let concatenates = &**name == "concat" && is(&["Array"]);
        let sole = match site.args[..] {
            [Arg::Expr(expr)]
                if !matches!(expr.kind, ExprKind::Spread(_) | ExprKind::Named { .. }) && site.type_args.is_empty() =>
            {
                Some(expr)
            }
            _ => None,
        };
        let call = |checker: &mut Self, object: &Val, arg: Val, span| {
            checker.call_member(object, name, false, CallSite { args: vec![Arg::Value(arg, span)], ..site.clone() })
        };
        let result = match (sole, absent) {
            (Some(expr), Some(absent)) => {
                let hint = self.hint_for(expr, self.types.parts(object.ty).first().copied());
                let key = self.expr(expr, hint)?;
                self.with_key(object, key, absent, expr.span, &|checker, object, key| {
                    call(checker, object, key, expr.span)
                })?
            }
            (Some(expr), None) if concatenates => {
                let hint = self.hint_for(expr, Some(object.ty));
                let other = self.expr(expr, hint)?;
                let merged = if self.is_strict_subtype(other.ty, object.ty) {
                    None
                } else {
                    self.merged_shape(object.ty, other.ty)
                };
                let object = self.convert(object.clone(), merged.unwrap_or(object.ty), expr.span)?;
                call(self, &object, other, expr.span)?
            }
            _ => self.call_member(object, name, false, site.clone())?,
        };
        let is_position = POSITIONS.contains(&&**name) && self.is_collection(object.ty);
        Ok(if is_position { result.retyped(self.types.integer_type(Integer::full(Flavor::Count))) } else { result })
    }
}
