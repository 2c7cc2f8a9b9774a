//! The types of both modes. They are interned, so equal types have equal ids.

mod display;
mod lattice;
mod layout;
#[cfg(test)]
mod properties;
mod ranges;
mod routes;
mod spelling;
pub mod strict;

pub use layout::Layout;
pub use ranges::{Ranges, Width};
pub use routes::{Route, supplier};

use asx_ir::{Arch, ClassId, Feature, HeapType, ids};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use std::rc::Rc;

ids! {
    Ty = "type";
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Void,
    Never,
    Null,
    /// It is carried as `null` is, except in a union that has both.
    Undefined,
    /// What `catch` gets: any object, or a number in a box.
    Unknown,
    /// A type argument that is still being inferred.
    Open,
    Bool,
    Int(Int),
    Float(u8),
    V128,
    /// An index into [`HOSTS`]. It is not null.
    Host(u8),
    Class(ClassId),
    Function(Rc<Signature>),
    Literal(Literal),
    /// At least two members in order of id. None is a union, or a subtype of another.
    Union(Rc<[Ty]>),
    Strict(Rc<strict::StrictType>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Int {
    pub bits: u8,
    pub signed: bool,
    /// `isize` or `usize`.
    pub size: bool,
}

impl Int {
    pub fn min(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        (1 << (self.bits - u8::from(self.signed))) - 1
    }

    pub fn holds(self, value: i128) -> bool {
        (self.min()..=self.max()).contains(&value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Bool(bool),
    Int(i32),
    /// The bits of an `f64`.
    Float(u64),
    String(Rc<[u16]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub this: Option<Ty>,
    pub params: Vec<Ty>,
    /// How many parameters come before the first optional or rest parameter.
    pub required: usize,
    /// The last parameter is an array of the remaining arguments.
    pub rest: bool,
    pub result: Ty,
    pub manner: strict::Manner,
}

impl Signature {
    pub fn plain(params: Vec<Ty>, result: Ty) -> Signature {
        Signature { this: None, required: params.len(), params, rest: false, result, manner: Default::default() }
    }

    /// The number of parameters before a rest parameter.
    pub fn fixed(&self) -> usize {
        self.params.len() - usize::from(self.rest)
    }

    /// `this`, then the parameters.
    pub fn inputs(&self) -> Vec<Ty> {
        self.this.iter().chain(&self.params).copied().collect()
    }
}

/// One of WebAssembly's own reference types.
pub struct Host {
    pub name: &'static str,
    /// The name of the type with `| null`.
    pub nullable: &'static str,
    pub heap: HeapType,
    pub parent: Option<&'static str>,
    pub feature: Feature,
}

const fn host(names: [&'static str; 2], heap: HeapType, parent: Option<&'static str>, feature: Feature) -> Host {
    Host { name: names[0], nullable: names[1], heap, parent, feature }
}

pub const HOSTS: &[Host] = &[
    host(["ref_extern", "externref"], HeapType::Extern, None, Feature::ReferenceTypes),
    host(["ref_func", "funcref"], HeapType::Func, None, Feature::ReferenceTypes),
    host(["ref_any", "anyref"], HeapType::Any, None, Feature::Gc),
    host(["ref_eq", "eqref"], HeapType::Eq, Some("ref_any"), Feature::Gc),
    host(["ref_i31", "i31ref"], HeapType::I31, Some("ref_eq"), Feature::Gc),
    host(["ref_struct", "structref"], HeapType::Struct, Some("ref_eq"), Feature::Gc),
    host(["ref_array", "arrayref"], HeapType::Array, Some("ref_eq"), Feature::Gc),
    host(["ref_string", "stringref"], HeapType::Extern, None, Feature::Stringref),
    host(["ref_stringview_wtf8", "stringview_wtf8"], HeapType::Extern, None, Feature::Stringref),
    host(["ref_stringview_wtf16", "stringview_wtf16"], HeapType::Extern, None, Feature::Stringref),
    host(["ref_stringview_iter", "stringview_iter"], HeapType::Extern, None, Feature::Stringref),
];

/// What the lattice needs to know of a class or interface.
#[derive(Clone, Default)]
pub struct Nominal {
    /// Without type arguments.
    pub name: String,
    pub args: Vec<Ty>,
    pub notation: Notation,
    pub base: Option<ClassId>,
    /// Those that the class itself implements, or that the interface extends.
    pub interfaces: Vec<ClassId>,
    pub is_interface: bool,
    pub unmanaged: bool,
    /// It is declared in the standard library.
    pub standard: bool,
}

#[derive(Clone, Default, PartialEq)]
pub enum Notation {
    #[default]
    Named,
    /// `[A, B]`: the arguments are the members.
    Tuple,
    /// `{ a: A }`: the arguments are the types of these fields.
    Record(Vec<Rc<str>>),
}

pub struct Types {
    pub arch: Arch,
    kinds: PrimaryMap<Ty, Kind>,
    ids: FxHashMap<Kind, Ty>,
    pub classes: SecondaryMap<ClassId, Nominal>,
    /// The types that contain themselves.
    recursive: Vec<Ty>,
    pub strict: strict::Tables,
}

pub const OBJECT: u32 = 0;
pub const BUFFER: u32 = 1;
pub const VIEW: u32 = 3;

macro_rules! well_known {
    ($pointer:ident; $($name:ident = $kind:expr,)*) => {
        #[allow(clippy::upper_case_acronyms)]
        enum WellKnown { $($name,)* }

        impl Ty {
            $(pub const $name: Ty = Ty(WellKnown::$name as u32);)*
        }

        fn well_known($pointer: u8) -> Vec<Kind> {
            vec![$($kind,)*]
        }
    };
}

fn int(bits: u8, signed: bool) -> Kind {
    Kind::Int(Int { bits, signed, size: false })
}

well_known! { pointer;
    VOID = Kind::Void,
    NEVER = Kind::Never,
    UNKNOWN = Kind::Unknown,
    OPEN = Kind::Open,
    BOOL = Kind::Bool,
    I8 = int(8, true),
    U8 = int(8, false),
    I16 = int(16, true),
    U16 = int(16, false),
    I32 = int(32, true),
    U32 = int(32, false),
    I64 = int(64, true),
    U64 = int(64, false),
    ISIZE = Kind::Int(Int { bits: pointer, signed: true, size: true }),
    USIZE = Kind::Int(Int { bits: pointer, signed: false, size: true }),
    F32 = Kind::Float(32),
    F64 = Kind::Float(64),
    V128 = Kind::V128,
    OBJECT = Kind::Class(ClassId::from_u32(OBJECT)),
    STRING = Kind::Class(ClassId::from_u32(asx_ir::STRING_ID)),
    NULL = Kind::Null,
    UNDEFINED = Kind::Undefined,
}

/// The types that are named by a keyword, each under its first name in messages.
pub const BASIC: &[(&str, Ty)] = &[
    ("i8", Ty::I8),
    ("u8", Ty::U8),
    ("i16", Ty::I16),
    ("u16", Ty::U16),
    ("i32", Ty::I32),
    ("u32", Ty::U32),
    ("i64", Ty::I64),
    ("u64", Ty::U64),
    ("isize", Ty::ISIZE),
    ("usize", Ty::USIZE),
    ("bool", Ty::BOOL),
    ("f32", Ty::F32),
    ("f64", Ty::F64),
    ("v128", Ty::V128),
    ("void", Ty::VOID),
    ("never", Ty::NEVER),
    ("unknown", Ty::UNKNOWN),
    ("undefined", Ty::UNDEFINED),
    ("string", Ty::STRING),
    ("number", Ty::F64),
    ("boolean", Ty::BOOL),
];

impl Ty {
    pub fn named(name: &str) -> Option<Ty> {
        BASIC.iter().find(|basic| basic.0 == name).map(|basic| basic.1)
    }

    pub fn is_nullish(self) -> bool {
        self == Ty::NULL || self == Ty::UNDEFINED
    }

    pub fn is_float(self) -> bool {
        self == Ty::F32 || self == Ty::F64
    }

    /// `bool` counts, as in `asc`.
    pub fn is_integer(self) -> bool {
        (Ty::BOOL..=Ty::USIZE).contains(&self)
    }

    pub fn is_number(self) -> bool {
        (Ty::BOOL..=Ty::F64).contains(&self)
    }
}

impl Types {
    pub fn new(arch: Arch) -> Types {
        let mut types = Types {
            arch,
            kinds: PrimaryMap::new(),
            ids: FxHashMap::default(),
            classes: SecondaryMap::new(),
            recursive: Vec::new(),
            strict: Default::default(),
        };
        for kind in well_known(arch.pointer_size() as u8 * 8) {
            types.intern(kind);
        }
        types
    }

    pub fn intern(&mut self, kind: Kind) -> Ty {
        *self.ids.entry(kind).or_insert_with_key(|kind| self.kinds.push(kind.clone()))
    }

    /// A type that is defined later, by [`Self::settle`].
    pub fn placeholder(&mut self) -> Ty {
        self.kinds.push(Kind::Open)
    }

    pub fn settle(&mut self, placeholder: Ty, ty: Ty) -> Ty {
        self.kinds[placeholder] = self.kinds[ty].clone();
        self.ids.insert(self.kinds[ty].clone(), placeholder);
        self.recursive.push(placeholder);
        placeholder
    }

    pub fn kind(&self, ty: Ty) -> &Kind {
        &self.kinds[ty]
    }

    pub fn class(&mut self, class: ClassId) -> Ty {
        self.intern(Kind::Class(class))
    }

    pub fn function(&mut self, signature: Signature) -> Ty {
        self.intern(Kind::Function(Rc::new(signature)))
    }

    pub fn host(&mut self, name: &str) -> Option<Ty> {
        let index = HOSTS.iter().position(|host| host.name == name || host.nullable == name)?;
        let ty = self.intern(Kind::Host(index as u8));
        Some(if HOSTS[index].name == name { ty } else { self.nullable(ty) })
    }

    /// `bool` is an unsigned integer of one bit.
    pub fn as_int(&self, ty: Ty) -> Option<Int> {
        match self.kinds[ty] {
            Kind::Int(int) => Some(int),
            Kind::Bool => Some(Int { bits: 1, signed: false, size: false }),
            _ => None,
        }
    }

    pub fn is_signed(&self, ty: Ty) -> bool {
        self.as_int(ty).is_some_and(|int| int.signed)
    }

    pub fn as_class(&self, ty: Ty) -> Option<ClassId> {
        if let Kind::Class(class) = self.kinds[ty] { Some(class) } else { None }
    }

    pub fn as_function(&self, ty: Ty) -> Option<Rc<Signature>> {
        if let Kind::Function(signature) = &self.kinds[ty] { Some(signature.clone()) } else { None }
    }

    pub fn as_host(&self, ty: Ty) -> Option<&'static Host> {
        if let Kind::Host(index) = self.kinds[self.sole(ty)] { Some(&HOSTS[index as usize]) } else { None }
    }

    pub fn is_union(&self, ty: Ty) -> bool {
        matches!(self.kinds[ty], Kind::Union(_))
    }

    /// The members of a union; none for `never`; else the type itself.
    pub fn members(&self, ty: Ty) -> smallvec::SmallVec<[Ty; 4]> {
        match &self.kinds[ty] {
            Kind::Union(members) => members[..].into(),
            Kind::Never => smallvec::smallvec![],
            _ => smallvec::smallvec![ty],
        }
    }

    /// Whether it has `null` or `undefined`.
    pub fn is_nullable(&self, ty: Ty) -> bool {
        self.members(ty).iter().any(|member| member.is_nullish())
    }

    pub fn has_undefined(&self, ty: Ty) -> bool {
        self.members(ty).contains(&Ty::UNDEFINED)
    }

    pub fn has_null(&self, ty: Ty) -> bool {
        self.members(ty).contains(&Ty::NULL)
    }

    /// The `T` of `T | null` or `T | undefined`, or else the type itself.
    pub fn sole(&self, ty: Ty) -> Ty {
        match &self.kinds[ty] {
            Kind::Union(members) => match **members {
                [a, b] if a.is_nullish() != b.is_nullish() => {
                    if a.is_nullish() {
                        b
                    } else {
                        a
                    }
                }
                _ => ty,
            },
            _ => ty,
        }
    }

    /// Whether each value is null or points into memory.
    pub fn is_pointer(&self, ty: Ty) -> bool {
        if self.strict.in_use && self.members(ty).into_iter().any(|member| self.as_strict(member).is_some()) {
            return false;
        }
        let unmanaged = self.as_class(self.sole(ty)).is_some_and(|class| self.classes[class].unmanaged);
        unmanaged || matches!(*self.slots(ty), [slot] if slot.is_ref())
    }

    pub fn is_reference(&self, ty: Ty) -> bool {
        self.is_pointer(ty) || self.as_host(ty).is_some()
    }

    /// Whether the collector must trace a value.
    pub fn is_managed(&self, ty: Ty) -> bool {
        self.slots(ty).iter().any(|slot| slot.is_ref())
    }

    /// The types that `ty` is made of.
    pub fn parts(&self, ty: Ty) -> Vec<Ty> {
        match &self.kinds[ty] {
            Kind::Class(class) => self.classes[*class].args.clone(),
            Kind::Function(signature) => signature.inputs().into_iter().chain([signature.result]).collect(),
            Kind::Union(members) => members.to_vec(),
            Kind::Strict(strict) => strict.parts(self),
            _ => Vec::new(),
        }
    }

    /// Whether `ty` or any type within it passes `test`.
    pub fn mentions(&self, ty: Ty, test: impl Fn(Ty) -> bool) -> bool {
        let mut seen = indexmap::IndexSet::<Ty, rustc_hash::FxBuildHasher>::from_iter([ty]);
        let mut next = 0;
        while let Some(&ty) = seen.get_index(next) {
            if test(ty) {
                return true;
            }
            seen.extend(self.parts(ty));
            next += 1;
        }
        false
    }

    /// Whether a function type is among its own parameters and results, or theirs.
    fn is_recursive(&self, ty: Ty) -> bool {
        !self.recursive.is_empty() && self.parts(ty).into_iter().any(|part| self.mentions(part, |inner| inner == ty))
    }

    pub fn is_open(&self, ty: Ty) -> bool {
        self.mentions(ty, |part| part == Ty::OPEN)
    }

    /// Whether types are nested more than `limit` deep in `ty`.
    pub fn is_deeper_than(&self, ty: Ty, limit: usize) -> bool {
        let mut level = vec![ty];
        for _ in 0..limit {
            level = level.iter().filter(|ty| !self.recursive.contains(ty)).flat_map(|&ty| self.parts(ty)).collect();
            level.sort();
            level.dedup();
            if level.is_empty() {
                return false;
            }
        }
        true
    }
}

impl Literal {
    pub fn base(&self) -> Ty {
        match self {
            Literal::Bool(_) => Ty::BOOL,
            Literal::Int(_) => Ty::I32,
            Literal::Float(_) => Ty::F64,
            Literal::String(_) => Ty::STRING,
        }
    }
}
