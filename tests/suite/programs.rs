//! `tests/programs`: programs that check themselves.
//!
//! One passes if its top-level code runs to the end. If its first line is `// aborts`, it must abort. If that is
//! `// error`, it must be refused, with an error at each line that ends in `// here`. A line `// flags: …` adds flags,
//! and `// no stress` leaves out the run under collector stress.

use crate::tools::{self, O0, O0_WASM64, O3, O3_WASM64, SHUFFLED, STRESS, Variant};
use asx::Compiled;
use asx::runner::Stop;
use libtest_mimic::{Failed, Trial};

pub fn flags_of(text: &str) -> String {
    text.lines().filter_map(|line| line.strip_prefix("// flags:")).collect()
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim()
}

/// Those of `variants` that say something new about the program.
pub fn variants_for(text: &str, variants: &[Variant]) -> Vec<Variant> {
    let flags = flags_of(text);
    let is_wanted = |variant: &Variant| match *variant {
        _ if first_line(text) == "// error" => *variant == O0,
        O0 | O0_WASM64 if flags.contains(" -O") => false,
        O0_WASM64 | O3_WASM64 => !flags.contains("--arch"),
        STRESS => !text.lines().any(|line| line == "// no stress"),
        _ => true,
    };
    variants.iter().copied().filter(is_wanted).collect()
}

fn check_refusal(name: &str, text: &str, compiled: &Compiled) -> Result<(), Failed> {
    let shown = tools::rendered(&compiled.diagnostics);
    if compiled.artifacts.is_some() || compiled.diagnostics.iter().any(|diagnostic| diagnostic.internal) {
        return Err(format!("the program was not refused\n{shown}").into());
    }
    let errors = compiled.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let places =
        errors.flat_map(|error| error.place.as_deref().into_iter().chain(error.related.iter().map(|(place, _)| place)));
    let reported: Vec<usize> = places.filter(|place| place.path == name).map(|place| place.start().0).collect();
    let marked = (1..).zip(text.lines()).filter(|(_, line)| line.trim_end().ends_with("// here"));
    let missed: Vec<usize> = marked.map(|(number, _)| number).filter(|number| !reported.contains(number)).collect();
    if missed.is_empty() { Ok(()) } else { Err(format!("no error at the lines {missed:?}\n{shown}").into()) }
}

/// Whether the program at the path `name` did what its text asks for.
pub fn check(name: &str, text: &str, compiled: Compiled) -> Result<(), Failed> {
    if first_line(text) == "// error" {
        return check_refusal(name, text, &compiled);
    }
    match (tools::start(&tools::module(compiled)?), first_line(text) == "// aborts") {
        (Ok(_), false) | (Err((Stop::Abort { .. }, _)), true) => Ok(()),
        (Ok(_), true) => Err("the program did not abort".into()),
        (Err(failure), _) => Err(tools::stopped(failure)),
    }
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for path in tools::programs_in("tests/programs") {
        let text = std::fs::read_to_string(&path).unwrap();
        for (variant, flags) in variants_for(&text, &[O0, O3, O0_WASM64, O3_WASM64, STRESS, SHUFFLED]) {
            let (path, text) = (path.clone(), text.clone());
            trials.push(Trial::test(format!("{}::{variant}", tools::name_of(&path)), move || {
                check(&path.to_string_lossy(), &text, tools::compile(&path, &format!("{flags} {}", flags_of(&text))))
            }));
        }
    }
    trials
}
