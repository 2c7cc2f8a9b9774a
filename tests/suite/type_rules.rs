//! Every cell of the rules for assigning and comparing numbers, on both architectures.

use crate::programs;
use asx::{Options, Sources};
use libtest_mimic::{Failed, Trial};

/// Each type with its class: the row and column that it has in [`ASSIGNABLE`].
const TYPES: [(&str, usize); 11] = [
    ("bool", 0),
    ("i8", 1),
    ("u8", 1),
    ("i16", 2),
    ("u16", 2),
    ("i32", 3),
    ("u32", 3),
    ("i64", 4),
    ("u64", 4),
    ("f32", 5),
    ("f64", 6),
];

/// From a row's class to a column's: `bool`, 8, 16, 32 and 64 bits, `f32`, `f64`.
const ASSIGNABLE: [&str; 7] = ["xxxxxxx", " xxxxxx", "  xxxxx", "   xx x", "    x  ", "     xx", "      x"];

/// A statement over `a` and `b`, and whether the rules allow it.
type Cell = (&'static str, bool);

fn cells((from, row): (&str, usize), (to, column): (&str, usize)) -> [Cell; 5] {
    let assignable = |row: usize, column: usize| ASSIGNABLE[row].as_bytes()[column] == b'x';
    let comparable = assignable(row, column) || assignable(column, row);
    let is_integer = |class: usize| (1..=4).contains(&class);
    let signs_differ = is_integer(row) && is_integer(column) && from.starts_with('u') != to.starts_with('u');
    [
        ("b = a; assert(b == <B>1);", assignable(row, column)),
        ("assert(!(a == b) && a !== b);", comparable),
        ("assert(a > b && !(a <= b));", comparable && !signs_differ),
        ("assert(b < a && !(b >= a));", comparable && !signs_differ),
        ("assert(<B>a == <B>1 && (a as B) == <B>1);", true),
    ]
}

/// One program for the cells that are allowed, or one with an error on the line of each other cell.
fn check(allowed: bool, arch: &str) -> Result<(), Failed> {
    let pointer = if arch == "wasm64" { 4 } else { 3 };
    let types: Vec<(&str, usize)> = TYPES.into_iter().chain([("isize", pointer), ("usize", pointer)]).collect();
    let mut text = String::from(if allowed { "" } else { "// error\n" });
    for (index, (&from, &to)) in types.iter().flat_map(|from| types.iter().map(move |to| (from, to))).enumerate() {
        // So that code for wasm32 keeps compiling, a 64-bit address narrows with a warning: see `docs/compatibility.md`.
        let narrows_address = pointer == 4 && [from, to].iter().any(|ty| ty.0.ends_with("size"));
        let wanted = cells(from, to).into_iter().filter(|cell| cell.1 == allowed && (allowed || !narrows_address));
        for (number, (statement, _)) in wanted.enumerate() {
            let (statement, mark) = (statement.replace('B', to.0), if allowed { "" } else { " // here" });
            let (name, from, to) = (format!("cell{index}_{number}"), from.0, to.0);
            text += &format!("function {name}(a: {from}, b: {to}): void {{ {statement} }} {name}(1, 0);{mark}\n");
        }
    }
    let options = Options::from_flags(["-O0", "--arch", arch])?;
    programs::check("cells.ts", &text, asx::compile(&Sources::new().entry("cells.ts", &text), &options))
}

pub fn trials() -> Vec<Trial> {
    let cases = [("allowed", true), ("refused", false)]
        .into_iter()
        .flat_map(|case| ["wasm32", "wasm64"].map(|arch| (case, arch)));
    cases
        .map(|((name, allowed), arch)| Trial::test(format!("type-rules/{name}::{arch}"), move || check(allowed, arch)))
        .collect()
}
