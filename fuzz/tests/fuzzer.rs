//! The short seeded run, and tests that the fuzzer can tell a difference when there is one.

use asx_fuzz::compare::compare;
use asx_fuzz::generate::{Batch, Dialect, Program};
use asx_fuzz::outcome::Outcome;
use asx_fuzz::parsers::Target;
use asx_fuzz::variants::{Runner, VARIANTS, Variant};
use clap::ValueEnum;
use std::process::Command;

fn fuzz(args: &str) -> String {
    let findings = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let mut command = Command::new(env!("CARGO_BIN_EXE_asx-fuzz"));
    let output =
        command.args(["run", "--seconds", "3600", "--findings", findings]).args(args.split(' ')).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{printed}");
    printed.into()
}

#[test]
fn a_few_programs_agree_in_every_variant() {
    let printed = fuzz("--dialects plain --programs 3");
    assert!(
        printed.contains("O0 3, O3 3, Oz 3, asc 3, no-simd 3, optimized 3, shuffled 3, stress 3, wasm64 3"),
        "{printed}"
    );
    assert!(printed.lines().last().unwrap().starts_with("3 programs in 1 files, 48 calls"), "{printed}");
}

#[test]
fn programs_of_the_other_dialects_agree() {
    let printed =
        fuzz("--dialects extended,portable,strict --programs 12 --batch 4 --variants optimized,stress,javascript");
    assert!(printed.contains("javascript 8, optimized 12, stress 12"), "{printed}");
}

#[test]
fn a_seed_gives_the_same_programs_whatever_the_size_of_the_batch() {
    for &dialect in Dialect::value_variants() {
        let batch = Batch::generate(dialect, 7, 5);
        assert_eq!(Batch::generate(dialect, 7, 3).programs, batch.programs[..3]);
        assert_ne!(Batch::generate(dialect, 8, 5), batch);
    }
}

fn differing(dialect: Dialect, body: &str, variants: &[Variant]) -> Vec<&'static str> {
    let source = format!("export function run0(n: i32, b: i32, c: i64, d: f64): i32 {{ {body} }}");
    let comparison = compare(&mut Runner::default(), dialect, &Program { source, model: String::new() }, variants);
    comparison.differences.iter().map(|difference| difference.variant.name).collect()
}

#[test]
fn a_program_that_depends_on_how_it_is_built_shows_a_difference() {
    let body = "return ASC_SHRINK_LEVEL + <i32>sizeof<usize>() + (ASC_FEATURE_SIMD ? 0 : 9);";
    let own: Vec<Variant> = VARIANTS.into_iter().filter(|variant| !variant.is_foreign()).collect();
    assert_eq!(differing(Dialect::Plain, body, &own), ["Oz", "no-simd", "wasm64"]);
    assert_eq!(
        differing(Dialect::Portable, "return (b + b) / 2;", &[Variant::named("javascript").unwrap()]),
        ["javascript"]
    );
    assert_eq!(differing(Dialect::Plain, "return unreachable();", &own), ["interpreter"]);
}

#[test]
fn aborts_must_have_the_same_place_except_in_another_implementation() {
    let abort = |place: &str| Outcome::Abort { message: "Index out of range".into(), place: place.into() };
    assert!(!abort("a.ts:1:1").agrees_with(&abort("a.ts:2:1"), false));
    assert!(abort("a.ts:1:1").agrees_with(&abort("a.ts:2:1"), true));
    assert!(!abort("a.ts:1:1").agrees_with(&Outcome::Trap, true));
}

#[test]
fn each_parser_has_seeds_and_takes_them_whole_and_cut_short() {
    for &target in Target::value_variants() {
        let seeds = target.seeds().unwrap();
        assert!(seeds.len() >= 10, "{target:?} has {} seeds", seeds.len());
        for seed in seeds.iter().step_by(seeds.len() / 4) {
            asx::guarded(|| [seed.len(), seed.len() / 2].map(|end| target.feed(&seed.as_bytes()[..end]))).unwrap();
        }
    }
}
