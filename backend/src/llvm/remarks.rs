//! Reads what LLVM's loop vectorizer reports, loop by loop.
//!
//! A report has only a position and a text. So each loop is given a position of its own, past the lines of the source,
//! which outlasts rotation and inlining. The vectorizer gives its reasons first, and then its verdict at that position.

use super::unit::Unit;
use crate::Remark;
use crate::lines::Lines;
use asx_ir::{BlockId, FuncId, Location};
use inkwell::debug_info::{DILocation, DIScope};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The line that stands for a unit's first loop.
const FIRST_MARKER: u32 = 1 << 30;

/// The function and header of each loop that has a marker.
#[derive(Default)]
pub struct NamedLoops(RefCell<Vec<(FuncId, BlockId)>>);

impl NamedLoops {
    /// A new position that stands for the loop.
    pub fn name<'c>(
        &self,
        unit: &Unit<'c>,
        function: FuncId,
        header: BlockId,
        scope: DIScope<'c>,
    ) -> Option<DILocation<'c>> {
        let mut loops = self.0.borrow_mut();
        let marker = unit.debug_info.as_ref()?.marker(scope, FIRST_MARKER + loops.len() as u32);
        loops.push((function, header));
        Some(marker)
    }

    /// Each report has the form `file:line:column: text`.
    pub fn read(&self, reports: &[String], lines: &Lines) -> Vec<Remark> {
        let loops = self.0.borrow();
        let (mut remarks, mut pending) = (BTreeMap::new(), Vec::new());
        for (line, column, text) in reports.iter().filter_map(|report| parts(report)) {
            let marked = line.checked_sub(FIRST_MARKER).and_then(|number| loops.get(number as usize));
            let location = if marked.is_some() { Location::NONE } else { lines.location(line, column) };
            let vectorized = text.starts_with("vectorized loop");
            let is_unprofitable = text.contains("cost-model indicates that vectorization");
            // After the first sentence of a reason comes advice on the pragmas of C.
            let reason = text.strip_prefix("loop not vectorized: ").and_then(|text| text.split(['\n', ';']).next());
            let message = reason.and_then(|text| text.split(". ").next());
            let message = message.or((vectorized || is_unprofitable).then_some(text));
            pending.extend(message.map(|message| (message.to_owned(), location)));
            if let Some(&(function, header)) = marked {
                let blank = Remark { function, header, vectorized: false, messages: Vec::new() };
                let remark = remarks.entry(line).or_insert(blank);
                remark.vectorized |= vectorized;
                remark.messages.append(&mut pending);
            } else if reason.is_none() {
                pending.clear();
            }
        }
        remarks.into_values().filter(|remark| !remark.messages.is_empty()).collect()
    }
}

fn parts(report: &str) -> Option<(u32, u32, &str)> {
    let mut parts = report.splitn(4, ':').skip(1);
    Some((parts.next()?.parse().ok()?, parts.next()?.parse().ok()?, parts.next()?.trim()))
}
