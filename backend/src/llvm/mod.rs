//! Function bodies to WebAssembly objects, through LLVM. `docs/backend.md` lists every promise made to it.

mod addresses;
mod arithmetic;
mod bulk;
mod debug_info;
mod function;
mod legalize;
mod loops;
mod machine;
mod memory;
mod offsets;
mod raw;
mod reducible;
mod remarks;
mod results;
mod trees;
mod unit;

use crate::lines::Lines;
use crate::object::Object;
use crate::placeholder::{FUNCTION_PREFIX, Placeholders, WIDE_PRODUCT};
use crate::plan::{Effort, Plan, Share};
use crate::{Error, Options, Remark};
use asx_ir::{FuncId, Module};
use inkwell::builder::BuilderError;
use inkwell::context::Context;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::FileType;
use machine::Goal;
use std::sync::atomic::{AtomicUsize, Ordering};
use unit::Unit;

/// Some of LLVM's analyses recurse as deep as an expression or a control-flow graph is long.
const STACK_SIZE: usize = 512 << 20;

pub struct Job<'a> {
    pub module: &'a Module,
    pub options: &'a Options,
    pub plan: &'a Plan,
    /// Asks for source positions to be carried through.
    pub lines: Option<&'a Lines>,
}

#[derive(Default)]
pub struct Generated {
    pub objects: Vec<Vec<u8>>,
    pub placeholders: Placeholders,
    /// The optimized IR of each unit, if asked for.
    pub texts: Vec<String>,
    pub remarks: Vec<Remark>,
}

impl From<BuilderError> for Error {
    fn from(error: BuilderError) -> Error {
        Error::internal(error)
    }
}

pub fn generate(job: &Job) -> Result<Generated, Error> {
    let _settings = machine::settings(job.options.remarks);
    let units = &job.plan.units;
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .map_while(|index| Some((index, generate_unit(job, units.get(index)?))))
            .collect::<Vec<_>>()
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(units.len());
    let mut parts = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let workers = (0..threads).map(spawn).collect::<Result<Vec<_>, _>>()?;
        let joined = workers.into_iter().map(|worker| worker.join());
        Ok(joined.flat_map(|parts| parts.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect::<Vec<_>>())
    })
    .map_err(|error: std::io::Error| Error::refused(format!("cannot start a thread: {error}")))?;
    parts.sort_by_key(|&(index, _)| index);

    let mut all = Generated::default();
    for (_, part) in parts {
        let part = part?;
        all.objects.extend(part.objects);
        all.placeholders.extend(part.placeholders);
        all.texts.extend(part.texts);
        all.remarks.extend(part.remarks);
    }
    all.remarks.sort();
    all.remarks.dedup();
    Ok(all)
}

/// LLVM's optimizer is free to make code that needs a stack, a table in memory or a C library, and there are none.
/// No pass of the pipeline is known to; if one does, the unit is generated from the IR as it came.
fn generate_unit(job: &Job, Share { functions, effort }: &Share) -> Result<Generated, Error> {
    let goal = match (Goal::of(job.options), effort) {
        (Goal::Quick, _) | (_, Effort::Least) => Goal::Quick,
        (_, Effort::Light) => Goal::Clean,
        (goal, Effort::Full) => goal,
    };
    if let Some(generated) = attempt(job, functions, goal)? {
        return Ok(generated);
    }
    attempt(job, functions, Goal::Quick)?.ok_or_else(|| Error::internal("LLVM's code needs a stack or a C library"))
}

fn attempt(job: &Job, functions: &[FuncId], goal: Goal) -> Result<Option<Generated>, Error> {
    let diagnostics = raw::Diagnostics::default();
    let context = Context::create();
    let _listening = diagnostics.listen(&context);
    let machine = machine::create(&job.module.target, goal)?;
    let unit = Unit::new(job, &context, &machine, goal);
    unit.define(functions)?;
    if cfg!(debug_assertions) {
        unit.llvm.verify().map_err(Error::internal)?;
    }
    if let Some(pipeline) = machine::pipeline(&job.module.target, goal) {
        let options = PassBuilderOptions::create();
        unit.llvm.run_passes(&pipeline, &machine, options).map_err(Error::internal)?;
    }
    let texts = Vec::from_iter(job.options.llvm.then(|| unit.llvm.print_to_string().to_string()));
    if !unit.legalize()? {
        return Ok(None);
    }
    unit.llvm.get_functions().try_for_each(|function| reducible::ensure(function, &machine))?;
    let object = machine.write_to_memory_buffer(&unit.llvm, FileType::Object).map_err(Error::internal)?;
    if let Some(message) = diagnostics.errors.take().pop() {
        return Err(Error::internal(format!("LLVM: {message}")));
    }
    let (object, placeholders) = (raw::bytes(&object), unit.placeholders.take());
    let remarks = match job.lines {
        Some(lines) if job.options.remarks => unit.loops.read(&diagnostics.remarks.take(), lines),
        _ => Vec::new(),
    };
    let usable = is_self_contained(&Object::read(&object)?, &placeholders)?;
    Ok(usable.then(|| Generated { objects: vec![object], placeholders, texts, remarks }))
}

fn is_self_contained(object: &Object, placeholders: &Placeholders) -> Result<bool, Error> {
    for body in &object.bodies {
        // A function that has a frame in memory starts by reading the stack pointer.
        if let wasmparser::Operator::GlobalGet { .. } = body.get_operators_reader()?.read()? {
            return Ok(false);
        }
    }
    let is_known =
        |name: &str| name.starts_with(FUNCTION_PREFIX) || name == WIDE_PRODUCT || placeholders.contains_key(name);
    Ok(!object.has_data && object.undefined().iter().all(|(name, _)| is_known(name)))
}
