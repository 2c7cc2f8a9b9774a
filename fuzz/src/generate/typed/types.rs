//! The types of generated values.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Num {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Num {
    pub const ALL: [Num; 10] =
        [Num::I8, Num::U8, Num::I16, Num::U16, Num::I32, Num::U32, Num::I64, Num::U64, Num::F32, Num::F64];

    pub fn bits(self) -> u32 {
        match self {
            Num::I8 | Num::U8 => 8,
            Num::I16 | Num::U16 => 16,
            Num::I32 | Num::U32 | Num::F32 => 32,
            Num::I64 | Num::U64 | Num::F64 => 64,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Num::F32 | Num::F64)
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Num::U8 | Num::U16 | Num::U32 | Num::U64)
    }

    /// The least and greatest value of an integer type.
    pub fn limits(self) -> (i128, i128) {
        let count = 1i128 << self.bits();
        if self.is_unsigned() { (0, count - 1) } else { (-count / 2, count / 2 - 1) }
    }

    /// Whether every value converts to `wider` without a cast and without a change.
    pub fn widens_to(self, wider: Num) -> bool {
        self.bits() < wider.bits()
            && if self.is_float() { wider.is_float() } else { self.is_unsigned() || !wider.is_unsigned() }
    }

    pub fn typed_array(self) -> String {
        let kind = match self {
            _ if self.is_float() => "Float",
            _ if self.is_unsigned() => "Uint",
            _ => "Int",
        };
        format!("{kind}{}Array", self.bits())
    }
}

impl fmt::Display for Num {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Array,
    Static,
    Typed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Num(Num),
    Bool,
    Numbers(Container, Num),
    /// An array of references, which is never empty and has no holes.
    List(Container, Box<Ty>),
    /// An instance of the class of this name, or of a subclass.
    Object(String),
    Nullable(String),
    Text,
    /// A `Map` from `i32`.
    Map(Box<Ty>),
    /// From this type to the same.
    Function(Num),
}

pub const I32: Ty = Ty::Num(Num::I32);

impl Ty {
    pub fn is_reference(&self) -> bool {
        !matches!(self, Ty::Num(_) | Ty::Bool)
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Num(num) => num.fmt(formatter),
            Ty::Bool => formatter.write_str("bool"),
            Ty::Numbers(Container::Array, num) => write!(formatter, "Array<{num}>"),
            Ty::Numbers(Container::Static, num) => write!(formatter, "StaticArray<{num}>"),
            Ty::Numbers(Container::Typed, num) => formatter.write_str(&num.typed_array()),
            Ty::List(Container::Static, element) => write!(formatter, "StaticArray<{element}>"),
            Ty::List(_, element) => write!(formatter, "Array<{element}>"),
            Ty::Object(class) => formatter.write_str(class),
            Ty::Nullable(class) => write!(formatter, "{class} | null"),
            Ty::Text => formatter.write_str("string"),
            Ty::Map(value) => write!(formatter, "Map<i32, {value}>"),
            Ty::Function(num) => write!(formatter, "(x: {num}) => {num}"),
        }
    }
}
