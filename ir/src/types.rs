//! The types of values, constants, and the widths in which values lie in memory.

use crate::{ClassId, named_enum};

/// The type of an SSA value. Booleans and narrow integers are `I32`s, always kept zero- or sign-extended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    I32,
    I64,
    F32,
    F64,
    V128,
    /// A managed reference, or null. The collector must see it while it is live.
    Ref,
    /// A `Ref` that is declared with this class. Only in `hir`, where the two are interchangeable.
    Object(ClassId),
    /// One of WebAssembly's own reference types. It cannot be stored in memory.
    Host(HostRef),
}

impl Type {
    /// The type as `mir` has it.
    pub fn erased(self) -> Type {
        if self.is_ref() { Type::Ref } else { self }
    }

    pub fn is_ref(self) -> bool {
        matches!(self, Type::Ref | Type::Object(_))
    }

    pub fn is_int(self) -> bool {
        matches!(self, Type::I32 | Type::I64)
    }

    pub fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HostRef {
    pub heap: HeapType,
    pub nullable: bool,
}

named_enum! {
    HeapType {
        Extern = "extern",
        Func = "func",
        Any = "any",
        Eq = "eq",
        I31 = "i31",
        Struct = "struct",
        Array = "array",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Type>,
    pub results: Vec<Type>,
}

/// A constant. Floats are kept as their bits, so equality tells `0.0` from `-0.0` and one NaN from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    I32(i32),
    I64(i64),
    F32(u32),
    F64(u64),
    V128([u8; 16]),
    /// Null (0), or the address of a static object.
    Ref(u64),
    HostNull(HeapType),
}

impl Const {
    pub const NULL: Const = Const::Ref(0);

    pub fn f32(value: f32) -> Const {
        Const::F32(value.to_bits())
    }

    pub fn f64(value: f64) -> Const {
        Const::F64(value.to_bits())
    }

    /// `value`, wrapped to the integer type `ty`.
    pub fn int(ty: Type, value: i64) -> Const {
        if ty == Type::I64 { Const::I64(value) } else { Const::I32(value as i32) }
    }

    pub fn zero(ty: Type) -> Const {
        match ty {
            Type::I32 => Const::I32(0),
            Type::I64 => Const::I64(0),
            Type::F32 => Const::F32(0),
            Type::F64 => Const::F64(0),
            Type::V128 => Const::V128([0; 16]),
            Type::Ref | Type::Object(_) => Const::NULL,
            Type::Host(host) => Const::HostNull(host.heap),
        }
    }

    /// The inverse of [`Const::bits`]. One of WebAssembly's references that is not null becomes a `Ref`.
    pub fn from_bits(ty: Type, bits: u128) -> Const {
        match ty {
            Type::I32 => Const::I32(bits as i32),
            Type::I64 => Const::I64(bits as i64),
            Type::F32 => Const::F32(bits as u32),
            Type::F64 => Const::F64(bits as u64),
            Type::V128 => Const::V128(bits.to_le_bytes()),
            Type::Host(host) if bits == 0 => Const::HostNull(host.heap),
            Type::Ref | Type::Object(_) | Type::Host(_) => Const::Ref(bits as u64),
        }
    }

    pub fn ty(self) -> Type {
        match self {
            Const::I32(_) => Type::I32,
            Const::I64(_) => Type::I64,
            Const::F32(_) => Type::F32,
            Const::F64(_) => Type::F64,
            Const::V128(_) => Type::V128,
            Const::Ref(_) => Type::Ref,
            Const::HostNull(heap) => Type::Host(HostRef { heap, nullable: true }),
        }
    }

    /// An integer, sign-extended.
    pub fn as_int(self) -> Option<i64> {
        match self {
            Const::I32(value) => Some(value.into()),
            Const::I64(value) => Some(value),
            _ => None,
        }
    }

    /// The bits, zero-extended.
    pub fn bits(self) -> u128 {
        match self {
            Const::I32(value) => (value as u32).into(),
            Const::I64(value) => (value as u64).into(),
            Const::F32(bits) => bits.into(),
            Const::F64(bits) | Const::Ref(bits) => bits.into(),
            Const::V128(bytes) => u128::from_le_bytes(bytes),
            Const::HostNull(_) => 0,
        }
    }
}

named_enum! {
    /// How a value lies in memory. Narrow loads extend to `i32` as the name says; narrow stores truncate.
    Access {
        I8 = "i8",
        U8 = "u8",
        I16 = "i16",
        U16 = "u16",
        I32 = "i32",
        I64 = "i64",
        F32 = "f32",
        F64 = "f64",
        V128 = "v128",
        Ref = "ref",
    }
}

impl Access {
    pub fn ty(self) -> Type {
        match self {
            Access::I8 | Access::U8 | Access::I16 | Access::U16 | Access::I32 => Type::I32,
            Access::I64 => Type::I64,
            Access::F32 => Type::F32,
            Access::F64 => Type::F64,
            Access::V128 => Type::V128,
            Access::Ref => Type::Ref,
        }
    }

    /// The size in bytes.
    pub fn size(self, arch: crate::Arch) -> u32 {
        match self {
            Access::I8 | Access::U8 => 1,
            Access::I16 | Access::U16 => 2,
            Access::I32 | Access::F32 => 4,
            Access::I64 | Access::F64 => 8,
            Access::V128 => 16,
            Access::Ref => arch.pointer_size(),
        }
    }
}
