//! Global variables, static fields and enum members.

use crate::prelude::*;
use asx_ir::{GlobalId, ids};

ids! {
    VariableId = "variable";
}

pub struct Variable<'a> {
    pub name: Rc<str>,
    /// `None` for a constant that an option defines.
    decl: Option<Declaration<'a>>,
    pub constant: bool,
    /// `let x!: T`: it may be read while it is still null, which aborts.
    pub definite: bool,
    state: State,
}

#[derive(Clone, Copy)]
struct Declaration<'a> {
    scope: ScopeId,
    span: Span,
    modifiers: &'a ast::Modifiers,
    ty: Option<&'a TypeExpr>,
    init: Initializer<'a>,
}

#[derive(Clone, Copy)]
pub enum Initializer<'a> {
    None,
    Expr(&'a Expr),
    /// It is one of the names of a destructuring declaration.
    Pattern,
    Enum {
        value: Option<&'a Expr>,
        previous: Option<VariableId>,
        is_const: bool,
    },
}

#[derive(Clone)]
enum State {
    Unseen,
    Initializing,
    /// A function that may be called later uses it, but its declaration has not run yet.
    Early(Storage),
    Done(Res<Storage>),
}

#[derive(Clone)]
pub enum Storage {
    Constant(Val),
    Globals {
        ty: Ty,
        globals: Vec<GlobalId>,
        /// An `i32` that is set once the declaration has run, for code that may come before.
        ready: Option<GlobalId>,
    },
}

impl<'a> Checker<'a> {
    pub fn add_variable(
        &mut self,
        name: &ast::Ident,
        modifiers: &'a ast::Modifiers,
        ty: Option<&'a TypeExpr>,
        init: Initializer<'a>,
        constant: bool,
    ) -> VariableId {
        let decl = Some(Declaration { scope: self.scope, span: name.span, modifiers, ty, init });
        self.variables.push(Variable {
            name: name.name.as_str().into(),
            decl,
            constant,
            definite: false,
            state: State::Unseen,
        })
    }

    pub fn constant_variable(&mut self, name: &str, value: Val) -> VariableId {
        let state = State::Done(Ok(Storage::Constant(value)));
        self.variables.push(Variable { name: name.into(), decl: None, constant: true, definite: false, state })
    }

    fn is_ambient(&self, decl: Declaration<'a>) -> bool {
        let declared = decl.modifiers.declare || self.scopes[decl.scope].ambient.is_some();
        declared && matches!(decl.init, Initializer::None)
    }

    fn is_lazy(&self, variable: VariableId, decl: Declaration<'a>) -> bool {
        let file = &self.files[self.scopes[decl.scope].file];
        let mut scopes = std::iter::successors(Some(decl.scope), |&scope| self.scopes[scope].parent);
        let in_function = scopes.any(|scope| self.start.local_scopes.contains(&scope));
        let unstarted = !file.started && self.start.is_library(self.scopes[decl.scope].file, file.source);
        decl.modifiers.has("lazy")
            || file.source.standard
            || unstarted
            || in_function
            || self.is_ambient(decl)
            || self.is_strict_constant(variable)
    }

    /// Where a variable that is used at `span` is kept.
    pub fn storage(&mut self, variable: VariableId, span: Span) -> Res<Storage> {
        let Variable { name, decl, state, .. } = &self.variables[variable];
        let (name, later) = (name.clone(), self.frame.runs_later);
        match (state.clone(), *decl) {
            (State::Done(storage), _) => return storage,
            (State::Early(storage), _) if later => return Ok(storage),
            (State::Unseen, Some(decl))
                if self.is_lazy(variable, decl) || matches!(decl.init, Initializer::Enum { .. }) =>
            {
                return self.on_demand(decl.scope, decl.span, |checker| checker.initialize_lazily(variable, decl));
            }
            (state @ (State::Unseen | State::Initializing), Some(decl)) if later => {
                self.variables[variable].state = State::Initializing;
                let running = matches!(state, State::Initializing);
                match self.on_demand(decl.scope, decl.span, |checker| checker.early_storage(variable, decl, running)) {
                    Ok(Some(storage)) => {
                        self.variables[variable].state = State::Early(storage.clone());
                        return Ok(storage);
                    }
                    Ok(None) => self.variables[variable].state = state,
                    Err(failed) => {
                        self.variables[variable].state = state;
                        return Err(failed);
                    }
                }
            }
            _ => {}
        }
        self.fail(span, format!("`{name}` is used before its declaration"))
    }

    fn early_storage(&mut self, variable: VariableId, decl: Declaration<'a>, running: bool) -> Res<Option<Storage>> {
        let ty = match (decl.ty, decl.init) {
            (Some(ty), _) => self.value_type(ty)?,
            (None, Initializer::Expr(init))
                if self.is_strict()
                    && self.variables[variable].constant
                    && !running
                    && !matches!(init.kind, ExprKind::Function(_)) =>
            {
                self.speculate(|checker| checker.initializer(None, init, true))?.0
            }
            (None, Initializer::Expr(init)) => match self.foreseen_type(init, running)? {
                Some(ty) => ty,
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let globals = self.add_globals(variable, ty, None)?;
        let name = format!("{}~ready", self.variables[variable].name);
        let ready = Some(self.add_global(name, ir::Type::I32, Const::I32(0), true));
        Ok(Some(Storage::Globals { ty, globals, ready }))
    }

    pub fn add_global(&mut self, name: String, ty: ir::Type, initial: Const, mutable: bool) -> GlobalId {
        let name = self.unique_name(name);
        self.module.globals.push(ir::Global { name, ty, mutable, initial: ir::Initial::Const(initial), import: None })
    }

    fn add_globals(&mut self, variable: VariableId, ty: Ty, initial: Option<&[Const]>) -> Res<Vec<GlobalId>> {
        let name = format!("{}{}", self.scopes[self.scope].prefix, self.variables[variable].name);
        let slots = self.types.slots(ty).into_iter().map(nullable_slot).enumerate();
        let initial = |index: usize, slot| initial.map_or(Const::zero(slot), |constants| constants[index]);
        Ok(slots.map(|(index, slot)| self.add_global(name.clone(), slot, initial(index, slot), true)).collect())
    }

    /// Initializes a variable in a function of its own, which runs before the statement that first needs it.
    fn initialize_lazily(&mut self, variable: VariableId, decl: Declaration<'a>) -> Res<Storage> {
        let (storage, frame) = self.in_new_frame(|checker| {
            checker.frame.runs_once = true;
            let storage = checker.initialize(variable, decl);
            checker.terminate(OpKind::Return, &[]);
            storage
        });
        if let Ok(Storage::Globals { globals, .. }) = &storage
            && frame.body.blocks[frame.body.entry()].ops.len() > 1
        {
            let name = format!("{}{}~initialize", self.scopes[self.scope].prefix, self.variables[variable].name);
            let function = self.add_function(name, &[], Ty::VOID);
            self.module.functions[function].body = frame.body;
            self.start.add_lazy(function, globals, self.source());
        }
        storage
    }

    /// Runs the declaration of a variable, unless it is lazy or has run.
    pub fn run_variable(&mut self, variable: VariableId) {
        let Variable { decl: Some(decl), state: State::Unseen | State::Early(_), .. } = self.variables[variable] else {
            return;
        };
        if !self.is_lazy(variable, decl) {
            let _ = self.in_scope(decl.scope, |checker| checker.initialize(variable, decl));
        }
    }

    /// Gives a name of a destructuring declaration its value.
    pub fn define_variable(&mut self, variable: VariableId, value: Res<Val>) {
        let opens = self.is_strict() && !self.variables[variable].constant;
        let storage = value.and_then(|value| {
            let ty = if opens { self.loosened(value.ty) } else { value.wide.unwrap_or(value.ty) };
            self.store_initial(variable, ty, Some(value))
        });
        self.variables[variable].state = State::Done(storage);
    }

    fn initialize(&mut self, variable: VariableId, decl: Declaration<'a>) -> Res<Storage> {
        if matches!(self.variables[variable].state, State::Unseen) {
            self.variables[variable].state = State::Initializing;
        }
        self.span = decl.span;
        let storage = self.initial_value(variable, decl).and_then(|(ty, value)| {
            if self.is_ambient(decl) {
                self.import_variable(variable, decl, ty)
            } else {
                self.store_initial(variable, ty, value)
            }
        });
        self.variables[variable].state = State::Done(storage.clone());
        storage
    }

    fn initial_value(&mut self, variable: VariableId, decl: Declaration<'a>) -> Res<(Ty, Option<Val>)> {
        let Variable { constant, definite, .. } = self.variables[variable];
        let name = self.variables[variable].name.clone();
        let value = match decl.init {
            Initializer::Enum { value, previous, is_const } => {
                let value = match (value, previous) {
                    (Some(value), _) if let Some(ty) = self.enum_text(variable) => self.expr_as(value, ty)?,
                    (None, Some(previous)) if self.enum_text(previous).is_some() => {
                        return self.fail(decl.span, "a member of an enum needs a value after one that is a string");
                    }
                    (Some(value), _) => self.expr_as(value, Ty::I32)?,
                    (None, None) => Val::i32(0),
                    (None, Some(previous)) => {
                        let previous = self.read_variable(previous, decl.span)?;
                        let previous = self.word(&previous);
                        Val::word(Ty::I32, self.binary(ir::BinaryOp::Add, previous, Word::i32(1)))
                    }
                };
                if is_const && !value.is_constant() {
                    return self.fail(decl.span, "a member of a `const enum` needs a constant value");
                }
                value
            }
            Initializer::Expr(init) => {
                let (ty, value) = match decl.ty {
                    Some(_) => self.initializer(decl.ty, init, constant)?,
                    None => self.tested_initializer(&name, init, constant)?,
                };
                if decl.modifiers.has("inline") && !value.is_constant() {
                    self.warn(210, init.span, "this is not a constant, so it cannot be inlined");
                }
                return Ok((ty, Some(value)));
            }
            Initializer::Pattern => return self.fail(decl.span, format!("`{name}` is used before its declaration")),
            Initializer::None => {
                let Some(ty) = decl.ty else {
                    return self.fail(decl.span, format!("`{name}` needs a type or an initializer"));
                };
                let ty = self.value_type(ty)?;
                let unset = constant && !decl.modifiers.is_static;
                if !self.is_ambient(decl) && !definite && (unset || self.needs_initializer(ty)) {
                    return self.fail(decl.span, format!("`{name}` needs an initializer"));
                }
                return Ok((ty, None));
            }
        };
        Ok((value.ty, Some(value)))
    }

    /// The literal type of a member of an enum whose value is a string.
    pub fn enum_text(&mut self, variable: VariableId) -> Option<Ty> {
        let Initializer::Enum { value: Some(Expr { kind: ExprKind::String(text), .. }), .. } =
            self.variables[variable].decl?.init
        else {
            return None;
        };
        Some(self.types.intern(Kind::Literal(Literal::String(text[..].into()))))
    }

    /// Whether zero is not a value of the type.
    pub fn needs_initializer(&self, ty: Ty) -> bool {
        !ty.is_number() && ty != Ty::V128 && !self.types.is_nullable(ty)
    }

    /// `value` is of the type `ty`, or has been narrowed from it.
    fn store_initial(&mut self, variable: VariableId, ty: Ty, value: Option<Val>) -> Res<Storage> {
        let Variable { constant, .. } = self.variables[variable];
        let early =
            if let State::Early(storage) = &self.variables[variable].state { Some(storage.clone()) } else { None };
        if let (Some(Storage::Globals { ty, globals, ready }), Some(value)) = (&early, &value) {
            let value = self.convert(value.clone(), *ty, self.span)?;
            self.set_globals(globals, &value);
            self.set_globals(ready.as_slice(), &Val::i32(1));
            return Ok(Storage::Globals { ty: *ty, globals: globals.clone(), ready: None });
        }
        if let Some(Storage::Globals { ty, globals, ready }) = early {
            self.set_globals(ready.as_slice(), &Val::i32(1));
            return Ok(Storage::Globals { ty, globals, ready: None });
        }
        let Some(value) = value else {
            return Ok(Storage::Globals { ty, globals: self.add_globals(variable, ty, None)?, ready: None });
        };
        let held = value.ty;
        let value = self.convert(value, ty, self.span)?;
        let span = self.variables[variable].decl.map_or(self.span, |decl| decl.span);
        let inlines = self.may_inline_binding(self.is_strict_constant(variable), Some(&value), span);
        if constant && inlines && value.is_constant() && !self.types.is_union(ty) {
            return Ok(Storage::Constant(value.plain()));
        }
        let initial = self.constants(&value);
        let globals = self.add_globals(variable, ty, initial.as_deref())?;
        if initial.is_none() {
            self.set_globals(&globals, &value);
        } else if constant && !inlines && !self.types.has_mutable_member(ty) {
            globals.iter().for_each(|&global| self.module.globals[global].mutable = false);
        }
        let path = self.variable_path(variable);
        self.assigned(path, ty, held);
        Ok(Storage::Globals { ty, globals, ready: None })
    }

    fn import_variable(&mut self, variable: VariableId, decl: Declaration<'a>, ty: Ty) -> Res<Storage> {
        let Variable { constant, .. } = self.variables[variable];
        if !constant {
            self.require_feature(ir::Feature::MutableGlobals, decl.span)?;
        }
        self.refuse_unchecked_global(ty, decl.span)?;
        let source_type = ir::ExternType::Value(self.host_type(ty, decl.span)?);
        let import = self.import(&self.variables[variable].name.clone(), decl.modifiers, decl.span, source_type)?;
        let globals = self.add_globals(variable, ty, None)?;
        let slot = self.types.slots(ty)[0];
        let global = &mut self.module.globals[globals[0]];
        (global.import, global.mutable, global.ty) = (Some(import), !constant, slot);
        Ok(Storage::Globals { ty, globals, ready: None })
    }

    fn set_globals(&mut self, globals: &[GlobalId], value: &Val) {
        for (&global, word) in globals.iter().zip(self.words(value)) {
            let word = self.cast_slot(word, self.module.globals[global].ty);
            self.effect(OpKind::GlobalSet(global), &[word]);
        }
    }

    fn check_ready(&mut self, variable: VariableId, ready: Option<GlobalId>) -> Res<()> {
        let Some(ready) = ready else { return Ok(()) };
        let ready = self.emit(OpKind::GlobalGet(ready), &[], ir::Type::I32);
        let message = format!("'{}' is used before its declaration", self.variables[variable].name);
        self.abort_unless(ready, &message)
    }

    pub fn read_variable(&mut self, variable: VariableId, span: Span) -> Res<Val> {
        let (ty, globals, ready) = match self.storage(variable, span)? {
            Storage::Constant(value) => return Ok(value),
            Storage::Globals { ty, globals, ready } => (ty, globals, ready),
        };
        self.check_ready(variable, ready)?;
        let mut words = Words::new();
        for (&global, slot) in globals.iter().zip(self.types.slots(ty)) {
            let word = self.emit(OpKind::GlobalGet(global), &[], self.module.globals[global].ty);
            words.push(self.cast_slot(word, slot));
        }
        let mut value = Val::new(ty, words);
        if self.variables[variable].definite {
            self.check_assigned(&value);
        }
        if self.variables[variable].decl.is_some_and(|decl| self.is_ambient(decl)) {
            value = self.normalized(value);
        }
        let path = self.variable_path(variable);
        self.at_path(value, path)
    }

    /// The type of a variable that may be assigned.
    pub fn variable_type(&mut self, variable: VariableId, span: Span) -> Res<Ty> {
        match self.storage(variable, span)? {
            Storage::Globals { ty, .. } if !self.variables[variable].constant => Ok(ty),
            _ => self.fail(span, format!("`{}` is a constant and cannot be assigned", self.variables[variable].name)),
        }
    }

    pub fn write_variable(&mut self, variable: VariableId, value: &Val, span: Span) -> Res<()> {
        if let Storage::Globals { globals, ready, .. } = self.storage(variable, span)? {
            self.check_ready(variable, ready)?;
            self.set_globals(&globals, value);
        }
        Ok(())
    }

    pub fn stack_pointer(&mut self) -> GlobalId {
        let address = self.arch().address_type();
        let known = self.module.stack_pointer;
        let global =
            known.unwrap_or_else(|| self.add_global("~stack_pointer".into(), address, Const::zero(address), true));
        self.module.globals[global].initial = ir::Initial::Symbol(ir::Symbol::HeapBase);
        *self.module.stack_pointer.insert(global)
    }
}

/// A variable starts out as zero, so one of a host reference type must admit null.
pub fn nullable_slot(slot: ir::Type) -> ir::Type {
    match slot {
        ir::Type::Host(host) => ir::Type::Host(ir::HostRef { nullable: true, ..host }),
        other => other,
    }
}
