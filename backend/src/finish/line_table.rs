//! Reads the DWARF line tables of the linked code.

use crate::lines::Lines;
use asx_ir::Location;
use gimli::{ColumnType, Dwarf, EndianSlice, LittleEndian};
use rustc_hash::FxHashMap;

/// Offsets into the code section in rising order, each with the source of the code from there on.
pub fn read(sections: &FxHashMap<&str, &[u8]>, lines: &Lines) -> gimli::Result<Vec<(u64, Location)>> {
    let section = |id: gimli::SectionId| sections.get(id.name()).copied().unwrap_or_default();
    let dwarf = Dwarf::load(|id| gimli::Result::Ok(EndianSlice::new(section(id), LittleEndian)))?;
    let mut table = Vec::new();
    let mut units = dwarf.units();
    while let Some(header) = units.next()? {
        let Some(program) = dwarf.unit(header)?.line_program else { continue };
        let mut rows = program.rows();
        while let Some((_, row)) = rows.next_row()? {
            let column = if let ColumnType::Column(column) = row.column() { column.get() as u32 } else { 0 };
            let line = row.line().filter(|_| !row.end_sequence()).map_or(0, |line| line.get() as u32);
            table.push((row.address(), lines.location(line, column)));
        }
    }
    table.sort_by_key(|&(address, _)| address);
    Ok(table)
}
