//! Says in the program's terms what LLVM's vectorizer reports of a loop.

use crate::Options;
use asx_ir::{Feature, Location, Module};
use asx_passes::Outcome;

/// Parts of LLVM's messages, and what they mean. The first that applies is the most telling: what comes later often
/// only follows from it.
const REASONS: &[(&[&str], &str)] = &[
    (&["call instruction", "library call"], "it has a call, an allocation or an operation with no vector form"),
    (&["early exit", "faulting load", "loop control flow"], "a check, `break` or `return` may end it in mid-round"),
    (&["number of loop iterations"], "the number of its rounds is not known when it starts"),
    (&["floating-point"], "adding or multiplying floats in another order changes the result; --fast-math allows it"),
    (&["unsafe dependent memory"], "one round may read or overwrite what another writes"),
    (&["array bounds"], "an index does not follow the counter, so its accesses may overlap"),
    (&["reorder memory", "runtime checks"], "too many of its arrays may overlap"),
    (&["invariant address"], "every round stores to the same place"),
    (&[CARRIED], "each round needs a result of the one before, and not as a plain sum would"),
    (&["substituted for a select", "switch"], "it has a branch whose sides cannot both run"),
    (&["return type", "store instruction"], "it works on vectors, or on values that have no vector form"),
    (&["cost-model"], "SIMD instructions are not expected to be faster here"),
];

/// LLVM says this at the place where the variable got its first value, which is of no help.
const CARRIED: &str = "identified as reduction";

/// `lines` names places for the reader.
pub fn verdict(report: &asx_backend::Remark, lines: impl Fn(Vec<Location>) -> String) -> (Outcome, String) {
    if report.vectorized {
        let width = report.messages.iter().find_map(|(text, _)| text.split_once("width: ")?.1.split(',').next());
        let rounds = width.map(|width| format!(": {width} rounds run at once")).unwrap_or_default();
        return (Outcome::Optimized, format!("vectorized{rounds}"));
    }
    let explained = REASONS.iter().find_map(|(parts, meaning)| {
        let fits = |(text, _): &&(String, Location)| parts.iter().any(|part| text.to_lowercase().contains(part));
        let (words, _) = report.messages.iter().find(fits)?;
        let places = report.messages.iter().filter(fits).filter(|_| !words.contains(CARRIED));
        Some(format!("{meaning}{}. LLVM: \"{words}\"", lines(places.map(|&(_, place)| place).collect())))
    });
    let unexplained = || report.messages.first().map(|(words, place)| format!("{words}{}", lines(vec![*place])));
    (Outcome::Kept, format!("not vectorized: {}", explained.or_else(unexplained).unwrap_or_default()))
}

/// The verdict on every loop if the vectorizer does not run.
pub fn why_off(module: &Module, options: &Options) -> Option<(Outcome, String)> {
    let reason = match (options.backend.optimize_level, options.backend.shrink_level) {
        _ if !module.target.features.has(Feature::Simd) => "SIMD is disabled",
        (0, 0) => "no loop is at -O0",
        (0, _) | (_, 2..) => "no loop is at this level of optimizing for size",
        _ => return None,
    };
    Some((Outcome::Kept, format!("not vectorized: {reason}")))
}
