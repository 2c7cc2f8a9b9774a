//! libFuzzer's entry. `ASX_FUZZ_TARGET` names the parser, since libFuzzer takes the command line for itself.

#![no_main]

use asx_fuzz::parsers::Target;
use clap::ValueEnum;
use std::sync::LazyLock;

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    Target::from_str(&std::env::var("ASX_FUZZ_TARGET").unwrap_or_default(), false).expect("ASX_FUZZ_TARGET is a target")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET.feed(bytes));
