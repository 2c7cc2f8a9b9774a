//! Checks that a module is valid. Passes, the interpreter and the back end rely on all of this.
//!
//! The module:
//! - Every id names something that exists, and names are unique among their kind.
//! - The classes start with `Object`, `ArrayBuffer` and `String`; bases form no cycle; runtime ids are unique and
//!   dense enough to index a table; fields lie inside their class.
//! - Static data is in order, does not overlap, and fits the address space together with the stack.
//! - Whatever is exported, started, called or in the table has a body or is imported. Until the heap is lowered
//!   it may also be a runtime function that is still to be filled in.
//! - The functions that lowerings call have the signatures that they expect.
//!
//! Each function:
//! - No op, block or region is listed twice, and each value has the one definition that it names. No use is of
//!   an alias.
//! - A block ends in a terminator and has no other. The entry block takes the function's parameters and has no
//!   predecessors.
//! - An op has the operands, results, regions and successors of its declaration, with the right types. Arguments
//!   match the parameters of their block.
//! - A definition dominates its uses in reachable blocks, and comes before those in its own block.
//!
//! `hir`: a region has one block, so there are no jumps. A value is used only later in its region or in regions
//! inside it. A variable is declared above its uses. Labels are unique, and a break is inside its label.
//!
//! `mir`: there are no `hir` ops and no class types.
//!
//! `lowered`: there are only ops that map onto WebAssembly, and memory is laid out.
//!
//! `wasm`: immediates are in range, and the target has the instruction's feature.
//!
//! Verifying takes time in proportion to the module's size, but for a logarithmic factor in dominators.

mod body;
mod declarations;
mod dominance;
mod ops;

use crate::text::Printer;
use crate::{BlockId, ClassId, FuncId, GlobalId, HeapType, MethodId, Module, OpId, Slot, Type};
use std::fmt;

/// The part of a module that is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    Target,
    Data,
    /// An index into the segments of static data.
    Segment(usize),
    HeapBase,
    StackPointer,
    Start,
    Class(ClassId),
    Method(MethodId),
    Global(GlobalId),
    Slot(Slot),
    /// An index into [`Module::exports`].
    Export(usize),
    /// An index into [`Module::runtime`].
    Runtime(usize),
    Function(FuncId),
    Block(FuncId, BlockId),
    Op(FuncId, OpId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError {
    pub site: Site,
    pub message: String,
    /// The site in words, for a module that has no text to point into.
    pub context: String,
}

impl fmt::Display for VerifyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.context, self.message)
    }
}

impl std::error::Error for VerifyError {}

/// A fault and its site.
type Found = Result<(), (Site, String)>;

/// Returns the message as an error unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)*));
        }
    }};
}
use require;

/// Finds the first fault of the module.
pub fn verify(module: &Module) -> Result<(), VerifyError> {
    declarations::check(module).map_err(|fault| describe(module, fault))?;
    module.functions.keys().try_for_each(|function| verify_function(module, function))
}

/// Finds the first fault of one function's body, in a module whose declarations are valid.
pub fn verify_function(module: &Module, function: FuncId) -> Result<(), VerifyError> {
    body::check(module, function).map_err(|fault| describe(module, fault))
}

fn describe(module: &Module, (site, message): (Site, String)) -> VerifyError {
    let context = match site {
        Site::Class(class) => format!("in class `{}`", module.classes[class].name),
        Site::Method(method) => format!("in method `{}`", module.methods[method].name),
        Site::Global(global) => format!("in global `{}`", module.globals[global].name),
        Site::Slot(slot) => format!("in slot {}", slot.as_u32()),
        Site::Export(index) => format!("in export `{}`", module.exports[index].name),
        Site::Function(function) | Site::Block(function, _) => {
            format!("in function `{}`", module.functions[function].name)
        }
        Site::Op(function, op) => {
            let function = &module.functions[function];
            format!("in function `{}`, at `{}`", function.name, Printer::new(module).op(function, op))
        }
        _ => "in the module".to_owned(),
    };
    VerifyError { site, message, context }
}

/// Whether a value of type `given` may stand where `wanted` is declared.
fn fits(given: Type, wanted: Type) -> bool {
    use HeapType::*;
    match (given, wanted) {
        (Type::Host(given), Type::Host(wanted)) => {
            given.heap == wanted.heap
                || matches!((given.heap, wanted.heap), (Eq, Any) | (I31 | Struct | Array, Any | Eq))
        }
        _ => given.erased() == wanted.erased(),
    }
}

fn all_fit(given: impl ExactSizeIterator<Item = Type>, wanted: &[Type]) -> bool {
    given.len() == wanted.len() && given.zip(wanted).all(|(given, &wanted)| fits(given, wanted))
}

fn check_class(module: &Module, class: ClassId) -> Result<&crate::Class, String> {
    module.classes.get(class).ok_or_else(|| "it names a class that does not exist".to_owned())
}

fn check_type(module: &Module, ty: Type) -> Result<(), String> {
    if let Type::Object(class) = ty {
        check_class(module, class)?;
        require!(module.level == crate::Level::Hir, "only hir has class types: use `ref`");
    }
    Ok(())
}

fn check_location(module: &Module, location: crate::Location) -> Result<(), String> {
    require!(!location.is_known() || module.files.is_valid(location.file), "its file does not exist");
    Ok(())
}

fn check_function(module: &Module, function: FuncId) -> Result<&crate::Function, String> {
    module.functions.get(function).ok_or_else(|| "it names a function that does not exist".to_owned())
}

/// The function must be one that can run.
fn check_callee(module: &Module, id: FuncId) -> Result<&crate::Function, String> {
    let function = check_function(module, id)?;
    let to_be_filled = || {
        let is_this = |name: &&str| module.runtime.get(*name) == Some(&id);
        module.level != crate::Level::Lowered && ["__visit_globals", "__visit_members"].iter().any(is_this)
    };
    let runs = !function.body.is_empty() || function.import.is_some() || to_be_filled();
    require!(runs, "function `{}` has no body and is not imported", function.name);
    Ok(function)
}

/// The size of the address space. Engines allow far less than 64 bits, and sums of addresses must not overflow.
fn address_limit(module: &Module) -> u64 {
    if module.target.arch == crate::Arch::Wasm64 { 1 << 48 } else { 1 << 32 }
}
