//! Exports and imports with strict types. The host sees types of `.ts` files, and what it passes is checked.

use crate::prelude::*;
use crate::program::Synthetic;
use crate::types::strict::StrictType;

type FieldValue<'f, 'a> = dyn Fn(&mut Checker<'a>, &str, Ty) -> Res<Option<Val>> + 'f;

impl<'a> Checker<'a> {
    pub fn strict_source_type(&mut self, ty: Ty) -> Option<ir::SourceType> {
        let base = self.types.transparent(ty);
        let plain = match self.types.as_strict(base) {
            Some(StrictType::Integer(integer)) if integer.carried() < 128 => self.types.fixed(integer.stored()),
            Some(StrictType::Char) => Ty::U32,
            Some(&StrictType::Optional(inner))
                if self.types.spares_null(inner) && self.types.as_strict(inner).is_none() =>
            {
                self.types.nullable(inner)
            }
            None if base != ty => base,
            _ => return None,
        };
        self.source_type(plain)
    }

    /// Whether the host could make up a value that is not of the type.
    pub fn needs_entry_check(&self, ty: Ty) -> bool {
        let ty = self.types.transparent(ty);
        match self.types.as_strict(ty) {
            Some(StrictType::Integer(integer)) => integer.flavor.width().is_none(),
            Some(&StrictType::Optional(inner)) => self.needs_entry_check(inner),
            None => self.array_element(self.types.sole(ty)).is_some_and(|element| self.has_gaps(element)),
            Some(_) => true,
        }
    }

    /// Whether some bytes in memory are no value of the type.
    fn has_gaps(&self, ty: Ty) -> bool {
        match self.types.integer(self.types.transparent(ty)) {
            Some(integer) => integer.ranges != integer.stored().ranges(),
            None => self.types.as_strict(ty).is_some() && self.needs_entry_check(ty),
        }
    }

    /// The host writes a global directly.
    pub fn refuse_unchecked_global(&mut self, ty: Ty, span: Span) -> Res<()> {
        if !self.needs_entry_check(ty) {
            return Ok(());
        }
        let message = format!("the host could set this variable to a value that is not `{}`", self.types.spell(ty));
        self.fail_with_help(span, message, "pass it through a function, whose parameters are checked")
    }

    /// The result of an imported function.
    pub fn check_imported(&mut self, value: Val) -> Res<Val> {
        if !self.needs_entry_check(value.ty) {
            return Ok(value);
        }
        if self.types.is_managed(value.ty) {
            return self
                .fail(self.span, format!("an imported function cannot return `{}`", self.types.spell(value.ty)));
        }
        let (ty, form) = (value.ty, self.host_form(value.ty, &mut Vec::new())?);
        self.lower(value.retyped(form), ty)
    }

    /// The type in which the host sees a value of `ty`. `within` holds the structs that it is part of.
    fn host_form(&mut self, ty: Ty, within: &mut Vec<Ty>) -> Res<Ty> {
        let refuse = |checker: &mut Self| {
            checker.fail(
                checker.span,
                format!("a value of the type `{}` cannot be passed to or from the host", checker.types.spell(ty)),
            )
        };
        let Some(strict) = self.types.as_strict(ty).cloned() else {
            return match self.types.collection(ty, "Array") {
                Some(&[element]) => {
                    self.host_form(element, within).and_then(|element| self.library_type("Array", &[element]))
                }
                _ if self.types.is_union(ty)
                    && self.types.members(ty).into_iter().any(|member| self.types.as_strict(member).is_some()) =>
                {
                    refuse(self)
                }
                _ => Ok(ty),
            };
        };
        let fields: Vec<(Rc<str>, Ty)> = match strict {
            StrictType::Integer(integer) if integer.carried() == 128 && integer.ranges.fits(integer.stored()) => {
                vec![("low".into(), Ty::U64), ("high".into(), if integer.stored().signed { Ty::I64 } else { Ty::U64 })]
            }
            StrictType::Integer(_) | StrictType::Half => return self.machine_type(ty).map_or_else(|| refuse(self), Ok),
            StrictType::Char => return Ok(Ty::U32),
            StrictType::Symbols(_) => return Ok(Ty::STRING),
            StrictType::Opaque(_) => return self.host_form(self.types.transparent(ty), within),
            StrictType::Optional(inner) => {
                let mut inner = self.host_form(inner, within)?;
                if !self.types.spares_null(inner) {
                    inner = self.synthetic_type(Synthetic::Record(vec![("value".into(), inner)]))?;
                }
                return Ok(self.types.nullable(inner));
            }
            StrictType::Result(value, error) => {
                let mut fields = vec![("ok".into(), Ty::BOOL)];
                for (name, ty) in [("value", value), ("error", error)]
                    .into_iter()
                    .filter(|entry| !matches!(entry.1, Ty::VOID | Ty::NEVER))
                {
                    let ty = self.host_form(ty, within)?;
                    fields.push((name.into(), if self.types.spares_null(ty) { self.types.nullable(ty) } else { ty }));
                }
                fields
            }
            StrictType::Struct(_) | StrictType::Named(_) if !within.contains(&ty) => {
                within.push(ty);
                let members = self.types.struct_members(ty).unwrap_or_default();
                let field = |(index, member): (usize, &crate::types::strict::Member)| {
                    Ok((
                        member.name.clone().unwrap_or_else(|| index.to_string().into()),
                        self.host_form(member.ty, within)?,
                    ))
                };
                let fields = members.iter().enumerate().map(field).collect::<Res<_>>()?;
                within.pop();
                fields
            }
            _ => return refuse(self),
        };
        self.synthetic_type(Synthetic::Record(fields))
    }

    fn field_of(&mut self, record: &Val, name: &str) -> Res<Val> {
        self.read_member(record, &name.into(), true, self.span)
    }

    /// An object of the record type `ty`, whose fields `field` gives by name and type. Those that it skips are zero.
    fn record(&mut self, ty: Ty, field: &FieldValue<'_, 'a>) -> Res<Val> {
        let class = self.types.as_class(self.types.sole(ty)).ok_or(Failed)?;
        let object = self.allocate(class)?;
        for own in self.fields(class)? {
            field(self, &own.name, own.ty)?.into_iter().for_each(|value| self.set_field(&object, &own, &value));
        }
        Ok(object.retyped(ty))
    }

    /// A value in its host form `to`, which may also admit null.
    fn lift(&mut self, value: Val, to: Ty) -> Res<Val> {
        let (value, span) = (value.clone().retyped(self.types.transparent(value.ty)), self.span);
        match self.types.as_strict(value.ty).cloned() {
            None if self.types.is_subtype(value.ty, to) => self.convert(value, to, span),
            None => self
                .copy_collection(value, self.types.sole(to), &|checker, element, ty| checker.lift(element, ty))
                .map(|copy| copy.retyped(to)),
            Some(StrictType::Integer(integer)) if integer.carried() == 128 => {
                let words = self.words(&value);
                self.record(to, &|_, name, ty| Ok(Some(Val::word(ty, words[usize::from(name == "high")]))))
            }
            Some(StrictType::Integer(_) | StrictType::Half) => self.number_as(value, to),
            Some(StrictType::Char | StrictType::Symbols(_)) => Ok(value.retyped(to)),
            Some(StrictType::Optional(inner)) => {
                let (holds, held) = (self.holds_value(&value)?, self.payload(&value));
                let is_boxed = self.host_form(inner, &mut Vec::new()).map(|form| !self.types.spares_null(form))?;
                let present = |checker: &mut Self| match is_boxed {
                    true => checker.record(to, &|checker, _, ty| checker.lift(held.clone(), ty).map(Some)),
                    false => checker.lift(held, to),
                };
                self.choose(self.test(holds), None, present, |checker, _| Ok(checker.zero(to)))
            }
            Some(StrictType::Result(..)) => {
                let (holds, held, error) =
                    (self.holds_value(&value)?, self.payload(&value), self.error_of(&value).ok_or(Failed)?);
                let case = |checker: &mut Self, ok: bool, wanted: &str, part: &Val| {
                    checker.record(to, &|checker, name, ty| match name {
                        "ok" => Ok(Some(Val::bool(ok))),
                        _ => (name == wanted).then(|| checker.lift(part.clone(), ty)).transpose(),
                    })
                };
                self.choose(
                    self.test(holds),
                    None,
                    |checker| case(checker, true, "value", &held),
                    |checker, _| case(checker, false, "error", &error),
                )
            }
            Some(_) => self.record(to, &|checker, name, ty| {
                let part = checker.member_index(value.ty, name).map(|(index, _)| checker.part(&value, index));
                part.map(|part| checker.lift(part, ty)).transpose()
            }),
        }
    }

    /// A value that the host has passed, as one of `to`.
    fn lower(&mut self, value: Val, to: Ty) -> Res<Val> {
        let (base, span) = (self.types.transparent(to), self.span);
        let lowered = match self.types.as_strict(base).cloned() {
            None if value.ty == base && self.needs_entry_check(base) => {
                return self.fail_with_help(
                    span,
                    format!("the host cannot pass a value of the type `{}`", self.types.spell(to)),
                    "take a `T[]`, whose elements are checked",
                );
            }
            None if value.ty == base => self.normalized(value),
            None => self.copy_collection(value, base, &|checker, element, ty| checker.lower(element, ty))?,
            Some(StrictType::Integer(integer)) if integer.carried() == 128 => {
                let halves = [self.field_of(&value, "low")?, self.field_of(&value, "high")?];
                let whole =
                    Val::new(self.types.fixed(integer.stored()), halves.iter().map(|half| self.word(half)).collect());
                self.forced_cast(whole, base, span)?
            }
            Some(StrictType::Integer(_) | StrictType::Half | StrictType::Char) => {
                self.forced_cast(value, base, span)?
            }
            Some(StrictType::Symbols(Some(names))) => {
                let mut found = Word::Const(Const::NULL);
                for name in names {
                    let (same, symbol) =
                        (self.same_value(value.clone(), Val::text(&name), span)?, self.word(&Val::text(&name)));
                    found = self.select(same, symbol, found);
                }
                let is_known = self.is_not_zero(found);
                self.require(ir::Fault::Range, is_known);
                Val::word(base, found)
            }
            Some(StrictType::Optional(inner)) => {
                let (holds, held) = (self.holds_value(&value)?, self.payload(&value));
                let is_boxed = self.host_form(inner, &mut Vec::new()).map(|form| !self.types.spares_null(form))?;
                let present = |checker: &mut Self| {
                    let held = if is_boxed { checker.field_of(&held, "value")? } else { held };
                    checker.lower(held, inner).map(|held| checker.wrap(held, base))
                };
                self.choose(self.test(holds), None, present, |checker, _| Ok(checker.zero(base)))?
            }
            Some(StrictType::Struct(_) | StrictType::Named(_)) => {
                let (members, mut parts) = (self.types.struct_members(base).unwrap_or_default(), Vec::new());
                for (index, member) in members.iter().enumerate() {
                    let field = self.field_of(&value, member.name.as_deref().unwrap_or(&index.to_string()))?;
                    parts.push(self.lower(field, member.ty)?);
                }
                self.assemble(base, &parts)
            }
            Some(_) => {
                return self.fail(span, format!("the host cannot pass a value of the type `{}`", self.types.spell(to)));
            }
        };
        Ok(lowered.retyped(to))
    }

    /// The function that the host calls in place of `instance`, and its signature. `None` if it needs none.
    pub fn strict_export(&mut self, instance: FnId) -> Res<Option<(FuncId, Signature)>> {
        let own = self.signature(instance)?;
        let is_strict = |ty: &Ty| self.types.mentions(*ty, |part| self.types.as_strict(part).is_some());
        if !self.types.strict.in_use || !own.inputs().iter().chain([&own.result]).any(is_strict) {
            return Ok(None);
        }
        let params = self.types.parameters(&own);
        let signature = Signature {
            this: own.this.map(|ty| self.host_form(ty, &mut Vec::new())).transpose()?,
            params: params.iter().map(|param| self.host_form(param.ty, &mut Vec::new())).collect::<Res<_>>()?,
            required: params.iter().rposition(|param| !param.optional).map_or(0, |last| last + 1),
            rest: own.rest,
            result: self.host_form(own.result, &mut Vec::new())?,
            manner: Default::default(),
        };
        let (target, inputs) = (self.reach(instance)?, signature.inputs());
        let function =
            self.add_function(format!("{}~export", self.module.functions[target].name), &inputs, signature.result);
        let Template { decl, scope, .. } = self.functions.instances[instance].template;
        let most = params.len();
        self.build(function, scope, decl.name.span, &inputs, |checker, mut args| {
            let this = own.this.map(|ty| checker.lower(args.remove(0), ty)).transpose()?;
            let result = checker.for_each_count(
                if own.rest && signature.required == own.fixed() { most } else { signature.required },
                most,
                &|checker, count| {
                    let mut passed = Vec::new();
                    for (index, (param, &ty)) in params.iter().zip(&own.params).enumerate() {
                        checker.span = decl.params.get(index).map_or(decl.name.span, |param| param.span);
                        match index < count {
                            true => passed.push(
                                checker
                                    .lower(args[index].clone(), param.ty)
                                    .map(|arg| if ty == param.ty { arg } else { checker.wrap(arg, ty) })?,
                            ),
                            false => passed.extend((ty != param.ty).then(|| checker.zero(ty))),
                        }
                    }
                    checker.call_instance(instance, this.clone(), passed)
                },
            )?;
            checker.lift(result, signature.result)
        });
        Ok(Some((function, signature)))
    }
}
