//! `asx reduce`.

use crate::folder::{Folder, assert_has};

const PROGRAM: &str = "// A comment.
import { scale } from \"./other\";
class Unused { size: i32 = 3; grow(): void { this.size++; } }
function blend(first: i32, second: i32, third: i32): i32 {
  let total = 0;
  for (let i = 0; i < first; i++) {
    if (i > 2) { total += (second * 7 + needle(third, i)) / 2; } else { total--; }
  }
  return total;
}
export function main(): i32 { return blend(1, 2, 3) + scale; }
";

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn source_is_cut_down_to_what_the_test_looks_for() {
    let folder = Folder::of(PROGRAM);
    let summary = folder.shell("$ASX reduce main.ts --test 'grep -q \"needle(\" {}'").output();
    assert_has(&summary, &["main.ts (11 lines", "is reduced to main.reduced.ts"]);
    assert_eq!(words(&folder.text("main.reduced.ts")), "function blend(): i32 { needle(); }");
    assert_eq!(folder.text("main.ts"), PROGRAM);
    assert_eq!(folder.list("."), ["main.reduced.ts", "main.ts"]);
}

#[test]
fn the_path_may_be_named_in_several_ways_and_lies_beside_the_imports() {
    for test in
        ["grep -q b", "grep -q b \"$1\"", "grep -q b sub/a.ts", "grep -q b {} && test -f $(dirname {})/other.ts"]
    {
        let folder = Folder::with(&[("sub/a.ts", "a;\nb;\nc;\n"), ("sub/other.ts", "")]);
        folder.shell(&format!("$ASX reduce sub/a.ts --test '{test}' -o small.ts")).ok();
        assert_eq!(folder.text("small.ts"), "b;\n", "{test}");
    }
}

#[test]
fn a_parameter_goes_together_with_its_arguments() {
    let folder = Folder::of("function f(a: i32, b: i32): void { assert(b); }\nf(5, 0);\n");
    folder.shell("$ASX reduce main.ts --test '$ASX run --interpret {} 2>&1 | grep -q \"^.*abort\"'").ok();
    let reduced = words(&folder.text("main.reduced.ts"));
    assert!(!reduced.contains("a: i32") && reduced.contains("assert("), "{reduced}");
}

#[test]
fn ir_stays_valid_and_text_that_does_not_parse_is_cut_by_lines_and_words() {
    let ir = "asx.ir 1 mir\n\nfunc @first()\nfunc @second()\nfunc @third()\n";
    let folder = Folder::with(&[("a.mir", ir), ("b.ts", "let x = (;\nlet y = [[1, needle, 2;\n}}\n")]);
    folder.shell("$ASX reduce a.mir --test 'grep -q second' && $ASX reduce b.ts --test 'grep -q needle'").ok();
    assert_eq!(words(&folder.text("a.reduced.mir")), "asx.ir 1 mir func @second()");
    assert_eq!(folder.text("b.reduced.ts"), "needle,");
}

#[test]
fn an_attempt_that_hangs_is_ended_and_not_kept() {
    let folder = Folder::of("a;\nb;\n");
    folder.shell("$ASX reduce main.ts --timeout 1 --test 'grep -q b {} && { grep -q a {} || sleep 600; }'").ok();
    assert_eq!(folder.text("main.reduced.ts"), "a;\nb;\n");
}

#[test]
fn a_test_that_cannot_tell_is_refused_and_nothing_is_written() {
    let folder = Folder::with(&[("main.ts", "a;\n"), ("main.reduced.ts", "earlier")]);
    folder.asx("reduce main.ts --test false").refused(&["exit status: 1", "main.ts itself"]);
    folder.asx("reduce main.ts --test true").refused(&["even on an empty file"]);
    folder.asx("reduce main.ts --test true -o ./main.ts").refused(&["would replace main.ts"]);
    folder.asx("reduce absent.ts --test true").refused(&["absent.ts"]);
    assert_eq!(folder.text("main.reduced.ts"), "earlier");
    assert_eq!(folder.list("."), ["main.reduced.ts", "main.ts"]);
}
