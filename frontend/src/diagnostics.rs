//! Reporting errors, and taking them back when a piece of code is checked again.

use crate::prelude::*;
use crate::{Diagnostic, Severity, Site};
use cranelift_entity::EntityRef;

/// An error has been reported. Checking goes on at the next statement, without follow-on messages.
#[derive(Clone, Copy, Debug)]
pub struct Failed;

pub type Res<T> = Result<T, Failed>;

#[derive(Default)]
pub struct Diagnostics {
    /// Each with the number of declarations that were being worked out on demand when it was reported.
    list: Vec<(Diagnostic, usize)>,
    pub demand_depth: usize,
}

impl Diagnostics {
    pub fn mark(&self) -> usize {
        self.list.len()
    }

    /// Forgets what was reported since `mark`. What concerns declarations that were worked out meanwhile stays,
    /// since they are not looked at again.
    pub fn roll_back(&mut self, mark: usize) {
        let later = self.list.split_off(mark);
        self.list.extend(later.into_iter().filter(|&(_, depth)| depth > self.demand_depth));
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.list.push((diagnostic, self.demand_depth));
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|(diagnostic, _)| diagnostic.severity == Severity::Error)
    }

    /// Each diagnostic once, in the order of the source.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut list: Vec<Diagnostic> = self.list.into_iter().map(|(diagnostic, _)| diagnostic).collect();
        list.retain(|diagnostic| seen.insert((diagnostic.site, diagnostic.message.clone())));
        list.sort_by_key(|diagnostic| diagnostic.site.map(|site| (site.source, site.span.start)));
        list
    }
}

impl Checker<'_> {
    pub fn site(&self, span: Span) -> Site {
        self.site_in(self.scope, span)
    }

    pub fn site_in(&self, scope: ScopeId, span: Span) -> Site {
        Site { source: self.scopes[scope].file.index(), span }
    }

    /// A diagnostic at `span` of the current file. One inside the standard library is moved to the user's code
    /// that led there.
    pub fn diagnostic(&self, severity: Severity, span: Span, message: String) -> Diagnostic {
        let mut diagnostic = Diagnostic { site: Some(self.site(span)), ..Diagnostic::unplaced(severity, message) };
        if let Some(cause) = self.cause.filter(|_| self.in_library()) {
            diagnostic.related.push((self.site(span), "in the standard library".into()));
            diagnostic.site = Some(cause);
        }
        if let Some(instance) = self.frame.instance.map(|instance| &self.functions.instances[instance])
            && let Some(cause) = instance.cause.filter(|_| !self.in_library() && !instance.args.is_empty())
        {
            let (name, args) = (&instance.template.decl.name.name, self.types.show_arguments(&instance.args));
            diagnostic.related.push((cause, format!("`{name}{args}` is used here")));
        }
        diagnostic
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) -> Failed {
        self.diagnostics.push(self.diagnostic(Severity::Error, span, message.into()));
        Failed
    }

    pub fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Res<T> {
        Err(self.error(span, message))
    }

    pub fn fail_with_help<T>(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) -> Res<T> {
        let diagnostic = self.diagnostic(Severity::Error, span, message.into());
        self.diagnostics.push(Diagnostic { help: Some(help.into()), ..diagnostic });
        Err(Failed)
    }

    /// An error in the file of `scope`.
    pub fn error_in(&mut self, scope: ScopeId, span: Span, message: impl Into<String>) -> Failed {
        self.in_scope(scope, |checker| checker.error(span, message))
    }

    pub fn duplicate(&mut self, name: &ast::Ident, first: Option<Site>) -> Failed {
        let mut diagnostic = self.diagnostic(Severity::Error, name.span, format!("`{}` is declared twice", name.name));
        diagnostic.related.extend(first.map(|site| (site, "first declared here".into())));
        self.diagnostics.push(diagnostic);
        Failed
    }

    /// `code` is the number that `asc` gives the same warning.
    pub fn warn(&mut self, code: u32, span: Span, message: impl Into<String>) {
        if !self.in_library() {
            let diagnostic = self.diagnostic(Severity::Warning, span, message.into());
            self.diagnostics.push(Diagnostic { code: Some(code), ..diagnostic });
        }
    }

    pub fn unsupported<T>(&mut self, span: Span, what: &str) -> Res<T> {
        self.fail(span, format!("{what} not supported"))
    }

    /// Refuses an operation under `--noUnsafe`. Libraries may still use it.
    pub fn unsafe_operation(&mut self, span: Span) -> Res<()> {
        if self.options.no_unsafe && !self.source().file.name.starts_with(crate::library::PREFIX) {
            return self.fail(span, "this operation is unsafe, and `--noUnsafe` is set");
        }
        Ok(())
    }

    pub fn require_feature(&mut self, feature: ir::Feature, span: Span) -> Res<()> {
        if self.module.target.features.has(feature) {
            return Ok(());
        }
        let name = feature.name();
        self.fail_with_help(span, format!("the feature `{name}` is not enabled"), format!("pass `--enable {name}`"))
    }
}
