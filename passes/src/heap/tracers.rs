//! The classes whose instances keep something alive that is not in their own reference fields.
//!
//! An `Array` of objects is one: its `__visit` follows the elements, and its buffer is only bytes. So the array must
//! outlive each use of its storage, even once the optimizer reaches that storage without it.

use crate::{Analyses, ModuleAnalysis};
use asx_ir::{ClassId, Module, OpKind, Shape};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Tracers {
    traces: SecondaryMap<ClassId, bool>,
    /// Those and their base classes.
    may_trace: SecondaryMap<ClassId, bool>,
}

impl ModuleAnalysis for Tracers {
    fn compute(module: &Module, _: &mut Analyses) -> Tracers {
        Tracers::new(module)
    }
}

impl Tracers {
    pub fn new(module: &Module) -> Tracers {
        let mut tracers = Tracers::default();
        for (id, class) in &module.classes {
            let Some(visitor) = class.visitor.filter(|_| !matches!(class.shape, Shape::StaticArray(_))) else {
                continue;
            };
            let body = &module.functions[visitor].body;
            let calls = |kind: &OpKind| {
                matches!(kind, OpKind::Call(_) | OpKind::CallVirtual(_) | OpKind::CallValue | OpKind::CallIndirect)
            };
            if body.walk().into_iter().any(|op| calls(&body.ops[op].kind)) {
                tracers.traces[id] = true;
                let lineage = std::iter::successors(Some(id), |&class| module.classes[class].base);
                lineage.for_each(|class| tracers.may_trace[class] = true);
            }
        }
        tracers
    }

    pub fn traces(&self, class: ClassId) -> bool {
        self.traces[class]
    }

    /// Whether this field, which the class declares, may lead to storage that only its object's `__visit` traces.
    pub fn leads_to_storage(&self, module: &Module, class: ClassId, field: u32) -> bool {
        let data = &module.classes[class];
        self.may_trace[class] && data.runtime_id.is_some() && {
            let field = &data.fields[field as usize];
            field.access == asx_ir::Access::Ref || field.ty == asx_ir::SourceType::Scalar(asx_ir::Scalar::Usize)
        }
    }
}
