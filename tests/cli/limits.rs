//! Large programs compile and give their results; those past a limit are refused by its name.

use crate::folder::Folder;

fn result(body: &str) -> String {
    Folder::of(&format!("export function f(x: i32): i32 {{ {body} }}")).asx("run main.ts --invoke f 4321").output()
}

#[test]
fn two_hundred_nested_parentheses() {
    assert_eq!(result(&format!("return {}x{};", "(1 + ".repeat(200), ")".repeat(200))), "4521\n");
}

#[test]
fn a_sum_of_five_thousand_terms() {
    assert_eq!(result(&format!("return x{};", " + x".repeat(4_999))), "21605000\n");
}

#[test]
fn an_else_if_chain_of_five_thousand() {
    let chain: String = (0..5_000).map(|case| format!("if (x == {case}) return {};\nelse ", 3 * case)).collect();
    assert_eq!(result(&format!("{chain} return -1;")), "12963\n");
}

#[test]
fn an_array_literal_of_half_a_million() {
    let elements: String = (0..500_000).map(|index| format!("{},", index % 1000)).collect();
    assert_eq!(result(&format!("const a: StaticArray<i32> = [{elements}]; return a.length + a[x];")), "500321\n");
}

#[test]
fn nesting_past_the_limits() {
    let parentheses = format!("\nlet a = {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    Folder::of(&parentheses).asx("main.ts").refused(&["main.ts:2:", "limit of 1000 levels"]);
    Folder::of(&format!("let a = 1{};", " + 1".repeat(30_000)))
        .asx("main.ts")
        .refused(&["main.ts:1:", "limit of 20000"]);
}

#[test]
fn a_file_past_the_limit() {
    let folder = Folder::of("import './huge';");
    std::fs::File::create(folder.path("huge.ts")).unwrap().set_len((32 << 20) + 1).unwrap();
    folder.asx("main.ts").refused(&["main.ts:1:", "huge.ts is larger than the limit of 32 MiB"]);
}

#[test]
fn inheritance_past_the_limit() {
    let chain: String = (1..600).map(|level| format!("class C{level} extends C{} {{}}\n", level - 1)).collect();
    Folder::of(&format!("class C0 {{}}\n{chain}")).asx("main.ts").refused(&["main.ts:502:", "more than 500 levels"]);
}

#[test]
fn generic_instantiation_without_end() {
    for program in [
        "class Box<T> { value: T | null = null; }\nfunction grow<T>(): void { grow<Box<T>>(); }\ngrow<string>();",
        "class Pair<A, B> {}\nfunction grow<T>(): void { grow<Pair<T, T>>(); grow<Pair<T, i32>>(); }\ngrow<i32>();",
        "\nclass Chain<T> { next: Chain<Chain<T>> | null = null; }\nnew Chain<i32>();",
    ] {
        Folder::of(program).asx("main.ts").refused(&["main.ts:2:", "generic instantiation"]);
    }
}
