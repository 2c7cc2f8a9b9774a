//! What the class table says about objects at run time: where arrays keep their sizes, and which ids a class covers.

use crate::{Analyses, ModuleAnalysis};
use asx_ir::{Access, ClassId, Memory, Module, Place, Shape};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// No array or view spans more bytes.
const MAX_BYTES: i64 = 1 << 30;

/// Where an array or a view says how many elements follow its `dataStart`.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub class: ClassId,
    pub field: Memory,
    pub counts_bytes: bool,
    /// The size in bytes of all the room after `dataStart`.
    pub bytes: Memory,
}

#[derive(Default)]
pub struct Layouts {
    size_limits: FxHashMap<Place, i64>,
    /// By the place of the `dataStart` field.
    extents: FxHashMap<Place, Extent>,
    runtime_ids: SecondaryMap<ClassId, Vec<u32>>,
}

impl ModuleAnalysis for Layouts {
    fn compute(module: &Module, _: &mut Analyses) -> Layouts {
        Layouts::new(module)
    }
}

impl Layouts {
    pub fn new(module: &Module) -> Layouts {
        let mut layouts = Layouts::default();
        for (id, class) in &module.classes {
            if let Some(runtime_id) = class.runtime_id {
                module.lineage(id).for_each(|ancestor| layouts.runtime_ids[ancestor].push(runtime_id));
            }
            if matches!(class.shape, Shape::Array(_) | Shape::TypedArray(_)) {
                module.lineage(id).for_each(|ancestor| layouts.add_array(module, ancestor));
            }
        }
        layouts
    }

    fn add_array(&mut self, module: &Module, class: ClassId) {
        let [_, start, bytes, rest @ ..] = &module.classes[class].fields[..] else { return };
        if start.name != "dataStart" || bytes.name != "byteLength" {
            return;
        }
        let place = |offset| Place::Field { class, offset };
        let length = rest.first().filter(|field| field.name == "length_");
        for field in [Some(bytes), length].into_iter().flatten() {
            self.size_limits.insert(place(field.offset), MAX_BYTES);
        }
        let at =
            |offset: u32| Memory { access: Access::I32, place: place(offset), offset: offset.into(), in_bounds: true };
        let (field, bytes) = (at(length.unwrap_or(bytes).offset), at(bytes.offset));
        self.extents.insert(place(start.offset), Extent { class, field, counts_bytes: length.is_none(), bytes });
    }

    /// If this is a load of an array's length or size in bytes, the most that it can give. The least is zero.
    pub fn size_limit(&self, load: &Memory) -> Option<i64> {
        self.size_limits.get(&load.place).copied().filter(|_| load.access == Access::I32)
    }

    /// If `place` is the `dataStart` of an array or a view, where to find how far its elements reach.
    pub fn extent(&self, place: Place) -> Option<Extent> {
        self.extents.get(&place).copied()
    }

    /// The ids in the headers of the instances of the class and its subclasses.
    pub fn runtime_ids(&self, class: ClassId) -> &[u32] {
        &self.runtime_ids[class]
    }
}
