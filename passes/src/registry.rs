//! The list of passes. A new pass is one line here; another crate adds its own with [`Registry::add`].

use crate::{Pass, lowerings};

/// In the order of the manual.
const BUILT_IN: &[Pass] = &[
    // Lowerings.
    lowerings::hir::PASS,
    lowerings::calls::PASS,
    // Calls and scalars.
    crate::transforms::canonicalize::PASS,
    crate::transforms::cse::PASS,
    crate::transforms::memory::PASS,
    crate::transforms::dce::PASS,
    crate::transforms::global_dce::PASS,
    crate::transforms::static_data::PASS,
    crate::transforms::constant_data::PASS,
    crate::transforms::arguments::PASS,
    crate::transforms::devirtualize::PASS,
    crate::transforms::specialize::PASS,
    crate::transforms::guard_calls::PASS,
    crate::transforms::inline::PASS,
    crate::transforms::unwinding::PASS,
    // Loops, ranges and rewrites.
    crate::transforms::sccp::PASS,
    crate::transforms::remove_checks::PASS,
    crate::transforms::licm::PASS,
    crate::transforms::promote::PASS,
    crate::transforms::unroll::PASS,
    crate::transforms::unroll_arrays::PASS,
    crate::transforms::narrow::PASS,
    crate::transforms::versioning::PASS,
    crate::transforms::divisors::PASS,
    crate::transforms::egraph::PASS,
    crate::transforms::vectorize::PASS,
    // The heap.
    crate::heap::escape::PASS,
    crate::heap::lower_alloc::PASS,
    crate::heap::rooting::PASS,
    crate::heap::lower_heap::PASS,
];

#[derive(Clone, Debug)]
pub struct Registry {
    passes: Vec<Pass>,
}

impl Default for Registry {
    /// The built-in passes.
    fn default() -> Registry {
        Registry { passes: BUILT_IN.to_vec() }
    }
}

impl Registry {
    /// Adds a pass, in place of any other of its name.
    pub fn add(&mut self, pass: Pass) {
        match self.passes.iter_mut().find(|other| other.name == pass.name) {
            Some(other) => *other = pass,
            None => self.passes.push(pass),
        }
    }

    pub fn find(&self, name: &str) -> Option<&Pass> {
        self.passes.iter().find(|pass| pass.name == name)
    }

    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }
}
