//! Class layouts, and what hosts need to know of source types.

use crate::{Access, FuncId, HostRef, Slot, ids, named_enum};

ids! {
    /// An index into [`crate::Module::classes`]. It is not the id in an object's header.
    ClassId = "class";
}

/// The bytes in front of each managed object: its class id at -8 and its size at -4.
pub const HEADER_SIZE: u64 = 8;
/// Every managed object starts at a multiple of this.
pub const OBJECT_ALIGNMENT: u64 = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// Unique in the module.
    pub name: String,
    /// The id in the header of each instance. Unmanaged classes have neither.
    pub runtime_id: Option<u32>,
    pub base: Option<ClassId>,
    /// Every interface that the class itself declares, with their bases.
    pub interfaces: Vec<ClassId>,
    /// The size of an instance with its inherited fields. Strings, buffers and static arrays have 0.
    pub size: u32,
    /// The class's own fields. Those with [`Access::Ref`] are traced.
    pub fields: Vec<Field>,
    pub shape: Shape,
    pub aliasing: Aliasing,
    /// The program allocates or holds an instance of exactly this class, or gives its id away with `idof`.
    pub instantiated: bool,
    /// `__visit(this, cookie)`, the class's own or inherited. The collector calls it after tracing the fields.
    pub visitor: Option<FuncId>,
    /// The class's entry in the table at `__rtti_base`.
    pub type_flags: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub offset: u32,
    pub access: Access,
    pub ty: SourceType,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Hosts hold it by reference.
    Opaque,
    /// It has only public fields and no constructor: hosts see a plain object.
    Record,
    Interface,
    String,
    Buffer,
    Array(SourceType),
    StaticArray(SourceType),
    /// The class's name ends in that of the JavaScript class.
    TypedArray(SourceType),
    /// `Function<T>`: the fields are the table index and the environment word.
    Function,
    /// A subclass of `Function<T>` whose fields are the captures of the function in this slot.
    Closure(Slot),
    /// The UTF-8 `string` of strict mode: the payload is the bytes.
    Utf8,
}

named_enum! {
    /// What the program does with the addresses of a class's instances. See [`crate::Module::refine`].
    Aliasing {
        /// Its fields and elements are reached only through the class, or by raw loads and stores.
        Private = "private",
        /// Its elements may also be reached through a typed array or `DataView`.
        Exposed = "exposed",
        /// References of this class may point at anything, or others may point at its instances.
        Forged = "forged",
    }
}

named_enum! {
    Scalar {
        Bool = "bool",
        I8 = "i8",
        U8 = "u8",
        I16 = "i16",
        U16 = "u16",
        I32 = "i32",
        U32 = "u32",
        I64 = "i64",
        U64 = "u64",
        Isize = "isize",
        Usize = "usize",
        F32 = "f32",
        F64 = "f64",
        V128 = "v128",
    }
}

/// A type as the source declares it, for bindings and for `asx run`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SourceType {
    Void,
    Scalar(Scalar),
    Object { class: ClassId, nullable: bool },
    Host(HostRef),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SourceSignature {
    pub params: Vec<(String, SourceType)>,
    /// With fewer than all, the host calls the export `__setArgumentsLength` first.
    pub required: u32,
    pub result: SourceType,
}
