//! `--invoke`: words of the command line as arguments, and results as text.

use super::{Guest, Signatures};
use asx_ir::{Export, ExternType, Scalar, SourceSignature, SourceType};
use asx_runner::{Stop, Value, ValueType};

const STRING_ID: u32 = 2;

enum Argument {
    Value(Value),
    Text(String),
}

/// A call of an export with arguments from the command line.
pub struct Invocation<'a> {
    pub name: &'a str,
    signature: Option<&'a SourceSignature>,
    arguments: Vec<Argument>,
    /// How many were given, if the function has optional parameters.
    given: Option<usize>,
}

fn is_string(ty: &SourceType) -> bool {
    matches!(ty, SourceType::Object { class, .. } if class.as_u32() == STRING_ID)
}

fn integer(word: &str) -> Option<i128> {
    let (sign, digits) = word.strip_prefix('-').map_or((1, word), |digits| (-1, digits));
    let (radix, digits) = digits.strip_prefix("0x").map_or((10, digits), |digits| (16, digits));
    Some(sign * i128::from(u64::from_str_radix(&digits.replace('_', ""), radix).ok()?))
}

fn parse_value(word: &str, ty: ValueType, source: Option<&SourceType>) -> Option<Value> {
    let range = match (source, ty) {
        (Some(SourceType::Scalar(Scalar::Bool)), _) => {
            return ["false", "true", "0", "1"]
                .iter()
                .position(|name| *name == word)
                .map(|at| Value::I32(at as i32 % 2));
        }
        (Some(SourceType::Object { .. }), _) | (_, ValueType::V128 | ValueType::Reference) => return None,
        (_, ValueType::F32) => return word.parse().ok().map(Value::F32),
        (_, ValueType::F64) => return word.parse().ok().map(Value::F64),
        (Some(SourceType::Scalar(scalar)), _) => {
            let word_bits = if ty == ValueType::I64 { 64 } else { 32 };
            let bits: u32 = scalar.name()[1..].parse().unwrap_or(word_bits);
            if scalar.name().starts_with('u') { 0..1 << bits } else { -1 << (bits - 1)..1 << (bits - 1) }
        }
        (_, ValueType::I32) => -1 << 31..1 << 32,
        (_, ValueType::I64) => -1 << 63..1 << 64,
    };
    let value = integer(word).filter(|value| range.contains(value))?;
    Some(if ty == ValueType::I64 { Value::I64(value as i64) } else { Value::I32(value as i32) })
}

impl<'a> Invocation<'a> {
    pub fn new(
        program: &dyn Signatures,
        exports: &'a [Export],
        name: &'a str,
        words: &[String],
    ) -> Result<Invocation<'a>, Stop> {
        let functions = program.signatures();
        let Some((_, types)) = functions.iter().find(|(function, _)| *function == name) else {
            let known: Vec<&str> =
                functions.iter().map(|(name, _)| *name).filter(|name| !name.starts_with('_')).collect();
            let known = if known.is_empty() { "none".to_string() } else { known.join(", ") };
            return Err(Stop::Unusable(format!("the module exports no function `{name}`; it exports {known}")));
        };
        let signature = exports.iter().find_map(|export| match &export.ty {
            ExternType::Function(signature) if export.name == name => Some(signature),
            _ => None,
        });
        let required = signature.map_or(types.len(), |signature| signature.required as usize);
        if !(required..=types.len()).contains(&words.len()) {
            let count =
                if required < types.len() { format!("{required} to {}", types.len()) } else { required.to_string() };
            let noun = if types.len() == 1 { "argument" } else { "arguments" };
            return Err(Stop::Unusable(format!("`{name}` takes {count} {noun}, not {}", words.len())));
        }
        let mut arguments = Vec::new();
        for (index, &ty) in types.iter().enumerate() {
            let source = signature.and_then(|signature| signature.params.get(index)).map(|(_, ty)| ty);
            arguments.push(match words.get(index) {
                None => Argument::Value(parse_value("0", ty, None).unwrap_or(Value::V128(0))),
                Some(word) if source.is_some_and(is_string) => Argument::Text(word.clone()),
                Some(word) => Argument::Value(parse_value(word, ty, source).ok_or_else(|| {
                    let wanted = match source {
                        Some(SourceType::Scalar(scalar)) => format!("has the type {}", scalar.name()),
                        Some(_) => "is an object, and only numbers, booleans and strings can be given".to_string(),
                        None => format!("has the type {}", format!("{ty:?}").to_lowercase()),
                    };
                    Stop::Unusable(format!("`{word}` does not fit parameter {} of `{name}`, which {wanted}", index + 1))
                })?),
            });
        }
        Ok(Invocation { name, signature, arguments, given: (required < types.len()).then_some(words.len()) })
    }

    /// Makes the arguments in the instance, for the next call.
    pub fn arguments(&self, instance: &mut dyn Guest) -> Result<Vec<Value>, Stop> {
        let values = self.arguments.iter().map(|argument| match argument {
            Argument::Value(value) => Ok(*value),
            Argument::Text(text) => instance.new_string(text),
        });
        let values = values.collect::<Result<_, _>>()?;
        if let Some(given) = self.given {
            instance.call("__setArgumentsLength", &[Value::I32(given as i32)])?;
        }
        Ok(values)
    }

    /// A result, as its source type would print it.
    pub fn show(&self, result: Value, instance: &mut dyn Guest) -> String {
        match self.signature.map(|signature| &signature.result) {
            Some(SourceType::Scalar(Scalar::Bool)) => (result.unsigned() != 0).to_string(),
            Some(SourceType::Scalar(scalar)) if scalar.name().starts_with('u') => result.unsigned().to_string(),
            Some(SourceType::Object { .. }) if result.unsigned() == 0 => "null".to_string(),
            Some(ty @ SourceType::Object { .. }) => {
                let text = instance.string(result.unsigned()).filter(|_| is_string(ty));
                text.unwrap_or_else(|| format!("[object at {}]", result.unsigned()))
            }
            _ => result.to_string(),
        }
    }
}
