//! Runs a verified module at the level `mir` or `lowered`. This is the meaning of each op.
//!
//! At the level `mir` the interpreter does for itself what the lowerings would add, and the module's own runtime
//! does the rest: `mir.alloc` calls `__rt_allocate`, and the collector's `__visit_globals` reaches the references
//! that are live in each frame. A module without a runtime gets an allocator that never frees.
//!
//! It also tests what passes claim to have proved: a `mir.range` or a wrap flag that does not hold stops the run.

mod calls;
mod execute;
mod layout;
mod memory;
mod roots;
mod target_ops;

pub use memory::LinearMemory;

use crate::{
    BlockId, Const, ExportItem, Fault, FuncId, GlobalId, Import, Initial, Level, Location, Module, OpId, Signature,
    Type,
};
use cranelift_entity::PrimaryMap;
use layout::Layout;
use rustc_hash::FxHashMap;
use std::fmt;

/// Supplies a module's imports. One of WebAssembly's references that is not null is passed as a [`Const::Ref`].
pub trait Host {
    /// Gives the function's results. An error stops the run.
    fn call(
        &mut self,
        import: &Import,
        signature: &Signature,
        args: &[Const],
        memory: &mut LinearMemory,
    ) -> Result<Vec<Const>, String>;

    fn global(&mut self, import: &Import, _ty: Type) -> Result<Const, String> {
        Err(format!("the host has no global `{}.{}`", import.module, import.name))
    }
}

/// The host of a module that calls no imports.
pub struct NoHost;

impl Host for NoHost {
    fn call(
        &mut self,
        import: &Import,
        _: &Signature,
        _: &[Const],
        _: &mut LinearMemory,
    ) -> Result<Vec<Const>, String> {
        Err(format!("the host has no function `{}.{}`", import.module, import.name))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How many ops may run in all.
    pub fuel: u64,
    /// How deep calls may nest.
    pub depth: usize,
    /// `memory.grow` fails beyond this.
    pub memory_bytes: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: u64::MAX, depth: 100_000, memory_bytes: 1 << 32 }
    }
}

/// Why a run did not return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// `mir.trap` ran.
    Unreachable,
    /// A check failed, and the module has no `abort` or it returned.
    Check(Fault),
    DivisionByZero,
    IntegerOverflow,
    InvalidConversion,
    OutOfBounds,
    Unaligned,
    /// An indirect call's index holds no function, or one of another type.
    BadIndirectCall,
    NullReference,
    /// A wait on memory that is not shared, or one that nothing could ever end.
    BadWait,
    CallDepth,
    OutOfFuel,
    OutOfMemory,
    /// Something that an op states as proved is false. The pass that wrote it is wrong.
    BrokenFact(String),
    /// The host's error.
    Host(String),
    /// The interpreter was asked for something that it cannot do.
    Unsupported(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Reason::Unreachable => "unreachable code was reached",
            Reason::Check(fault) => fault.message(),
            Reason::DivisionByZero => "integer divide by zero",
            Reason::IntegerOverflow => "integer overflow",
            Reason::InvalidConversion => "invalid conversion to integer",
            Reason::OutOfBounds => "out of bounds memory access",
            Reason::Unaligned => "unaligned atomic access",
            Reason::BadIndirectCall => "indirect call of no function, or of one of another type",
            Reason::NullReference => "null reference",
            Reason::BadWait => "atomic wait that is on unshared memory or would never end",
            Reason::CallDepth => "call stack exhausted",
            Reason::OutOfFuel => "out of fuel",
            Reason::OutOfMemory => "out of memory",
            Reason::BrokenFact(message) | Reason::Host(message) | Reason::Unsupported(message) => message,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    pub reason: Reason,
    /// The op that each active function had reached, innermost first.
    pub trace: Vec<(FuncId, Location)>,
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Stop {
        Stop { reason, trace: Vec::new() }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reason.fmt(formatter)
    }
}

impl std::error::Error for Stop {}

/// A value of any type, zero-extended.
type Bits = u128;
type Arguments = smallvec::SmallVec<[Bits; 4]>;

/// An active call.
struct Frame {
    function: FuncId,
    block: BlockId,
    /// The index in `block` of the op that is running.
    at: usize,
    /// Where the function's values start in [`Interpreter::values`].
    base: usize,
    /// What each `mir.hold` holds.
    held: FxHashMap<OpId, Bits>,
    /// The calls that the running op has still to make, last first.
    queued: Vec<(FuncId, Arguments)>,
}

/// An instance of a module.
pub struct Interpreter<'a, H> {
    pub host: H,
    pub memory: LinearMemory,
    /// The fuel in it goes down as ops run.
    pub limits: Limits,
    module: &'a Module,
    layout: Layout,
    globals: PrimaryMap<GlobalId, Bits>,
    frames: Vec<Frame>,
    values: Vec<Bits>,
    /// For each of `values` that is an address, the objects that it keeps alive.
    owners: Vec<roots::Owners>,
    live: FxHashMap<FuncId, roots::LiveReferences>,
    /// The end of the last object, in a module without a runtime.
    heap_end: u64,
}

impl<'a, H: Host> Interpreter<'a, H> {
    /// Sets up memory and globals. [`Interpreter::start`] completes the instantiation.
    pub fn new(module: &'a Module, mut host: H, limits: Limits) -> Result<Interpreter<'a, H>, Stop> {
        if module.level == Level::Hir {
            return Err(Reason::Unsupported("hir must be lowered to mir before it is interpreted".to_owned()).into());
        }
        let layout = Layout::new(module);
        let memory = LinearMemory::new(&module.target, &layout.data, layout.initial_bytes, limits.memory_bytes)?;
        let mut globals = PrimaryMap::new();
        for (id, global) in &module.globals {
            globals.push(match (&global.import, global.initial) {
                (Some(import), _) => host.global(import, global.ty).map_err(Reason::Host)?.bits(),
                _ if module.level == Level::Mir && module.stack_pointer == Some(id) => layout.heap_base.into(),
                (None, Initial::Const(constant)) => constant.bits(),
                (None, Initial::Symbol(symbol)) => layout.address(symbol).into(),
            });
        }
        let (frames, values, live, heap_end) = (Vec::new(), Vec::new(), FxHashMap::default(), layout.heap_base);
        Ok(Interpreter {
            host,
            memory,
            limits,
            module,
            layout,
            globals,
            frames,
            values,
            owners: Vec::new(),
            live,
            heap_end,
        })
    }

    /// Runs the start function, if there is one.
    pub fn start(&mut self) -> Result<(), Stop> {
        self.module.start.map_or(Ok(()), |start| self.call(start, &[]).map(drop))
    }

    /// Calls an exported function.
    pub fn invoke(&mut self, name: &str, args: &[Const]) -> Result<Vec<Const>, Stop> {
        match self.module.exports.iter().find(|export| export.name == name).map(|export| export.item) {
            Some(ExportItem::Function(function)) => self.call(function, args),
            _ => Err(Reason::Unsupported(format!("the module exports no function `{name}`")).into()),
        }
    }

    /// An address may be given for a reference.
    pub fn call(&mut self, function: FuncId, args: &[Const]) -> Result<Vec<Const>, Stop> {
        let callee = &self.module.functions[function];
        if !self.passes_for(args, &callee.signature.params) {
            return Err(Reason::Unsupported(format!("the arguments do not suit `{}`", callee.name)).into());
        }
        let outcome = self.run(function, args.iter().map(|arg| arg.bits()).collect());
        let trace = self.frames.iter().rev().map(|frame| (frame.function, self.running(frame).1.location)).collect();
        self.frames.clear();
        self.values.clear();
        Ok(typed(&callee.signature.results, &outcome.map_err(|reason| Stop { reason, trace })?))
    }

    pub fn global(&self, global: GlobalId) -> Const {
        Const::from_bits(self.module.globals[global].ty, self.globals[global])
    }

    fn running(&self, frame: &Frame) -> (OpId, &'a crate::Op) {
        let body = &self.module.functions[frame.function].body;
        let op = body.blocks[frame.block].ops[frame.at];
        (op, &body.ops[op])
    }

    /// The type as WebAssembly has it.
    fn machine_type(&self, ty: Type) -> Type {
        if ty.is_ref() { self.module.target.arch.address_type() } else { ty }
    }

    /// Whether the host's values may stand for those types.
    fn passes_for(&self, values: &[Const], types: &[Type]) -> bool {
        let suits = |(value, &ty): (&Const, &Type)| match ty {
            Type::Host(_) => matches!(value, Const::HostNull(_) | Const::Ref(_)),
            _ => self.machine_type(value.ty()) == self.machine_type(ty),
        };
        values.len() == types.len() && values.iter().zip(types).all(suits)
    }
}

fn typed(types: &[Type], values: &[Bits]) -> Vec<Const> {
    types.iter().zip(values).map(|(&ty, &bits)| Const::from_bits(ty, bits)).collect()
}
