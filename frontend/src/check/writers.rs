//! Which calls may write a field or variable of a given name, and so end its narrowing.
//!
//! Bodies are checked after their callers, so this goes by the text. A function may run any function of a name that
//! it calls. Any call may run an overload, an implicit method, or a function that is used as a value anywhere.

use super::usage::{Event, Usages};
use crate::prelude::*;
use crate::sources::Source;
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for the functions that any call may run.
const ANY_CALL: &str = "";
/// Stands for every constructor and field initializer.
pub const NEW: &str = "new";
/// Stands for every name, as what raw stores and the host write.
const EVERYTHING: &str = "*";

/// The language and the library call these without naming them.
const IMPLICIT: [&str; 6] = ["toString", "next", "return", "[Symbol.iterator]", "__visit", "__finalize"];
const RAW: [&str; 8] = ["store", "store8", "store16", "store32", "copy", "repeat", "call_indirect", "instantiate"];

#[derive(Default)]
pub struct Writers<'a> {
    /// For each name of a field or variable, the functions that assign it.
    direct: FxHashMap<&'a str, FxHashSet<&'a str>>,
    /// For each name of a function, those that may run it.
    callers: FxHashMap<&'a str, FxHashSet<&'a str>>,
    known: FxHashMap<Rc<str>, FxHashSet<&'a str>>,
}

impl<'a> Writers<'a> {
    pub fn of(sources: impl Iterator<Item = &'a Source>, usages: &mut Usages<'a>) -> Writers<'a> {
        let mut writers = Writers::default();
        sources.for_each(|source| writers.statements(source.statements(), usages));
        IMPLICIT.into_iter().for_each(|name| writers.calls(ANY_CALL, name));
        writers.direct.entry(EVERYTHING).or_default().extend(RAW);
        writers
    }

    /// Whether a call of a function named `callee` may write anything named `name`.
    pub fn may_write(&mut self, callee: &str, name: &str) -> bool {
        if !self.known.contains_key(name) {
            let is_position = name.bytes().all(|byte| byte.is_ascii_digit());
            let direct = [if is_position { "[]" } else { name }, EVERYTHING]
                .into_iter()
                .filter_map(|name| self.direct.get(name));
            let (mut pending, mut found): (Vec<&'a str>, _) =
                (direct.flatten().copied().collect(), FxHashSet::default());
            while let Some(function) = pending.pop() {
                pending
                    .extend(found.insert(function).then(|| self.callers.get(function)).flatten().into_iter().flatten());
            }
            self.known.insert(name.into(), found);
        }
        [callee, ANY_CALL].iter().any(|function| self.known[name].contains(function))
    }

    fn calls(&mut self, caller: &'a str, callee: &'a str) {
        self.callers.entry(callee).or_default().insert(caller);
    }

    fn statements(&mut self, statements: &'a [Stmt], usages: &mut Usages<'a>) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Namespace(decl) => self.statements(&decl.body, usages),
                StmtKind::Function(decl) => self.function(&decl.name.name, decl, usages),
                StmtKind::Import(ast::Import { names, .. }) | StmtKind::Export(ast::Export::Names { names, .. }) => {
                    names.iter().for_each(|renaming| self.calls(&renaming.alias.name, &renaming.name.name));
                }
                _ => {
                    let events = usages.events(|scan| scan.statement(statement));
                    self.note(None, events, usages);
                }
            }
        }
    }

    fn function(&mut self, name: &'a str, decl: &'a ast::FunctionDecl, usages: &mut Usages<'a>) {
        if decl.body.is_none() && decl.kind == ast::FunctionKind::Function {
            self.direct.entry(EVERYTHING).or_default().insert(name);
        }
        if decl.modifiers.default {
            self.calls("default", name);
        }
        let mut events = usages.events(|scan| scan.function_body(decl));
        // What a constructor assigns to `this` is in a new object.
        events.retain(|event| {
            !matches!(event, Event::Writes { own: true, .. }) || decl.kind != ast::FunctionKind::Constructor
        });
        self.note(Some(name), events, usages);
    }

    /// Top-level code has no `owner`: nothing calls it.
    fn note(&mut self, owner: Option<&'a str>, events: Vec<Event<'a>>, usages: &mut Usages<'a>) {
        for event in events {
            match (event, owner) {
                (Event::Writes { name, .. }, Some(owner)) => {
                    self.direct.entry(name).or_default().insert(owner);
                    self.calls(owner, name);
                }
                (Event::Calls(name), Some(owner)) => self.calls(owner, name),
                (Event::Reads(name), _) if !RAW.contains(&name) => self.calls(ANY_CALL, name),
                (Event::Function(decl), _) => self.function(ANY_CALL, decl, usages),
                (Event::Class(class), _) => class.members.iter().for_each(|member| self.member(member, usages)),
                _ => {}
            }
        }
    }

    fn member(&mut self, member: &'a ast::ClassMember, usages: &mut Usages<'a>) {
        match member {
            ast::ClassMember::Method(decl) => {
                let is_overload =
                    decl.modifiers.decorators.iter().any(|decorator| decorator.name.starts_with("operator"));
                let name = match decl.kind {
                    ast::FunctionKind::Constructor => NEW,
                    ast::FunctionKind::Method if !is_overload => &decl.name.name,
                    _ => ANY_CALL,
                };
                self.function(name, decl, usages);
            }
            ast::ClassMember::Field(field) => {
                let events = usages.events(|scan| scan.exprs(&field.init));
                self.note(Some(NEW), events, usages);
            }
            ast::ClassMember::IndexSignature { .. } => {}
        }
    }
}

impl Checker<'_> {
    /// A function of this name is called, or with no name a function value.
    pub fn call_may_write(&mut self, callee: &str) {
        // A reference of strict mode writes without naming what it writes.
        if self.types.strict.in_use {
            return self.anything_written();
        }
        self.element_written();
        let flows = self.frame.handlers.iter().chain([&self.frame.flow]);
        let mut paths: Vec<PathId> = flows.flat_map(|flow| &flow.narrowed).map(|fact| fact.0).collect();
        paths.retain(|&path| self.paths.all[path].volatile);
        if paths.is_empty() {
            return;
        }
        let sources = self.files.values().map(|file| file.source).filter(|source| !source.standard);
        let writers = self.writers.get_or_insert_with(|| Writers::of(sources, &mut self.usages));
        paths.retain(|&path| {
            self.paths.prefixes(path).any(|prefix| {
                let name: &str = match &self.paths.all[prefix].step {
                    _ if !self.paths.all[prefix].volatile => return false,
                    super::flow::Step::Local(local) => self.locals[*local].name,
                    super::flow::Step::Global(variable) => &self.variables[*variable].name,
                    super::flow::Step::Member(_, name) => name,
                };
                writers.may_write(callee, name)
            })
        });
        self.forget(|_, path| paths.contains(&path));
    }
}
