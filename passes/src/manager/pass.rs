//! The declaration of a pass. Help, the manual and the checking of pipelines all follow from it.

use super::{Analyses, Context};
use asx_ir::{Body, Level, Module};

/// Changes the whole module, and says whether it changed anything.
pub type ModuleRun = fn(&mut Module, &mut Context) -> bool;
/// Changes one function's body, which the module lacks meanwhile, and says whether it changed anything. It must not
/// give the function effects that it did not have.
pub type FunctionRun = fn(&mut Body, &Module, &mut Context) -> bool;
/// Computes an analysis ahead of a function pass: an instance of [`super::require`].
pub type Requirement = fn(&Module, &mut Analyses);

#[derive(Clone, Copy, Debug)]
pub enum Run {
    Module(ModuleRun),
    Function(FunctionRun),
}

/// A number that a pipeline may set, as in `egraph{iterations=8}`. A switch is 0 or 1, also spelled `false`, `true`.
#[derive(Clone, Copy, Debug)]
pub struct PassOption {
    pub name: &'static str,
    pub default: u64,
    pub doc: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Statistic {
    pub name: &'static str,
    pub doc: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub name: &'static str,
    pub doc: &'static str,
    /// The levels that it works on, lowest first. A module below the first is lowered to it.
    pub levels: &'static [Level],
    /// A lowering is needed to make a module, so no hook may skip it.
    pub is_lowering: bool,
    pub options: &'static [PassOption],
    pub statistics: &'static [Statistic],
    pub requirements: &'static [Requirement],
    pub run: Run,
}

impl Pass {
    const fn new(name: &'static str, doc: &'static str, run: Run) -> Pass {
        Pass {
            name,
            doc,
            levels: &[Level::Mir],
            is_lowering: false,
            options: &[],
            statistics: &[],
            requirements: &[],
            run,
        }
    }

    /// A pass over a whole `mir` module.
    pub const fn module(name: &'static str, doc: &'static str, run: ModuleRun) -> Pass {
        Pass::new(name, doc, Run::Module(run))
    }

    /// A pass over each `mir` function that has a body.
    pub const fn function(name: &'static str, doc: &'static str, run: FunctionRun) -> Pass {
        Pass::new(name, doc, Run::Function(run))
    }

    pub const fn levels(self, levels: &'static [Level]) -> Pass {
        Pass { levels, ..self }
    }

    pub const fn lowering(self) -> Pass {
        Pass { is_lowering: true, ..self }
    }

    pub const fn options(self, options: &'static [PassOption]) -> Pass {
        Pass { options, ..self }
    }

    pub const fn statistics(self, statistics: &'static [Statistic]) -> Pass {
        Pass { statistics, ..self }
    }

    /// The module analyses that a function pass reads with [`Context::get`].
    pub const fn requires(self, requirements: &'static [Requirement]) -> Pass {
        Pass { requirements, ..self }
    }

    pub fn is_function_pass(&self) -> bool {
        matches!(self.run, Run::Function(_))
    }
}
