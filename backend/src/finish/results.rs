//! Several results without the multi-value feature: all but the first travel in globals.
//!
//! The callee sets them as it returns and the caller reads them at once, so no other code runs in between.

use super::program::{Global, Program, Step};
use crate::Error;
use asx_ir::Location;
use rustc_hash::FxHashMap;
use wasm_encoder::{ConstExpr, ExportKind, FuncType, Instruction, ValType};

fn first_result_only(ty: &FuncType) -> FuncType {
    FuncType::new(ty.params().iter().copied(), ty.results().iter().copied().take(1))
}

fn zero(ty: ValType) -> ConstExpr {
    match ty {
        ValType::I32 => ConstExpr::i32_const(0),
        ValType::I64 => ConstExpr::i64_const(0),
        ValType::F32 => ConstExpr::f32_const(0.0.into()),
        ValType::F64 => ConstExpr::f64_const(0.0.into()),
        ValType::V128 => ConstExpr::v128_const(0),
        ValType::Ref(ty) => ConstExpr::ref_null(ty.heap_type),
    }
}

impl Program<'_> {
    pub fn pass_results_in_globals(&mut self) -> Result<(), Error> {
        let exported = self.exports.iter().filter(|export| export.1 == ExportKind::Func);
        let imported = self.functions.iter().filter(|function| function.import.is_some());
        let mut shared = exported.map(|export| &self.functions[export.2 as usize]).chain(imported);
        if let Some(function) = shared.find(|function| function.ty.results().len() > 1) {
            return Err(Error::refused(format!(
                "'{}' gives several values, so importing or exporting it needs --enable multi-value",
                function.name
            )));
        }

        let mut slots = FxHashMap::default();
        let mut globals_for = |ty: &FuncType| -> Vec<u32> {
            let global = |(position, &ty): (usize, &ValType)| {
                *slots.entry((position, ty)).or_insert_with(|| {
                    let name = format!("~result{}", self.globals.len());
                    self.globals.push(Global { name, ty, mutable: true, import: None, initial: zero(ty) });
                    self.globals.len() as u32 - 1
                })
            };
            ty.results().iter().enumerate().skip(1).map(global).collect()
        };
        let of_function: Vec<_> = self.functions.iter().map(|function| globals_for(&function.ty)).collect();
        let of_type: Vec<_> = self.types.iter().map(globals_for).collect();
        if slots.is_empty() {
            return Ok(());
        }

        for (function, own) in self.functions.iter_mut().zip(&of_function) {
            let sets =
                |location| own.iter().rev().map(move |&g| Step { instruction: Instruction::GlobalSet(g), location });
            let mut code = Vec::with_capacity(function.code.len());
            for mut step in std::mem::take(&mut function.code) {
                let location = step.location;
                let mut received = &[][..];
                match &mut step.instruction {
                    Instruction::Return => code.extend(sets(location)),
                    Instruction::Call(callee) => received = &of_function[*callee as usize],
                    Instruction::CallIndirect { type_index, .. } => {
                        received = &of_type[*type_index as usize];
                        let single = first_result_only(&self.types[*type_index as usize]);
                        *type_index = self.types.insert_full(single).0 as u32;
                    }
                    _ => {}
                }
                code.push(step);
                code.extend(
                    received.iter().map(|&global| Step { instruction: Instruction::GlobalGet(global), location }),
                );
            }
            code.extend(sets(Location::NONE));
            function.code = code;
            function.ty = first_result_only(&function.ty);
        }
        Ok(())
    }
}
