//! Reads one of LLVM's objects, or the module that the linker makes of them.

use crate::Error;
use rustc_hash::FxHashMap;
use wasm_encoder::FuncType;
use wasm_encoder::reencode::{self, Reencode, RoundtripReencoder};
use wasmparser::{FunctionBody, KnownCustom, Name, Parser, Payload, TypeRef};

impl From<wasmparser::BinaryReaderError> for Error {
    fn from(error: wasmparser::BinaryReaderError) -> Error {
        Error::internal(format!("LLVM's code is malformed: {error}"))
    }
}

impl From<reencode::Error> for Error {
    fn from(error: reencode::Error) -> Error {
        Error::internal(format!("LLVM's code is malformed: {error}"))
    }
}

#[derive(Default)]
pub struct Object<'a> {
    /// The symbol and type of each function. Those without a body come first; the others have symbols once linked.
    pub functions: Vec<(&'a str, FuncType)>,
    pub bodies: Vec<FunctionBody<'a>>,
    /// Line tables count offsets from here.
    pub code_start: usize,
    pub has_data: bool,
    pub custom: FxHashMap<&'a str, &'a [u8]>,
}

impl<'a> Object<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Object<'a>, Error> {
        let mut object = Object::default();
        let mut types = Vec::new();
        for payload in Parser::new(0).parse_all(bytes) {
            match payload? {
                Payload::TypeSection(section) => {
                    for ty in section.into_iter_err_on_gc_types() {
                        types.push(RoundtripReencoder.func_type(ty?)?);
                    }
                }
                Payload::ImportSection(imports) => {
                    for import in imports.into_imports() {
                        if let wasmparser::Import { name, ty: TypeRef::Func(ty), .. } = import? {
                            object.functions.push((name, types[ty as usize].clone()));
                        }
                    }
                }
                Payload::FunctionSection(section) => {
                    for ty in section {
                        object.functions.push(("", types[ty? as usize].clone()));
                    }
                }
                Payload::CodeSectionStart { range, .. } => object.code_start = range.start,
                Payload::CodeSectionEntry(body) => object.bodies.push(body),
                Payload::DataSection(_) => object.has_data = true,
                Payload::CustomSection(section) => {
                    object.custom.insert(section.name(), section.data());
                    let KnownCustom::Name(subsections) = section.as_known() else { continue };
                    for subsection in subsections {
                        let Name::Function(names) = subsection? else { continue };
                        for naming in names {
                            let naming = naming?;
                            let symbol = &mut object.functions[naming.index as usize].0;
                            if symbol.is_empty() {
                                *symbol = naming.name;
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(object)
    }

    /// The functions that it calls and does not hold.
    pub fn undefined(&self) -> &[(&'a str, FuncType)] {
        &self.functions[..self.functions.len() - self.bodies.len()]
    }

    pub fn defined(&self) -> &[(&'a str, FuncType)] {
        &self.functions[self.functions.len() - self.bodies.len()..]
    }
}
