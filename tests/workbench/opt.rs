//! `asx opt`, and the flags about passes.

use crate::{Ran, asx_in, folder_with};
use serde_json::Value;

/// `main(x, y)` is `2 * (x + y)`, by a detour that inlining and `cse` shorten.
const PROGRAM: &str = "asx.ir 1 mir
export func @main(%x: i32, %y: i32) -> i32 {
  %first = mir.call @sum(%x, %y)
  %second = mir.add %x, %y
  %both = mir.add %first, %second
  mir.branch %both, ^some, ^none
^some:
  mir.return %both
^none:
  %quotient = mir.div_s %x, %both loc(\"main.ts\":4:9)
  mir.return %quotient
}
func @sum(%x: i32, %y: i32) -> i32 {
  %sum = mir.add %x, %y
  mir.return %sum
}
";

fn asx(args: &str) -> Ran {
    asx_in(folder_with(&[("p.mir", PROGRAM)]).path(), args, PROGRAM)
}

fn headings(ran: Ran) -> Vec<String> {
    ran.ok().errors.lines().filter_map(|line| line.strip_prefix("// IR ")).map(str::to_owned).collect()
}

#[test]
fn with_no_passes_the_text_stays_the_same() {
    let text = asx("opt p.mir").ok().output;
    assert!(text.contains("mir.call @sum"));
    assert_eq!(asx("opt").ok().output, text);
    assert_eq!(asx_in(folder_with(&[]).path(), "opt -", &text).ok().output, text);
}

#[test]
fn a_configuration_neither_optimizes_nor_redirects_it() {
    let configuration = r#"{ "options": { "outFile": "module.wasm", "optimizeLevel": 3 } }"#;
    let folder = folder_with(&[("p.mir", PROGRAM), ("asconfig.json", configuration)]);
    assert!(asx_in(folder.path(), "opt p.mir", "").ok().output.contains("mir.call @sum"));
    assert!(!folder.path().join("module.wasm").exists());
}

#[test]
fn what_it_writes_compiles_and_runs() {
    let folder = folder_with(&[("p.mir", PROGRAM)]);
    let asx = |args: &str| asx_in(folder.path(), args, "").ok().output;
    asx("opt p.mir --pass-pipeline=module(inline,func(canonicalize,cse,egraph{iterations=8})) -o q.mir");
    assert!(!std::fs::read_to_string(folder.path().join("q.mir")).unwrap().contains("mir.call"));
    asx("opt q.mir --emit lowered -o r.mir");
    asx("r.mir -o r.wasm");
    for command in ["run p.mir", "run q.mir --interpret", "run r.mir --interpret", "run r.wasm"] {
        assert_eq!(asx(&format!("{command} --invoke main 20 1")), "42\n", "{command}");
    }
}

#[test]
fn the_interpreter_says_where_it_trapped() {
    asx("run p.mir --interpret --invoke main 1 -1").refused("trap: integer divide by zero at main.ts:4:9");
}

#[test]
fn default_stands_for_the_usual_passes() {
    let usual = asx("opt p.mir -O3").ok().output;
    assert!(!usual.contains("mir.call"));
    assert_eq!(asx("opt p.mir --pass-pipeline=default").ok().output, usual);
    assert!(asx("opt p.mir --pass-pipeline=dce,default --disable-pass inline").ok().output.contains("mir.call"));
}

#[test]
fn faults_are_named() {
    let folder =
        folder_with(&[("bad.mir", &PROGRAM.replace("%first, %second", "%first, %third")), ("out.mir", "kept")]);
    asx_in(folder.path(), "opt bad.mir -o out.mir", "").refused("bad.mir:5:27");
    assert_eq!(std::fs::read_to_string(folder.path().join("out.mir")).unwrap(), "kept");
    asx_in(folder.path(), "opt", "asx.ir 2 mir").refused("format version 2");
    asx("opt p.mir --pass-pipeline=default,nothing").refused("column 9: there is no pass `nothing`");
    asx("p.mir --noEmit --print-ir-after nothing").refused("there is no pass `nothing`");
    asx("p.mir --noEmit --disable-pass lower-heap").refused("cannot disable `lower-heap`");
    asx("opt p.mir --pass-pipeline=lower-heap").refused("`lower-heap` must come right after");
    asx("opt p.mir --emit hir").refused("no way back from mir to hir");
    asx("opt p.mir -o p.mir").refused("it is an input");
    asx("opt p.mir --rules none.rules").refused("cannot read none.rules");
}

#[test]
fn ir_is_printed_around_the_passes_that_are_named() {
    let run = |flags: &str| headings(asx(&format!("opt p.mir --pass-pipeline=inline{{simplify=false}},dce {flags}")));
    assert_eq!(
        run("--print-ir-before=inline --print-ir-after dce --function main"),
        ["before inline", "after dce on main"]
    );
    assert_eq!(run("--print-ir-after --function main"), ["after inline", "after dce on main"]);
    assert_eq!(run("--print-ir-after-change"), ["after inline"]);
    assert_eq!(headings(asx("p.mir --noEmit --print-ir-after=lower-heap")), ["after lower-heap"]);
}

#[test]
fn bisecting_names_the_last_pass_that_ran() {
    let ran = asx("opt p.mir --pass-pipeline=cse,inline --opt-bisect-limit 2").ok();
    assert!(ran.output.contains("mir.call"));
    assert!(ran.errors.contains("run 2 was the last: cse on sum") && ran.errors.contains("run 3 was skipped: inline"));
    assert!(!asx("opt p.mir --pass-pipeline=cse,inline --opt-bisect-limit 3").ok().output.contains("mir.call"));
}

#[test]
fn timing_and_statistics_come_as_tables_or_as_one_json_object() {
    let tables = asx("p.mir -O3 --noEmit --timing --statistics").ok().errors;
    assert!(["%  inline", "%  generating code", "  count  pass"].iter().all(|part| tables.contains(part)), "{tables}");
    let json: Value = serde_json::from_str(&asx("opt p.mir -O3 --timing=json --statistics json").ok().errors).unwrap();
    assert!(json["timing"]["passesMs"]["inline"].is_f64() && json["timing"]["stagesMs"]["optimizing"].is_f64());
    assert_eq!(json["statistics"]["inline"]["calls"], 1);
}

#[test]
fn a_rule_fires_only_where_its_condition_holds_and_the_pass_runs() {
    let rules = "asx.rules 1\nsmall [i32] (xor x #c) => (or x #c) if (le_u x 31), (eq (and #c 31) 0)\n";
    let source = "export function f(x: u32): u32 { return (x % 200) ^ 64; }";
    let folder = folder_with(&[("my.rules", rules), ("f.ts", source), ("g.ts", &source.replace("200", "20"))]);
    let fired = |file: &str| {
        let args = format!("opt {file} --pass-pipeline=egraph --rules my.rules --statistics=json");
        let json: Value = serde_json::from_str(&asx_in(folder.path(), &args, "").ok().errors).unwrap();
        assert!(json["statistics"]["egraph"]["stop:saturated"].is_u64(), "{json}");
        json["statistics"]["egraph"]["rule:small"].as_u64().unwrap_or(0)
    };
    assert_eq!((fired("g.ts"), fired("f.ts")), (1, 0));
    assert!(
        asx_in(folder.path(), "f.ts --rules my.rules --emit mir", "").ok().errors.contains("--rules has no effect")
    );
}

#[test]
fn each_kind_of_graph_is_drawn() {
    let all = asx("p.mir --emit dot --function main").ok().output;
    let titles: Vec<_> = all.lines().filter_map(|line| line.strip_prefix("digraph ")).collect();
    let names = ["control flow of main", "dominators of main", "calls", "e-graph of main"];
    assert_eq!(titles, names.map(|name| format!("\"{name}\" {{")));
    let edges = |graph: &str| {
        let drawn = asx(&format!("p.mir --emit dot --function main --graph {graph}")).ok().output;
        drawn.lines().filter(|line| line.contains(" -> ")).map(|line| line.trim().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(edges("cfg"), ["b0 -> b1 [label=\"true\"];", "b0 -> b2 [label=\"false\"];"]);
    assert_eq!(edges("dominators"), ["b0 -> b1;", "b0 -> b2;"]);
    // The host calls `main`, which calls `sum`.
    assert_eq!(edges("calls"), ["f0 -> f1;", "f2 -> f0;"]);
}
