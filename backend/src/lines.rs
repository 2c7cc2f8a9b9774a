//! Source positions as LLVM carries them: the lines of all files, numbered in one run as if they were one file.
//!
//! LLVM merges and moves line numbers as it optimizes, and one number then still names both the file and the line.

use crate::plan::Plan;
use asx_ir::{FileId, Location, Module};
use cranelift_entity::EntityRef;

pub struct Lines {
    /// For each file, the count of lines before it.
    starts: Vec<u32>,
}

impl Lines {
    pub fn new(module: &Module, plan: &Plan) -> Lines {
        let mut starts = vec![0; module.files.len()];
        for &function in plan.units.iter().flat_map(|unit| &unit.functions) {
            let function = &module.functions[function];
            for location in function.body.ops.values().map(|op| op.location).chain([function.location]) {
                if let Some(last) = starts.get_mut(location.file.index()) {
                    *last = location.line.max(*last);
                }
            }
        }
        let mut total = 0u32;
        for start in &mut starts {
            total = total.saturating_add(std::mem::replace(start, total));
        }
        Lines { starts }
    }

    /// 0 if the position is unknown.
    pub fn number(&self, location: Location) -> u32 {
        match self.starts.get(location.file.index()) {
            Some(start) if location.is_known() => start.saturating_add(location.line),
            _ => 0,
        }
    }

    /// LLVM gives column 0 where it has merged two of a line, or where a column is past 65,535.
    pub fn location(&self, number: u32, column: u32) -> Location {
        match self.starts.partition_point(|&start| start < number).checked_sub(1) {
            Some(file) => Location { file: FileId::new(file), line: number - self.starts[file], column: column.max(1) },
            None => Location::NONE,
        }
    }
}
