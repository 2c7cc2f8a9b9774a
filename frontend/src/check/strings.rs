//! Joining strings, templates, and the text of a value.

use crate::prelude::*;

type Conversion<'a> = fn(&mut Checker<'a>, CallSite<'a>) -> Res<Val>;

fn text(units: &[u16]) -> Val {
    Val::of(Ty::STRING, Form::Text(units.into()))
}

impl<'a> Checker<'a> {
    pub fn concatenate(&mut self, parts: Vec<Val>) -> Res<Val> {
        let (mut merged, mut pending) = (Vec::new(), Vec::new());
        for part in parts {
            if let Form::Text(units) = &part.form {
                pending.extend_from_slice(units);
            } else {
                merged.extend((!pending.is_empty()).then(|| text(&std::mem::take(&mut pending))));
                merged.push(part.retyped(Ty::STRING));
            }
        }
        merged.extend((!pending.is_empty() || merged.is_empty()).then(|| text(&pending)));
        match merged.len() {
            1 => Ok(merged.remove(0)),
            2 => self.call_library("String.__concat", &[], merged),
            count @ (3 | 4) => self.call_library(&format!("String.__concat{count}"), &[], merged),
            _ => {
                let ty = self.library_type("StaticArray", &[Ty::STRING])?;
                let parts = self.new_array(ty, merged)?;
                self.call_library("String.__join", &[], vec![parts])
            }
        }
    }

    pub fn template(&mut self, strings: &[ast::Utf16], parts: &'a [Expr]) -> Res<Val> {
        let (span, mut all) = (self.span, vec![text(&strings[0])]);
        for (part, after) in parts.iter().zip(&strings[1..]) {
            let value = self.expr(part, None)?;
            all.extend([self.text_of(value, part.span)?, text(after)]);
        }
        self.span = span;
        self.concatenate(all)
    }

    /// `strings` holds the cooked strings, then the raw ones.
    pub fn tagged_template(
        &mut self,
        tag: &'a Expr,
        strings: [&Vec<ast::Utf16>; 2],
        parts: &'a [Expr],
        span: Span,
    ) -> Res<Val> {
        if let ExprKind::Member { object, name, .. } = &tag.kind
            && name.name == "raw"
            && matches!(self.attempt(|checker| checker.entity(object)), Some(Entity::Element(class)) if Some(class) == self.standard_global("String"))
        {
            return self.template(strings[1], parts);
        }
        let [cooked, raw] = strings.map(|strings| strings.iter().map(|units| text(units)).collect::<Vec<_>>());
        let (plain, tagged) =
            (self.library_type("Array", &[Ty::STRING])?, self.library_type("TemplateStringsArray", &[])?);
        let bytes =
            [self.bytes_of(Ty::STRING, &cooked)?, self.bytes_of(Ty::STRING, &raw)?].map(Option::unwrap_or_default);
        let raw = self.static_array(plain, &bytes[1], raw.len(), &[])?;
        let first = self.static_array(tagged, &bytes[0], cooked.len(), &[raw])?;
        let args = std::iter::once(Arg::Value(first, span)).chain(parts.iter().map(Arg::Expr)).collect();
        self.call_expression(tag, CallSite::of(args, span), false)
    }

    /// What a template string makes of a value.
    pub fn text_of(&mut self, value: Val, span: Span) -> Res<Val> {
        if let Some(text) = self.strict_text_of(&value, span)? {
            return Ok(text);
        }
        let value = self.widen_members(value);
        match value.ty {
            Ty::STRING => Ok(value),
            Ty::NULL => Ok(Val::text("null")),
            Ty::UNDEFINED => Ok(Val::text("undefined")),
            Ty::UNKNOWN => self.call_library("__text_of", &[], vec![value]),
            ty if self.types.is_union(ty) || ty == Ty::NEVER => {
                self.each_member(&value, Some(Ty::STRING), &|checker, member| checker.text_of(member, span))
            }
            _ if let Some(members) = self.tuple_parts(&value)? => {
                let mut parts = Vec::new();
                for member in members {
                    parts.extend((!parts.is_empty()).then(|| Val::text(",")));
                    let shown = |checker: &mut Self, member: Val| {
                        if member.ty.is_nullish() { Ok(Val::text("")) } else { checker.text_of(member, span) }
                    };
                    parts.push(self.each_member(&member, Some(Ty::STRING), &shown)?);
                }
                self.concatenate(parts)
            }
            ty if self.has_method(ty, "toString")? => {
                let text = self.call_method(&value, "toString", Vec::new())?;
                self.convert(text, Ty::STRING, span)
            }
            ty => {
                self.fail(span, format!("`{}` has no `toString`, so it cannot stand in a string", self.types.show(ty)))
            }
        }
    }

    /// `String(x)`, the one class of the library that can be called.
    pub fn conversion_function(&mut self, class: ElementId) -> Option<Conversion<'a>> {
        let convert: Conversion<'a> = |checker, mut site| {
            checker.expect_arguments(&site, 1, 1)?;
            let value = checker.argument(site.args.remove(0), None)?;
            checker.text_of(value, site.span)
        };
        (self.standard_global("String") == Some(class)).then_some(convert)
    }
}
