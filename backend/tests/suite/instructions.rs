//! Every scalar operation at its edges, and every instruction of the `wasm` dialect.

use crate::differential::{ALL_FEATURES, Call, NO_FEATURES, agree};
use asx_ir::wasm::{self, Immediates, Operand};
use asx_ir::{BinaryOp, Compare, Const, Conversion, Feature, Type, UnaryOp};
use std::fmt::Write;

const NUMBERS: [Type; 4] = [Type::I32, Type::I64, Type::F32, Type::F64];

fn name(ty: Type) -> String {
    format!("{ty:?}").to_lowercase()
}

fn bits_type(ty: Type) -> &'static str {
    if matches!(ty, Type::I32 | Type::F32) { "i32" } else { "i64" }
}

/// As bits. The first three are also tried as constants, which LLVM folds.
fn edges(ty: Type) -> Vec<i64> {
    let floats = [f64::NAN, -0.0, 1e30, 0.0, -0.9, 2.5, -2147483648.5, 2147483648.0, 4294967296.0, f64::NEG_INFINITY];
    match ty {
        Type::I32 => vec![0, -1, i32::MIN.into(), 1, 7, 32, 33, 0x8080, i32::MAX.into()],
        Type::I64 => vec![0, -1, i64::MIN, 1, 7, 64, 65, 0x8080, i64::MAX],
        Type::F32 => floats.iter().map(|&value| (value as f32).to_bits().into()).collect(),
        _ => floats.iter().map(|value| value.to_bits() as i64).collect(),
    }
}

/// Adds an export that applies the op to bits and gives bits, with one NaN for all.
fn scalar(text: &mut String, calls: &mut Vec<Call>, op: &str, from: Type, arity: usize, to: Type) {
    let mut add = |export: &str, constants: Option<&[i64]>| {
        let params: Vec<_> = (0..arity).map(|index| format!("%bits{index}: {}", bits_type(from))).collect();
        let params = if constants.is_some() { String::new() } else { params.join(", ") };
        writeln!(text, "export func @{export}({params}) -> {} {{", bits_type(to)).unwrap();
        for index in 0..arity {
            if let Some(constants) = constants {
                let value = Const::int(if bits_type(from) == "i32" { Type::I32 } else { Type::I64 }, constants[index]);
                writeln!(text, "%bits{index} = mir.const {value} : {}", bits_type(from)).unwrap();
            }
            if from.is_float() {
                writeln!(text, "%float{index} = mir.reinterpret %bits{index} : {}", name(from)).unwrap();
            }
        }
        let operands: Vec<_> =
            (0..arity).map(|i| format!("%{}{i}", if from.is_float() { "float" } else { "bits" })).collect();
        writeln!(text, "%r = mir.{op} {} : {}", operands.join(", "), name(to)).unwrap();
        let bits = bits_type(to);
        let canonical = format!(
            "%nan = mir.fne %r, %r\n%raw = mir.reinterpret %r : {bits}\n%any = mir.const -1 : {bits}
             %out = mir.select %nan, %any, %raw\nmir.return %out"
        );
        writeln!(text, "{}\n}}", if to.is_float() { &canonical } else { "mir.return %r" }).unwrap();
    };
    let tuples = |values: &[i64]| -> Vec<Vec<i64>> {
        let seconds = if arity == 2 { values } else { &values[..1] };
        values.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b][..arity].to_vec())).collect()
    };
    let export = format!("{op}_{}_{}", name(from), name(to));
    add(&export, None);
    calls.extend(tuples(&edges(from)).into_iter().map(|args| (export.clone(), args)));
    for (index, constants) in tuples(&edges(from)[..3]).iter().enumerate() {
        add(&format!("{export}_{index}"), Some(constants));
        calls.push((format!("{export}_{index}"), Vec::new()));
    }
}

#[test]
fn scalar_operations() {
    let (mut text, mut calls) = (String::new(), Vec::new());
    for from in NUMBERS {
        let mut add = |op, arity, to| scalar(&mut text, &mut calls, op, from, arity, to);
        let float = from.is_float();
        BinaryOp::ALL.iter().filter(|op| op.is_float() == float).for_each(|op| add(op.name(), 2, from));
        UnaryOp::ALL.iter().filter(|op| op.is_float() == float).for_each(|op| add(op.name(), 1, from));
        Compare::ALL.iter().filter(|op| op.is_float() == float).for_each(|op| add(op.name(), 2, Type::I32));
        for to in NUMBERS {
            let applies = |op: &&Conversion| op.fold(Const::zero(from), to).is_some();
            Conversion::ALL.iter().filter(applies).for_each(|op| add(op.name(), 1, to));
        }
    }
    agree("wasm32", "", &text, &calls);
    agree("wasm64", NO_FEATURES, &text, &calls);
}

/// Operands lie at 1024, 1040 and 1056: small positive floats, so that no lane of any result is NaN.
fn operand_data() -> String {
    let lanes = (1..=12).flat_map(|index| (index as f32 * 1.37).to_le_bytes());
    format!("data 1024 \"{}\"\nheap_base 2048\n", lanes.map(|byte| format!("{byte:02x}")).collect::<String>())
}

#[test]
fn target_instructions() {
    let (mut text, mut calls) = (operand_data(), Vec::<Call>::new());
    text += "export func @peek(%at: usize) -> i64 {\n%r = mir.load i64 %at\nmir.return %r\n}\n";
    for (number, instruction) in wasm::all().iter().enumerate() {
        let export = format!("{}_{number}", instruction.name.replace('.', "_"));
        writeln!(text, "export func @{export}() {{\n%data = mir.const 1024 : usize").unwrap();
        for (index, param) in instruction.params.iter().enumerate() {
            match (param, instruction.name) {
                (Operand::Address, "memory.grow") => writeln!(text, "%{index} = mir.const 1 : usize"),
                (Operand::Address, _) => writeln!(text, "%{index} = mir.const 1088 : usize"),
                _ => writeln!(
                    text,
                    "%{index} = mir.load {} offset({}) %data",
                    format!("{param:?}").to_lowercase(),
                    index * 16
                ),
            }
            .unwrap();
        }
        let immediates = match instruction.immediates {
            Immediates::None => "",
            Immediates::Lane { .. } => "lane(1)",
            Immediates::Shuffle => "[31, 0, 17, 2, 4, 4, 9, 20, 8, 7, 30, 11, 1, 13, 14, 0]",
            Immediates::Memory { .. } => "offset(8)",
            Immediates::MemoryLane { .. } => "offset(8) lane(1)",
        };
        let operands: Vec<_> = (0..instruction.params.len()).map(|index| format!("%{index}")).collect();
        let call = format!("wasm.{} {immediates} {}", instruction.name, operands.join(", "));
        match instruction.result.map(|result| format!("{result:?}").to_lowercase().replace("address", "usize")) {
            Some(access) => writeln!(text, "%r = {call}\nmir.store {access} offset(128) %data, %r"),
            None => writeln!(text, "{call}"),
        }
        .unwrap();
        text += "mir.return\n}\n";
        calls.push((export, Vec::new()));
        // What a relaxed instruction gives is up to the engine.
        if instruction.feature != Some(Feature::RelaxedSimd) {
            let changed: &[i64] =
                if instruction.result == Some(Operand::V128) { &[1096, 1152, 1160] } else { &[1096, 1152] };
            calls.extend(changed.iter().map(|&at| ("peek".to_owned(), vec![at])));
        } else {
            calls.push(calls[2..].iter().find(|call| call.0.starts_with("v128_load")).unwrap().clone());
        }
    }
    for arch in ["wasm32", "wasm64"] {
        agree(arch, ALL_FEATURES, &text, &calls);
    }
}
