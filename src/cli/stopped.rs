//! Shows where in its source a running program aborted or trapped.

use crate::sources::LIBRARY;
use crate::{Diagnostic, Place};
use asx_backend::Position;
use asx_frontend::SourceFile;
use asx_runner::Stop;

/// How many callers are shown.
const CALLERS: usize = 4;

/// The way from a module's instructions back to its source. It is empty for a module that came without source.
#[derive(Default)]
pub struct SourceLines {
    pub positions: Vec<Position>,
    pub sources: Vec<SourceFile>,
}

impl SourceLines {
    /// The error stands at the innermost place in the user's files, and its callers there follow. A call that was
    /// inlined is not among them.
    pub fn explain(&self, stop: &Stop, offsets: &[usize]) -> Diagnostic {
        let frames = offsets.iter().map(|&offset| Position::find(&self.positions, offset));
        let mut frames: Vec<_> = frames
            .filter(|location| location.is_known())
            .filter_map(|at| Some((self.sources.get(at.file.as_u32() as usize)?, at.line, at.column)))
            .collect();
        // The code that reports failed checks is shared, so only the abort itself knows which one failed.
        if let Stop::Abort { file, line, column, .. } = stop
            && let Some(source) = self.sources.iter().find(|source| source.name == *file)
        {
            frames.insert(0, (source, *line, *column));
        }
        if frames.iter().any(|(source, ..)| !source.name.starts_with(LIBRARY)) {
            frames.retain(|(source, ..)| !source.name.starts_with(LIBRARY));
        }
        frames.dedup_by_key(|(source, line, _)| (source.name.clone(), *line));
        let mut places = frames.into_iter().map(|(source, line, column)| Place::at(source, line, column));
        Diagnostic {
            place: places.next().map(Box::new),
            related: places.take(CALLERS).map(|place| (place, "called from here".to_string())).collect(),
            ..Diagnostic::error(stop.to_string())
        }
    }
}
