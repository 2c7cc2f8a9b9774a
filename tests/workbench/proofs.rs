//! `asx opt --verify-rules` on a user's rules. `make verify-rules` proves the shipped ones.

use std::process::Command;

/// The exit code and all that is printed, with line breaks and the report's frame taken out.
fn verify(rules: &str, variables: &[(&str, &str)]) -> (Option<i32>, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my.rules"), format!("asx.rules 1\n{rules}\n")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_asx"));
    command.args(["opt", "--verify-rules", "my.rules"]).current_dir(&folder).envs(variables.iter().copied());
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (
        output.status.code(),
        text.split_whitespace().filter(|word| !["│", "|"].contains(word)).collect::<Vec<_>>().join(" "),
    )
}

#[track_caller]
fn assert_refused(rule: &str, variables: &[(&str, &str)], parts: &[&str]) {
    let (code, text) = verify(rule, variables);
    assert_eq!(code, Some(1), "{text}");
    parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in: {text}"));
}

#[test]
fn right_rules_are_proved() {
    let rules = "minus-zero [f32 f64] (fadd x -0.0) => x
        halve [i32 i64] (div_s x 2) => (shr_s x 1) if (ge_s x 0)
        masked [i32 i64] (shl x (add y bits)) => (shl x y)";
    assert_eq!(verify(rules, &[]), (Some(0), "proved 3 rules in 6 typed forms".into()));
}

#[test]
fn adding_zero_loses_the_sign_of_zero() {
    let counterexample = "with x = -0.0 the left side is 0.0 and the right side is -0.0";
    assert_refused(
        "zero [f32 f64] (fadd x 0.0) => x",
        &[],
        &["my.rules:2", "wrong for f32", "wrong for f64", counterexample],
    );
}

#[test]
fn signed_halving_is_no_shift() {
    assert_refused(
        "halve [i32 i64] (div_s x 2) => (shr_s x 1)",
        &[],
        &["wrong for i32: with x = -", "wrong for i64: with x = -"],
    );
}

#[test]
fn wrapping_nan_traps_and_rounding_count() {
    assert_refused("larger [i32] (gt_s (add x 1) x) => 1", &[], &["x = 2147483647"]);
    assert_refused("same [f64] (feq x x) => 1", &[], &["x = NaN"]);
    assert_refused("one [i32] (or x -1) => (or (div_u x x) -1)", &[], &["x = 0", "the right side traps"]);
    assert_refused("back [i32] (trunc_sat_s (convert_s:f32 x)) => x", &[], &["wrong for i32"]);
}

#[test]
fn a_rule_that_is_wrong_at_one_type_is_refused() {
    let (code, text) = verify("sign [i32 i64] (shr_u (shr_s x 31) 31) => (shr_u x 31)", &[]);
    assert!(code == Some(1) && text.contains("wrong for i64") && !text.contains("for i32"), "{text}");
}

#[test]
fn a_time_out_is_no_proof() {
    let rule = "hard [i64] (add (mul (div_u x y) y) (rem_u x y)) => x";
    assert_refused(rule, &[("ASX_PROOF_SECONDS", "1")], &["unproved for i64", "timeout"]);
}

#[test]
fn a_missing_solver_is_named() {
    assert_refused("zero [i32] (add x 0) => x", &[("PATH", "")], &["cannot run z3"]);
}
