//! The start function: top-level statements in the order of imports, with lazy variables fitted in.

use super::imported_path;
use crate::check::bound_names;
use crate::prelude::*;
use crate::sources::Source;
use asx_ir::{FileId, GlobalId};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Start {
    pub runtime: Option<FileId>,
    /// The top-level files of `--lib` folders.
    pub libraries: Vec<FileId>,
    /// The files that have a `@global` declaration.
    pub global_declarers: FxHashSet<FileId>,
    pub namespaces: FxHashMap<*const ast::NamespaceDecl, ScopeId>,
    /// The scopes inside functions that declare classes or enums, whose variables are lazy.
    pub local_scopes: FxHashSet<ScopeId>,
    /// The types of imports and exports that are still to be looked into, and the classes found in them.
    pub host_types: Vec<ir::SourceType>,
    pub host_classes: FxHashSet<ClassId>,
    /// The initializers of lazy variables that have no place in the start function yet.
    waiting: Vec<FuncId>,
    /// Those of the standard library depend on nothing of the program, so they run first, the runtime's before all.
    standard: Vec<(bool, FuncId)>,
    initializers: FxHashMap<GlobalId, FuncId>,
    ordered: FxHashSet<FuncId>,
}

impl Start {
    pub fn add_lazy(&mut self, initializer: FuncId, globals: &[GlobalId], source: &Source) {
        self.initializers.extend(globals.iter().map(|&global| (global, initializer)));
        if source.standard {
            self.standard.push((!source.stem().starts_with("~lib/rt"), initializer));
        } else {
            self.waiting.push(initializer);
        }
    }

    /// Whether the file's declarations can be reached without importing it.
    pub fn is_library(&self, file: FileId, source: &Source) -> bool {
        self.runtime == Some(file) || source.file.name.starts_with(crate::library::PREFIX)
    }
}

impl<'a> Checker<'a> {
    pub fn run_program(&mut self, entries: &[FileId]) {
        self.frame.runs_once = true;
        self.frame.is_start = true;
        // An entry may use the `@global` names of a later one without importing it, so that one has to run first.
        let mut order = entries.to_vec();
        order.sort_by_key(|file| !self.start.global_declarers.contains(file));
        self.start.runtime.into_iter().chain(order).for_each(|file| self.run_file(file));
        self.step(|checker| {
            checker.check_strict_declarations();
            checker.export_entries(entries);
            checker.complete_program();
        });
        let mut standard = std::mem::take(&mut self.start.standard);
        standard.sort_by_key(|entry| entry.0);
        self.start.ordered.clear();
        self.insert_initializers(standard.into_iter().map(|entry| entry.1).collect(), self.frame.body.entry(), 0);
    }

    fn run_file(&mut self, file: FileId) {
        let super::File { source, scope, started, .. } = self.files[file];
        if started || source.standard {
            return;
        }
        self.files[file].started = true;
        self.run_statements(scope, source.statements());
    }

    fn run_statements(&mut self, scope: ScopeId, statements: &'a [Stmt]) {
        self.in_scope(scope, |checker| {
            // A `var` in a nested block is a local of the start function that later statements still see.
            checker.function_scope(|checker| {
                for statement in statements.iter() {
                    if !checker.start_over {
                        checker.span = statement.span;
                        checker.run_statement(scope, statement);
                    }
                }
            });
        });
    }

    /// Emits top-level code, checks the functions that it reaches, and puts the lazy variables that they need first.
    fn step(&mut self, work: impl FnOnce(&mut Self)) {
        let block = self.frame.block;
        let index = self.frame.body.blocks[block].ops.len();
        work(self);
        // Declarations after a statement that always aborts are still checked.
        self.frame.flow.dead = false;
        self.drain();
        let waiting = std::mem::take(&mut self.start.waiting);
        self.insert_initializers(waiting, block, index);
    }

    fn run_statement(&mut self, scope: ScopeId, statement: &'a Stmt) {
        let file = self.scopes[scope].file;
        if let Some(Ok(other)) = imported_path(statement).map(|path| self.imported_file(file, path)) {
            self.run_file(other);
        }
        match &statement.kind {
            StmtKind::Import(import) => {
                for name in &import.names {
                    let _ = self.follow_import(file, &import.from, Some(&name.name));
                }
            }
            StmtKind::Export(ast::Export::Names { names, from }) => {
                for ast::Renaming { name, alias } in names {
                    match from {
                        Some(from) => drop(self.follow_import(file, from, Some(name))),
                        None if self.binding_in(scope, &name.name).is_some() => {}
                        None if self.export_of(file, &alias.name).is_some() => {}
                        None => drop(self.error(name.span, format!("cannot find `{}`", name.name))),
                    }
                }
            }
            StmtKind::Namespace(decl) => {
                self.run_statements(self.start.namespaces[&std::ptr::from_ref(decl)], &decl.body)
            }
            StmtKind::Variable(decl) => {
                decl.declarators
                    .iter()
                    .for_each(|declarator| self.step(|checker| checker.run_declarator(scope, declarator)));
            }
            StmtKind::Class(decl) => self.run_members(scope, &decl.name),
            StmtKind::Enum(decl) => self.run_members(scope, &decl.name),
            StmtKind::Function(_) | StmtKind::Export(_) | StmtKind::TypeAlias(_) | StmtKind::Module(_) => {}
            StmtKind::Struct(_) | StmtKind::Trait(_) | StmtKind::Impl(_) => {}
            _ => self.step(|checker| {
                checker.frame.usage = checker.usages.of_statement(statement);
                checker.statement(statement);
            }),
        }
    }

    fn declared_element(&mut self, scope: ScopeId, name: &ast::Ident) -> Option<ElementId> {
        match self.binding_in(scope, if name.name.is_empty() { "default" } else { &name.name })? {
            Binding::Element(element) => Some(element),
            _ => None,
        }
    }

    fn declared_variable(&mut self, scope: ScopeId, name: &ast::Ident) -> Option<VariableId> {
        let element = self.declared_element(scope, name)?;
        if let Meaning::Variable(variable) = self.elements[element].value { Some(variable) } else { None }
    }

    fn run_declarator(&mut self, scope: ScopeId, declarator: &'a ast::Declarator) {
        if let ast::Pattern::Name(name) = &declarator.pattern {
            return self.declared_variable(scope, name).into_iter().for_each(|variable| self.run_variable(variable));
        }
        let define = |checker: &mut Self, name: &'a ast::Ident, value: Res<Val>| {
            checker
                .declared_variable(scope, name)
                .into_iter()
                .for_each(|variable| checker.define_variable(variable, value.clone()));
        };
        let result = self.destructure_declarator(declarator, &mut |checker, name, value| {
            define(checker, name, Ok(value));
            Ok(())
        });
        if result.is_err() {
            bound_names(&declarator.pattern).into_iter().for_each(|name| define(self, name, Err(Failed)));
        }
    }

    /// Initializes the static fields of a class or the members of an enum.
    fn run_members(&mut self, scope: ScopeId, name: &ast::Ident) {
        let Some(element) = self.declared_element(scope, name) else { return };
        self.check_class_declaration(element);
        let whole = self.span;
        for member in self.elements[element].members.values().copied().collect::<Vec<_>>() {
            let member = &self.elements[member];
            // A namespace of the same name runs its own members.
            let own = member.site.is_some_and(|site| (whole.start..whole.end).contains(&site.span.start));
            if let (Meaning::Variable(variable), true) = (&member.value, own) {
                let variable = *variable;
                self.step(|checker| checker.run_variable(variable));
            }
        }
    }

    /// Calls `initializers` at `index` of `block`, each after those whose variables it may read.
    fn insert_initializers(&mut self, initializers: Vec<FuncId>, block: ir::BlockId, index: usize) {
        let wanted: FxHashSet<FuncId> = initializers.iter().copied().collect();
        let mut pending: Vec<(FuncId, bool)> =
            initializers.into_iter().rev().map(|function| (function, false)).collect();
        let mut calls = Vec::new();
        while let Some((function, expanded)) = pending.pop() {
            if expanded {
                calls.push(self.frame.body.create_op(OpKind::Call(function), &[], &[], ir::Location::NONE));
            } else if self.start.ordered.insert(function) {
                pending.extend(wanted.contains(&function).then_some((function, true)));
                pending.extend(self.needed_by(function).into_iter().rev().map(|needed| (needed, false)));
            }
        }
        self.frame.body.blocks[block].ops.splice(index..index, calls);
    }

    /// The functions that `function` may call, and the initializers of the lazy variables that it uses.
    fn needed_by(&self, function: FuncId) -> Vec<FuncId> {
        let module = &self.module;
        let body = &module.functions[function].body;
        let mut needed = Vec::new();
        for op in body.walk() {
            match &body.ops[op].kind {
                OpKind::GlobalGet(global) | OpKind::GlobalSet(global) => {
                    needed.extend(self.start.initializers.get(global))
                }
                OpKind::FuncValue(slot) => needed.extend(module.table[*slot].function),
                OpKind::Closure(class) => {
                    if let ir::Shape::Closure(slot) = module.classes[*class].shape {
                        needed.extend(module.table[slot].function);
                    }
                }
                OpKind::CallVirtual(method) => {
                    let method = &module.methods[*method];
                    needed.extend(method.overrides.iter().map(|entry| entry.1).chain(method.default));
                }
                other => needed.extend(other.function()),
            }
        }
        needed
    }
}
