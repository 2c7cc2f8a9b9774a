//! Every arithmetic op and every instruction of the `wasm` dialect means on the interpreter what it means on wasmtime.

use asx::cli::{Guest, Signatures};
use asx::ir::text::{Printer, parse};
use asx::ir::wasm::{self, Immediates, Operand};
use asx::ir::{Arch, BinaryOp, Compare, Const, Conversion, Feature, Module, Type, UnaryOp};
use asx::runner::{Host, Program, Settings, Stop, Value, ValueType};
use asx::workbench::Interpreted;
use asx::{Options, Sources};
use fastrand::Rng;

const NUMBERS: [Type; 4] = [Type::I32, Type::I64, Type::F32, Type::F64];
const CALLS: usize = 60;
/// The function that shows the memory which instructions touch.
const PEEK: &str = "peek";

/// An exported function that applies one op to its parameters. An address is cut down to lie in the static data,
/// aligned or not.
fn function(op: &str, params: &[Type], result: Option<Type>, immediates: Immediates) -> String {
    let module = Module::new(Default::default(), 0);
    let name = |ty: Type| Printer::new(&module).ty(ty);
    let declared: Vec<_> = params.iter().enumerate().map(|(index, &ty)| format!("%{index}: {}", name(ty))).collect();
    let mut operands: Vec<_> = (0..params.len()).map(|index| format!("%{index}")).collect();
    let attributes = match immediates {
        Immediates::None => String::new(),
        Immediates::Lane { count } => format!("lane({})", count - 1),
        Immediates::Shuffle => "[31, 0, 17, 2, 2, 20, 15, 16, 9, 8, 30, 1, 25, 4, 19, 7]".to_owned(),
        Immediates::Memory { .. } => "offset(1024)".to_owned(),
        Immediates::MemoryLane { .. } => "offset(1024) lane(1)".to_owned(),
    };
    let mut address = String::new();
    if attributes.starts_with("offset") {
        address = "%mask = mir.const 25 : i32\n%address = mir.and %0, %mask\n".to_owned();
        operands[0] = "%address".to_owned();
    }
    let (named, typed) = result.map_or(("", String::new()), |ty| ("%result =", name(ty)));
    let (arrow, colon, returned) = if result.is_some() { ("->", ":", "%result") } else { ("", "", "") };
    format!(
        "export func @\"{op} {}\"({}) {arrow} {typed} {{\n{address}{named} {op} {attributes} {} {colon} {typed}\nmir.return {returned}\n}}\n",
        params.iter().copied().chain(result).map(name).collect::<Vec<_>>().join(" "),
        declared.join(", "),
        operands.join(", ")
    )
}

fn module_text() -> String {
    let mut text = format!(
        "asx.ir 1 mir\ntarget wasm32 enable(threads, relaxed-simd)\ndata 1024 \"{}\"\n",
        "80ff7f0102".repeat(8)
    );
    text += "export func @peek(%0: i32) -> v128 {\n%1 = mir.load v128 offset(1024) %0\nmir.return %1\n}\n";
    let mut scalar = |name: &str, params: &[Type], result| {
        text += &function(&format!("mir.{name}"), params, Some(result), Immediates::None)
    };
    for ty in NUMBERS {
        UnaryOp::ALL.iter().filter(|op| op.is_float() == ty.is_float()).for_each(|op| scalar(op.name(), &[ty], ty));
        BinaryOp::ALL.iter().filter(|op| op.is_float() == ty.is_float()).for_each(|op| scalar(op.name(), &[ty; 2], ty));
        Compare::ALL
            .iter()
            .filter(|op| op.is_float() == ty.is_float())
            .for_each(|op| scalar(op.name(), &[ty; 2], Type::I32));
        for to in NUMBERS {
            let conversions = Conversion::ALL.iter().filter(|op| op.fold(Const::zero(ty), to).is_some());
            conversions.for_each(|op| scalar(op.name(), &[ty], to));
        }
    }
    // Random arguments would make these wait for ever or take all memory. The interpreter's own tests have them.
    for instruction in wasm::all().iter().filter(|it| !it.name.contains("wait") && it.name != "memory.grow") {
        let ty = |operand: &Operand| operand.ty(Arch::Wasm32);
        let params: Vec<Type> = instruction.params.iter().map(ty).collect();
        let result = instruction.result.as_ref().map(ty);
        text += &function(&format!("wasm.{}", instruction.name), &params, result, instruction.immediates);
    }
    text
}

/// Lanes of one width, most of them at the edge of some range.
fn bits(rng: &mut Rng, ty: ValueType) -> u128 {
    const FLOATS: [f64; 14] = [
        0.0,
        0.5,
        1.5,
        2.5,
        3.0,
        1e-310,
        2147483647.5,
        2147483648.0,
        4294967296.0,
        9.3e18,
        1.9e19,
        1e300,
        f64::INFINITY,
        f64::NAN,
    ];
    let width = match ty {
        ValueType::I32 | ValueType::F32 => 32,
        ValueType::V128 => 8 << rng.u32(0..4),
        _ => 64,
    };
    let lane = |_| {
        let float = FLOATS[rng.usize(..FLOATS.len())] * if rng.bool() { -1.0 } else { 1.0 };
        let lane: u64 = match rng.u32(0..5) {
            0 => rng.i64(-1..=2) as u64,
            1 => (1 << (width - 1)) - rng.u64(0..=1),
            2 | 3 if width == 32 => (float as f32).to_bits().into(),
            2 | 3 if width == 64 => float.to_bits(),
            _ => rng.u64(..),
        };
        u128::from(lane) & u128::MAX >> (128 - width)
    };
    (0..128 / width).map(lane).fold(0, |vector, lane| vector << width | lane)
}

/// Arguments on which a relaxed instruction has only one right result.
fn unambiguous_bits(rng: &mut Rng, name: &str) -> u128 {
    let small = |rng: &mut Rng| rng.u8(1..100);
    match name {
        _ if name.contains("f32x4") => (0..4).fold(0, |all, _| all << 32 | u128::from(f32::from(small(rng)).to_bits())),
        _ if name.contains("f64x2") => (0..2).fold(0, |all, _| all << 64 | u128::from(f64::from(small(rng)).to_bits())),
        _ if name.contains("laneselect") => (0..2).fold(0, |all, _| all << 64 | u128::from(rng.i64(-1..=0) as u64)),
        _ if name.contains("swizzle") => rng.u128(..) & u128::from_le_bytes([0x0f; 16]),
        _ => rng.u128(..) & u128::from_le_bytes([0x7f; 16]),
    }
}

fn argument(rng: &mut Rng, name: &str, ty: ValueType) -> Value {
    let is_relaxed = |name: &str| wasm::lookup(name).is_some_and(|it| it.feature == Some(Feature::RelaxedSimd));
    let instruction = name.trim_start_matches("wasm.").split(' ').next().unwrap();
    let bits = if is_relaxed(instruction) { unambiguous_bits(rng, instruction) } else { bits(rng, ty) };
    match ty {
        ValueType::I32 => Value::I32(bits as i32),
        ValueType::I64 => Value::I64(bits as i64),
        ValueType::F32 => Value::F32(f32::from_bits(bits as u32)),
        ValueType::F64 => Value::F64(f64::from_bits(bits as u64)),
        _ => Value::V128(bits),
    }
}

/// What a call gave, with every NaN alike and every trap alike.
fn shown(name: &str, outcome: Result<Vec<Value>, Stop>) -> String {
    let lanes = |bits: u128| bits.to_le_bytes();
    match outcome.as_deref() {
        Ok(&[Value::V128(bits)]) if name.starts_with("wasm.f32x4") => {
            format!("{:?}", lanes(bits).as_chunks().0.iter().map(|&lane| f32::from_le_bytes(lane)).collect::<Vec<_>>())
        }
        Ok(&[Value::V128(bits)]) if name.starts_with("wasm.f64x2") => {
            format!("{:?}", lanes(bits).as_chunks().0.iter().map(|&lane| f64::from_le_bytes(lane)).collect::<Vec<_>>())
        }
        Err(Stop::Trap { .. }) => "a trap".to_owned(),
        other => format!("{other:x?}"),
    }
}

#[test]
fn the_interpreter_agrees_with_wasmtime() {
    let text = module_text();
    let compiled = asx::compile(&Sources::new().entry("all.mir", &text), &Options::default());
    let wasm = compiled.artifacts.unwrap_or_else(|| panic!("{:?}", compiled.diagnostics)).output.wasm;
    let program = Program::new(&wasm, Settings::testing()).unwrap();
    let module = parse(&text).unwrap();
    let mut engine = program.start(Host::default()).unwrap();
    let mut interpreted = Interpreted::new(&module, Host::default(), Default::default()).unwrap();
    let (mut rng, mut differences) = (Rng::with_seed(1), Vec::new());
    let functions = program.signatures();
    assert!(functions.len() > 400);
    for (name, params) in functions.iter().filter(|(name, _)| *name != PEEK) {
        differences.extend((0..CALLS).find_map(|_| {
            let args: Vec<Value> = params.iter().map(|&ty| argument(&mut rng, name, ty)).collect();
            let [expected, found] = [&mut engine as &mut dyn Guest, &mut interpreted].map(|guest| {
                let result = shown(name, guest.call(name, &args));
                (result, [0, 16].map(|at| shown(PEEK, guest.call(PEEK, &[Value::I32(at)]))))
            });
            (expected != found)
                .then(|| format!("{name} of {args:x?}:\n  wasmtime    {expected:?}\n  interpreter {found:?}"))
        }));
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
