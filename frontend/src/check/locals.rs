//! Local variables and their scopes.

use super::bound_names;
use super::flow::Step;
use crate::prelude::*;
use crate::program::nullable_slot;
use asx_ir::ids;
use smallvec::SmallVec;

ids! {
    LocalId = "local";
}

pub struct Local<'a> {
    pub name: &'a str,
    pub ty: Ty,
    pub frame: u32,
    pub scope: ScopeId,
    pub span: Span,
    pub home: Home,
    pub path: PathId,
    pub constant: bool,
    /// It may change after its declaration, so closures must share it.
    pub reassigned: bool,
    /// Where in the text its last assignment, or the loop around that, ends.
    pub last_write: Option<u32>,
    /// What follows if this constant is true, and if it is false.
    pub test: Option<Rc<super::Refinement>>,
    /// It may be read, or captured, before its declaration has run.
    pub early: bool,
    /// It always holds a closure of this function.
    pub function: Option<FnId>,
    /// How many units at the end of its string are not part of its value: see `appending`.
    pub spare: Option<ir::Var>,
}

#[derive(Clone)]
pub enum Home {
    /// A parameter that is never assigned.
    Words(Words),
    /// One variable for each slot, with the op that declares it.
    Vars(SmallVec<[(ir::Var, ir::OpId); 1]>),
}

/// A name that a block declares further down.
#[derive(Clone, Copy)]
pub struct Pending<'a> {
    pub frame: u32,
    pub scope: ScopeId,
    pub declaration: Declaration<'a>,
    /// Its initializer is being checked.
    pub initializing: bool,
}

#[derive(Clone, Copy)]
pub enum Declaration<'a> {
    Variable(&'a ast::Declarator, ast::VariableKind),
    Function(&'a ast::FunctionDecl),
}

impl Pending<'_> {
    pub fn is_visible_from(&self, frame: u32) -> bool {
        self.initializing || frame != self.frame || matches!(self.declaration, Declaration::Function(_))
    }
}

/// The ops that run on entering a scope: its variables are declared, then its functions' closures are made.
pub struct Prologue {
    pub scope: ScopeId,
    position: (ir::BlockId, usize),
    declarations: Vec<ir::OpId>,
    pub closures: Vec<ir::OpId>,
}

/// A variable that the checker needs for itself.
#[derive(Clone)]
pub struct Temporary {
    pub ty: Ty,
    vars: SmallVec<[ir::Var; 2]>,
}

impl Temporary {
    pub fn of(ty: Ty, var: ir::Var) -> Temporary {
        Temporary { ty, vars: SmallVec::from_slice(&[var]) }
    }
}

impl<'a> Checker<'a> {
    pub fn block_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, first_local) = (self.scope, self.locals.next_key());
        self.scope = self.child_scope(outer);
        let prologue = Prologue {
            scope: self.scope,
            position: self.frame.position(),
            declarations: Vec::new(),
            closures: Vec::new(),
        };
        self.frame.prologues.push(prologue);
        let result = work(self);
        if let Some(Prologue { scope, position: (block, index), declarations, closures }) = self.frame.prologues.pop() {
            self.frame.body.blocks[block].ops.splice(index..index, declarations.into_iter().chain(closures));
            self.forget_locals(first_local, |local| local.scope < scope);
        }
        self.scope = outer;
        result
    }

    /// A scope that `var` declares in.
    pub fn function_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.block_scope(|checker| {
            let outer = checker.frame.var_scope.replace(checker.scope);
            let result = work(checker);
            checker.frame.var_scope = outer;
            result
        })
    }

    pub fn prologue(&mut self, scope: ScopeId) -> Option<&mut Prologue> {
        self.frame.prologues.iter_mut().rev().find(|prologue| prologue.scope == scope)
    }

    /// Makes the declarations of a block known before its statements are checked.
    pub fn hoist(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        let (frame, scope) = (self.frame.id, self.scope);
        let mut statements: Vec<&'a Stmt> = statements.into_iter().collect();
        statements.sort_by_key(|statement| matches!(statement.kind, StmtKind::Variable(_) | StmtKind::Function(_)));
        for statement in statements {
            let declared = match &statement.kind {
                StmtKind::Variable(decl) if decl.kind != ast::VariableKind::Var => (decl.declarators.iter())
                    .flat_map(|each| {
                        bound_names(&each.pattern)
                            .into_iter()
                            .map(|name| (name, Declaration::Variable(each, decl.kind)))
                    })
                    .collect(),
                StmtKind::Function(decl) => vec![(&decl.name, Declaration::Function(decl))],
                StmtKind::Class(_)
                | StmtKind::Enum(_)
                | StmtKind::TypeAlias(_)
                | StmtKind::Struct(_)
                | StmtKind::Trait(_)
                | StmtKind::Impl(_) => {
                    self.start.local_scopes.insert(scope);
                    self.bind(statement);
                    continue;
                }
                _ => continue,
            };
            for (name, declaration) in declared {
                let pending = Binding::Pending(Pending { frame, scope, declaration, initializing: false });
                match self.scopes[scope].names.insert(&name.name, pending) {
                    // A type may share its name with a value.
                    Some(Binding::Element(element)) if matches!(self.elements[element].value, Meaning::None) => {
                        self.scopes[scope].hidden.push(element)
                    }
                    Some(_) => drop(self.duplicate(name, None)),
                    None => {}
                }
            }
        }
    }

    fn new_local(&mut self, name: &'a str, ty: Ty, scope: ScopeId, home: Home) -> LocalId {
        let shared = self.frame.usage.shared.contains(name);
        let path = self.paths.intern(Step::Local(self.locals.next_key()), shared);
        let (frame, span, reassigned) = (self.frame.id, self.span, self.frame.usage.assigned.contains(name));
        let local = Local {
            name,
            ty,
            frame,
            scope,
            span,
            home,
            path,
            constant: false,
            reassigned,
            last_write: self.frame.usage.last_writes.get(name).copied().filter(|_| !self.frame.is_start),
            test: None,
            early: false,
            function: None,
            spare: None,
        };
        let local = self.locals.push(local);
        self.scopes[scope].names.insert(name, Binding::Local(local));
        local
    }

    /// Declares a variable of `scope`, which starts as zero each time that the scope is entered.
    pub fn declare_local(&mut self, name: &'a str, ty: Ty, scope: ScopeId) -> LocalId {
        let vars = self.types.slots(ty).into_iter().map(|slot| self.declare_var(slot, scope)).collect();
        let local = self.new_local(name, ty, scope, Home::Vars(vars));
        self.locals[local].spare = self.grows_in_place(name, ty).then(|| self.declare_var(ir::Type::I32, scope).0);
        local
    }

    fn declare_var(&mut self, slot: ir::Type, scope: ScopeId) -> (ir::Var, ir::OpId) {
        let (var, location) = (self.frame.new_var(), self.location());
        let op =
            self.frame.body.create_op(OpKind::Declare { var, ty: nullable_slot(slot), cell: None }, &[], &[], location);
        self.prologue(scope).into_iter().for_each(|prologue| prologue.declarations.push(op));
        (var, op)
    }

    /// Names a value that is known on entering the current scope.
    pub fn declare_value(&mut self, name: &'a str, value: Val) -> LocalId {
        let words = self.words(&value);
        self.new_local(name, value.ty, self.scope, Home::Words(words))
    }

    /// Declares a variable with its first value.
    pub fn define_local(
        &mut self,
        name: &'a ast::Ident,
        kind: ast::VariableKind,
        ty: Ty,
        value: Option<Val>,
    ) -> Res<()> {
        let constant = kind == ast::VariableKind::Const || (self.is_strict() && kind == ast::VariableKind::Let);
        let scope = self.frame.var_scope.filter(|_| kind == ast::VariableKind::Var).unwrap_or(self.scope);
        let existing = match self.scopes[scope].names.get(name.name.as_str()) {
            Some(&Binding::Local(local)) if self.locals[local].span == name.span => Some(local),
            Some(Binding::Local(_) | Binding::Constant(_) | Binding::Pending(_)) if kind == ast::VariableKind::Var => {
                return Err(self.duplicate(name, None));
            }
            _ => None,
        };
        let ty = existing.map_or(ty, |local| self.locals[local].ty);
        let held = value.as_ref().map(|value| value.ty);
        let value = value.map(|value| self.convert(value, ty, name.span)).transpose()?;
        let inlines = self.may_inline_binding(kind == ast::VariableKind::Const, value.as_ref(), name.span);
        if let Some(value) = value.as_ref().filter(|value| {
            constant && inlines && existing.is_none() && value.is_constant() && !self.types.is_union(ty)
        }) {
            self.scopes[scope].names.insert(&name.name, Binding::Constant(value.clone().plain()));
            return Ok(());
        }
        let local = existing.unwrap_or_else(|| self.declare_local(&name.name, ty, scope));
        let in_switch = self.frame.targets.last().is_some_and(|target| target.skips_declarations_of == Some(scope));
        let info = &mut self.locals[local];
        (info.span, info.constant) = (name.span, constant);
        info.reassigned = !constant && (info.reassigned || kind == ast::VariableKind::Var || value.is_none());
        info.early |= in_switch;
        info.last_write = info.last_write.filter(|_| kind != ast::VariableKind::Var);
        let path = info.path;
        self.paths.all[path].volatile &= !constant;
        self.paths.all[path].volatile |= kind == ast::VariableKind::Var && self.frame.is_start;
        self.note_strict_local(local);
        let (Some(value), Some(held)) = (value, held) else {
            if self.types.has_undefined(ty) {
                return if kind == ast::VariableKind::Var { Ok(()) } else { self.write_local(local, &self.zero(ty)) };
            }
            self.frame.flow.unassigned.push(path);
            return Ok(());
        };
        if let Form::Closure(function, _) = value.form
            && constant
            && self.function_type(function)? == ty
        {
            self.locals[local].function = Some(function);
        }
        self.write_local(local, &value)?;
        self.assigned(path, ty, held);
        Ok(())
    }

    /// The declared or inferred type of a variable, and its first value, which may have a narrower one.
    pub fn initializer(&mut self, written: Option<&'a TypeExpr>, init: &'a Expr, constant: bool) -> Res<(Ty, Val)> {
        if let Some(strict) = self.strict_initializer(written, init, constant)? {
            return Ok(strict);
        }
        if let Some(written) = written {
            let ty = self.value_type(written)?;
            let value = self.expr(init, Some(ty))?;
            return Ok((ty, self.fit(value, ty, init.span)?));
        }
        let is_test = super::conditions::is_logical(init) && self.is_boolean(init);
        let value = self.expr(init, is_test.then_some(Ty::BOOL))?;
        if value.ty == Ty::NULL {
            return Ok((Ty::USIZE, self.zero(Ty::USIZE)));
        }
        if value.ty == Ty::VOID {
            return self.fail(init.span, "this gives no value");
        }
        let is_literal = matches!(self.types.kind(value.ty), Kind::Literal(_));
        let ty = match value.wide {
            Some(wide) if !constant && self.is_plain(wide) => wide,
            Some(wide) if !constant && is_literal => wide,
            _ if !constant && is_literal => self.types.widened(value.ty),
            _ => value.ty,
        };
        Ok((ty, value))
    }

    pub fn variable_statement(&mut self, decl: &'a ast::VariableDecl) {
        for declarator in &decl.declarators {
            let names = bound_names(&declarator.pattern);
            for name in &names {
                if let Some(Binding::Pending(pending)) = self.scopes[self.scope].names.get_mut(name.name.as_str()) {
                    pending.initializing = true;
                }
            }
            let kind = self.qualified_kind(decl.kind, declarator.ty.as_ref());
            if self.declarator(declarator, kind).is_err() {
                self.frame.failed = true;
                self.scopes[self.scope]
                    .names
                    .extend(names.into_iter().map(|name| (name.name.as_str(), Binding::Failed)));
            }
        }
    }

    fn declarator(&mut self, declarator: &'a ast::Declarator, kind: ast::VariableKind) -> Res<()> {
        let ast::Pattern::Name(name) = &declarator.pattern else {
            return self.destructure_declarator(declarator, &mut |checker, name, value| {
                checker.define_bound(name, kind, value)
            });
        };
        let constant = kind == ast::VariableKind::Const || (self.is_strict() && kind == ast::VariableKind::Let);
        match (&declarator.ty, &declarator.init) {
            (_, Some(Expr { kind: ExprKind::Function(decl), .. })) if constant && !decl.type_params.is_empty() => {
                self.bind_local_function(&name.name, decl, self.scope);
            }
            (written, Some(init)) => {
                let (ty, value) = match written {
                    Some(_) => self.initializer(written.as_ref(), init, constant)?,
                    None => self.tested_initializer(&name.name, init, constant)?,
                };
                let test = value.refinement.as_ref().filter(|_| constant && !self.is_strict());
                let test = test.map(|test| Rc::new(self.lasting(test)));
                let narrowed = (written.is_none() && value.wide == Some(ty)).then_some(value.ty);
                self.define_local(name, kind, ty, Some(value))?;
                if let Some(Binding::Local(local)) = self.lookup_value(&name.name) {
                    let path = self.locals[local].path;
                    self.paths.all[path].by_initializer = written.is_some();
                    self.locals[local].test = test;
                    // A variable whose type is inferred starts with what is known of its initializer.
                    self.frame.flow.learn(narrowed.map(|known| (path, known)).as_slice());
                }
            }
            (Some(written), None) => {
                let ty = self.value_type(written)?;
                self.define_local(name, kind, ty, None)?;
                if let (true, Some(Binding::Local(local))) = (declarator.definite, self.lookup_value(&name.name)) {
                    self.locals[local].early = true;
                    let path = self.locals[local].path;
                    self.frame.flow.unassigned.retain(|&other| other != path);
                }
            }
            (None, None) => return self.fail(name.span, format!("`{}` needs a type or an initializer", name.name)),
        }
        Ok(())
    }

    /// Declares one name of a pattern.
    pub fn define_bound(&mut self, name: &'a ast::Ident, kind: ast::VariableKind, value: Val) -> Res<()> {
        let ty = self.bound_type(kind, value.ty);
        self.define_local(name, kind, ty, Some(value))
    }

    pub fn read_local(&mut self, local: LocalId, span: Span) -> Res<Val> {
        let Local { name, ty, frame, path, early, function, reassigned, .. } = self.locals[local];
        if self.frame.flow.unassigned.contains(&path) && !self.frame.failed && !self.frame.flow.dead {
            let message = match name {
                "this" => "`super(…)` must be called before `this` is used".into(),
                _ => format!("`{name}` is used before it is assigned"),
            };
            // A closure may have assigned it, which only the run can tell.
            if !self.paths.all[path].volatile {
                return self.fail(span, message);
            }
        }
        self.cut_spare_units(local)?;
        let words = match self.locals[local].home.clone() {
            _ if frame != self.frame.id => self.read_captured(local, span)?,
            Home::Words(words) => words,
            Home::Vars(vars) => self.get_vars(vars.iter().map(|entry| entry.0), ty),
        };
        if let Some(function) = function {
            return Ok(Val::of(self.function_type(function)?, Form::Closure(function, words[0])));
        }
        let mut value = Val::new(ty, words);
        if let Some(test) = self.locals[local].test.clone() {
            value.refinement = Some(Rc::new(self.renewed(&test)));
        }
        if early || (reassigned && (frame != self.frame.id || self.paths.all[path].volatile)) {
            self.check_assigned(&value);
        }
        self.at_path(value, path)
    }

    pub fn write_local(&mut self, local: LocalId, value: &Val) -> Res<()> {
        match self.locals[local].home.clone() {
            _ if self.locals[local].frame != self.frame.id => self.write_captured(local, value)?,
            Home::Vars(vars) => self.set_vars(vars.iter().map(|entry| entry.0), value),
            Home::Words(_) => return self.fail(self.span, format!("`{}` cannot be assigned", self.locals[local].name)),
        }
        if let Some(spare) = self.locals[local].spare {
            self.set(&Temporary::of(Ty::I32, spare), &Val::i32(0));
        }
        Ok(())
    }

    fn get_vars(&mut self, vars: impl Iterator<Item = ir::Var>, ty: Ty) -> Words {
        let slots = self.types.slots(ty);
        let get = |(var, slot)| {
            let word = self.emit(OpKind::Get(var), &[], nullable_slot(slot));
            self.cast_slot(word, slot)
        };
        vars.zip(slots).map(get).collect()
    }

    fn set_vars(&mut self, vars: impl Iterator<Item = ir::Var>, value: &Val) {
        for (var, word) in vars.zip(self.words(value)) {
            let word = self.cast_slot(word, nullable_slot(self.slot_type(word)));
            self.effect(OpKind::Set(var), &[word]);
        }
    }

    /// A variable that is declared here, as zero.
    pub fn temporary(&mut self, ty: Ty) -> Temporary {
        let mut vars = SmallVec::new();
        for slot in self.types.slots(ty) {
            let var = self.frame.new_var();
            self.effect(OpKind::Declare { var, ty: nullable_slot(slot), cell: None }, &[]);
            vars.push(var);
        }
        Temporary { ty, vars }
    }

    pub fn get(&mut self, temporary: &Temporary) -> Val {
        Val::new(temporary.ty, self.get_vars(temporary.vars.iter().copied(), temporary.ty))
    }

    pub fn set(&mut self, temporary: &Temporary, value: &Val) {
        self.set_vars(temporary.vars.iter().copied(), value);
    }

    /// The type that an initializer will have, for code that is checked before it. While it is `running`, only a
    /// function that spells out its type has one.
    pub fn foreseen_type(&mut self, init: &'a Expr, running: bool) -> Res<Option<Ty>> {
        match &init.kind {
            ExprKind::Function(decl) if decl.type_params.is_empty() => {
                let instance = self.add_instance(Template { decl, scope: self.scope, class: None }, Vec::new(), None);
                let signature = self.declared_signature(instance)?;
                if signature.result != Ty::OPEN {
                    return Ok(Some(self.types.function(signature)));
                }
            }
            ExprKind::New { class, .. } => {
                if let Some(ty) = self.attempt(|checker| checker.resolve_type(class)) {
                    return Ok(Some(ty));
                }
            }
            _ => {}
        }
        if running {
            return Ok(None);
        }
        self.speculate(|checker| checker.initializer(None, init, false)).map(|typed| Some(typed.0))
    }
}
