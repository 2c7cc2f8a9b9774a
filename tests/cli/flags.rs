//! The flags of `asc`, and what each does to the module.

use crate::folder::{Folder, Ran, assert_has, assert_lacks, installed};
use wasmparser::{Validator, WasmFeatures};

const ADD: &str = "export function add(a: i32, b: i32): i32 { return a + b; }";

#[test]
fn every_flag_of_asc_is_known_and_documented() {
    let folder = Folder::with(&[]);
    let asc = Ran::of(folder.command(installed(".bin/node")).arg(installed(".bin/asc")).arg("--help"), "").output();
    let spellings = asc.lines().filter(|line| line.starts_with("  --") && !line.starts_with("  -- "));
    let flags: Vec<&str> = spellings.flat_map(|line| line[2..].split("  ").next().unwrap().split(", ")).collect();
    assert!(flags.len() > 50, "{flags:?}");
    let words = |text: &str| -> Vec<String> {
        text.split(|character: char| !character.is_alphanumeric() && character != '-').map(String::from).collect()
    };
    let (help, manual) = (words(&folder.asx("--help").output()), words(include_str!("../../docs/cli.md")));
    for flag in flags {
        assert!(help.iter().any(|word| word == flag), "`asx --help` lacks {flag}");
    }
    for flag in help.iter().filter(|word| word.starts_with("--") && word.len() > 2) {
        assert!(manual.contains(flag), "docs/cli.md lacks {flag}");
    }
}

#[test]
fn the_program_sees_levels_features_and_aliases() {
    let folder = Folder::of(
        "console.log(`${ASC_OPTIMIZE_LEVEL} ${ASC_SHRINK_LEVEL} ${ASC_NO_ASSERT} ${ASC_FEATURE_SIMD} ${LEVEL} ${ASC_RUNTIME}`);
         assert(ASC_OPTIMIZE_LEVEL == 1);",
    );
    assert_eq!(folder.asx("run main.ts -O1 -u LEVEL=7").output(), "1 0 false true 7 2\n");
    let flags = "-Osize --noAssert --disable simd --use LEVEL=0 --runtime stub";
    assert_eq!(folder.asx(&format!("run main.ts {flags}")).output(), "0 2 true false 0 0\n");
}

#[test]
fn memory_and_table_flags_shape_the_module() {
    let folder = Folder::of(
        "const data = memory.data<u8>([7, 7]);
         function one(): i32 { return 1; }
         export function pointer(): () => i32 { return one; }
         export function address(): usize { return data; }",
    );
    let imported =
        "--importMemory --noExportMemory --initialMemory 3 --maximumMemory 5 --sharedMemory --enable threads";
    let wat = folder.asx(&format!("main.ts {imported} --importTable --tableBase 4 --memoryBase 70000")).output();
    assert_has(
        &wat,
        &["(import \"env\" \"memory\"", " 3 5 shared)", "(import \"env\" \"table\"", "(i32.const 4) func"],
    );
    assert_has(&wat, &["(i32.const 700"]);
    assert_lacks(&wat, &["(export \"memory\"", "(export \"table\"", "__new"]);
    let wat = folder.asx("main.ts --exportTable --exportRuntime --exportStart").output();
    let exports = ["memory", "table", "_start", "__new", "__pin", "__unpin", "__collect", "__rtti_base"];
    exports.iter().for_each(|name| assert_has(&wat, &[&format!("(export \"{name}\"")]));
    assert_lacks(&wat, &["(start"]);
    folder.asx("main.ts --lowMemoryLimit 8").refused(&["limit"]);
}

#[test]
fn the_stack_has_the_size_that_is_asked_for() {
    let folder = Folder::of(
        "export function size(): usize { const kept = [1]; return [2].concat(kept).length - 2 + __heap_base - __data_end; }",
    );
    assert_eq!(folder.asx("run main.ts --stackSize 4096 --invoke size").output(), "4096\n");
}

#[test]
fn disabled_features_stay_out_of_the_module() {
    let folder = Folder::of(
        "export function work(a: Float32Array, n: i32): i32 {
           for (let i = 0; i < a.length; i++) a[i] *= 2;
           memory.fill(a.dataStart, 0, n);
           return <i8>n + <i32>a.slice(1)[0];
         }",
    );
    let valid = |wasm: &[u8], features| Validator::new_with_features(features).validate_all(wasm).is_ok();
    let usual = folder.asx("main.ts -O3 -o").ok().bytes;
    assert!(valid(&usual, WasmFeatures::WASM2) && !valid(&usual, WasmFeatures::WASM2 - WasmFeatures::SIMD));
    let plain = folder.asx("main.ts -O3 -o --disable simd,bulk-memory,sign-extension --disable nontrapping-f2i");
    assert!(valid(&plain.ok().bytes, WasmFeatures::WASM1));
    Folder::of("export let x = 1;")
        .asx("main.ts --disable mutable-globals")
        .refused(&["main.ts:1:", "mutable-globals"]);
    Folder::of("i32x4.splat(1);").asx("main.ts --disable simd").refused(&["main.ts:1:", "simd"]);
}

#[test]
fn unchecked_and_unsafe_code_follow_their_flags() {
    let folder = Folder::of(
        "const a = new StaticArray<u8>(1);
         export function plain(i: i32): bool { return a[i] >= 0; }
         export function marked(i: i32): bool { return unchecked(a[i]) >= 0; }
         load<u8>(8);",
    );
    assert_eq!(folder.asx("run main.ts --invoke marked 1").output(), "true\n");
    folder.asx("run main.ts --uncheckedBehavior never --invoke marked 1").refused(&["Index out of range"]);
    assert_eq!(folder.asx("run main.ts --uncheckedBehavior always --invoke plain 1").output(), "true\n");
    folder.asx("main.ts --noUnsafe").refused(&["main.ts:4:", "unsafe"]);
}

#[test]
fn output_goes_where_asc_puts_it() {
    let folder = Folder::with(&[("a.ts", ADD), ("src/b.ts", "export const b = 2;")]);
    assert_has(&folder.asx("a src/b.ts").output(), &["(module", "(export \"add\"", "(export \"b\""]);
    assert_eq!(folder.asx("a.ts -o out/no.wasm --noEmit").output(), "");
    folder.asx("b.ts --baseDir src -o out/m.wasm -t out/m.wat -b raw --sourceMap --debug").ok();
    assert_eq!(folder.list("src/out"), ["m.d.ts", "m.js", "m.wasm", "m.wasm.map", "m.wat"]);
    assert_has(&String::from_utf8_lossy(&folder.read("src/out/m.wasm")), &["sourceMappingURL", "./m.wasm.map", "name"]);
    let both = folder.asx("a.ts -t text/t.wat -b raw,esm").ok();
    assert_has(&both.errors, &["raw has no effect"]);
    assert_has(&folder.text("text/t.js"), &["t.wasm"]);
    assert_eq!(folder.list(""), ["a.ts", "src", "text"]);
}

#[test]
fn flags_for_binaryen_and_node_are_noted_or_refused() {
    let folder = Folder::of(ADD);
    let idle = folder
        .asx("main.ts -o --converge --noValidate --runPasses dce,vacuum --wasm x.js --trapMode allow -- --jitless");
    assert_eq!(idle.errors.matches("no effect").count(), 5, "{}", idle.errors);
    assert_eq!(idle.ok().bytes, folder.asx("main.ts -o").ok().bytes);
    folder.asx("main.ts --transform json-as/transform").refused(&["--transform json-as/transform", "syntax tree"]);
    folder.asx("main.ts --trapMode clamp").refused(&["--trapMode clamp", "changes"]);
    folder.asx("main.ts --runPasses dce,asyncify").refused(&["asyncify", "wasm-opt"]);
}

#[test]
fn mistaken_flags_are_named() {
    let folder = Folder::of(ADD);
    for (args, message) in [
        ("--outfile x", "--outFile"),
        ("-O4", "no optimization level -O4"),
        ("--enable smid", "simd"),
        ("--initialMemory many", "many"),
        ("--initialMemory 70000", "at most 65536"),
        ("--initialMemory 5 --maximumMemory 2", "less than --initialMemory"),
        ("--sharedMemory --maximumMemory 2", "--enable threads"),
        ("--use abort", "NAME=OTHER"),
        ("--runtime fast", "incremental, minimal, stub"),
        ("--enable relaxed-simd --disable simd", "needs the feature simd"),
    ] {
        folder.asx(&format!("main.ts {args}")).refused(&[message]);
    }
    folder.asx("-O3").refused(&["no file to compile"]);
}
