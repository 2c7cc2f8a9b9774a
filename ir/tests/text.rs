//! The text form: what was written is read back, and what is wrong is reported where it stands.

use asx_ir::text::{is_ir, parse, print};
use asx_ir::{Const, OpKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Texts that version 1 wrote. They must stay readable for as long as the version is 1.
const SAMPLES: [&str; 2] = [include_str!("version-1/sample.hir"), include_str!("version-1/sample.mir")];

#[test]
fn version_1_is_read_and_written_back() {
    for sample in SAMPLES {
        assert!(is_ir(sample));
        assert_eq!(print(&parse(sample).unwrap()), sample);
    }
}

#[test]
fn the_samples_show_every_op() {
    let modules = SAMPLES.map(|sample| parse(sample).unwrap());
    let bodies = modules.iter().flat_map(|module| module.functions.values().map(|function| &function.body));
    let shown: Vec<_> = bodies.flat_map(|body| body.ops.values().map(|op| op.kind.info())).collect();
    for info in OpKind::ALL {
        assert!(shown.iter().any(|shown| shown.doc == info.doc), "{} is in no sample", info.name);
    }
}

#[test]
fn what_is_left_out_is_supplied() {
    let text = "// A comment may come first.
        asx.ir 1 mir
        export func @f(%p: ref) -> i32 {
        ^entry:
          %x = mir.load i32 field(@P, 4) offset(4) %p
          mir.call @log(%x) loc(1:2)
          %sum = mir.add %x, %x
          mir.return %sum
        }
        func @log(i32)
        class @P { tag: u8, x: i32 }
        global @g: f64";
    assert!(is_ir(text) && !is_ir("export function f(): void {}"));
    insta::assert_snapshot!(print(&parse(text).unwrap()), @r#"
    asx.ir 1 mir
    file "input"

    class @Object id(0) size(0)
    class @ArrayBuffer id(1) size(0) shape(buffer)
    class @String id(2) size(0) shape(string)
    class @P id(3) size(8) {
      tag: u8 offset(0)
      x: i32 offset(4)
    }

    global @g: f64 = 0.0
    export "f" func @f

    func @f(%0: ref) -> i32 {
      %1 = mir.load i32 field(@P, 4) offset(4) %0 : i32
      mir.call @log(%1) loc("input":1:2)
      %2 = mir.add %1, %1 : i32
      mir.return %2
    }

    func @log(i32) import("env", "log")
    "#);
}

/// Each case of `refused.txt` marks the line at fault with `// error: message`.
#[test]
fn faults_are_reported_at_their_line() {
    let mut wrong = Vec::new();
    for case in include_str!("refused.txt").split("\n\n") {
        let (index, line) = case.lines().enumerate().find(|(_, line)| line.contains("// error: ")).unwrap();
        let message = line.split_once("// error: ").unwrap().1;
        match parse(case) {
            Err(error) if error.line == index + 1 && error.message.contains(message) => {}
            outcome => wrong.push(format!("{case}\n{:?}", outcome.map(drop))),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn deep_nesting_needs_no_stack_and_linear_space() {
    let depth = 20_000;
    let opening: String = (0..depth).map(|label| format!("hir.block !{label} {{\n")).collect();
    let text = format!("asx.ir 1 hir\nfunc @f() {{\n{opening}{}", "mir.trap\n}\n".repeat(depth + 1));
    let printed = print(&parse(&text).unwrap());
    assert!(printed.len() < 10 * text.len());
    assert_eq!(print(&parse(&printed).unwrap()), printed);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn floats_keep_their_bits(bits: u64, exponent in 0..3usize) {
        let bits = [bits, bits | 0x7ff << 52 | 0xff << 23, bits & !(0x7ff << 52 | 0xff << 23)][exponent];
        let text = format!("asx.ir 1 mir\nglobal @a: f64 = {bits:#x}\nglobal @b: f32 = {:#x}", bits as u32);
        let module = parse(&print(&parse(&text).unwrap())).unwrap();
        let initial: Vec<_> = module.globals.values().map(|global| global.initial).collect();
        prop_assert_eq!(initial, [Const::F64(bits), Const::F32(bits as u32)].map(asx_ir::Initial::Const));
    }

    /// One word of a sample is replaced by another, by an extreme number or by nothing.
    #[test]
    fn damaged_text_is_refused_or_round_trips(sample in 0..2usize, at: usize, from: usize) {
        let mut words: Vec<_> = SAMPLES[sample].split_inclusive([' ', '\n', '(', ')']).collect();
        let extremes = ["", "4294967295 ", "4294967295)", "18446744073709551615 ", "18446744073709551615)", "\"", "é"];
        let at = at % words.len();
        words[at] = if from.is_multiple_of(2) { words[from / 2 % words.len()] } else { extremes[from % extremes.len()] };
        let text = words.concat();
        match parse(&text) {
            Ok(module) => prop_assert_eq!(print(&parse(&print(&module)).unwrap()), print(&module)),
            Err(error) => prop_assert!(text.get(error.offset..error.offset + error.length).is_some()),
        }
    }
}
