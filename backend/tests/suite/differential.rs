//! The compiled module must do what the interpreter does, traps included.

use crate::{compile, level, node, parse};
use asx_ir::interpreter::{Interpreter, Limits, NoHost, Reason};
use asx_ir::{Const, ExportItem, Type};
use serde_json::json;

pub type Call = (String, Vec<i64>);

pub const ALL_FEATURES: &str = "enable(threads, relaxed-simd)";
pub const NO_FEATURES: &str = "disable(sign-extension, nontrapping-f2i, bulk-memory, simd, mutable-globals)";

/// Makes the calls in order, at each level. In `text`, `usize` is the type of an address.
pub fn agree(arch: &str, features: &str, text: &str, calls: &[Call]) {
    let text = format!("target {arch} {features}\n{}", text.replace("usize", &arch.replace("wasm", "i")));
    let module = parse(&text);
    let mut interpreter = Interpreter::new(&module, NoHost, Limits::default()).unwrap();
    interpreter.start().unwrap();
    let (mut expected, mut script_calls) = (Vec::new(), Vec::new());
    for (name, args) in calls {
        let export = module.exports.iter().find(|export| export.name == *name).expect(name);
        let ExportItem::Function(function) = export.item else { panic!("{name} is not a function") };
        let params = &module.functions[function].signature.params;
        let args: Vec<Const> = params.iter().zip(args).map(|(&ty, &arg)| Const::int(ty, arg)).collect();
        expected.push(match interpreter.invoke(name, &args) {
            Ok(results) => {
                results.iter().map(|result| result.as_int().unwrap().to_string()).collect::<Vec<_>>().join(",")
            }
            Err(stop) if matches!(stop.reason, Reason::BrokenFact(_) | Reason::Unsupported(_)) => {
                panic!("{name}: {stop}")
            }
            Err(_) => "trap".to_owned(),
        });
        let spell = |arg: &Const| {
            if arg.ty() == Type::I64 { json!(arg.as_int().unwrap().to_string()) } else { json!(arg.as_int()) }
        };
        script_calls.push(json!([name, args.iter().map(spell).collect::<Vec<_>>()]));
    }
    let levels = [("O0", level(0, 0)), ("O3", level(3, 0)), ("Oz", level(3, 2))];
    let modules: Vec<_> = levels.iter().map(|(name, options)| (*name, compile(&text, options).wasm)).collect();
    let script_calls = json!(script_calls).to_string();
    let mut files: Vec<_> = modules.iter().map(|(name, wasm)| (*name, &wasm[..])).collect();
    files.push(("calls", script_calls.as_bytes()));
    let printed = node::run(
        &files,
        "const lines = [];
         for (const exports of ['O0', 'O3', 'Oz'].map((file) => load(file)))
           for (const [name, args] of JSON.parse(fs.readFileSync('calls'))) {
             try { lines.push(String(exports[name](...args.map((a) => typeof a == 'string' ? BigInt(a) : a)) ?? '')); }
             catch (error) { if (!(error instanceof WebAssembly.RuntimeError)) throw error; lines.push('trap'); }
           }
         fs.writeFileSync(1, lines.join('\\n') + '\\n');",
    );
    let mut lines = printed.lines();
    for (level, _) in levels {
        for (call, expected) in calls.iter().zip(&expected) {
            assert_eq!(lines.next(), Some(expected.as_str()), "{call:?} on {arch} at -{level} with {features}");
        }
    }
}

/// A file's lines `// call NAME ARGS…` say what to run. An argument `a..b` stands for each number from a to b.
fn calls_in(text: &str) -> Vec<Call> {
    let mut calls = Vec::new();
    for line in text.lines().filter_map(|line| line.strip_prefix("// call ")) {
        let mut words = line.split_whitespace();
        let mut started = vec![(words.next().unwrap().to_owned(), Vec::new())];
        for word in words {
            let (low, high) = word.split_once("..").unwrap_or((word, word));
            let values = low.parse::<i64>().unwrap()..=high.parse().unwrap();
            let extend =
                |(name, args): Call| values.clone().map(move |value| (name.clone(), [&args[..], &[value]].concat()));
            started = started.into_iter().flat_map(extend).collect();
        }
        calls.extend(started);
    }
    assert!(!calls.is_empty());
    calls
}

fn file_agrees(text: &str) {
    for arch in ["wasm32", "wasm64"] {
        for features in ["", "disable(simd) enable(multi-value)", NO_FEATURES] {
            agree(arch, features, text, &calls_in(text));
        }
    }
}

#[test]
fn control_flow_and_calls() {
    file_agrees(include_str!("../ir/control.mir"));
}

#[test]
fn memory_and_globals() {
    file_agrees(include_str!("../ir/memory.mir"));
}

#[test]
fn copies_and_fills_of_every_small_size() {
    let mut text = include_str!("../ir/bulk.mir").to_owned();
    for size in [0, 1, 2, 3, 5, 7, 8, 9, 12, 15, 16, 17, 24, 33, 63, 100, 128, 129] {
        for name in ["copy", "fill"] {
            let source = if name == "copy" { "usize" } else { "i32" };
            text += &format!(
                "// call {name}{size} 199..201 200
                 export func @{name}{size}(%to: usize, %source: {source}) -> i64 {{
                   mir.call @reset()
                   %size = mir.const {size} : usize
                   mir.{name} %to, %source, %size
                   %hash = mir.call @hash()
                   mir.return %hash
                 }}\n"
            );
        }
    }
    file_agrees(&text);
}
