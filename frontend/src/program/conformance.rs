//! Values that serve as an interface which their class does not declare.

use super::{Found, Work};
use crate::prelude::*;
use crate::types::Notation;

impl Checker<'_> {
    /// `value` as one of the interfaces in `to`, if it has what that asks for.
    pub fn as_interface(&mut self, value: &Val, to: Ty) -> Res<Option<Val>> {
        for member in self.types.members(to) {
            let Some(interface) = self.types.as_class(member).filter(|&class| self.types.classes[class].is_interface)
            else {
                continue;
            };
            if self.is_library_class(interface)
                && let Some(element) = self.collection_element(value.ty)
                && let [wanted] = self.types.classes[interface].args[..]
                && self.types.is_assignable(element, wanted)
            {
                let is_iterable = self.types.classes[interface].name == "Iterable";
                let wrap = if is_iterable { "__iterable_of" } else { "__iterator_of" };
                return self.call_library(wrap, &[value.ty, wanted], vec![value.clone()]).map(Some);
            }
            let record = self.types.as_class(value.ty);
            if let Some(record) =
                record.filter(|&class| matches!(self.types.classes[class].notation, Notation::Record(_)))
                && !self.types.classes[interface].unmanaged
                && self.has_members_of(record, interface)?
            {
                self.add_interface(record, interface);
                return Ok(Some(value.clone().retyped(member)));
            }
        }
        Ok(None)
    }

    /// What `for…of` gives for a string or one of the library's collections.
    pub fn collection_element(&mut self, ty: Ty) -> Option<Ty> {
        if let Some(pair) = self.library_arguments(ty, "Map") {
            return self.synthetic_type(super::Synthetic::Tuple(pair)).ok();
        }
        let others = || ["Set", "TypedArray"].into_iter().find_map(|name| Some(self.library_arguments(ty, name)?[0]));
        self.array_element(ty).or_else(others).or((ty == Ty::STRING).then_some(ty))
    }

    fn has_members_of(&mut self, record: ClassId, interface: ClassId) -> Res<bool> {
        for (name, wanted) in self.interface_fields(interface)? {
            let fits = match self.find_member(record, &name)? {
                Some(Found::Field(field)) => {
                    let signatures = self.types.as_function(field.ty).zip(self.types.as_function(wanted));
                    let is_method = matches!(self.find_member(interface, &name)?, Some(Found::Method(_)));
                    // What is stored through the interface must fit the field.
                    let keeps_value = field.ty == wanted || !field.ty.is_number() || !wanted.is_number();
                    (self.types.is_assignable(field.ty, wanted) && keeps_value)
                        || (is_method && signatures.is_some_and(|(own, wanted)| self.can_adapt(&own, &wanted)))
                }
                _ => self.types.has_undefined(wanted),
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// From now on the class, which has no subclasses, implements the interface.
    fn add_interface(&mut self, class: ClassId, interface: ClassId) {
        let before = self.types.ancestors(class);
        self.types.classes[class].interfaces.push(interface);
        if !self.module.classes[class].instantiated {
            return;
        }
        for ancestor in self.types.ancestors(class).into_iter().filter(|ancestor| !before.contains(ancestor)) {
            let info = &mut self.classes.info[ancestor];
            info.instances.push(class);
            self.functions.work.extend(info.dispatches.iter().map(|dispatch| Work::Override(dispatch.clone(), class)));
        }
    }
}
