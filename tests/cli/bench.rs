//! `asx bench`.

use crate::folder::{Folder, assert_has, installed};
use serde_json::{Value, json};

#[test]
fn builds_are_compared_in_a_table_in_json_and_on_a_page() {
    let folder = Folder::of("export function run(n: i32): i32 { memory.grow(n); return 6 * n; }");
    folder.link("node_modules", installed(""));
    let flags = "--against -O0 --against asc --runs 3 --json=r.json --html r.html --invoke run 7";
    let table = folder.shell(&format!("PATH=$PWD/node_modules/.bin:$PATH $ASX bench main.ts {flags}")).output();
    assert_has(&table, &["run(7) of main.ts", "3 runs", "times as fast as asc -O3", "The results agree."]);
    let report: Value = serde_json::from_str(&folder.text("r.json")).unwrap();
    let builds = report["builds"].as_array().unwrap();
    assert_eq!(builds.iter().map(|build| &build["name"]).collect::<Vec<_>>(), ["asx -O3", "asx -O0", "asc -O3"]);
    for build in builds {
        assert_eq!((&build["result"], &build["peakMemoryBytes"]), (&json!("42"), &json!(7 << 16)));
        let mut times: Vec<f64> = serde_json::from_value(build["timesMs"].clone()).unwrap();
        times.sort_by(f64::total_cmp);
        assert_eq!((times.len(), Some(times[1])), (3, build["medianMs"].as_f64()));
    }
    assert_has(&folder.text("r.html"), &["Peak memory", "asc -O3", "style=\"width:100.00%\""]);
}

#[test]
fn builds_that_disagree_or_abort_fail_the_benchmark() {
    let folder = Folder::of("export function run(n: i32): i32 { return assert(n) + ASC_OPTIMIZE_LEVEL; }");
    folder.asx("bench main.ts --against -O1 --runs 1").refused(&["`asx -O3` and `asx -O1` do not return"]);
    folder.asx("bench main.ts --invoke run 0").refused(&["abort", "main.ts:1:"]);
    folder.asx("bench main.ts --runs 0").refused(&["--runs"]);
}
