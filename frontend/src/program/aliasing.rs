//! Notes what the program does with addresses, so that the optimizer trusts only the types that are honest.

use crate::prelude::*;
use crate::types::{BUFFER, VIEW};
use asx_ir::Aliasing;

impl Checker<'_> {
    /// The program learns where an instance of the type, or its elements, lie.
    pub fn note_address_taken(&mut self, ty: Ty) {
        if !self.in_library() {
            let classes = self.types.members(ty).into_iter().filter_map(|member| self.types.as_class(member));
            self.classes.address_taken.extend(classes);
        }
    }

    /// The program makes a reference of the type from something that need not be one.
    pub fn note_forged(&mut self, ty: Ty) {
        let members = if self.in_library() { Default::default() } else { self.types.members(ty) };
        for class in members.into_iter().filter_map(|member| self.types.as_class(member)) {
            for class in self.types.lineage(class) {
                self.module.classes[class].aliasing = Aliasing::Forged;
            }
        }
    }

    pub fn settle_aliasing(&mut self) {
        let is_forged = |class: ClassId| self.module.classes[class].aliasing == Aliasing::Forged;
        // A forged view may look at any object whose address is known.
        let forged_views = [BUFFER, VIEW].into_iter().any(|id| is_forged(ClassId::from_u32(id)));
        for class in self.module.classes.keys() {
            let taken = self.classes.address_taken.iter();
            let taken = taken
                .clone()
                .any(|&other| self.types.is_subclass(class, other) || self.types.is_subclass(other, class));
            let has_elements = class.as_u32() == ir::STRING_ID
                || ["Array", "StaticArray"].into_iter().any(|name| self.library_base(class, name).is_some());
            // Unmanaged classes exist to be laid over memory.
            let overlay = self.types.classes[class].unmanaged && !self.is_library_class(class);
            let is_library = self.is_library_class(class);
            let aliasing = &mut self.module.classes[class].aliasing;
            if overlay || (taken && forged_views && !is_library) {
                *aliasing = Aliasing::Forged;
            } else if taken && has_elements {
                *aliasing = Aliasing::Exposed.max(*aliasing);
            }
        }
    }
}
