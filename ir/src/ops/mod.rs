//! Every op, declared once with its name, signature and effects.
//!
//! An `hir` function holds `hir` ops, `wasm` ops, and those `mir` ops that are not about control flow.

mod arithmetic;
mod attributes;
mod fold;
mod properties;

pub use arithmetic::*;
pub use attributes::*;

use crate::wasm::WasmOp;
use crate::{ClassId, Const, FuncId, GlobalId, MethodId, Slot, Type};

/// What an op may do besides giving its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing: it may be moved, merged or dropped.
    Pure,
    /// It may be dropped when unused, but holds only where it stands.
    Pinned,
    /// It may trap or abort, and touches no state.
    Traps,
    /// It reads memory or a global. If it is not in bounds it may also trap.
    Reads,
    /// It writes memory or a global.
    Writes,
    /// It makes an object and may run the collector. It may be dropped when unused.
    Allocates,
    /// Anything.
    Unknown,
    /// It ends its block.
    Terminates,
}

/// The declaration of an op, for the text form and the manual.
#[derive(Debug)]
pub struct OpInfo {
    /// A `*` stands for the name of the particular operation.
    pub name: &'static str,
    pub signature: &'static str,
    /// The most that an op of this kind does; [`OpKind::effect`] is exact.
    pub effect: Effect,
    pub doc: &'static [&'static str],
}

macro_rules! ops {
    ($(
        $(#[doc = $doc:literal])*
        $variant:ident $(($($tuple:ty),*))? $({ $($field:ident: $ty:ty),* })?
            = $name:literal, $signature:literal, $effect:ident;
    )*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum OpKind {
            $($(#[doc = $doc])* #[doc = ""] #[doc = concat!("`", $signature, "`")]
            $variant $(($($tuple),*))? $({ $($field: $ty),* })?,)*
        }

        impl OpKind {
            pub const ALL: &'static [OpInfo] = &[
                $(OpInfo { name: $name, signature: $signature, effect: Effect::$effect, doc: &[$($doc),*] },)*
            ];

            pub fn info(&self) -> &'static OpInfo {
                #[allow(clippy::enum_variant_names)]
                enum Index { $($variant,)* }
                &Self::ALL[match self { $(OpKind::$variant { .. } => Index::$variant,)* } as usize]
            }
        }
    };
}

ops! {
    /// Declares a variable and sets it to zero. With `cell`, closures share it: each time the op runs it makes
    /// a new object of that class, and the variable is the object's only field.
    Declare { var: Var, ty: Type, cell: Option<ClassId> } = "hir.declare", "()", Allocates;
    /// Reads a variable.
    Get(Var) = "hir.get", "() -> value", Reads;
    /// Writes a variable.
    Set(Var) = "hir.set", "(value)", Writes;
    /// The object that holds a shared variable.
    Cell(Var) = "hir.cell", "() -> ref", Reads;
    /// Runs the first region if the `i32` condition is not zero, else the second. Each yields the results.
    If = "hir.if", "(condition) -> results… {then} {else}", Unknown;
    /// Runs its region, which `hir.break` may leave early.
    Block(Label) = "hir.block", "() -> results… {body}", Unknown;
    /// Runs its region again each time it yields, until `hir.break` leaves it.
    Loop(Label) = "hir.loop", "() {body}", Unknown;
    /// Runs the first region. If that throws, runs the second, whose block takes the error.
    Try = "hir.try", "() {body} {handler}", Unknown;
    /// Ends a region.
    Yield = "hir.yield", "(results…)", Terminates;
    /// Goes on after the enclosing `hir.block` or `hir.loop` with this label.
    Break(Label) = "hir.break", "(results…)", Terminates;
    /// Breaks to the label that is paired with the integer, or else to `default`.
    BreakTable { cases: Vec<(i64, Label)>, default: Label } = "hir.break_table", "(integer)", Terminates;
    /// Throws an object. If nothing catches it, it aborts at this op's position, or with `again` at that of the
    /// latest throw.
    Throw { again: bool } = "hir.throw", "(error)", Terminates;
    /// A zeroed instance of the class.
    New(ClassId) = "hir.new", "() -> object", Allocates;
    /// A function value whose class has the shape `closure`. The operands are the class's own fields.
    Closure(ClassId) = "hir.closure", "(captures…) -> function", Allocates;
    /// Reads the class's own field of this number. The object of an unmanaged class is an address.
    GetField { class: ClassId, field: u32 } = "hir.get_field", "(object) -> value", Reads;
    /// Writes the class's own field of this number.
    SetField { class: ClassId, field: u32 } = "hir.set_field", "(object, value)", Writes;
    /// Reads an element, after checking the index.
    GetElement(Element) = "hir.get_element", "(array, index) -> value", Unknown;
    /// Writes an element, after checking the index. With `grow`, an index that fails the check is first passed
    /// to `grow(array, index)`, which makes room or throws.
    SetElement { element: Element, grow: Option<FuncId> } = "hir.set_element", "(array, index, value)", Unknown;
    /// Calls the method's function for the class of the first operand.
    CallVirtual(MethodId) = "hir.call_virtual", "(receiver, args…) -> results…", Unknown;
    /// Whether the object, which is not null, belongs to the class or interface.
    InstanceOf(ClassId) = "hir.instance_of", "(object) -> i32", Reads;

    /// A constant.
    Const(Const) = "mir.const", "() -> value", Pure;
    /// An address that is known once memory is laid out.
    Symbol(Symbol) = "mir.symbol", "() -> address", Pure;
    /// Arithmetic on one operand.
    Unary(UnaryOp) = "mir.*", "(a) -> value", Pure;
    /// Arithmetic on two operands. Only divisions trap.
    Binary(BinaryOp) = "mir.*", "(a, b) -> value", Traps;
    /// A comparison.
    Compare(Compare) = "mir.*", "(a, b) -> i32", Pure;
    /// A conversion between number types. Only `trunc_s` and `trunc_u` trap.
    Convert(Conversion) = "mir.*", "(a) -> value", Traps;
    /// `a` if the `i32` condition is not zero, else `b`.
    Select = "mir.select", "(condition, a, b) -> value", Pure;
    /// Gives back its integer operand, which read as signed is known to lie in `low..=high`.
    Range { low: i64, high: i64 } = "mir.range", "(integer) -> integer", Pinned;
    /// Aborts at this op's position unless the `i32` condition is not zero.
    Check(Fault) = "mir.check", "(condition)", Traps;
    /// The address of an object.
    RefToAddress = "mir.ref_to_address", "(ref) -> address", Pure;
    /// The object at an address.
    AddressToRef = "mir.address_to_ref", "(address) -> ref", Pinned;
    /// The program has the object's address, so it must stay alive until the function returns or this op runs
    /// again. Replaced by `mir.keep_alive` before any inlining.
    Hold = "mir.hold", "(ref)", Unknown;
    /// Does nothing, but uses the reference, which therefore stays rooted up to here.
    KeepAlive = "mir.keep_alive", "(ref)", Unknown;
    /// A zeroed object of `size` bytes with the class's id.
    Alloc(ClassId) = "mir.alloc", "(size: address) -> ref", Allocates;
    /// A zeroed object whose class id is known only at run time.
    AllocDynamic = "mir.alloc_dynamic", "(size: address, id: i32) -> ref", Allocates;
    /// The class id in an object's header.
    ClassIdOf = "mir.class_id", "(ref) -> i32", Reads;
    /// The size in an object's header.
    SizeOf = "mir.size_of", "(ref) -> i32", Reads;
    /// Reads memory.
    Load(Memory) = "mir.load", "(base, index?) -> value", Reads;
    /// Writes memory.
    Store(Memory) = "mir.store", "(base, index?, value)", Writes;
    /// Copies bytes, which may overlap, from the place `from` to the place `to`. The operands are addresses.
    Copy { to: Place, from: Place } = "mir.copy", "(to, from, size)", Writes;
    /// Sets bytes to the low byte of an `i32`.
    Fill(Place) = "mir.fill", "(to, byte, size)", Writes;
    /// Reads a global.
    GlobalGet(GlobalId) = "mir.global_get", "() -> value", Reads;
    /// Writes a global.
    GlobalSet(GlobalId) = "mir.global_set", "(value)", Writes;
    /// The one static function value for the slot, whose environment word is zero.
    FuncValue(Slot) = "mir.func_value", "() -> ref", Pure;
    /// The slot's index in the table.
    TableIndex(Slot) = "mir.table_index", "() -> i32", Pure;
    /// Calls a function.
    Call(FuncId) = "mir.call", "(args…) -> results…", Unknown;
    /// Calls a function value. A closure, whose environment word is not zero, gets itself as an extra last argument.
    CallValue = "mir.call_value", "(function, args…) -> results…", Unknown;
    /// Calls the function at an index of the table. Traps if its type differs.
    CallIndirect = "mir.call_indirect", "(index: i32, args…) -> results…", Unknown;
    /// Goes to its successor.
    Jump = "mir.jump", "() ^target", Terminates;
    /// Goes to the first successor if the `i32` condition is not zero, else to the second. The attribute is the
    /// way that the condition almost always comes out, if that is known.
    Branch(Option<bool>) = "mir.branch", "(condition) ^then ^else", Terminates;
    /// Goes to the successor of the case that equals the integer, or else to the last successor.
    Switch(Vec<i64>) = "mir.switch", "(integer) ^cases… ^default", Terminates;
    /// Leaves the function, from any depth of regions.
    Return = "mir.return", "(results…)", Terminates;
    /// Traps.
    Trap = "mir.trap", "()", Terminates;

    /// An instruction of the target: SIMD, atomics, and the size of memory.
    Wasm(WasmOp) = "wasm.*", "(operands…) -> result?", Unknown;
    /// An operation on the target's own reference types.
    Host(HostOp) = "wasm.ref", "(operands…) -> result", Traps;
}

impl OpKind {
    pub fn effect(&self) -> Effect {
        match self {
            OpKind::Binary(op) if !op.is_division() => Effect::Pure,
            OpKind::Convert(op) if !op.may_trap() => Effect::Pure,
            OpKind::Wasm(op) => op.instruction.effect,
            _ => self.info().effect,
        }
    }

    pub fn is_terminator(&self) -> bool {
        self.info().effect == Effect::Terminates
    }

    /// The function that the op names, if any.
    pub fn function_mut(&mut self) -> Option<&mut FuncId> {
        match self {
            OpKind::Call(function) | OpKind::Host(HostOp::Func(function)) => Some(function),
            OpKind::SetElement { grow, .. } => grow.as_mut(),
            _ => None,
        }
    }

    pub fn function(&self) -> Option<FuncId> {
        match self {
            OpKind::Call(function) | OpKind::Host(HostOp::Func(function)) => Some(*function),
            OpKind::SetElement { grow, .. } => *grow,
            _ => None,
        }
    }
}
