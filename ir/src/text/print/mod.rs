//! Prints IR. It also prints IR that is not valid, so that the output of a faulty pass can be read.

mod attributes;
mod body;
mod declarations;

use super::defaults::host_name;
use super::lexer::{is_symbol_byte, is_word_byte, quote};
use crate::{BlockId, ClassId, Const, FuncId, Function, GlobalId, Location, Module, OpId, SourceType, Type};

/// Printed text, with the origin of each line.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    /// For each line, the source position of what it shows, or [`Location::NONE`].
    pub locations: Vec<Location>,
}

impl Listing {
    fn line(&mut self, text: &str, location: Location) {
        self.text.push_str(text);
        self.text.push('\n');
        self.locations.push(location);
    }

    fn plain(&mut self, text: &str) {
        self.line(text, Location::NONE);
    }

    /// Ends a paragraph, if one is open.
    fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.plain("");
        }
    }
}

/// The whole module, as [`parse`](super::parse) reads it.
pub fn print(module: &Module) -> String {
    Printer::new(module).module().text
}

/// One function. It need not be in the module, which supplies the names that it refers to.
pub fn print_function(module: &Module, function: &Function) -> String {
    Printer::new(module).function(function).text
}

/// Prints a module or its parts.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    module: &'a Module,
    locations: bool,
    renumbers: bool,
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module) -> Printer<'a> {
        Printer { module, locations: true, renumbers: true }
    }

    /// Leaves every `loc(…)` out of the text. [`Listing::locations`] is still filled in.
    pub fn without_locations(self) -> Printer<'a> {
        Printer { locations: false, ..self }
    }

    /// Names values and blocks by their ids, which most passes keep, so that two prints can be compared.
    pub fn with_ids(self) -> Printer<'a> {
        Printer { renumbers: false, ..self }
    }

    pub fn module(self) -> Listing {
        let mut out = Listing::default();
        self.declarations(&mut out);
        self.append(self.module.functions.values(), out)
    }

    /// The functions that have a body, and nothing else of the module.
    pub fn functions(self) -> Listing {
        self.append(self.module.functions.values().filter(|function| !function.body.is_empty()), Listing::default())
    }

    fn append(self, functions: impl Iterator<Item = &'a Function>, mut out: Listing) -> Listing {
        for function in functions {
            out.gap();
            self.write_function(function, &mut out);
        }
        out
    }

    pub fn function(self, function: &Function) -> Listing {
        let mut out = Listing::default();
        self.write_function(function, &mut out);
        out
    }

    /// The first line of an op, with the names that it has in the function's text.
    pub fn op(self, function: &Function, op: OpId) -> String {
        body::BodyPrinter::new(self, function).op_line(op)
    }

    /// Each block of the function's own region: its label, then the first line of each op.
    pub fn blocks(self, function: &Function) -> Vec<(BlockId, Vec<String>)> {
        let mut printer = body::BodyPrinter::new(self, function);
        function.body.layout().iter().map(|&block| (block, printer.block_lines(block))).collect()
    }

    pub fn ty(self, ty: Type) -> String {
        match ty {
            Type::I32 => "i32".to_owned(),
            Type::I64 => "i64".to_owned(),
            Type::F32 => "f32".to_owned(),
            Type::F64 => "f64".to_owned(),
            Type::V128 => "v128".to_owned(),
            Type::Ref => "ref".to_owned(),
            Type::Object(class) => format!("ref<{}>", self.class(class)),
            Type::Host(host) => host_name(host),
        }
    }

    /// The types, with commas between them.
    pub fn types(self, types: impl IntoIterator<Item = Type>) -> String {
        list(types.into_iter().map(|ty| self.ty(ty)))
    }

    fn source_type(self, ty: SourceType) -> String {
        match ty {
            SourceType::Void => "void".to_owned(),
            SourceType::Scalar(scalar) => scalar.name().to_owned(),
            SourceType::Object { class, nullable } => self.class(class) + if nullable { "?" } else { "" },
            SourceType::Host(host) => host_name(host),
        }
    }

    fn class(self, id: ClassId) -> String {
        symbol(self.module.classes.get(id).map_or(MISSING, |class| &class.name))
    }

    fn func(self, id: FuncId) -> String {
        symbol(self.module.functions.get(id).map_or(MISSING, |function| &function.name))
    }

    fn global(self, id: GlobalId) -> String {
        symbol(self.module.globals.get(id).map_or(MISSING, |global| &global.name))
    }

    /// ` loc(…)`. The file is left out if it is that of `within`.
    fn location(self, location: Location, within: Location) -> String {
        let Location { file, line, column } = location;
        if !self.locations || !location.is_known() {
            String::new()
        } else if within.is_known() && within.file == file {
            format!(" loc({line}:{column})")
        } else {
            format!(" loc({}:{line}:{column})", quote(self.module.files.get(file).map_or(MISSING, |name| name)))
        }
    }
}

/// Stands for the name of something that does not exist.
const MISSING: &str = "<missing>";

fn symbol(name: &str) -> String {
    if !name.is_empty() && name.bytes().all(is_symbol_byte) { format!("@{name}") } else { format!("@{}", quote(name)) }
}

/// The name of a field or parameter.
fn identifier(name: &str) -> String {
    if !name.is_empty() && name.bytes().all(is_word_byte) { name.to_owned() } else { quote(name) }
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// ` word` if `present`.
fn flag(present: bool, word: &str) -> String {
    if present { format!(" {word}") } else { String::new() }
}

/// ` word(value)` if there is a value.
fn option(word: &str, value: Option<impl std::fmt::Display>) -> String {
    value.map(|value| format!(" {word}({value})")).unwrap_or_default()
}

impl std::fmt::Display for Const {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&constant(*self))
    }
}

fn constant(constant: Const) -> String {
    match constant {
        Const::I32(value) => value.to_string(),
        Const::I64(value) => value.to_string(),
        Const::F32(bits) if !f32::from_bits(bits).is_nan() => format!("{:?}", f32::from_bits(bits)),
        Const::F64(bits) if !f64::from_bits(bits).is_nan() => format!("{:?}", f64::from_bits(bits)),
        _ if constant == Const::f32(f32::NAN) || constant == Const::f64(f64::NAN) => "nan".to_owned(),
        Const::F32(_) | Const::F64(_) => format!("{:#x}", constant.bits()),
        Const::V128(_) => format!("{:#034x}", constant.bits()),
        Const::Ref(0) | Const::HostNull(_) => "null".to_owned(),
        Const::Ref(address) => address.to_string(),
    }
}

/// The text of a static string's payload, if it is well-formed.
fn string_text(payload: &[u8]) -> Option<String> {
    let (units, []) = payload.as_chunks::<2>() else { return None };
    char::decode_utf16(units.iter().map(|&unit| u16::from_le_bytes(unit))).collect::<Result<_, _>>().ok()
}
