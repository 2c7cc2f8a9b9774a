//! Calls of the library that JavaScript allows in more forms than one signature can describe.

use super::iteration::ITERATOR;
use crate::prelude::*;

/// The methods of an array that leave it as it is, so that a tuple can have them by way of a copy.
const READING_METHODS: [&str; 17] = [
    "at",
    "concat",
    "entries",
    "every",
    "filter",
    "find",
    "findIndex",
    "flatMap",
    "forEach",
    "includes",
    "indexOf",
    "join",
    "lastIndexOf",
    "map",
    "reduce",
    "slice",
    "some",
];

/// Whether a comparator that returns it must have its result brought down to an `i32`.
fn is_wide_number(ty: Ty) -> bool {
    matches!(ty, Ty::F32 | Ty::F64 | Ty::I64)
}

fn has_spread(args: &[Arg<'_>]) -> bool {
    args.iter().any(|arg| matches!(arg, Arg::Expr(Expr { kind: ExprKind::Spread(_), .. })))
}

impl<'a> Checker<'a> {
    /// `Math.max(...values)` and the others that take any number of arguments, and `Array.from`.
    pub fn variadic_library_call(&mut self, template: Template<'a>, site: &CallSite<'a>) -> Res<Option<Val>> {
        let decl = template.decl;
        let fits = site.args.len() <= decl.params.len() && !has_spread(&site.args);
        if fits || !self.source_of(template.scope).standard {
            return Ok(None);
        }
        let (function, element) = match (self.source_of(template.scope).stem(), decl.name.name.as_str()) {
            ("~lib/string", "fromCharCode") => ("String.fromCharCodes".into(), Ty::I32),
            ("~lib/string", "fromCodePoint") => ("String.fromCodePoints".into(), Ty::I32),
            ("~lib/math", name @ ("max" | "min")) => {
                let instance = self.instantiate(template, Vec::new(), site.span)?;
                (format!("__{name}_of"), self.signature(instance)?.result)
            }
            _ => return Ok(None),
        };
        let ty = self.library_type("Array", &[element])?;
        let all = self.array_of_arguments(ty, site.args.clone())?;
        self.span = site.span;
        self.call_library(&function, element.is_float().then_some(element).as_slice(), vec![all]).map(Some)
    }

    /// `Array.from(source)`, and `Array.from(source, convert)`.
    pub fn array_from(&mut self, mut site: CallSite<'a>) -> Res<Val> {
        self.expect_arguments(&site, 1, 2)?;
        let source = site.args.remove(0);
        let (span, source) = (source.span(), self.argument(source, None)?);
        let source = self.receiver(source, span)?;
        let array = match self.types.as_class(source.ty).map(|class| &self.types.classes[class].notation) {
            Some(crate::types::Notation::Record(names)) if names[..] == ["length".into()] => {
                let length = self.read_member(&source, &"length".into(), true, span)?;
                self.call_library("__array_of", &[Ty::UNDEFINED], vec![length])?
            }
            _ => self.collect(source, None, span)?,
        };
        if site.args.is_empty() { Ok(array) } else { self.call_member(&array, &"map".into(), false, site) }
    }

    /// `new Set(values)` or `new Map(entries)`. `ty` is `None` if the type arguments follow from the elements.
    pub fn table_of_elements(&mut self, name: &str, ty: Option<Ty>, source: &'a Expr) -> Res<Val> {
        let is_map = name == "Map";
        let args =
            ty.and_then(|ty| self.library_arguments(ty, name)).unwrap_or(vec![Ty::OPEN; 1 + usize::from(is_map)]);
        let element = if is_map { self.synthetic_type(crate::program::Synthetic::Tuple(args))? } else { args[0] };
        let context = (element != Ty::OPEN).then(|| self.library_type("Array", &[element])).transpose()?;
        let values = self.expr(source, context)?;
        let values = self.receiver(values, source.span)?;
        let element = self.element_type(values.clone().into(), source.span)?;
        let Some(args) =
            (if is_map { self.tuple_members(element).filter(|pair| pair.len() == 2) } else { Some(vec![element]) })
        else {
            return self.fail(source.span, "the entries of a `Map` must be tuples of a key and a value");
        };
        let ty = ty.map_or_else(|| self.library_type(name, &args), Ok)?;
        let table = self.new_instance(ty, CallSite::of(Vec::new(), source.span))?;
        self.iterate(&[], values.into(), source.span, &mut |checker, element, _| {
            let parts = if is_map { checker.tuple_parts(&element)?.unwrap_or_default() } else { vec![element] };
            checker.call_method(&table, if is_map { "set" } else { "add" }, parts).map(drop)
        })?;
        Ok(table)
    }

    /// A method that a tuple or a collection has although its class does not declare it.
    pub fn undeclared_method(&mut self, object: &Val, name: &Rc<str>, site: &CallSite<'a>) -> Res<Option<Val>> {
        if READING_METHODS.contains(&&**name)
            && let Some(array) = self.tuple_as_array(object, site.span)?
        {
            return self.call_member(&array, name, false, site.clone()).map(Some);
        }
        if self.has_member(object.ty, name)? {
            return Ok(None);
        }
        let added: Rc<str> = format!("__added_{name}").into();
        if self.has_method(object.ty, &added)? {
            return self.call_member(object, &added, true, site.clone()).map(Some);
        }
        let Some(element) = self.collection_element(object.ty).filter(|_| &**name == ITERATOR) else { return Ok(None) };
        self.call_library("__iterator_of", &[object.ty, element], vec![object.clone()]).map(Some)
    }

    /// A call of `method`, which is the library's, if it is not one that its signature describes.
    pub fn library_method(&mut self, this: &Val, method: Template<'a>, site: &CallSite<'a>) -> Res<Option<Val>> {
        let is_array = self.library_arguments(this.ty, "Array").is_some();
        let Some(element) = self.array_element(this.ty).filter(|_| is_array && !self.in_library()) else {
            return Ok(None);
        };
        match (method.decl.name.name.as_str(), &site.args[..]) {
            ("push", args) if args.len() > 1 || has_spread(args) => self.insert_all(this, "__append", site),
            ("unshift", args) if args.len() > 1 || has_spread(args) => self.insert_all(this, "__prepend", site),
            ("splice", [_, _, _, ..]) => self.call_member(this, &"__splice".into(), false, site.clone()),
            ("sort", &[Arg::Expr(given)]) if !matches!(given.kind, ExprKind::Function(_)) => {
                let own = self.attempt(|checker| checker.type_of(given)).and_then(|ty| self.types.as_function(ty));
                let Some(result) = own.map(|own| own.result).filter(|&ty| is_wide_number(ty)) else { return Ok(None) };
                let given = self.expr(given, None)?;
                let comparator = self.call_library("__by_sign", &[element, result], vec![given])?;
                self.call_template(
                    method,
                    Some(this.clone()),
                    Some(Role::Call),
                    CallSite::of(vec![Arg::Value(comparator, site.span)], site.span),
                )
            }
            ("reduce", [_]) if site.type_args.is_empty() => {
                self.call_member(this, &"__reduce".into(), false, site.clone())
            }
            (name @ ("filter" | "__added_find"), [test]) if !self.is_strict() => {
                let wanted = site.context.and_then(|ty| self.array_element(self.types.sole(ty)));
                // `asc` keeps the type of the elements, and its programs may rely on that.
                let may_infer = wanted.is_some() || !self.is_plain(element) || self.source().knows_undefined();
                let Some(narrowed) = self.guarded_type(test, element, may_infer).filter(|_| wanted != Some(element))
                else {
                    return Ok(None);
                };
                let result = self.call_template(method, Some(this.clone()), Some(Role::Call), site.clone())?;
                if name != "filter" {
                    let ty = self.types.or_undefined(narrowed);
                    return self.cast(result, ty, site.span).map(Some);
                }
                self.call_library("__narrow_elements", &[element, narrowed], vec![result])
            }
            _ => return Ok(None),
        }
        .map(Some)
    }

    /// `array.push(a, ...b)`, or the same with `unshift`.
    fn insert_all(&mut self, array: &Val, method: &str, site: &CallSite<'a>) -> Res<Val> {
        let element = self.array_element(array.ty).ok_or(Failed)?;
        let ty = self.library_type("Array", &[element])?;
        let more = self.array_of_arguments(ty, site.args.clone())?;
        self.call_method(array, method, vec![more])?;
        self.read_member(array, &"length".into(), true, site.span)
    }

    /// An arrow with no written result may give any value where a `bool` is wanted, and a comparator any number.
    pub fn callback_result(&mut self, instance: FnId, result: Val, span: Span) -> Res<Val> {
        let info = &self.functions.instances[instance];
        if info.expected.is_none() || info.template.decl.result.is_some() || info.inferring.is_some() {
            return Ok(result);
        }
        match self.frame.result {
            Ty::BOOL if ![Ty::BOOL, Ty::VOID].contains(&result.ty) => {
                Ok(Val::word(Ty::BOOL, self.truth(result, span)?.word))
            }
            Ty::I32 if info.compares && is_wide_number(result.ty) => {
                self.call_library("__sign_of", &[result.ty], vec![result])
            }
            _ => Ok(result),
        }
    }
}
