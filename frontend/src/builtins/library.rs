//! What the standard library and the runtime are written with. `docs/library.md` describes each.

use crate::prelude::*;
use crate::types::BUFFER;
use asx_ir::BinaryOp;

pub const NAMES: &str = "__new __allocate __size_of __check_index __get_element __set_element __copy_elements \
    __fill_elements __visit_value __visit_globals __visit_members __hash_compound __abort";

impl<'a> Checker<'a> {
    pub(super) fn library_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        self.unsafe_operation(site.span)?;
        let count = match name {
            "__new" | "__get_element" | "__visit_value" | "__visit_members" => 2,
            "__set_element" | "__copy_elements" | "__fill_elements" => 3,
            _ => 1,
        };
        self.expect_arguments(&site, count, count)?;
        match name {
            "__new" => return self.new_object(&site),
            "__allocate" => {
                let [ty] = self.expect_type_arguments(&site)?;
                let Some(class) = self.types.as_class(ty).filter(|_| self.types.is_managed(ty)) else {
                    return self.inapplicable(name, &[ty], site.span);
                };
                let size = self.argument_word(&site, 0, Ty::USIZE)?;
                self.mark_instantiated(class);
                return Ok(Val::word(ty, self.emit(OpKind::Alloc(class), &[size], ir::Type::Object(class))));
            }
            "__size_of" => {
                let object = self.argument_word(&site, 0, Ty::OBJECT)?;
                return Ok(Val::word(Ty::I32, self.emit(OpKind::SizeOf, &[object], ir::Type::I32)));
            }
            "__abort" => {
                let text = self.types.nullable(Ty::STRING);
                let message = self.argument_as(site.args[0].clone(), text)?;
                self.abort_with(vec![message, Val::null(), self.zero(Ty::U32), self.zero(Ty::U32)])?;
            }
            "__check_index" => {
                self.argument_word(&site, 0, Ty::BOOL).map(|holds| self.require(ir::Fault::Index, holds))?
            }
            "__get_element" | "__set_element" => {
                let [owner, ty] = self.expect_type_arguments(&site)?;
                let (place, at) = (self.storage_of(owner, site.span)?, self.element_position(ty, &site)?);
                let Some(value) = site.args.get(2) else {
                    return self
                        .load_value(ty, &at, place, 0)
                        .and_then(|value| self.check_filled(&value).map(|()| value));
                };
                let value = self.argument_as(value.clone(), ty)?;
                self.store_value(&value, &at, place, 0)?;
            }
            "__copy_elements" | "__fill_elements" => {
                let (kind, second) = if name == "__copy_elements" {
                    let [to, from] = self.expect_type_arguments(&site)?;
                    (
                        OpKind::Copy { to: self.storage_of(to, site.span)?, from: self.storage_of(from, site.span)? },
                        Ty::USIZE,
                    )
                } else {
                    let [owner] = self.expect_type_arguments(&site)?;
                    (OpKind::Fill(self.storage_of(owner, site.span)?), Ty::I32)
                };
                let operands = [
                    self.argument_word(&site, 0, Ty::USIZE)?,
                    self.argument_word(&site, 1, second)?,
                    self.argument_word(&site, 2, Ty::USIZE)?,
                ];
                self.effect(kind, &operands);
            }
            "__visit_value" => self.visit_value(&site)?,
            "__hash_compound" => {
                let key = self.argument(site.args[0].clone(), None)?;
                let hash = self
                    .standard_file("util/hash")
                    .and_then(|file| self.export_of(file, "HASH"))
                    .map(|hash| self.elements[hash].value.clone());
                let Some(Meaning::Function(hash)) = hash else {
                    return self.fail(site.span, "the standard library has no `HASH`");
                };
                let key = self.widen_members(key);
                if self.types.has_foreign_member(key.ty) {
                    return self.strict_hash(key, hash);
                }
                return self.each_member(&key, Some(Ty::U32), &|checker, member| match member.ty {
                    Ty::NULL | Ty::UNDEFINED => Ok(checker.zero(Ty::U32)),
                    // Equal numbers of different types must hash alike.
                    ty if ty.is_number() => checker
                        .cast(member, Ty::F64, site.span)
                        .and_then(|number| checker.call_generic(hash, &[Ty::F64], None, vec![number])),
                    ty if ty == key.ty => checker.unsupported(site.span, "a key of this type is"),
                    ty => checker.call_generic(hash, &[ty], None, vec![member]),
                });
            }
            _ => {
                let params = &[Ty::USIZE, Ty::U32][2 - count..];
                let args = self.arguments(&Signature::plain(params.to_vec(), Ty::VOID), site.args, site.span)?;
                // A lowering gives it a body, once every class and global is known.
                let known = self.module.runtime.get(name).copied();
                let function = known.unwrap_or_else(|| self.add_function(format!("~lib/rt/{name}"), params, Ty::VOID));
                self.module.runtime.insert(name.into(), function);
                self.emit_call(OpKind::Call(function), &args, Ty::VOID);
            }
        }
        Ok(Val::void())
    }

    /// `__new(size, id)` gives an address, so the object is held until the function returns.
    fn new_object(&mut self, site: &CallSite<'a>) -> Res<Val> {
        let (size, id) = (self.argument_word(site, 0, Ty::USIZE)?, self.argument_word(site, 1, Ty::U32)?);
        let has_id =
            |class: &ClassId| self.module.classes[*class].runtime_id.is_some_and(|own| id == Word::i32(own as i32));
        let object = match self.module.classes.keys().find(has_id) {
            Some(class) => {
                let ty = self.types.class(class);
                self.mark_instantiated(class);
                self.note_address_taken(ty);
                self.emit(OpKind::Alloc(class), &[size], ir::Type::Ref)
            }
            None => self.emit(OpKind::AllocDynamic, &[size, id], ir::Type::Ref),
        };
        self.effect(OpKind::Hold, &[object]);
        Ok(Val::word(Ty::USIZE, self.cast_slot(object, self.arch().address_type())))
    }

    /// The place of the elements that instances of `owner` keep.
    fn storage_of(&mut self, owner: Ty, span: Span) -> Res<ir::Place> {
        match self.types.as_class(owner) {
            Some(class) if self.is_view(class) || class.as_u32() == BUFFER => Ok(ir::Place::View),
            Some(class) => Ok(ir::Place::Element(self.library_base(class, "Array").unwrap_or(class))),
            None => self.fail(span, format!("`{}` is not a class", self.types.show(owner))),
        }
    }

    /// A base and an index, or for an element of several slots one address.
    fn element_position(&mut self, ty: Ty, site: &CallSite<'a>) -> Res<Vec<Word>> {
        let base = self.argument(site.args[0].clone(), Some(Ty::USIZE))?;
        let base = if self.types.is_pointer(base.ty) { base } else { self.convert(base, Ty::USIZE, site.span)? };
        let (base, index) = (self.word(&base), self.argument_word(site, 1, Ty::I32)?);
        let layout = self.memory_layout(ty, site.span)?;
        if index == Word::i32(0) {
            return Ok(vec![base]);
        }
        if layout.slots.len() == 1 {
            return Ok(vec![base, index]);
        }
        let (base, index) = (
            self.cast_slot(base, self.arch().address_type()),
            self.convert_number(Val::word(Ty::I32, index), Ty::USIZE),
        );
        let index = self.word(&index);
        let offset = self.binary_with(BinaryOp::Mul, index, layout.size.into());
        Ok(vec![self.binary(BinaryOp::Add, base, offset)])
    }

    /// Shows the collector each reference in the value at an address.
    fn visit_value(&mut self, site: &CallSite<'a>) -> Res<()> {
        let [ty] = self.expect_type_arguments(site)?;
        let (address, cookie) =
            (self.argument_word(site, 0, Ty::USIZE)?, self.argument_as(site.args[1].clone(), Ty::U32)?);
        let Some(visit) = self.global_function("__visit") else {
            return self.fail(site.span, "the runtime has no `__visit`");
        };
        for (offset, _) in self.memory_layout(ty, site.span)?.slots.into_iter().filter(|slot| slot.1 == ir::Access::Ref)
        {
            let object = self.load_value(Ty::USIZE, &[address], ir::Place::Raw, offset.into())?;
            self.call_with(visit, None, vec![object, cookie.clone()])?;
        }
        Ok(())
    }
}
