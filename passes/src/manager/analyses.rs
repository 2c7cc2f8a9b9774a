//! The cache of whole-module analyses. Any crate adds one by implementing [`ModuleAnalysis`].

use asx_ir::Module;
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};
use std::rc::Rc;

/// Facts about a whole module. They are kept until a module pass, or a whole `func(…)` group, has changed it.
pub trait ModuleAnalysis: Any {
    fn compute(module: &Module, analyses: &mut Analyses) -> Self;
}

#[derive(Default)]
pub struct Analyses {
    cache: FxHashMap<TypeId, Rc<dyn Any>>,
}

impl Analyses {
    /// The cached result, or else a new one.
    pub fn compute<T: ModuleAnalysis>(&mut self, module: &Module) -> Rc<T> {
        self.cached().unwrap_or_else(|| {
            let result = Rc::new(T::compute(module, self));
            self.cache.insert(TypeId::of::<T>(), result.clone());
            result
        })
    }

    pub fn cached<T: ModuleAnalysis>(&self) -> Option<Rc<T>> {
        self.cache.get(&TypeId::of::<T>())?.clone().downcast().ok()
    }

    pub fn clear(&mut self) {
        self.cache.clear();
    }
}

/// For [`super::Pass::requires`]: `.requires(&[require::<Effects>])`.
pub fn require<T: ModuleAnalysis>(module: &Module, analyses: &mut Analyses) {
    analyses.compute::<T>(module);
}
