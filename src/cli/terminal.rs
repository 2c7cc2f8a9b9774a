//! Where messages go: the standard error, in the style that the user asked for.

use crate::project::{Destination, write_all};
use crate::{Diagnostic, Failed, Flags, Style};
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Debug, Default)]
pub struct Terminal {
    json: AtomicBool,
    no_colors: AtomicBool,
    saw_internal_error: AtomicBool,
}

impl Terminal {
    pub fn configure(&self, flags: &Flags) {
        self.json.store(flags.diagnostics.as_deref() == Some("json"), Relaxed);
        self.no_colors.store(flags.no_colors, Relaxed);
    }

    pub fn style(&self) -> Style {
        let refused =
            self.no_colors.load(Relaxed) || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        match self.json.load(Relaxed) {
            true => Style::Json,
            false if self.is_interactive() && !refused => Style::Colored,
            false => Style::Plain,
        }
    }

    /// Whether a person is watching, so that progress is worth showing.
    pub fn is_interactive(&self) -> bool {
        std::io::stderr().is_terminal()
            && !self.json.load(Relaxed)
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
    }

    /// Writes to the standard error. If that fails, there is nowhere left to say so.
    pub fn print(&self, text: &str) {
        _ = std::io::stderr().write_all(text.as_bytes());
    }

    /// Writes a command's result to the standard output.
    pub fn output(&self, text: &str) -> Result<(), Failed> {
        write_all(&[(Destination::StandardOutput, text.as_bytes())]).map_err(|error| self.fail(error))
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.saw_internal_error.fetch_or(diagnostic.internal, Relaxed);
        self.print(&diagnostic.render(self.style()));
    }

    /// Reports them all, and counts the errors if there are several.
    pub fn report_all(&self, diagnostics: &[Diagnostic]) {
        let is_text = self.style() != Style::Json;
        for (index, diagnostic) in diagnostics.iter().enumerate() {
            if is_text && index > 0 && diagnostics[index - 1].place.is_some() {
                self.print("\n");
            }
            self.report(diagnostic);
        }
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        if is_text && errors > 1 {
            self.print(&format!("\n{errors} errors\n"));
        }
    }

    pub fn fail(&self, error: Diagnostic) -> Failed {
        self.report(&error);
        Failed
    }

    pub(super) fn saw_internal_error(&self) -> bool {
        self.saw_internal_error.load(Relaxed)
    }
}
