//! The state of one run of the checker, and the order of its phases.

use crate::check::{Frame, Local, Paths, Usages, Writers};
use crate::diagnostics::Diagnostics;
use crate::prelude::*;
use crate::program::{Aliases, Classes, Element, File, Functions, Scope, Start, Variable};
use crate::sources::{Source, Sources};
use crate::types::Types;
use crate::{Checked, Options, Site, SourceFile};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

/// How deeply declarations may depend on one another while they are being worked out.
const MAX_DEMAND_DEPTH: usize = 1000;

pub struct Checker<'a> {
    pub options: &'a Options,
    pub sources: &'a Sources<'a>,
    pub module: ir::Module,
    pub diagnostics: Diagnostics,
    pub types: Types,

    pub files: PrimaryMap<ir::FileId, File<'a>>,
    pub file_ids: FxHashMap<*const Source, ir::FileId>,
    pub scopes: PrimaryMap<ScopeId, Scope<'a>>,
    pub elements: PrimaryMap<ElementId, Element<'a>>,
    /// Names that every file sees. `None` is one that `--use` has removed.
    pub globals: FxHashMap<String, Option<ElementId>>,
    pub builtins: FxHashMap<Rc<str>, ElementId>,
    pub variables: PrimaryMap<VariableId, Variable<'a>>,
    pub functions: Functions<'a>,
    pub classes: Classes<'a>,
    pub aliases: Aliases<'a>,
    pub start: Start,
    pub locals: PrimaryMap<LocalId, Local<'a>>,
    pub paths: Paths,
    pub usages: Usages<'a>,
    /// Worked out when a call first meets a narrowed field.
    pub writers: Option<Writers<'a>>,
    /// How often each name of a function, global, class or method has been given out.
    names: FxHashMap<String, u32>,

    pub scope: ScopeId,
    /// Where the ops that are emitted now come from.
    pub span: Span,
    /// The last place in the user's code on the way to what is being checked.
    pub cause: Option<Site>,
    pub frame: Frame<'a>,
    /// The functions whose checking waits for that of `frame`.
    pub suspended: Vec<Frame<'a>>,
    pub frame_count: u32,

    /// `throw` unwinds instead of aborting.
    pub exceptions: bool,
    /// A `try` was reached without `exceptions`.
    pub start_over: bool,
    pub strict: crate::strict::State<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(options: &'a Options, sources: &'a Sources<'a>, exceptions: bool) -> Checker<'a> {
        // Low addresses are left free, as in `asc`'s release builds, unless memory is scarce.
        let memory_base = match options.memory_base {
            0 if options.low_memory_limit == 0 => 1024,
            0 => 8,
            base => base,
        };
        let mut target = options.target.clone();
        if target.initial_memory == 0 {
            // The program's own part of the memory is there even if no static data follows it.
            target.initial_memory = options.memory_base.div_ceil(1 << 16);
        }
        Checker {
            options,
            sources,
            module: ir::Module::new(target, memory_base),
            diagnostics: Diagnostics::default(),
            types: Types::new(options.target.arch),
            files: PrimaryMap::new(),
            file_ids: FxHashMap::default(),
            scopes: PrimaryMap::new(),
            elements: PrimaryMap::new(),
            globals: FxHashMap::default(),
            builtins: FxHashMap::default(),
            variables: PrimaryMap::new(),
            functions: Functions::default(),
            classes: Classes::default(),
            aliases: Aliases::default(),
            start: Start::default(),
            locals: PrimaryMap::new(),
            paths: Paths::default(),
            usages: Usages::default(),
            writers: None,
            names: FxHashMap::default(),
            scope: ScopeId::from_u32(0),
            span: Span::default(),
            cause: None,
            frame: Frame::new(0),
            suspended: Vec::new(),
            frame_count: 1,
            exceptions,
            start_over: false,
            strict: Default::default(),
        }
    }

    /// `None` if the program must be checked again with exceptions on.
    pub fn check(mut self, entries: &[SourceFile]) -> Option<Checked> {
        if let Ok(entries) = self.load_program(entries) {
            self.run_program(&entries);
            if self.start_over {
                return None;
            }
            if !self.diagnostics.has_errors() {
                self.finish_module();
            }
        }
        Some(Checked {
            module: (!self.diagnostics.has_errors()).then_some(self.module),
            diagnostics: self.diagnostics.finish(),
            sources: self.files.values().map(|file| file.source.file.clone()).collect(),
        })
    }

    pub fn source(&self) -> &'a Source {
        self.source_of(self.scope)
    }

    pub fn source_of(&self, scope: ScopeId) -> &'a Source {
        self.files[self.scopes[scope].file].source
    }

    pub fn in_library(&self) -> bool {
        self.source().standard
    }

    pub fn is_strict(&self) -> bool {
        self.source().mode == asx_syntax::Mode::Strict
    }

    pub fn arch(&self) -> ir::Arch {
        self.module.target.arch
    }

    pub fn in_scope<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.scope, self.span, self.cause);
        self.cause = self.cause_here();
        self.scope = scope;
        let result = work(self);
        (self.scope, self.span, self.cause) = outer;
        result
    }

    pub fn cause_here(&self) -> Option<Site> {
        if self.in_library() { self.cause } else { Some(self.site(self.span)) }
    }

    /// Works out something that is declared in `scope` and will be remembered.
    pub fn on_demand<T>(&mut self, scope: ScopeId, span: Span, work: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        self.diagnostics.demand_depth += 1;
        let result = self.in_scope(scope, |checker| {
            checker.span = span;
            if checker.diagnostics.demand_depth > MAX_DEMAND_DEPTH {
                return checker
                    .fail(span, format!("declarations depend on each other more than {MAX_DEMAND_DEPTH} deep"));
            }
            work(checker)
        });
        self.diagnostics.demand_depth -= 1;
        result
    }

    pub fn unique_name(&mut self, name: String) -> String {
        let count = self.names.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}|{count}") }
    }

    /// The source text at `span`, shortened for a message.
    pub fn excerpt(&self, span: Span) -> String {
        let text = self.source().file.text.get(span.start as usize..span.end as usize).unwrap_or_default();
        let short: String = text.chars().take_while(|&c| c != '\n' && c != '\r').take(48).collect();
        if short.len() < text.len() { format!("{short}…") } else { short }
    }
}
