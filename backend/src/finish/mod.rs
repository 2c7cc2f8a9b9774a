//! Makes the module around the linked code: it replaces placeholders, adds memory, data, globals, the table, imports
//! and exports, keeps only what is used, and validates the result against exactly the target's features.

mod data;
mod decode;
mod encode;
mod host;
mod instructions;
mod line_table;
mod program;
mod results;
mod support;
mod tidy;

use crate::lines::Lines;
use crate::placeholder::Placeholders;
use crate::{Error, Options, Position};
use asx_ir::{Arch, Feature, Location, Module, Target};
use program::Program;
use wasm_encoder::{CustomSection, Encode, NameSection, Section};
use wasmparser::{Validator, WasmFeatures};

pub struct Finished {
    /// Without custom sections. They come last, so they move no code.
    bytes: Vec<u8>,
    names: NameSection,
    pub positions: Vec<Position>,
}

pub fn finish(
    module: &Module,
    options: &Options,
    linked: &[u8],
    placeholders: &Placeholders,
    lines: Option<&Lines>,
) -> Result<Finished, Error> {
    let mut program = Program::new(module, options);
    program.decode(linked, placeholders, lines)?;
    program.connect_to_host()?;
    if !module.target.features.has(Feature::MultiValue) {
        program.pass_results_in_globals()?;
    }
    program.tidy();
    let finished = program.encode()?;
    Validator::new_with_features(features(&module.target)).validate_all(&finished.bytes).map_err(|error| {
        // These are the limits that all engines share.
        if ["too many", "exceeds limit", "size is out of bounds"].iter().any(|words| error.message().contains(words)) {
            let location = finished.location_at(error.offset());
            Error::Refused { message: format!("this is too large for WebAssembly: {}", error.message()), location }
        } else {
            Error::internal(format!("the module is not valid: {error}"))
        }
    })?;
    Ok(finished)
}

fn features(target: &Target) -> WasmFeatures {
    let mut features = WasmFeatures::FLOATS | WasmFeatures::GC_TYPES;
    features.set(WasmFeatures::MEMORY64, target.arch == Arch::Wasm64);
    for feature in target.features.iter() {
        features |= match feature {
            Feature::SignExtension => WasmFeatures::SIGN_EXTENSION,
            Feature::MutableGlobals => WasmFeatures::MUTABLE_GLOBAL,
            Feature::NontrappingF2I => WasmFeatures::SATURATING_FLOAT_TO_INT,
            Feature::BulkMemory => WasmFeatures::BULK_MEMORY,
            Feature::Simd => WasmFeatures::SIMD,
            Feature::Threads => WasmFeatures::THREADS,
            Feature::ReferenceTypes | Feature::Stringref => WasmFeatures::REFERENCE_TYPES,
            Feature::MultiValue => WasmFeatures::MULTI_VALUE,
            Feature::Gc => WasmFeatures::GC | WasmFeatures::FUNCTION_REFERENCES | WasmFeatures::REFERENCE_TYPES,
            Feature::RelaxedSimd => WasmFeatures::RELAXED_SIMD,
            // No code needs these.
            Feature::ExceptionHandling | Feature::TailCalls | Feature::Memory64 | Feature::ExtendedConst => continue,
        };
    }
    features
}

impl Finished {
    pub fn location_at(&self, offset: usize) -> Location {
        Position::find(&self.positions, offset)
    }

    pub fn with_names(&self) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        self.names.append_to(&mut bytes);
        bytes
    }

    pub fn into_bytes(self, options: &Options) -> Vec<u8> {
        let mut bytes = if options.debug_names { self.with_names() } else { self.bytes };
        if let Some(url) = options.source_map.as_ref().and_then(|map| map.url.as_deref()) {
            let mut data = Vec::new();
            url.encode(&mut data);
            CustomSection { name: "sourceMappingURL".into(), data: data.into() }.append_to(&mut bytes);
        }
        bytes
    }
}
