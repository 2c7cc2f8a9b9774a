//! What ops carry besides their operands.

use crate::{Access, ClassId, FuncId, ids, named_enum};

ids! {
    /// A mutable variable of an `hir` function.
    Var = "var";
    /// Names an `hir.block` or `hir.loop`; unique in its function.
    Label = "label";
}

/// What a load or store touches. Two accesses can meet only if their places overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// Anything at all.
    Raw,
    /// The field at this offset, in the class that declares it.
    Field { class: ClassId, offset: u32 },
    /// Storage that instances of the class own: an array's elements, a string's text, a map's entries.
    Element(ClassId),
    /// The bytes of any `ArrayBuffer`, whatever the view's element type.
    View,
    /// The class id or size in front of an object.
    Header,
}

impl Place {
    pub fn overlaps(self, other: Place) -> bool {
        self == other || self == Place::Raw || other == Place::Raw
    }
}

/// A load or store at `base + index * size + offset`. `base` is a reference or an address, and the sum with
/// `offset` does not wrap. The `i32` index is optional and signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    pub access: Access,
    pub place: Place,
    pub offset: u64,
    /// The address lies inside a live object, so the index is not negative, nothing wraps and nothing traps.
    /// With an index this holds only where the op stands, behind its check.
    pub in_bounds: bool,
}

/// `array[index]` on one of the library's arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    /// `Array<T>`, `StaticArray<T>` or `ArrayBufferView`. The first and last start with the fields `buffer`,
    /// `dataStart` and `byteLength`; the first has its length after them.
    pub class: ClassId,
    pub layout: ArrayLayout,
    pub access: Access,
    /// False under `unchecked`.
    pub checked: bool,
}

named_enum! {
    ArrayLayout {
        /// `Array<T>`
        Growable = "growable",
        /// A typed array: the length is `byteLength` over the element's size.
        View = "view",
        /// `StaticArray<T>`: the elements are the object, and the length follows from its size.
        Inline = "inline",
    }
}

named_enum! {
    /// Why a check fails.
    Fault {
        Index = "index",
        Null = "null",
        Downcast = "downcast",
        Hole = "hole",
        Overflow = "overflow",
        ZeroDivision = "zero_division",
        Range = "range",
    }
}

impl Fault {
    pub fn message(self) -> &'static str {
        match self {
            Fault::Index => "Index out of range",
            Fault::Null => "Unexpected 'null' (not assigned or failed cast)",
            Fault::Downcast => "invalid downcast",
            Fault::Hole => "Element type must be nullable if array is holey",
            Fault::Overflow => "Integer overflow",
            Fault::ZeroDivision => "Division by zero",
            Fault::Range => "Value out of range",
        }
    }

    /// Whether it stands for an error that the library throws, which `try` catches. The others always abort.
    pub fn is_thrown(self) -> bool {
        matches!(self, Fault::Index | Fault::Hole)
    }
}

named_enum! {
    /// An address that is known once memory is laid out.
    Symbol {
        DataEnd = "data_end",
        HeapBase = "heap_base",
        RttiBase = "rtti_base",
    }
}

/// Operations on WebAssembly's own reference types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HostOp {
    IsNull,
    Eq,
    /// To the result's type, a supertype or the same type non-null. Traps on a null that the type excludes.
    Cast,
    Func(FuncId),
    I31New,
    I31Get,
}
