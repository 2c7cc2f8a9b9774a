//! `bench/corpus`: published libraries, unchanged, must give the results that they give with `asc`.

use crate::tools::{self, O0, O3, O3_WASM64, SHUFFLED, STRESS};
use asx::runner::Value;
use libtest_mimic::{Failed, Trial};
use std::sync::{Arc, OnceLock};

/// The libraries that keep addresses in 32-bit integers, so that no compiler could build them for wasm64.
const WASM32_ONLY: [&str; 0] = [];

fn run(wasm: &[u8], size: i32) -> Result<Vec<Value>, Failed> {
    Ok(tools::start(wasm).map_err(tools::stopped)?.call("run", &[Value::I32(size)])?)
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for path in tools::programs_in("bench/corpus") {
        let reference = Arc::new(OnceLock::new());
        let is_portable = !WASM32_ONLY.iter().any(|name| path.ends_with(name));
        for variant in [O0, O3, STRESS, SHUFFLED].into_iter().chain(is_portable.then_some(O3_WASM64)) {
            let (path, reference) = (path.clone(), reference.clone());
            trials.push(Trial::test(format!("{}::{}", tools::name_of(&path), variant.0), move || {
                let size = i32::from(variant == O3);
                let actual = run(&tools::module(tools::compile(&path, variant.1))?, size)?;
                let asc = ["node_modules/assemblyscript/bin/asc.js", &path.to_string_lossy(), "--enable", "simd", "-o"];
                let expected = run(&reference.get_or_init(|| tools::node(&asc)).clone()?, size)?;
                if actual == expected { Ok(()) } else { Err(format!("asx gives {actual:?}, asc {expected:?}").into()) }
            }));
        }
    }
    trials
}
