//! `tests/node`: programs that are TypeScript too, and must print what Node prints.

use crate::tools::{self, O0, O3, O3_WASM64, SHUFFLED, STRESS};
use libtest_mimic::Trial;
use std::sync::{Arc, OnceLock};

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for path in tools::programs_in("tests/node") {
        let expected = Arc::new(OnceLock::new());
        for (variant, flags) in [O0, O3, O3_WASM64, STRESS, SHUFFLED] {
            let (path, expected) = (path.clone(), expected.clone());
            trials.push(Trial::test(format!("{}::{variant}", tools::name_of(&path)), move || {
                let wasm = tools::module(tools::compile(&path, flags))?;
                let actual = tools::start(&wasm).map_err(tools::stopped)?.streams().output();
                let expected =
                    expected.get_or_init(|| tools::node(&["--experimental-transform-types", &path.to_string_lossy()]));
                let expected = String::from_utf8(expected.clone()?)?;
                if expected.is_empty() {
                    return Err("the program prints nothing".into());
                }
                let difference =
                    similar::TextDiff::from_lines(&expected, &actual).unified_diff().header("Node", "asx").to_string();
                if actual == expected { Ok(()) } else { Err(difference.into()) }
            }));
        }
    }
    trials
}
