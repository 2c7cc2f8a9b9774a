//! What runs around each pass. No pass prints, times or verifies itself.

use super::{Error, Pass};
use asx_ir::{FuncId, Module};
use indexmap::IndexMap;
use std::time::{Duration, Instant};

/// One run of a pass. The module is whole, also around a function pass.
pub struct Event<'a> {
    pub pass: &'a Pass,
    pub module: &'a Module,
    /// `None` for a module pass.
    pub function: Option<FuncId>,
}

impl Event<'_> {
    /// "cse on main", or "inline".
    pub fn title(&self) -> String {
        match self.function {
            Some(function) => format!("{} on {}", self.pass.name, self.module.functions[function].name),
            None => self.pass.name.to_owned(),
        }
    }
}

/// Hooks are entered in the order in which they were added, and left in the reverse order.
pub trait Hook {
    /// Whether an optimizing pass may run. Lowerings always do.
    fn allows(&mut self, _event: &Event) -> bool {
        true
    }

    fn before(&mut self, _event: &Event) {}

    /// An error stops the pipeline.
    fn after(&mut self, _event: &Event, _changed: bool) -> Result<(), Error> {
        Ok(())
    }
}

/// Verifies what each pass has changed.
pub struct Verify;

impl Hook for Verify {
    fn after(&mut self, event: &Event, _changed: bool) -> Result<(), Error> {
        let outcome = match event.function {
            Some(function) => asx_ir::verify_function(event.module, function),
            None => asx_ir::verify(event.module),
        };
        outcome.map_err(|error| Error::new(format!("the IR is invalid after {}: {error}", event.title())))
    }
}

/// Lets only the first `limit` runs of optimizing passes happen.
pub struct Bisect {
    limit: usize,
    /// The title of every run that was asked for: those past the limit were skipped.
    pub runs: Vec<String>,
}

impl Bisect {
    pub fn new(limit: usize) -> Bisect {
        Bisect { limit, runs: Vec::new() }
    }
}

impl Hook for Bisect {
    fn allows(&mut self, event: &Event) -> bool {
        self.runs.push(event.title());
        self.runs.len() <= self.limit
    }
}

/// Sums the time in each pass. Add it last, so that the other hooks' time is left out.
#[derive(Default)]
pub struct Timing {
    started: Option<Instant>,
    /// In the order of each pass's first run.
    pub totals: IndexMap<&'static str, Duration>,
}

impl Hook for Timing {
    fn before(&mut self, _event: &Event) {
        self.started = Some(Instant::now());
    }

    fn after(&mut self, event: &Event, _changed: bool) -> Result<(), Error> {
        *self.totals.entry(event.pass.name).or_default() += self.started.map_or(Duration::ZERO, |at| at.elapsed());
        Ok(())
    }
}
