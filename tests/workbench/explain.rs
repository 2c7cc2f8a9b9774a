//! `asx explain`, on `slow.ts`. `page.test.mjs` tests its page.

use crate::{asx_in, folder_with};
use serde_json::Value;
use std::sync::LazyLock;

const PROGRAM: &str = include_str!("slow.ts");

fn explain(flags: &str) -> String {
    asx_in(folder_with(&[("slow.ts", PROGRAM)]).path(), &format!("explain slow.ts {flags}"), "").ok().output
}

static REMARKS: LazyLock<Vec<Value>> =
    LazyLock::new(|| explain("--format json").lines().map(|line| serde_json::from_str(line).unwrap()).collect());

fn line_of(comment: &str) -> usize {
    1 + PROGRAM.lines().position(|line| line.ends_with(&format!("// {comment}"))).unwrap()
}

/// The remarks on the line that ends in this comment, each as `outcome: message`.
fn remarks_at(comment: &str) -> Vec<String> {
    let here = REMARKS.iter().filter(|remark| remark["line"] == line_of(comment));
    here.map(|it| format!("{}: {}", it["outcome"].as_str().unwrap(), it["message"].as_str().unwrap())).collect()
}

#[track_caller]
fn assert_says(comment: &str, parts: &[&str]) {
    let remarks = remarks_at(comment);
    assert!(remarks.iter().any(|remark| parts.iter().all(|part| remark.contains(part))), "{remarks:#?}");
}

#[test]
fn the_fallback_of_a_fast_loop_is_not_held_against_it() {
    assert_says("fast", &["optimized: loop vectorized: 4 lanes"]);
    assert_says("hoisted", &["optimized: index check removed", "in front of the loop"]);
    let remarks = [remarks_at("fast"), remarks_at("hoisted")].concat();
    assert!(remarks.iter().all(|remark| remark.starts_with("optimized")), "{remarks:#?}");
}

#[test]
fn a_check_that_stays_has_one_reason_and_is_listed_at_its_loop() {
    assert_eq!(remarks_at("unbounded").len(), 1);
    assert_says("unbounded", &["kept: index check kept in a loop: "]);
    assert_says("chase", &[&format!("kept: loop has 1 index check (line {})", line_of("unbounded"))]);
}

#[test]
fn a_loop_that_is_not_vectorized_has_the_reason_in_our_words_and_in_those_of_llvm() {
    assert_says("float sum", &["not vectorized", "--fast-math", "LLVM: \"cannot prove it is safe to reorder"]);
    assert_says("chase", &["not vectorized: a check"]);
    assert_says("dependent", &["not vectorized", "overlap"]);
}

#[test]
fn allocations_and_virtual_calls_are_told_apart() {
    assert_says("local", &["optimized: allocation of Point removed"]);
    assert_says("escaping", &["kept: allocation of Point kept: it is stored"]);
    assert_says("allocating", &["loop has", &format!("1 allocation (line {})", line_of("escaping"))]);
    assert_says("direct", &["optimized: calls Square#area directly"]);
    assert_says("virtual", &["kept: virtual call kept"]);
    assert_says("dispatching", &["loop has", "1 virtual call"]);
}

#[test]
fn what_the_library_costs_shows_at_the_call() {
    assert_says("joining", &["kept: loop has", "allocat", &format!("(line {})", line_of("library"))]);
    assert_says("searching", &["a loop of the library"]);
    assert!(REMARKS.iter().all(|remark| remark["file"] == "slow.ts"));
}

#[test]
fn the_text_shows_the_line_and_obeys_the_filters() {
    let text = explain("--kept --topic loop --function total --disable simd");
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].starts_with(&format!("slow.ts:{}: for (let i = 0;", line_of("float sum"))), "{text}");
    assert!(lines[1].ends_with("loop not vectorized: SIMD is disabled [LLVM in total]") && lines.len() == 3, "{text}");
}

#[test]
fn the_advice_on_floats_holds() {
    let folder = folder_with(&[("sum.ts", PROGRAM.split("\n\n").find(|part| part.contains("// float sum")).unwrap())]);
    assert!(asx_in(folder.path(), "explain sum.ts --fast-math", "").ok().output.contains("loop vectorized"));
}

#[test]
fn a_failure_leaves_the_old_page() {
    let folder = folder_with(&[("bad.ts", "let x: i32 = y;"), ("p.mir", "asx.ir 1 mir"), ("page.html", "old")]);
    asx_in(folder.path(), "explain bad.ts --html page.html", "").refused("bad.ts:1:14");
    asx_in(folder.path(), "explain p.mir --html page.html", "").refused("source files and not IR");
    assert_eq!(std::fs::read_to_string(folder.path().join("page.html")).unwrap(), "old");
}
