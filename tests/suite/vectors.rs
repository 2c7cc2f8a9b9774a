//! An ordinary checked loop becomes SIMD instructions, and still aborts.

use crate::tools::{self, O3, O3_WASM64};
use asx::runner::Stop;
use libtest_mimic::{Failed, Trial};
use std::path::Path;
use wasmparser::{Operator, Parser, Payload};

const PROGRAM: &str = "tests/programs/optimizer/vector-loop-aborts.ts";

fn multiplies_vectors(wasm: &[u8]) -> Result<bool, Failed> {
    let mut found = false;
    for payload in Parser::new(0).parse_all(wasm) {
        if let Payload::CodeSectionEntry(body) = payload? {
            found |= body.get_operators_reader()?.into_iter().any(|op| matches!(op, Ok(Operator::F32x4Mul)));
        }
    }
    Ok(found)
}

fn check(flags: &str, has_simd: bool) -> Result<(), Failed> {
    let wasm = tools::module(tools::compile(Path::new(PROGRAM), flags))?;
    if multiplies_vectors(&wasm)? != has_simd {
        return Err(format!("f32x4.mul should {}be there", if has_simd { "" } else { "not " }).into());
    }
    match tools::start(&wasm) {
        Err((stop @ Stop::Abort { .. }, _)) if stop.to_string().contains("Index out of range") => Ok(()),
        Err(failure) => Err(tools::stopped(failure)),
        Ok(_) => Err("the program did not abort".into()),
    }
}

pub fn trials() -> Vec<Trial> {
    let variants = [(O3, true), (O3_WASM64, true), (("no-simd", "-O3 --disable simd"), false)];
    let trial = |((name, flags), has_simd)| Trial::test(format!("vectors::{name}"), move || check(flags, has_simd));
    variants.into_iter().map(trial).collect()
}
