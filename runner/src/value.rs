//! The values that cross between a module and its host.

use std::fmt;
use wasmtime::{Val, ValType};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    V128(u128),
    /// A host reference. Only a null one can be passed in.
    Reference {
        is_null: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    I32,
    I64,
    F32,
    F64,
    V128,
    Reference,
}

impl ValueType {
    pub(crate) fn of(ty: ValType) -> ValueType {
        match ty {
            ValType::I32 => ValueType::I32,
            ValType::I64 => ValueType::I64,
            ValType::F32 => ValueType::F32,
            ValType::F64 => ValueType::F64,
            ValType::V128 => ValueType::V128,
            ValType::Ref(_) => ValueType::Reference,
        }
    }
}

impl Value {
    pub(crate) fn of(value: &Val) -> Value {
        match *value {
            Val::I32(value) => Value::I32(value),
            Val::I64(value) => Value::I64(value),
            Val::F32(bits) => Value::F32(f32::from_bits(bits)),
            Val::F64(bits) => Value::F64(f64::from_bits(bits)),
            Val::V128(value) => Value::V128(value.as_u128()),
            _ => Value::Reference { is_null: value.ref_().is_some_and(|reference| reference.is_null()) },
        }
    }

    pub(crate) fn to_engine(self) -> Val {
        match self {
            Value::I32(value) => value.into(),
            Value::I64(value) => value.into(),
            Value::F32(value) => value.into(),
            Value::F64(value) => value.into(),
            Value::V128(value) => Val::V128(value.into()),
            Value::Reference { .. } => Val::null_extern_ref(),
        }
    }

    /// An integer taken as unsigned: an address on either architecture. Anything else gives 0.
    pub fn unsigned(self) -> u64 {
        match self {
            Value::I32(value) => u64::from(value as u32),
            Value::I64(value) => value as u64,
            _ => 0,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Value::I32(value) => write!(formatter, "{value}"),
            Value::I64(value) => write!(formatter, "{value}"),
            Value::F32(value) => formatter.write_str(&number_text(value.to_string().parse().unwrap_or(f64::NAN))),
            Value::F64(value) => formatter.write_str(&number_text(value)),
            Value::V128(value) => write!(formatter, "{value:#034x}"),
            Value::Reference { is_null } => formatter.write_str(if is_null { "null" } else { "[reference]" }),
        }
    }
}

/// A number as JavaScript prints it.
pub fn number_text(value: f64) -> String {
    if value.is_infinite() {
        return if value < 0.0 { "-Infinity" } else { "Infinity" }.to_string();
    }
    match value.abs() {
        1e21.. => format!("{value:e}").replace('e', "e+"),
        size if size != 0.0 && size < 1e-6 => format!("{value:e}"),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::number_text;

    #[test]
    fn numbers_print_as_in_javascript() {
        let cases = [
            (1.0, "1"),
            (-2.5, "-2.5"),
            (1e21, "1e+21"),
            (1e20, "100000000000000000000"),
            (1.5e-7, "1.5e-7"),
            (1e-6, "0.000001"),
        ];
        for (value, text) in cases {
            assert_eq!(number_text(value), text);
        }
        assert_eq!(number_text(f64::NAN), "NaN");
        assert_eq!(number_text(f64::NEG_INFINITY), "-Infinity");
    }
}
