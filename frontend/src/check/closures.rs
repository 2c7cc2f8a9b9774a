//! Functions inside functions.
//!
//! One that captures nothing is an ordinary function. Any other is checked where it stands, and its value is an
//! object whose fields are its captures: the value of a variable that never changes, or else the cell that holds it.

use super::locals::{Declaration, Home};
use super::{Local, Pending};
use crate::prelude::*;
use crate::program::{Field, Synthetic};
use crate::types::Nominal;
use indexmap::{IndexMap, IndexSet};

pub struct Closure<'a> {
    pub class: ClassId,
    /// By variable, and whether it is shared: one field for the cell of each slot, or else the field with the value.
    captures: IndexMap<(LocalId, bool), Vec<Rc<Field<'a>>>>,
}

fn is_shared(local: &Local<'_>) -> bool {
    matches!(local.home, Home::Vars(_)) && (local.reassigned || local.early)
}

impl<'a> Checker<'a> {
    /// The variables of enclosing functions that `decl` may use, itself or through the local functions it names.
    fn outer_variables(&mut self, decl: &'a ast::FunctionDecl) -> Vec<Binding<'a>> {
        let mut names: IndexSet<&'a str> = self.usages.of_function(decl).free.keys().copied().collect();
        let (mut found, mut next) = (Vec::new(), 0);
        while let Some(&name) = names.get_index(next) {
            let binding = self.scope_chain().find_map(|scope| self.scopes[scope].names.get(name)).cloned();
            match binding {
                Some(Binding::Pending(Pending { declaration: Declaration::Function(other), .. })) => {
                    names.extend(self.usages.of_function(other).free.keys());
                }
                Some(binding @ (Binding::Local(_) | Binding::Pending(_))) => found.push(binding),
                _ => {}
            }
            next += 1;
        }
        found
    }

    pub fn function_expression(&mut self, decl: &'a ast::FunctionDecl, context: Option<Ty>) -> Res<Val> {
        if !decl.type_params.is_empty() {
            return self.fail_with_help(
                decl.span,
                "a generic function cannot be a value",
                "declare it with `function` or `const`",
            );
        }
        let mut functions =
            self.types.members(context.unwrap_or(Ty::NEVER)).into_iter().filter_map(|ty| self.types.as_function(ty));
        let expected = functions.next();
        let instance = self.add_instance(Template { decl, scope: self.scope, class: None }, Vec::new(), expected);
        self.functions.instances[instance].compares = self.frame.comparator == Some(decl.span);
        if self.outer_variables(decl).is_empty() {
            return self.function_value(instance);
        }
        // What is known of a variable that no longer changes still holds when the closure runs.
        let mut flow = Flow { narrowed: self.frame.flow.narrowed.clone(), ..Flow::default() };
        flow.narrowed.retain(|&(path, _)| match self.paths.root(path) {
            _ if self.paths.all[path].volatile => false,
            super::flow::Step::Local(local) => {
                let local = &self.locals[*local];
                !local.reassigned || local.last_write.is_some_and(|end| end <= decl.span.start)
            }
            _ => true,
        });
        self.make_closure(instance, flow)
    }

    pub fn closure_class(&mut self, function: FuncId) -> (ClassId, ir::Slot) {
        let name = format!("{}~closure", self.module.functions[function].name);
        let class = self.add_class(name, Nominal { name: "~closure".into(), ..Nominal::default() });
        let slot = self.module.table.push(ir::TableEntry { function: Some(function), class });
        // The captures follow the two fields of `Function<T>`, which becomes the base once `T` is known.
        self.module.classes[class].size = 2 * self.arch().pointer_size();
        self.module.classes[class].shape = ir::Shape::Closure(slot);
        (class, slot)
    }

    pub fn finish_closure_class(&mut self, class: ClassId, ty: Ty) -> Res<()> {
        let base = self.library_class("Function", &[ty])?;
        self.set_base(class, base);
        self.mark_instantiated(class);
        Ok(())
    }

    fn make_closure(&mut self, instance: FnId, flow: Flow) -> Res<Val> {
        let scope = self.functions.instances[instance].scope;
        let signature = self.in_scope(scope, |checker| checker.declared_signature(instance))?;
        let function = self.later(|checker| checker.new_ir_function(instance));
        let (class, _) = self.closure_class(function);
        let info = &mut self.functions.instances[instance];
        info.inferring = (signature.result == Ty::OPEN).then_some(false);
        (info.signature, info.closure) =
            (Some(Ok(Rc::new(signature))), Some(Closure { class, captures: IndexMap::new() }));
        self.check_body(instance, Some(flow));
        let ty = self.function_type(instance)?;
        self.finish_closure_class(class, ty)?;
        let closure = self.functions.instances[instance].closure.as_ref();
        let mut operands = Words::new();
        for (local, shared) in closure.map_or_else(Vec::new, |closure| closure.captures.keys().copied().collect()) {
            operands.extend(self.capture_words(local, shared)?);
        }
        let object = self.emit(OpKind::Closure(class), &operands, ir::Type::Object(class));
        Ok(Val::of(ty, Form::Closure(instance, object)))
    }

    /// What a closure that is made here stores of `local`: its value, or its cells.
    pub fn capture_words(&mut self, local: LocalId, shared: bool) -> Res<Words> {
        let Local { ty, frame, name, path, .. } = self.locals[local];
        if frame != self.frame.id {
            return if shared { self.captured_words(local, self.span) } else { self.read_captured(local, self.span) };
        }
        if name == "this" && self.frame.flow.unassigned.contains(&path) {
            return self.fail(self.span, "`super(…)` must be called before `this` is used");
        }
        let vars = match &self.locals[local].home {
            Home::Words(words) => return Ok(words.clone()),
            Home::Vars(vars) => vars.clone(),
        };
        let mut words = Words::new();
        for ((var, declaration), slot) in vars.into_iter().zip(self.types.slots(ty)) {
            words.push(if shared {
                let class = self.synthetic_class(Synthetic::Cell(slot.erased()))?;
                self.mark_instantiated(class);
                self.frame.body.ops[declaration].kind = OpKind::Declare { var, ty: slot, cell: Some(class) };
                self.emit(OpKind::Cell(var), &[], ir::Type::Object(class))
            } else {
                self.emit(OpKind::Get(var), &[], slot)
            });
        }
        Ok(words)
    }

    /// The fields of the current closure that stand for `local`.
    fn captured_words(&mut self, local: LocalId, span: Span) -> Res<Words> {
        let Local { name, ty, .. } = self.locals[local];
        let closure = self.frame.instance.and_then(|instance| self.functions.instances[instance].closure.as_ref());
        let (Some(closure), Some(object), Some(instance)) = (closure, self.frame.closure, self.frame.instance) else {
            return self.fail(
                span,
                format!("`{name}` belongs to an enclosing function, and a class or generic function cannot capture it"),
            );
        };
        let key = (local, is_shared(&self.locals[local]));
        let (class, mut fields) = (closure.class, closure.captures.get(&key).cloned().unwrap_or_default());
        if fields.is_empty() {
            self.memory_layout(ty, span)?;
            let mut types = vec![ty];
            if key.1 {
                let cells =
                    self.types.slots(ty).into_iter().map(|slot| self.synthetic_type(Synthetic::Cell(slot.erased())));
                types = cells.collect::<Res<_>>()?;
            }
            for ty in types {
                let number = self.module.classes[class].fields.len();
                fields.push(self.add_field(class, format!("{name}~{number}").into(), ty)?);
            }
            self.functions.instances[instance]
                .closure
                .iter_mut()
                .for_each(|closure| drop(closure.captures.insert(key, fields.clone())));
        }
        let object = Val::word(Ty::OBJECT, object);
        let values: Vec<Val> = fields.iter().map(|field| self.get_field(&object, field)).collect();
        Ok(values.iter().flat_map(|value| self.words(value)).collect())
    }

    pub fn read_captured(&mut self, local: LocalId, span: Span) -> Res<Words> {
        let words = self.captured_words(local, span)?;
        if !is_shared(&self.locals[local]) {
            return Ok(words);
        }
        let slots = self.types.slots(self.locals[local].ty);
        let read = |(cell, slot): (Word, ir::Type)| {
            let class = self.synthetic_class(Synthetic::Cell(slot.erased()))?;
            Ok(self.emit(OpKind::GetField { class, field: 0 }, &[cell], slot))
        };
        words.into_iter().zip(slots).map(read).collect()
    }

    pub fn write_captured(&mut self, local: LocalId, value: &Val) -> Res<()> {
        for (cell, word) in self.captured_words(local, self.span)?.into_iter().zip(self.words(value)) {
            let class = self.synthetic_class(Synthetic::Cell(self.slot_type(word).erased()))?;
            self.effect(OpKind::SetField { class, field: 0 }, &[cell, word]);
        }
        Ok(())
    }

    /// Gives the shared ones of `locals` new cells with the same values, as each round of a `for` loop does.
    pub fn renew_cells(&mut self, locals: &[LocalId]) {
        let homes: Vec<Home> = locals.iter().map(|&local| self.locals[local].home.clone()).collect();
        for (var, declaration) in
            homes.into_iter().flat_map(|home| if let Home::Vars(vars) = home { vars } else { Default::default() })
        {
            if let declare @ OpKind::Declare { ty, cell: Some(_), .. } = self.frame.body.ops[declaration].kind.clone() {
                let value = self.emit(OpKind::Get(var), &[], ty);
                self.effect(declare, &[]);
                self.effect(OpKind::Set(var), &[value]);
            }
        }
    }

    pub fn bind_local_function(&mut self, name: &'a str, decl: &'a ast::FunctionDecl, scope: ScopeId) -> Binding<'a> {
        let element = self.new_element(name, Meaning::Function(Template { decl, scope, class: None }));
        self.scopes[scope].names.insert(name, Binding::Element(element));
        Binding::Element(element)
    }

    /// Declares a name ahead of its statement, because something uses it.
    pub fn declare_early(&mut self, name: &str, pending: Pending<'a>, span: Span) -> Res<Binding<'a>> {
        let Pending { frame, scope, declaration, initializing } = pending;
        let from_closure = frame != self.frame.id;
        let declared = self.in_frame(frame, |checker| {
            checker.on_demand(scope, span, |checker| match declaration {
                Declaration::Function(decl) => checker.local_function(decl).map(Some),
                Declaration::Variable(declarator, kind) if from_closure => {
                    checker.early_variable(declarator, kind, initializing)
                }
                Declaration::Variable(..) => Ok(None),
            })
        });
        match declared.transpose()?.flatten() {
            Some(binding) => Ok(binding),
            None if from_closure => {
                self.fail_with_help(span, format!("`{name}` is used before its type is known"), "write its type")
            }
            None => self.fail(span, format!("`{name}` is used before its declaration")),
        }
    }

    fn early_variable(
        &mut self,
        declarator: &'a ast::Declarator,
        kind: ast::VariableKind,
        running: bool,
    ) -> Res<Option<Binding<'a>>> {
        let ast::Pattern::Name(name) = &declarator.pattern else { return Ok(None) };
        if let Some(Binding::Pending(pending)) = self.scopes[self.scope].names.get_mut(name.name.as_str()) {
            pending.initializing = true;
        }
        let immutable = self.is_strict() && kind == ast::VariableKind::Let;
        let ty = match (&declarator.ty, &declarator.init) {
            (Some(ty), _) => Some(self.value_type(ty)?),
            (None, Some(init)) => self.foreseen_type(init, running)?,
            (None, None) => None,
        };
        Ok(ty.map(|ty| {
            let local = self.declare_local(&name.name, ty, self.scope);
            let info = &mut self.locals[local];
            (info.span, info.early, info.constant) = (name.span, true, kind == ast::VariableKind::Const || immutable);
            Binding::Local(local)
        }))
    }

    /// A function declaration in a block. If it captures anything, its closure is made on entering the block.
    fn local_function(&mut self, decl: &'a ast::FunctionDecl) -> Res<Binding<'a>> {
        let (name, scope) = (decl.name.name.as_str(), self.scope);
        let captured = self.outer_variables(decl);
        if captured.is_empty() || !decl.type_params.is_empty() {
            return Ok(self.bind_local_function(name, decl, scope));
        }
        for binding in captured {
            if let Binding::Local(local) = binding
                && self.locals[local].scope == scope
            {
                self.locals[local].early = true;
            }
        }
        let instance = self.add_instance(Template { decl, scope, class: None }, Vec::new(), None);
        let local = self.declare_local(name, Ty::OBJECT, scope);
        let info = &mut self.locals[local];
        (info.early, info.constant, info.function) = (true, true, Some(instance));
        let (result, ops) = self.aside(|checker| {
            checker.frame.flow = Flow::default();
            let closure = checker.make_closure(instance, Flow::default())?;
            checker.write_local(local, &closure)
        });
        self.prologue(scope).into_iter().for_each(|prologue| prologue.closures.extend(&ops));
        if result.is_err() {
            self.scopes[scope].names.insert(name, Binding::Failed);
        }
        result.map(|()| Binding::Local(local))
    }
}
