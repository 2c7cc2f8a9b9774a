//! IR text that is damaged at random is refused at a place, or else compiles and runs without a fault of the compiler.

use crate::ir_files;
use asx::ir::interpreter::{Interpreter, Limits, NoHost};
use asx::ir::{Const, ExportItem};
use asx::{Options, Sources};
use fastrand::Rng;

/// Changes one word into another of the same sort, or removes, repeats or moves a line.
fn damage(text: &str, rng: &mut Rng) -> String {
    if rng.bool() {
        let mut lines: Vec<&str> = text.lines().collect();
        let (from, to) = (rng.usize(..lines.len()), rng.usize(..lines.len() - 1));
        let line = if rng.bool() { lines[from] } else { lines.remove(from) };
        if rng.bool() {
            lines.insert(to, line);
        }
        return lines.join("\n");
    }
    let is_word = |character: char| character.is_alphanumeric() || "%^@$!._-".contains(character);
    let mut words: Vec<&str> = text.split_inclusive(|character| !is_word(character)).collect();
    let sort = |word: &str| word.chars().next().map(|first| if first.is_ascii_digit() { '0' } else { first });
    let at = rng.usize(..words.len());
    let old = words[at].trim_end_matches(|character| !is_word(character));
    let extremes = ["0 ", "1 ", "2147483647 ", "4294967295 "].into_iter();
    let others: Vec<&str> = words.iter().copied().chain(extremes).filter(|word| sort(word) == sort(old)).collect();
    let other = rng.choice(others).unwrap_or_default().trim_end_matches(|character| !is_word(character));
    let new = words[at].replacen(old, other, 1);
    words[at] = &new;
    words.concat()
}

/// Most text tests allocate but have no runtime, and would be refused before the last lowerings.
fn with_allocator(text: String) -> String {
    let allocator = "func @any_allocator(i32, i32) -> i32\nruntime \"__rt_allocate\" @any_allocator\n";
    if text.contains("__rt_allocate") || text.contains("wasm64") { text } else { text + allocator }
}

/// Calls each export with zeros. Any outcome will do.
fn interpret(text: &str) {
    let module = asx::ir::text::parse(text).unwrap();
    let limits = Limits { fuel: 10_000, memory_bytes: 1 << 24, ..Limits::default() };
    let Ok(mut instance) = Interpreter::new(&module, NoHost, limits) else { return };
    for export in &module.exports {
        if let ExportItem::Function(function) = export.item {
            let zeros: Vec<Const> =
                module.functions[function].signature.params.iter().map(|&ty| Const::zero(ty)).collect();
            _ = instance.call(function, &zeros);
        }
    }
}

/// `ASX_DAMAGED_CASES` asks for a longer run.
#[test]
fn no_text_makes_the_compiler_fail() {
    let cases: u64 = std::env::var("ASX_DAMAGED_CASES").map_or(100, |cases| cases.parse().unwrap());
    let texts = ir_files().into_iter().map(|path| with_allocator(std::fs::read_to_string(path).unwrap()));
    let texts: Vec<String> = texts.map(|text| asx::ir::text::print(&asx::ir::text::parse(&text).unwrap())).collect();
    let (mut accepted, mut faults) = (0, Vec::new());
    for seed in 0..cases {
        let mut rng = Rng::with_seed(seed);
        let mut text = texts[rng.usize(..texts.len())].clone();
        // Most damage is refused, so try until some is let through, a few times over.
        for _ in 0..20 {
            let damaged = damage(&text, &mut rng);
            if asx::ir::text::parse(&damaged).is_ok() {
                text = damaged;
            }
        }
        let mut options = Options::from_flags([["-O0", "-O3", "-Oz"][rng.usize(..3)], "--verify-each"]).unwrap();
        (options.backend.optimize_level, options.backend.shrink_level) = (0, 0);
        let compiled = asx::compile(&Sources::new().entry("damaged.mir", &text), &options);
        accepted += u64::from(compiled.artifacts.is_some());
        let mut diagnostics = compiled.diagnostics;
        diagnostics.extend(asx::guarded(|| interpret(&text)).err());
        if let Some(fault) = diagnostics.iter().find(|it| it.internal || it.message.contains("IR is invalid")) {
            let path = format!("{}/damaged-{seed}.mir", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, &text).unwrap();
            faults.push(format!("{path}: {}", fault.message));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(accepted > cases / 2, "only {accepted} of {cases} texts became modules");
}
