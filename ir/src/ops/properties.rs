//! What follows from an op's kind alone: its name, its levels and the types of its results.

use crate::{HeapType, HostOp, HostRef, Level, Module, OpKind, Type};
use smallvec::{SmallVec, smallvec};

impl OpKind {
    /// The full name, as in the text form.
    pub fn name(&self) -> String {
        let particular = match self {
            OpKind::Unary(op) => op.name(),
            OpKind::Binary(op) => op.name(),
            OpKind::Compare(op) => op.name(),
            OpKind::Convert(op) => op.name(),
            OpKind::Wasm(op) => op.instruction.name,
            _ => "",
        };
        [self.info().name.trim_end_matches('*'), particular].concat()
    }

    pub fn exists_at(&self, level: Level) -> bool {
        self.info().exists_at(level)
    }

    /// The types of the results, unless they depend on operands, variables or the op's context.
    pub fn fixed_results(&self, module: &Module) -> Option<SmallVec<[Type; 2]>> {
        use OpKind::*;
        let host = |heap| Type::Host(HostRef { heap, nullable: false });
        Some(smallvec![match *self {
            Get(_)
            | If
            | Block(_)
            | Unary(_)
            | Binary(_)
            | Convert(_)
            | Select
            | Range { .. }
            | CallValue
            | CallIndirect
            | Host(HostOp::Cast) => return None,
            Declare { .. }
            | Set(_)
            | Loop(_)
            | Try
            | Yield
            | Break(_)
            | BreakTable { .. }
            | Throw { .. }
            | SetField { .. }
            | SetElement { .. }
            | Check(_)
            | Hold
            | KeepAlive
            | Store(_)
            | Copy { .. }
            | Fill(_)
            | GlobalSet(_)
            | Jump
            | Branch(_)
            | Switch(_)
            | Return
            | Trap => return Some(SmallVec::new()),
            Call(function) => return Some(module.functions.get(function)?.signature.results[..].into()),
            CallVirtual(method) => return Some(module.methods.get(method)?.signature.results[..].into()),
            Wasm(op) => return Some(op.instruction.result.iter().map(|ty| ty.ty(module.target.arch)).collect()),
            Cell(_) | New(_) | Closure(_) | AddressToRef | Alloc(_) | AllocDynamic | FuncValue(_) => Type::Ref,
            InstanceOf(_) | Compare(_) | ClassIdOf | SizeOf | TableIndex(_) => Type::I32,
            Symbol(_) | RefToAddress => module.target.arch.address_type(),
            GetField { class, field } => module.classes.get(class)?.fields.get(field as usize)?.access.ty(),
            GetElement(element) => element.access.ty(),
            Const(constant) => constant.ty(),
            Load(memory) => memory.access.ty(),
            GlobalGet(global) => module.globals.get(global)?.ty,
            Host(HostOp::IsNull | HostOp::Eq | HostOp::I31Get) => Type::I32,
            Host(HostOp::Func(_)) => host(HeapType::Func),
            Host(HostOp::I31New) => host(HeapType::I31),
        }])
    }
}

impl crate::OpInfo {
    pub fn exists_at(&self, level: Level) -> bool {
        match self.name {
            "mir.jump" | "mir.branch" | "mir.switch" => level != Level::Hir,
            "mir.symbol" | "mir.check" | "mir.hold" | "mir.keep_alive" | "mir.alloc" | "mir.alloc_dynamic"
            | "mir.class_id" | "mir.size_of" | "mir.func_value" | "mir.call_value" => level != Level::Lowered,
            name => level == Level::Hir || !name.starts_with("hir."),
        }
    }
}

impl HostOp {
    pub fn name(self) -> &'static str {
        match self {
            HostOp::IsNull => "is_null",
            HostOp::Eq => "eq",
            HostOp::Cast => "cast",
            HostOp::Func(_) => "func",
            HostOp::I31New => "i31_new",
            HostOp::I31Get => "i31_get",
        }
    }
}
