//! Array and tuple literals.

use super::jumps::Purpose;
use crate::prelude::*;
use crate::program::Synthetic;
use crate::types::BUFFER;

/// A literal with more constant elements than this is copied from static data.
const MAX_STORED_CONSTANTS: usize = 8;

fn spread<'a>(arg: &Arg<'a>) -> Option<&'a Expr> {
    if let Arg::Expr(Expr { kind: ExprKind::Spread(inner), .. }) = arg { Some(inner) } else { None }
}

impl<'a> Checker<'a> {
    pub fn array_literal(&mut self, elements: &'a [Expr], context: Option<Ty>, span: Span) -> Res<Val> {
        let args: Vec<Arg<'a>> = elements.iter().map(Arg::Expr).collect();
        let has_spread = args.iter().any(|arg| spread(arg).is_some());
        let wanted = self.types.members(context.unwrap_or(Ty::NEVER));
        let mut tuples: Vec<Vec<Ty>> = wanted.iter().filter_map(|&ty| self.tuple_members(ty)).collect();
        let only = tuples.first().cloned().filter(|_| wanted.iter().filter(|ty| !ty.is_nullish()).count() == 1);
        tuples.retain(|members| has_spread || members.len() == elements.len());
        let fitting = tuples.iter().find(|members| tuples.len() == 1 || self.fits_tuple(elements, members));
        if let Some(members) = fitting.or(tuples.first()).or(only.as_ref()) {
            return self.tuple_literal(members, args, span);
        }
        let is_array = |ty: &Ty| {
            let class = self.types.as_class(*ty).filter(|&class| self.is_library_class(class));
            class.is_some_and(|class| matches!(self.types.classes[class].name.as_str(), "Array" | "StaticArray"))
        };
        let mut arrays: Vec<Ty> = wanted.iter().copied().filter(is_array).collect();
        let iterated = wanted.iter().find_map(|&ty| self.library_arguments(ty, "Iterable"));
        if let Some(element) = iterated.filter(|_| arrays.is_empty()) {
            arrays.push(self.library_type("Array", &element)?);
        }
        if arrays.len() > 1 {
            let fits = |&ty: &Ty| {
                let element = self.array_element(ty).filter(|&ty| !self.types.is_open(ty));
                element.is_some_and(|ty| !has_spread && self.fits_tuple(elements, &vec![ty; elements.len()]))
            };
            let fitting = arrays.iter().copied().find(fits);
            arrays = fitting.map_or(arrays, |ty| vec![ty]);
        }
        match arrays[..] {
            [ty] if !self.types.is_open(ty) => return self.array_of_arguments(ty, args),
            [ty, ..] if elements.is_empty() && !self.types.is_open(ty) => return self.array_of_values(ty, Vec::new()),
            _ => {}
        }
        let hint =
            arrays.first().and_then(|&ty| self.array_element(ty)).filter(|&ty| arrays.len() == 1 && ty != Ty::OPEN);
        let hint = if hint.is_some() { hint } else { self.common_record(elements)? };
        let (element, values) = if has_spread {
            self.speculate(|checker| checker.inferred_elements(elements, hint))
        } else {
            self.inferred_elements(elements, hint)
        }?;
        // As in `asc`, nothing but `[]` makes an array of `usize`.
        let Some(element) =
            element.or((self.source().mode == asx_syntax::Mode::TypeScript && arrays.is_empty()).then_some(Ty::USIZE))
        else {
            return self.fail_with_help(span, "the type of an empty array cannot be inferred", "write it: `i32[]`");
        };
        let is_static = arrays.len() == 1 && self.library_arguments(arrays[0], "StaticArray").is_some();
        let ty = self.library_type(if is_static { "StaticArray" } else { "Array" }, &[element])?;
        self.array_of_arguments(ty, if has_spread { args } else { values })
    }

    fn fits_tuple(&mut self, elements: &'a [Expr], members: &[Ty]) -> bool {
        elements.iter().zip(members).all(|(element, &ty)| {
            let value = self.attempt(|checker| checker.expr(element, Some(ty)));
            value.is_some_and(|value| self.types.is_assignable(value.ty, ty))
        })
    }

    /// A new array with the members of a tuple.
    pub fn tuple_as_array(&mut self, tuple: &Val, span: Span) -> Res<Option<Val>> {
        let Some(members) = self.tuple_parts(tuple)? else { return Ok(None) };
        let element = members.iter().fold(Ty::NEVER, |ty, member| self.joined_type(ty, member.ty, None));
        let ty = self.library_type("Array", &[element])?;
        self.array_of_arguments(ty, members.into_iter().map(|member| Arg::Value(member, span)).collect()).map(Some)
    }

    /// If all elements are object literals with the same names: the object type in whose fields theirs meet.
    fn common_record(&mut self, elements: &'a [Expr]) -> Res<Option<Ty>> {
        let mut fields: Vec<(Rc<str>, Ty)> = Vec::new();
        for element in elements.iter().filter(|_| elements.len() > 1) {
            let ExprKind::Object(properties) = &element.kind else { return Ok(None) };
            if fields.is_empty() {
                fields = properties.iter().map(|property| (property.name.name.as_str().into(), Ty::NEVER)).collect();
            }
            for property in properties {
                let is_flat = !matches!(
                    property.value.kind,
                    ExprKind::Spread(_) | ExprKind::Array(_) | ExprKind::Object(_) | ExprKind::Function(_)
                );
                let field = fields.iter().position(|field| *field.0 == property.name.name);
                let Some(field) = field.filter(|_| is_flat && properties.len() == fields.len()) else {
                    return Ok(None);
                };
                let ty = self.type_of(&property.value)?;
                fields[field].1 = self.joined_type(fields[field].1, ty, None);
            }
        }
        (!fields.is_empty()).then(|| self.synthetic_type(Synthetic::Record(fields))).transpose()
    }

    /// The type in which the elements meet, and their values.
    fn inferred_elements(&mut self, elements: &'a [Expr], hint: Option<Ty>) -> Res<(Option<Ty>, Vec<Arg<'a>>)> {
        let (mut common, mut values, mut all_constant) = (None::<Ty>, Vec::new(), true);
        for element in elements {
            let value = match &element.kind {
                ExprKind::Hole => {
                    values.push(Arg::Expr(element));
                    continue;
                }
                ExprKind::Spread(inner) => Val::new(self.spread_type(inner)?, Words::new()),
                _ if hint.is_some() => self.expr(element, hint)?,
                _ => self.expr_like(element, common.filter(|&ty| ty != Ty::BOOL && !ty.is_nullish()))?,
            };
            if value.ty == Ty::VOID {
                return self.fail(element.span, "this gives no value");
            }
            let ty = self.inferred_type(&value);
            // A literal type may fit the elements so far, but a variable that may be null keeps that, as in `asc`.
            let least = if self.types.is_nullable(ty) { ty } else { value.ty };
            common = Some(match common {
                Some(known) if known == ty || known == self.types.common_type(known, least) => known,
                Some(known) if [known, ty].contains(&Ty::NULL) && (known.is_integer() || ty.is_integer()) => Ty::USIZE,
                Some(Ty::I32) if all_constant && ty == Ty::F32 => ty,
                Some(known) => self.joined_type(known, ty, None),
                None => ty,
            });
            all_constant &= value.is_constant();
            values.push(if super::literals::is_number_literal(element) {
                Arg::Expr(element)
            } else {
                Arg::Value(value, element.span)
            });
        }
        Ok((common.map(|ty| if ty == Ty::NULL { Ty::USIZE } else { ty }), values))
    }

    /// A member whose type is still being inferred takes that of its value.
    fn tuple_literal(&mut self, members: &[Ty], args: Vec<Arg<'a>>, span: Span) -> Res<Val> {
        let mut parts = Vec::new();
        for arg in args {
            match spread(&arg) {
                Some(inner) => {
                    let tuple = self.expr(inner, None)?;
                    let Some(more) = self.tuple_parts(&tuple)? else {
                        return self.fail(arg.span(), "only a tuple can be spread into a tuple");
                    };
                    parts.extend(more.into_iter().map(|part| (part, arg.span())));
                }
                None => parts.push((
                    self.argument(arg.clone(), members.get(parts.len()).copied().filter(|&ty| ty != Ty::OPEN))?,
                    arg.span(),
                )),
            }
        }
        if parts.len() != members.len() {
            return self.fail(span, format!("this tuple needs {} members, not {}", members.len(), parts.len()));
        }
        let convert = |((value, span), &ty): ((Val, Span), &Ty)| {
            if self.types.is_open(ty) { Ok(value) } else { self.convert(value, ty, span) }
        };
        let values: Vec<Val> = parts.into_iter().zip(members).map(convert).collect::<Res<_>>()?;
        self.span = span;
        self.synthetic_object(Synthetic::Tuple(values.iter().map(|value| value.ty).collect()), values)
    }

    /// The members of a tuple.
    pub fn tuple_parts(&mut self, tuple: &Val) -> Res<Option<Vec<Val>>> {
        if let Some(parts) = self.positional_parts(tuple) {
            return Ok(Some(parts));
        }
        let Some(class) = self.tuple_members(tuple.ty).and(self.types.as_class(tuple.ty)) else { return Ok(None) };
        Ok(Some(self.fields(class)?.iter().map(|field| self.get_field(tuple, field)).collect()))
    }

    /// An `Array` or `StaticArray` of the type `ty`. The arguments may be spread.
    pub fn array_of_arguments(&mut self, ty: Ty, args: Vec<Arg<'a>>) -> Res<Val> {
        let (span, element) = (self.span, self.array_element(ty).unwrap_or(Ty::NEVER));
        let fixed = args.iter().position(|arg| spread(arg).is_some()).unwrap_or(args.len());
        let mut args = args.into_iter();
        let value = |checker: &mut Self, arg: Arg<'a>| match arg {
            Arg::Expr(Expr { kind: ExprKind::Hole, .. }) => Ok(checker.zero(element)),
            arg => checker.argument_as(arg, element),
        };
        let values: Vec<Val> = args.by_ref().take(fixed).map(|arg| value(self, arg)).collect::<Res<_>>()?;
        self.span = span;
        if args.len() == 0 {
            return self.array_of_values(ty, values);
        }
        let growable = self.library_type("Array", &[element])?;
        let array = self.new_array(growable, values)?;
        for arg in args {
            match spread(&arg) {
                Some(inner) => {
                    let source = self.iterable(inner, Some(growable))?;
                    self.append_all(&array, source, None, arg.span())?;
                }
                None => value(self, arg).and_then(|value| self.call_method(&array, "push", vec![value])).map(drop)?,
            }
        }
        if growable == ty { Ok(array) } else { self.call_library("StaticArray.fromArray", &[element], vec![array]) }
    }

    pub fn array_of_values(&mut self, ty: Ty, values: Vec<Val>) -> Res<Val> {
        // A literal that is worked out once can be the object itself.
        let runs_once =
            self.frame.runs_once && self.frame.targets.iter().all(|target| target.purpose != Purpose::Break);
        match self.element_bytes(ty, &values)?.filter(|_| runs_once) {
            Some(bytes) => self.static_array(ty, &bytes, values.len(), &[]),
            None => self.new_array(ty, values),
        }
    }

    pub fn new_array(&mut self, ty: Ty, values: Vec<Val>) -> Res<Val> {
        let (Some(element), Some(class)) = (self.array_element(ty), self.types.as_class(ty)) else {
            return Err(Failed);
        };
        let length = vec![Val::i32(values.len() as i32)];
        let array = match self.library_base(class, "Array") {
            Some(_) => self.call_library("__array_of", &[element], length)?,
            None => self.construct(class, length)?,
        };
        let bytes = if values.len() > MAX_STORED_CONSTANTS { self.element_bytes(ty, &values)? } else { None };
        if let Some(bytes) = bytes {
            let source =
                Word::Const(Const::Ref(self.module.data.add_object(ClassId::from_u32(BUFFER), BUFFER, &bytes, false)));
            let (target, size) = (
                self.read_member(&array, &"__data".into(), true, self.span)?,
                self.int(Ty::USIZE, bytes.len() as i128),
            );
            let operands = [self.word(&target), self.cast_slot(source, self.arch().address_type()), self.word(&size)];
            self.effect(OpKind::Copy { to: ir::Place::Element(class), from: ir::Place::View }, &operands);
            return Ok(array);
        }
        let access = self.element_access(ty, false)?;
        for (index, value) in values.into_iter().enumerate().filter(|entry| !entry.1.is_zero()) {
            match access {
                Some((element, _)) => {
                    let operands = [self.word(&array), Word::i32(index as i32), self.word(&value)];
                    self.effect(OpKind::SetElement { element, grow: None }, &operands);
                }
                None => self.call_method(&array, "__uset", vec![Val::i32(index as i32), value]).map(drop)?,
            }
        }
        Ok(array)
    }

    fn element_bytes(&mut self, ty: Ty, values: &[Val]) -> Res<Option<Vec<u8>>> {
        self.array_element(ty).map_or(Ok(None), |element| self.bytes_of(element, values))
    }

    /// Values of one type as they lie in memory, if all are constants.
    pub fn bytes_of(&mut self, ty: Ty, values: &[Val]) -> Res<Option<Vec<u8>>> {
        let layout = self.memory_layout(ty, self.span)?;
        if !values.iter().all(Val::is_constant) {
            return Ok(None);
        }
        let mut bytes = vec![0; values.len() * layout.size as usize];
        for (index, value) in values.iter().enumerate() {
            let Some(constants) = self.constants(value) else { return Ok(None) };
            for (&(offset, access), constant) in layout.slots.iter().zip(constants) {
                let (start, size) = (index * layout.size as usize + offset as usize, access.size(self.arch()) as usize);
                bytes[start..start + size].copy_from_slice(&constant.bits().to_le_bytes()[..size]);
            }
        }
        Ok(Some(bytes))
    }

    /// An array in static data. `more` holds the fields that a subclass of `Array` adds.
    pub fn static_array(&mut self, ty: Ty, elements: &[u8], length: usize, more: &[Val]) -> Res<Val> {
        let (Some(element), Some(class)) = (self.array_element(ty), self.types.as_class(ty)) else {
            return Err(Failed);
        };
        let (fields, id) = (self.fields(class)?, self.module.classes[class].runtime_id.unwrap_or_default());
        self.mark_instantiated(class);
        if fields.is_empty() {
            let root = self.types.is_managed(element);
            return Ok(Val::constant(ty, Const::Ref(self.module.data.add_object(class, id, elements, root))));
        }
        self.mark_instantiated(ClassId::from_u32(BUFFER));
        let buffer = self.module.data.add_object(ClassId::from_u32(BUFFER), BUFFER, elements, false);
        let own =
            [Const::Ref(buffer), Const::Ref(buffer), Const::I32(elements.len() as i32), Const::I32(length as i32)];
        let mut payload = Vec::new();
        for (field, value) in
            fields.iter().zip(own.into_iter().map(|constant| Val::constant(ty, constant)).chain(more.iter().cloned()))
        {
            payload.resize(field.offset as usize, 0);
            payload.extend(self.bytes_of(field.ty, &[value])?.unwrap_or_default());
        }
        Ok(Val::constant(ty, Const::Ref(self.module.data.add_object(class, id, &payload, true))))
    }
}
