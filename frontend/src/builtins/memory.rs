//! Raw memory: loads, stores, bulk operations and static data.

use super::listed;
use crate::prelude::*;

const NAMES: &str = "load store memory.size memory.grow memory.copy memory.fill memory.data";

/// The largest alignment of static data.
const MAX_ALIGNMENT: u64 = 16;

pub fn is_known(name: &str) -> bool {
    listed(NAMES, name) || typed_access(name).is_some()
}

/// For `i64.load8_s` and its like: whether it stores, the type in memory, and the type of the value.
fn typed_access(name: &str) -> Option<(bool, Ty, Ty)> {
    let (prefix, operation) = name.split_once('.')?;
    let ty = Ty::named(prefix).filter(|_| listed("i32 i64 f32 f64 v128", prefix))?;
    let stored = match operation {
        "load" | "store" => ty,
        _ if !ty.is_integer() => return None,
        "load8_s" | "store8" => Ty::I8,
        "load8_u" => Ty::U8,
        "load16_s" | "store16" => Ty::I16,
        "load16_u" => Ty::U16,
        "load32_s" | "store32" if ty == Ty::I64 => Ty::I32,
        "load32_u" if ty == Ty::I64 => Ty::U32,
        _ => return None,
    };
    Some((operation.starts_with("store"), stored, ty))
}

impl<'a> Checker<'a> {
    pub(super) fn memory_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        if name != "memory.size" {
            self.unsafe_operation(site.span)?;
        }
        if let Some((stores, stored, ty)) = typed_access(name) {
            self.expect_type_arguments::<0>(&site)?;
            if ty == Ty::V128 {
                self.require_feature(ir::Feature::Simd, site.span)?;
            }
            return if stores {
                self.raw_store(Some(stored), Some(ty), &site)
            } else {
                self.raw_load(stored, ty, &site)
            };
        }
        match name {
            "load" => {
                let [stored] = self.expect_type_arguments(&site)?;
                // The instruction widens an integer as it loads it, and what follows works in that width.
                let is_wider = |&ty: &Ty| stored.is_integer() && ty.is_integer() && !self.types.widens_to(ty, stored);
                self.raw_load(stored, site.context.filter(is_wider).unwrap_or(stored), &site)
            }
            "store" => self.optional_type_argument(&site).and_then(|stored| self.raw_store(stored, None, &site)),
            "memory.data" => self.static_data(&site),
            "memory.size" | "memory.grow" => {
                let count = usize::from(name == "memory.grow");
                self.expect_arguments(&site, count, count)?;
                let pages = site.args.iter().map(|arg| {
                    self.argument_as(arg.clone(), Ty::U32).map(|pages| self.convert_number(pages, Ty::USIZE))
                });
                let pages: Vec<Val> = pages.collect::<Res<_>>()?;
                let result = Val::word(Ty::USIZE, self.instruction(name, &pages)?);
                Ok(self.convert_number(result, Ty::I32))
            }
            _ => {
                self.expect_arguments(&site, 3, 3)?;
                let (kind, second) = match name {
                    "memory.copy" => (OpKind::Copy { to: ir::Place::Raw, from: ir::Place::Raw }, Ty::USIZE),
                    _ => (OpKind::Fill(ir::Place::Raw), Ty::I32),
                };
                let operands = [
                    self.argument_word(&site, 0, Ty::USIZE)?,
                    self.argument_word(&site, 1, second)?,
                    self.argument_word(&site, 2, Ty::USIZE)?,
                ];
                self.effect(kind, &operands);
                self.anything_written();
                Ok(Val::void())
            }
        }
    }

    /// The offset among the arguments from `first` on. The alignment after it is checked, and only a hint.
    pub(super) fn memory_offset(&mut self, site: &CallSite<'a>, first: usize, size: u32) -> Res<u64> {
        if let Some(arg) = site.args.get(first + 1) {
            self.alignment(arg, size.into())?;
        }
        let limit = 1 << (8 * self.arch().pointer_size());
        site.args.get(first).map_or(Ok(0), |arg| self.immediate(arg, "offset", limit))
    }

    fn alignment(&mut self, arg: &Arg<'a>, most: u64) -> Res<u64> {
        match self.immediate(arg, "alignment", 1 << 32)? {
            alignment if alignment.is_power_of_two() && alignment <= most => Ok(alignment),
            _ => self.fail(arg.span(), format!("the alignment must be a power of two, from 1 to {most}")),
        }
    }

    fn raw_load(&mut self, stored: Ty, result: Ty, site: &CallSite<'a>) -> Res<Val> {
        self.expect_arguments(site, 1, 3)?;
        let size = self.storable(stored, site.span)?;
        let (address, offset) = (self.argument_word(site, 0, Ty::USIZE)?, self.memory_offset(site, 1, size)?);
        self.span = site.span;
        self.note_forged(stored);
        let value = self.load_value(stored, &[address], ir::Place::Raw, offset)?;
        let value = if stored == Ty::BOOL { self.normalized(value) } else { value };
        Ok(if result == stored { value } else { self.convert_number(value, result) })
    }

    /// An integer may be wider than what is stored of it.
    fn raw_store(&mut self, stored: Option<Ty>, operand: Option<Ty>, site: &CallSite<'a>) -> Res<Val> {
        self.expect_arguments(site, 2, 4)?;
        let address = self.argument_word(site, 0, Ty::USIZE)?;
        let (span, value) = (site.args[1].span(), self.argument(site.args[1].clone(), operand.or(stored))?);
        let (given, stored) = (self.types.widened(value.ty), stored.unwrap_or(self.types.widened(value.ty)));
        let value = if given.is_integer() && stored.is_integer() {
            self.cast(value, stored, span)?
        } else {
            self.convert(value, stored, span)?
        };
        let offset = self.storable(stored, site.span).and_then(|size| self.memory_offset(site, 2, size))?;
        self.span = site.span;
        self.note_address_taken(stored);
        self.store_value(&value, &[address], ir::Place::Raw, offset)?;
        self.anything_written();
        Ok(Val::void())
    }

    fn storable(&mut self, ty: Ty, span: Span) -> Res<u32> {
        match self.memory_layout(ty, span)?.size {
            0 => self.fail(span, format!("`{}` cannot be stored in memory", self.types.show(ty))),
            size => Ok(size),
        }
    }

    /// `at` is a base and perhaps an index. Only a raw access may be out of bounds.
    pub fn load_value(&mut self, ty: Ty, at: &[Word], place: ir::Place, offset: u64) -> Res<Val> {
        let slots = self.memory_layout(ty, self.span)?.slots.into_iter().zip(self.types.slots(ty));
        let load = |((inner, access), slot)| {
            let memory =
                ir::Memory { access, place, offset: offset + u64::from(inner), in_bounds: place != ir::Place::Raw };
            self.emit(OpKind::Load(memory), at, slot)
        };
        Ok(Val::new(ty, slots.map(load).collect()))
    }

    pub fn store_value(&mut self, value: &Val, at: &[Word], place: ir::Place, offset: u64) -> Res<()> {
        for ((inner, access), word) in self.memory_layout(value.ty, self.span)?.slots.into_iter().zip(self.words(value))
        {
            let memory =
                ir::Memory { access, place, offset: offset + u64::from(inner), in_bounds: place != ir::Place::Raw };
            self.effect(OpKind::Store(memory), &[at, &[word]].concat());
        }
        Ok(())
    }

    /// `memory.data(size, alignment)` or `memory.data<T>([values], alignment)`
    fn static_data(&mut self, site: &CallSite<'a>) -> Res<Val> {
        self.expect_arguments(site, 1, 2)?;
        let alignment = site.args.get(1).map(|arg| self.alignment(arg, MAX_ALIGNMENT)).transpose()?;
        let address = match (self.optional_type_argument(site)?, &site.args[0]) {
            (None, arg) => match self.immediate(arg, "size", 1 << 31)? {
                0 => return self.fail(arg.span(), "the size must be at least 1"),
                size => self.module.data.reserve(size, alignment.unwrap_or(MAX_ALIGNMENT)),
            },
            (Some(ty), _) if !ty.is_number() && ty != Ty::V128 => {
                return self.inapplicable("memory.data", &[ty], site.span);
            }
            (Some(ty), Arg::Expr(Expr { kind: ExprKind::Array(elements), span })) => {
                let value = |element: &'a Expr| {
                    if matches!(element.kind, ExprKind::Hole) { Ok(self.zero(ty)) } else { self.expr_as(element, ty) }
                };
                let values: Vec<Val> = elements.iter().map(value).collect::<Res<_>>()?;
                let Some(bytes) = self.bytes_of(ty, &values)? else {
                    return self.fail(*span, "the elements must be constants");
                };
                let natural = self.storable(ty, site.span)?;
                self.module.data.add_bytes(bytes, alignment.unwrap_or(natural.into()))
            }
            (Some(_), arg) => return self.fail(arg.span(), "this must be an array literal"),
        };
        if self.module.data.end > u32::MAX.into() {
            return self.fail(site.span, "static data does not fit in 4 GiB");
        }
        Ok(self.int(Ty::USIZE, address.into()))
    }
}
