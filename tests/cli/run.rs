//! `asx run`.

use crate::folder::{ASX, Folder, Ran, assert_has, installed};

#[test]
fn exports_are_called_with_typed_arguments() {
    let folder = Folder::of(
        "console.log('started');
         export function join(text: string, count: u64, loud: bool = false): string {
           return text + count.toString() + (loud ? '!' : '.');
         }",
    );
    let largest = u64::MAX;
    assert_eq!(
        folder.asx(&format!("run main.ts --invoke join é {largest}")).output(),
        format!("started\né{largest}.\n")
    );
    assert_eq!(folder.asx("run main.ts --arch wasm64 --invoke join a 0x10 true").output(), "started\na16!\n");
}

#[test]
fn a_call_that_does_not_fit_is_refused() {
    let folder = Folder::of("export function half(x: i8): f64 { return <f64>x / 2; }");
    folder.asx("run main.ts --invoke half 128").refused(&["`128` does not fit", "i8"]);
    folder.asx("main.ts -o m.wasm").ok();
    assert_eq!(folder.asx("run m.wasm --invoke half -3").output(), "-1.5\n");
    folder.asx("run m.wasm --invoke half").refused(&["takes 1 argument, not 0"]);
    folder.asx("run m.wasm --invoke whole").refused(&["no function `whole`; it exports half"]);
    folder.write("cut.wasm", &folder.read("m.wasm")[..20]);
    folder.asx("run cut.wasm").refused(&["cannot be loaded"]);
}

#[test]
fn aborts_and_traps_are_shown_in_the_source() {
    let folder = Folder::of(
        "const numbers = [1, 2];
         function pick(i: i32): i32 {
           return numbers[i];
         }
         export function quotient(i: i32, by: i32): i32 {
           trace('dividing', 1, by);
           const picked = pick(i);
           return picked / by;
         }",
    );
    let aborted = folder.asx("run main.ts --invoke quotient 2 1");
    assert_eq!(aborted.bytes, b"trace: dividing 1\n");
    aborted.refused(&["abort: Index out of range", "main.ts:3:", "called from here", "main.ts:7:"]);
    folder.asx("run main.ts -O3 --invoke quotient 1 0").refused(&["trap: integer divide by zero", "main.ts:8:"]);
}

#[test]
fn endless_recursion_is_a_trap() {
    let folder = Folder::of("function down(n: i32): i32 {\n return 1 + down(n + 1);\n}\ndown(0);");
    folder.asx("run main.ts").refused(&["call stack exhausted", "main.ts:2:"]);
}

#[test]
fn a_wasi_project_has_arguments_streams_and_an_exit_code() {
    let configuration =
        r#"{ "extends": "./node_modules/@assemblyscript/wasi-shim/asconfig.json", "entries": ["main.ts"] }"#;
    let main = "const buffer = new ArrayBuffer(64);
        const input = String.UTF8.decode(buffer.slice(0, process.stdin.read(buffer)));
        console.log(process.argv.slice(1).join('|') + ' ' + process.env.get('GREETING'));
        process.stderr.write(input);
        assert(process.argv.length > 1, 'no arguments');
        process.exit(Date.now() > 0 ? 7 : 1);";
    let folder = Folder::with(&[("asconfig.json", configuration), ("main.ts", main)]);
    folder.link("node_modules", installed(""));
    let run = |args: &[&str]| Ran::of(folder.command(ASX).env("GREETING", "hé").arg("run").args(args), "typed ü");
    let ran = run(&["--", "one two", "-x"]);
    assert_eq!((ran.code, &ran.errors[..], &ran.bytes[..]), (Some(7), "typed ü", "one two|-x hé\n".as_bytes()));
    folder.asx("-O3 -o m.wasm").ok();
    let aborted = run(&["m.wasm"]);
    assert_eq!(aborted.code, Some(255));
    assert_has(&aborted.errors, &["abort: no arguments in main.ts(5:9)"]);
}

#[test]
fn the_examples_run() {
    let example = |folder: &str, args: &str, input: &str| {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        Ran::of(std::process::Command::new(ASX).current_dir(folder).args(args.split(' ')), input).output()
    };
    let primes = example("examples", "run hello.ts --invoke countPrimes 100", "");
    assert_eq!(primes, "Hello! There are 168 primes below 1000.\n25\n");
    assert_eq!(example("examples/word-count", "run -O0", "one two\n  three\n"), "2 3 16\n");
}
