//! Writes the module: only what its exports, start function and table reach.

use super::program::{Function, Program};
use super::{Finished, data};
use crate::{Error, Position};
use asx_ir::{Feature, Location};
use indexmap::IndexSet;
use std::cmp::Reverse;
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, Encode, ExportKind, ExportSection, FuncType,
    FunctionSection, GlobalSection, GlobalType, ImportSection, Instruction, MemorySection, MemoryType, NameMap,
    NameSection, RefType, StartSection, TableSection, TableType, TypeSection,
};

const PAGE_SIZE: u64 = 1 << 16;

/// The items of one index space that are used, in their final order.
struct Numbering {
    order: Vec<u32>,
    index: Vec<u32>,
}

impl Numbering {
    /// Imports must come first. The most used items follow, since the first 128 indices take one byte.
    fn new(uses: &[u32], is_import: impl Fn(usize) -> bool) -> Numbering {
        let mut order: Vec<u32> = (0..uses.len() as u32).filter(|&item| uses[item as usize] > 0).collect();
        let crowded = order.len() > 128;
        order.sort_by_key(|&item| (!is_import(item as usize), Reverse(if crowded { uses[item as usize] } else { 0 })));
        let mut index = vec![u32::MAX; uses.len()];
        for (position, &item) in (0..).zip(&order) {
            index[item as usize] = position;
        }
        Numbering { order, index }
    }

    fn of(&self, item: u32) -> u32 {
        self.index[item as usize]
    }
}

struct Encoder<'p, 'a> {
    program: &'p Program<'a>,
    functions: Numbering,
    globals: Numbering,
    calls_indirectly: bool,
    /// The functions that `ref.func` names.
    declared: IndexSet<u32>,
    types: IndexSet<&'p FuncType>,
}

impl Program<'_> {
    pub fn encode(&self) -> Result<Finished, Error> {
        let (mut calls, mut accesses) = (vec![0; self.functions.len()], vec![0; self.globals.len()]);
        let mut pending: Vec<u32> = self.start.into_iter().collect();
        for &(_, kind, index) in &self.exports {
            match kind {
                ExportKind::Func => pending.push(index),
                ExportKind::Global => accesses[index as usize] += 1,
                _ => {}
            }
        }
        let table = || self.table.iter().flatten();
        let target = &self.module.target;
        let (mut table_is_used, mut calls_indirectly) = (target.import_table || target.export_table, false);
        pending.extend(table().filter(|_| table_is_used));
        let mut declared = IndexSet::new();
        while let Some(function) = pending.pop() {
            calls[function as usize] += 1;
            if calls[function as usize] > 1 {
                continue;
            }
            for step in &self.functions[function as usize].code {
                match step.instruction {
                    Instruction::Call(callee) => pending.push(callee),
                    Instruction::RefFunc(callee) => {
                        pending.push(callee);
                        declared.insert(callee);
                    }
                    Instruction::GlobalGet(global) | Instruction::GlobalSet(global) => accesses[global as usize] += 1,
                    Instruction::CallIndirect { .. } => {
                        calls_indirectly = true;
                        if !std::mem::replace(&mut table_is_used, true) {
                            pending.extend(table());
                        }
                    }
                    _ => {}
                }
            }
        }
        let functions = Numbering::new(&calls, |function| self.functions[function].import.is_some());
        let globals = Numbering::new(&accesses, |global| self.globals[global].import.is_some());
        Encoder { program: self, functions, globals, calls_indirectly, declared, types: IndexSet::new() }.module()
    }

    fn memory_type(&self) -> Result<MemoryType, Error> {
        let (module, target) = (self.module, &self.module.target);
        let end = module.heap_base.unwrap_or(0).max(module.data.end);
        let needed = if end > module.data.base { end.div_ceil(PAGE_SIZE) } else { 0 };
        let (minimum, maximum) = (needed.max(target.initial_memory), target.maximum_memory);
        let limit: u64 = if self.is_wide() { 1 << 48 } else { 1 << 16 };
        let refusal = match maximum {
            _ if minimum.max(maximum.unwrap_or(0)) > limit => {
                format!("the memory of {} has at most {limit} pages", target.arch.name())
            }
            Some(maximum) if maximum < minimum => {
                format!("the module starts with {minimum} pages of memory, but --maximumMemory is {maximum}")
            }
            None if target.shared_memory => "shared memory needs --maximumMemory".into(),
            _ if target.shared_memory && !self.has(Feature::Threads) => "shared memory needs --enable threads".into(),
            _ => {
                let (memory64, shared) = (self.is_wide(), target.shared_memory);
                return Ok(MemoryType { minimum, maximum, memory64, shared, page_size_log2: None });
            }
        };
        Err(Error::refused(refusal))
    }

    fn table_type(&self) -> TableType {
        let target = &self.module.target;
        let minimum = u64::from(target.table_base) + self.table.len() as u64;
        // Engines call faster through a table that cannot grow.
        let maximum = (!target.import_table && !target.export_table).then_some(minimum);
        TableType { element_type: RefType::FUNCREF, table64: false, minimum, maximum, shared: false }
    }
}

impl<'p, 'a> Encoder<'p, 'a> {
    fn type_index(&mut self, ty: &'p FuncType) -> u32 {
        self.types.insert_full(ty).0 as u32
    }

    fn module(mut self) -> Result<Finished, Error> {
        let (program, target) = (self.program, &self.program.module.target);
        let (mut imports, mut memories, mut tables) = (ImportSection::new(), MemorySection::new(), TableSection::new());
        if target.import_memory {
            imports.import("env", "memory", program.memory_type()?);
        } else {
            memories.memory(program.memory_type()?);
        }
        let has_table = target.import_table || target.export_table || self.calls_indirectly;
        if target.import_table {
            imports.import("env", "table", program.table_type());
        } else if has_table {
            tables.table(program.table_type());
        }

        let (mut globals, mut global_names) = (GlobalSection::new(), NameMap::new());
        for (index, &item) in (0..).zip(&self.globals.order) {
            let global = &program.globals[item as usize];
            let ty = GlobalType { val_type: global.ty, mutable: global.mutable, shared: false };
            if let Some(import) = global.import {
                program.check_shared_global(item)?;
                imports.import(&import.module, &import.name, ty);
            } else {
                globals.global(ty, &global.initial);
            }
            global_names.append(index, &global.name);
        }

        let (mut functions, mut code, mut function_names) =
            (FunctionSection::new(), CodeSection::new(), NameMap::new());
        let mut positions = Vec::new();
        for (index, item) in (0..).zip(self.functions.order.clone()) {
            let function = &program.functions[item as usize];
            let ty = self.type_index(&function.ty);
            if let Some(import) = function.import {
                imports.import(&import.module, &import.name, wasm_encoder::EntityType::Function(ty));
            } else {
                functions.function(ty);
                self.body(function, &mut code, &mut positions);
            }
            function_names.append(index, &function.name);
        }

        let mut exports = ExportSection::new();
        for &(name, kind, index) in &program.exports {
            match kind {
                ExportKind::Func => exports.export(name, kind, self.functions.of(index)),
                ExportKind::Global => exports.export(name, kind, self.globals.of(index)),
                _ => exports.export(name, kind, index),
            };
        }
        let mut types = TypeSection::new();
        for ty in &self.types {
            types.ty().func_type(ty);
        }
        let mut segments = DataSection::new();
        for (address, bytes) in data::segments(&program.module.data, target) {
            segments.active(0, &program.address(address)?, bytes);
        }
        let elements = self.elements(has_table);

        let mut module = wasm_encoder::Module::new();
        macro_rules! add {
            ($($section:ident)*) => { $(if !$section.is_empty() { module.section(&$section); })* };
        }
        add!(types imports functions tables memories globals exports);
        if let Some(start) = program.start {
            module.section(&StartSection { function_index: self.functions.of(start) });
        }
        add!(elements code);
        let first_body = (module.len() - code.byte_len()) as u32;
        positions.iter_mut().for_each(|position| position.offset += first_body);
        add!(segments);

        let mut names = NameSection::new();
        names.functions(&function_names);
        if !global_names.is_empty() {
            names.globals(&global_names);
        }
        Ok(Finished { bytes: module.finish(), names, positions })
    }

    fn elements(&self, has_table: bool) -> ElementSection {
        let mut elements = ElementSection::new();
        let mut slot = self.program.module.target.table_base;
        for run in self.program.table.chunk_by(|a, b| a.is_some() == b.is_some()).filter(|_| has_table) {
            let functions: Vec<u32> = run.iter().flatten().map(|&function| self.functions.of(function)).collect();
            if !functions.is_empty() {
                elements.active(None, &ConstExpr::i32_const(slot as i32), Elements::Functions(functions.into()));
            }
            slot += run.len() as u32;
        }
        if !self.declared.is_empty() {
            elements.declared(Elements::Functions(self.declared.iter().map(|&item| self.functions.of(item)).collect()));
        }
        elements
    }

    /// Appends a body, and its positions as offsets from the first body.
    fn body(&mut self, function: &Function<'a>, code: &mut CodeSection, positions: &mut Vec<Position>) {
        let mut bytes = wasm_encoder::Function::new_with_locals_types(function.locals.iter().copied()).into_raw_body();
        let first = positions.len();
        let mut current = Location::NONE;
        for step in &function.code {
            if step.location != current {
                current = step.location;
                positions.push(Position { offset: bytes.len() as u32, location: current });
            }
            match step.instruction {
                Instruction::Call(callee) => Instruction::Call(self.functions.of(callee)).encode(&mut bytes),
                Instruction::RefFunc(callee) => Instruction::RefFunc(self.functions.of(callee)).encode(&mut bytes),
                Instruction::GlobalGet(global) => Instruction::GlobalGet(self.globals.of(global)).encode(&mut bytes),
                Instruction::GlobalSet(global) => Instruction::GlobalSet(self.globals.of(global)).encode(&mut bytes),
                Instruction::CallIndirect { type_index, table_index } => {
                    let type_index = self.type_index(&self.program.types[type_index as usize]);
                    Instruction::CallIndirect { type_index, table_index }.encode(&mut bytes);
                }
                ref instruction => instruction.encode(&mut bytes),
            }
        }
        if current.is_known() {
            positions.push(Position { offset: bytes.len() as u32, location: Location::NONE });
        }
        Instruction::End.encode(&mut bytes);
        code.raw(&bytes);
        let start = (code.byte_len() - bytes.len()) as u32;
        positions[first..].iter_mut().for_each(|position| position.offset += start);
    }
}
