//! Diagnostics as plain data, and their two renderings.

pub use asx_frontend::Severity;
use asx_frontend::{Site, SourceFile};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceSpan};
use serde_json::{Value, json};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// How many characters of a long line are shown on each side of a place.
const MARGIN: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The number that `asc` gives the same warning.
    pub code: Option<u32>,
    pub message: String,
    pub place: Option<Box<Place>>,
    /// Other places that explain it.
    pub related: Vec<(Place, String)>,
    /// A way to mend it.
    pub help: Option<String>,
    /// The fault is the compiler's.
    pub internal: bool,
}

/// A range of bytes in a file.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub path: String,
    pub text: Arc<str>,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Colored,
    /// One JSON object on one line.
    Json,
}

impl Place {
    pub fn new(path: impl Into<String>, text: impl Into<Arc<str>>, range: Range<usize>) -> Place {
        let text: Arc<str> = text.into();
        let start = text.floor_char_boundary(range.start);
        Place { path: path.into(), range: start..text.ceil_char_boundary(range.end.min(text.len())).max(start), text }
    }

    /// The place at a line and column, counted from 1.
    pub fn at(source: &SourceFile, line: u32, column: u32) -> Place {
        let skipped = |count: u32| count.saturating_sub(1) as usize;
        let start: usize = source.text.split_inclusive('\n').take(skipped(line)).map(str::len).sum();
        let rest = source.text[start..].chars().take_while(|&character| character != '\n');
        let offset = start + rest.take(skipped(column)).map(char::len_utf8).sum::<usize>();
        Place::new(&source.path, source.text.clone(), offset..offset)
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count();
        (line + 1, self.text[self.line_start(offset)..offset].encode_utf16().count() + 1)
    }

    /// The line and column of the start, counted from 1. Columns count UTF-16 units, as editors do.
    pub fn start(&self) -> (usize, usize) {
        self.position(self.range.start)
    }

    fn json(&self) -> Value {
        let ((line, column), (end_line, end_column)) = (self.start(), self.position(self.range.end));
        json!({ "file": self.path, "line": line, "column": column, "endLine": end_line, "endColumn": end_column })
    }

    fn excerpt(&self) -> Excerpt {
        let Range { start, end } = self.range;
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |length| start + length);
        let (line_start, end) = (self.line_start(start), end.min(line_end));
        let from = self.text.floor_char_boundary(start.saturating_sub(MARGIN)).max(line_start);
        let end = self.text.floor_char_boundary(end.min(start + 2 * MARGIN));
        let to = self.text.floor_char_boundary((end + MARGIN).min(line_end));
        // Control characters from a source file must not reach the terminal.
        let shown =
            |text: &str| text.replace(|character: char| character.is_control() && character != '\t', "\u{fffd}");
        let before = if from > line_start { "…" } else { "" }.to_string() + &shown(&self.text[from..start]);
        let marked = shown(&self.text[start..end]);
        let after = shown(&self.text[end..to]) + if to < line_end { "…\n" } else { "\n" };
        let span = (before.len(), marked.len()).into();
        Excerpt { path: self.path.clone(), line: before + &marked + &after, span, start: self.start() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.start();
        write!(formatter, "{}:{line}:{column}", self.path)
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity, code: None, message, place: None, related: Vec::new(), help: None, internal: false }
    }

    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, message)
    }

    pub fn internal(message: &str) -> Diagnostic {
        let help = format!(
            "this is a fault in asx {}, not in your program. Please report it in the project's issue tracker, with \
             the command line and the source. `asx reduce` can shrink the source first",
            env!("CARGO_PKG_VERSION")
        );
        Diagnostic { internal: true, ..Diagnostic::error(format!("internal compiler error: {message}")).help(help) }
    }

    /// "cannot `action` `path`", with the system's reason.
    pub fn io(action: &str, path: &std::path::Path, error: &std::io::Error) -> Diagnostic {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or(&reason);
        let (first, rest) = reason.split_at(reason.ceil_char_boundary(1.min(reason.len())));
        Diagnostic::error(format!("cannot {action} {}: {}{rest}", path.display(), first.to_lowercase()))
    }

    pub fn at(self, place: Place) -> Diagnostic {
        Diagnostic { place: Some(Box::new(place)), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn from_frontend(diagnostic: asx_frontend::Diagnostic, sources: &[SourceFile]) -> Diagnostic {
        let place = |Site { source, span }| {
            let source: &SourceFile = &sources[source];
            Place::new(&source.path, source.text.clone(), span.start as usize..span.end as usize)
        };
        Diagnostic {
            code: diagnostic.code,
            place: diagnostic.site.map(place).map(Box::new),
            related: diagnostic.related.into_iter().map(|(site, message)| (place(site), message)).collect(),
            help: diagnostic.help,
            ..Diagnostic::new(diagnostic.severity, diagnostic.message)
        }
    }

    fn severity_name(&self) -> &'static str {
        match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Pedantic => "note",
        }
    }

    /// The diagnostic with its source line, ending in a line break.
    pub fn render(&self, style: Style) -> String {
        if style == Style::Json {
            return format!("{}\n", self.json());
        }
        let code = self.code.filter(|_| !self.is_error()).map_or(String::new(), |code| format!(" [{code}]"));
        let mut text = render(style, self.severity_name(), &format!("{}{code}", self.message), self.place.as_deref());
        for (place, message) in &self.related {
            text += &render(style, "note", message, Some(place));
        }
        text + &self.help.as_ref().map_or(String::new(), |help| render(style, "help", help, None))
    }

    fn json(&self) -> Value {
        let related: Vec<Value> = self
            .related
            .iter()
            .map(|(place, message)| json!({ "message": message, "location": place.json() }))
            .collect();
        json!({
            "severity": self.severity_name(),
            "code": self.code,
            "message": self.message,
            "location": self.place.as_deref().map(Place::json),
            "related": related,
            "help": self.help,
        })
    }
}

/// One line: `file.ts:3:5: error: message`.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(formatter, "{place}: ")?;
        }
        write!(formatter, "{}: {}", self.severity_name(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// A heading, and below it the source line as miette draws it.
fn render(style: Style, label: &str, message: &str, place: Option<&Place>) -> String {
    let mut theme = if style == Style::Colored { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let color = match label {
        "error" => theme.styles.error,
        "warning" => theme.styles.warning,
        _ => theme.styles.advice,
    };
    theme.styles.highlights = vec![color];
    let mut text = format!("{}: {message}\n", color.style(label));
    if let Some(place) = place {
        let mut drawing = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_context_lines(0).with_links(false);
        match handler.render_report(&mut drawing, &place.excerpt()) {
            // What comes before the frame is miette's own heading.
            Ok(()) => text.extend(drawing.split_inclusive('\n').skip_while(|line| !line.contains('╭'))),
            Err(_) => text += &format!("  at {place}\n"),
        }
    }
    text
}

/// The part of one line that is shown for a place.
#[derive(Debug)]
struct Excerpt {
    path: String,
    line: String,
    span: SourceSpan,
    start: (usize, usize),
}

impl fmt::Display for Excerpt {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Excerpt {}

impl miette::Diagnostic for Excerpt {
    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::new_primary_with_span(None, self.span))))
    }
}

impl miette::SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, MietteError> {
        let (bytes, (line, column)) = (self.line.as_bytes(), self.start);
        Ok(Box::new(MietteSpanContents::new_named(
            self.path.clone(),
            bytes,
            (0, bytes.len()).into(),
            line - 1,
            column - 1,
            1,
        )))
    }
}
