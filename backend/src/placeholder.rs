//! What LLVM sees as a call of an undefined function, and the finished module has as instructions.
//!
//! A placeholder keeps WebAssembly's exact meaning where LLVM has no such operation or leaves it undefined. Its
//! [`Touch`] tells LLVM how freely it may move the call.

use asx_ir::wasm::WasmOp;
use asx_ir::{Effect, FuncId, GlobalId, HeapType, HostRef, Module, Signature, Type};
use rustc_hash::FxHashMap;
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Placeholder {
    Instruction(WasmOp),
    /// A numeric instruction that may trap, by its name in the text format.
    Trapping(String),
    Trap,
    GlobalGet(GlobalId),
    GlobalSet(GlobalId),
    Import(FuncId),
    /// The table index is the last argument.
    CallIndirect,
    Copy,
    Fill,
    Null,
    IsNull,
    /// `select` on the target's own references, which must state its type.
    Select,
    RefEq,
    RefFunc(FuncId),
    I31New,
    I31Get,
    /// No instruction at all: it gives back its arguments.
    Nothing,
}

/// The placeholder behind each undefined symbol.
pub type Placeholders = FxHashMap<String, Placeholder>;

/// What a placeholder does besides giving its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Nothing,
    /// It changes no state, but may leave the function by a trap, and the host may then look at all state.
    Traps,
    /// It never returns, and the host may then look at all state.
    Ends,
    ReadsMemory,
    WritesMemory,
    /// It reads state that is neither memory nor a global that LLVM knows.
    ReadsHidden,
    WritesHidden,
    /// Anything but change the module's own globals.
    OrdersMemory,
    Anything,
}

/// With its number, a symbol is unique whatever names the passes have made up.
fn numbered(name: &str, number: u32) -> String {
    format!("{}#{number}", name.escape_default())
}

pub fn global_symbol(module: &Module, global: GlobalId) -> String {
    numbered(&module.globals[global].name, global.as_u32())
}

/// The symbol of a function with a body. The prefix keeps it apart from placeholders and from names that LLVM knows.
pub fn function_symbol(module: &Module, function: FuncId) -> String {
    format!("{FUNCTION_PREFIX}{}", numbered(&module.functions[function].name, function.as_u32()))
}

pub const FUNCTION_PREFIX: char = '$';

/// The library function that LLVM calls for a product wider than 64 bits.
pub const WIDE_PRODUCT: &str = "__multi3";

/// The type that a value has inside the module. LLVM knows only `externref` and `funcref`, so the references under
/// `anyref` travel as `externref`, and are converted where they meet the host.
pub fn carrier(ty: Type) -> Type {
    match ty {
        Type::Host(HostRef { heap, .. }) => {
            Type::Host(HostRef { heap: if heap == HeapType::Func { heap } else { HeapType::Extern }, nullable: true })
        }
        _ => ty.erased(),
    }
}

impl Placeholder {
    pub fn touch(&self, module: &Module) -> Touch {
        use Placeholder::*;
        match self {
            Instruction(op) => match (op.instruction.name, op.instruction.effect) {
                ("memory.size", _) if !module.target.shared_memory => Touch::ReadsHidden,
                (name, _) if name.starts_with("memory.") || name.contains("atomic") => Touch::OrdersMemory,
                (_, Effect::Pure) => Touch::Nothing,
                (_, Effect::Reads) => Touch::ReadsMemory,
                _ => Touch::WritesMemory,
            },
            Trapping(_) | I31Get => Touch::Traps,
            Trap => Touch::Ends,
            GlobalGet(global) if !module.globals[*global].mutable => Touch::Nothing,
            GlobalGet(_) => Touch::ReadsHidden,
            GlobalSet(_) => Touch::WritesHidden,
            Import(_) | CallIndirect | Nothing => Touch::Anything,
            Copy | Fill => Touch::WritesMemory,
            Null | IsNull | Select | RefEq | RefFunc(_) | I31New => Touch::Nothing,
        }
    }

    /// A symbol that differs for each placeholder and signature, and reads well in LLVM's IR.
    pub fn symbol(&self, module: &Module, signature: &Signature) -> String {
        use Placeholder::*;
        let typed = |name: &str| {
            let list = |types: &[Type]| types.iter().map(|&ty| type_name(ty)).collect::<Vec<_>>().join(",");
            format!("{name}({})({})", list(&signature.params), list(&signature.results))
        };
        let function = |id: &FuncId| numbered(&module.functions[*id].name, id.as_u32());
        let global = |id: &GlobalId| global_symbol(module, *id);
        match self {
            Instruction(op) => {
                let mut symbol = op.instruction.name.to_owned();
                if op.offset != 0 {
                    let _ = write!(symbol, " offset={}", op.offset);
                }
                let lanes = op.lanes.iter().rposition(|&lane| lane != 0).map_or(0, |last| last + 1);
                for lane in &op.lanes[..lanes] {
                    let _ = write!(symbol, " {lane}");
                }
                symbol
            }
            Trapping(name) => name.clone(),
            Trap => "wasm.unreachable".into(),
            GlobalGet(id) => format!("global.get {}", global(id)),
            GlobalSet(id) => format!("global.set {}", global(id)),
            Import(id) => format!("import {}", function(id)),
            CallIndirect => typed("call_indirect"),
            Copy => "memory.copy".into(),
            Fill => "memory.fill".into(),
            Null => typed("ref.null"),
            IsNull => typed("ref.is_null"),
            Select => typed("select"),
            RefEq => "ref.eq".into(),
            RefFunc(id) => format!("ref.func {}", function(id)),
            I31New => "ref.i31".into(),
            I31Get => "i31.get_s".into(),
            Nothing => typed("nothing"),
        }
    }
}

pub fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::I32 => "i32",
        Type::I64 => "i64",
        Type::F32 => "f32",
        Type::F64 => "f64",
        Type::V128 => "v128",
        Type::Ref | Type::Object(_) => "ref",
        Type::Host(HostRef { heap: HeapType::Func, .. }) => "funcref",
        Type::Host(_) => "externref",
    }
}
