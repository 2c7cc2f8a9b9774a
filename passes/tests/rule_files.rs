//! Reading rule files, and what the `egraph` pass does with a user's rules.

use asx_passes::{PassManager, Pipeline, Registry, Report, Settings, rules};

#[test]
fn mistakes_are_located() {
    let lines = [
        "a [i32] (add x 0) => y",
        "a [i32] (plus x 0) => x",
        "a [i32] (add x) => x",
        "a [i32] (add x 0 => x",
        "a [i32] (add x 0) x",
        "a [i32] (add x 0) =>",
        "a [i32] (add x 0) => x when x",
        "a [] (add x 0) => x",
        "a [u8] (add x 0) => x",
        "a (add x 0) => x",
        "a [i32 f32] (add x 0) => x",
        "a [i32] (add x 0.5) => x",
        "a [i32] (add x 4294967296) => x",
        "a [i64] (eq x 0) => x",
        "a [i64] (add x 0) => x if x",
        "a [i32] x => (add x 0)",
        "a [f64] (convert_s x) => 0.0",
        "a [f64] (trunc_s x) => 0",
        "a [i32] (add x:é 0) => x",
        "a [i32] (add x 0) => x\na [i64] (add x 0) => x",
    ];
    let deep = format!("asx.rules 1\na [i32] {}", "(clz ".repeat(100_000));
    let files = lines.iter().map(|line| format!("asx.rules 1\n{line}")).chain(["".into(), "asx.rules 2".into(), deep]);
    let explain = |text: String| {
        let shown: String = text.lines().last().unwrap_or_default().chars().take(40).collect();
        format!("{shown}\n  {}\n", rules::parse("my.rules", &text).expect_err("the file is wrong"))
    };
    insta::assert_snapshot!(files.map(explain).collect::<String>());
}

#[test]
fn no_prefix_of_the_shipped_rules_panics() {
    for line in rules::BUILT_IN.iter().flat_map(|(_, text)| text.lines().skip(1)) {
        let outcomes: Vec<bool> = (0..=line.len())
            .map(|end| rules::parse("cut.rules", &format!("asx.rules 1\n{}", &line[..end])).is_ok())
            .collect();
        assert_eq!(outcomes.last(), Some(&true), "{line}");
    }
}

fn run(rule: &str, pipeline: &str) -> (String, Report) {
    let source = "asx.ir 1 mir
        export func @f(%x: i32, %y: i32) -> i32 {
          %both = mir.and %x, %y
          %either = mir.or %y, %x
          %sum = mir.add %either, %both
          mir.return %sum
        }";
    let mut module = asx_ir::text::parse(source).unwrap();
    let settings =
        Settings { rule_files: vec![("my.rules".into(), format!("asx.rules 1\n{rule}"))], ..Settings::default() };
    let registry = Registry::default();
    let mut manager = PassManager::new(&registry, &settings).unwrap();
    manager.run(&mut module, &Pipeline::parse(pipeline, &registry).unwrap()).unwrap();
    asx_ir::verify(&module).unwrap();
    (asx_ir::text::print(&module), manager.report)
}

#[test]
fn a_rule_of_the_user_fires_in_any_order_of_operands() {
    let (text, report) = run("mine [i32] (add (and a b) (or a b)) => (add a b)", "func(egraph)");
    assert!(text.contains("mir.add %0, %1"), "{text}");
    assert!(report.statistics["egraph"]["rule:mine"] >= 1);
    assert_eq!(report.statistics["egraph"]["stop:saturated"], 1);
}

#[test]
fn a_condition_that_is_not_known_to_hold_stops_the_rule() {
    let (_, report) = run("mine [i32] (add (and a b) (or a b)) => (add a b) if (ge_s a 0)", "func(egraph)");
    assert!(!report.statistics["egraph"].contains_key("rule:mine"));
}

#[test]
fn a_rule_that_never_ends_meets_a_limit() {
    let rule = "grow [i32] (add a b) => (add (xor a (mul a b)) (sub (add a b) (xor a (mul a b))))";
    assert_eq!(run(rule, "func(egraph{iterations=3})").1.statistics["egraph"]["stop:iteration-limit"], 1);
    assert_eq!(run(rule, "func(egraph{iterations=1000,nodes=50})").1.statistics["egraph"]["stop:node-limit"], 1);
}
