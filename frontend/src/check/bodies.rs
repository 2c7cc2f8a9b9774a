//! A function's parameters, body and result.

use crate::prelude::*;
use crate::program::Instance;
use ast::FunctionKind;

/// How often an inferred result may widen before the function must spell it out.
const MAX_WIDENINGS: usize = 16;

impl<'a> Checker<'a> {
    /// Checks the body of a function that has a signature. A closure starts with what `flow` says of its captures.
    pub fn check_body(&mut self, instance: FnId, flow: Option<Flow>) {
        let Instance { template: Template { decl, .. }, scope, cause, runs_later, .. } =
            self.functions.instances[instance];
        let work = |checker: &mut Self| {
            checker.cause = cause;
            for _ in 0..MAX_WIDENINGS {
                let mark = checker.diagnostics.mark();
                let (result, frame) = checker.in_new_frame(|checker| {
                    (checker.frame.instance, checker.frame.runs_later) = (Some(instance), runs_later);
                    checker.frame.flow = flow.clone().unwrap_or_default();
                    checker.function_scope(|checker| checker.function_body(instance, decl))
                });
                if !frame.stale {
                    return checker.install_body(instance, frame, result);
                }
                checker.diagnostics.roll_back(mark);
            }
            checker.fail_with_help(
                decl.name.span,
                "the result type cannot be inferred",
                "write it after the parameters",
            )
        };
        // A closure is checked again with the code around it, so its errors are that code's.
        let result = if flow.is_some() { self.in_scope(scope, work) } else { self.on_demand(scope, decl.span, work) };
        let info = &mut self.functions.instances[instance];
        if info.inferring.take().is_some() && result.is_err() {
            info.signature = Some(Err(Failed));
        }
    }

    fn current_signature(&self, instance: FnId) -> Res<Rc<Signature>> {
        self.functions.instances[instance].signature.clone().unwrap_or(Err(Failed))
    }

    fn install_body(&mut self, instance: FnId, frame: super::Frame<'a>, result: Res<()>) -> Res<()> {
        result?;
        let signature = self.current_signature(instance)?;
        let Instance { template: Template { decl, .. }, function: Some(function), ref closure, .. } =
            self.functions.instances[instance]
        else {
            return Ok(());
        };
        let mut ir_signature = self.ir_signature(&signature.inputs(), signature.result);
        ir_signature.params.extend(closure.as_ref().map(|closure| ir::Type::Object(closure.class)));
        self.module.functions[function].signature = ir_signature;
        if decl.body.is_none() {
            return self.import_function(instance, &signature);
        }
        self.module.functions[function].body = frame.body;
        if frame.failed { Err(Failed) } else { Ok(()) }
    }

    pub fn add_parameters(&mut self, types: &[Ty]) -> Vec<Val> {
        let (body, entry) = (&mut self.frame.body, self.frame.block);
        let param = |&ty: &Ty| {
            Val::new(ty, self.types.slots(ty).into_iter().map(|slot| Word::Ssa(body.add_param(entry, slot))).collect())
        };
        types.iter().map(param).collect()
    }

    fn function_body(&mut self, instance: FnId, decl: &'a ast::FunctionDecl) -> Res<()> {
        let Some(body) = &decl.body else { return Ok(()) };
        let signature = self.current_signature(instance)?;
        self.span = decl.span;
        self.frame.usage = self.usages.of_function(decl);
        self.frame.result = signature.result;
        let params = self.add_parameters(&signature.inputs());
        if let Some(closure) = &self.functions.instances[instance].closure {
            let object = self.frame.body.add_param(self.frame.block, ir::Type::Object(closure.class));
            self.frame.closure = Some(Word::Ssa(object));
        }
        self.bind_own_name(instance, decl);
        // A closure has no thunks, since its default values may use its captures.
        let counts_arguments = self.frame.closure.is_some() && signature.required < signature.fixed();
        self.bind_parameters(decl, &signature, params, counts_arguments, false)?;
        if decl.kind == FunctionKind::Constructor {
            self.begin_constructor(decl)?;
        }
        match body {
            ast::FunctionBody::Block(statements) => self.statements(statements),
            ast::FunctionBody::Expr(value) => self.return_statement(Some(value), value.span)?,
        }
        if self.frame.result == Ty::OPEN {
            self.infer_result(Ty::VOID, decl.span)?;
        }
        if self.frame.flow.dead || self.frame.failed {
            return Ok(());
        }
        let result = self.frame.result;
        self.span = Span { start: decl.span.end.saturating_sub(1), end: decl.span.end };
        if decl.kind != FunctionKind::Constructor
            && !self.types.is_subtype(Ty::VOID, result)
            && !self.types.has_undefined(result)
            && !self.may_end_without_value()
        {
            if self.ends_in_full_switch(body) {
                return self.abort(Val::text("No case matches"));
            }
            if self.functions.instances[instance].inferring.is_some() && !self.is_strict() {
                return self.return_statement(None, decl.name.span);
            }
            let span = decl.result.as_ref().map_or(decl.span, |ty| ty.span);
            let message = format!("this function may end without returning `{}`", self.types.show(result));
            return match self.frame.unhandled {
                Some(ty) => self.fail_with_help(
                    span,
                    message,
                    format!("its `switch` has no case for `{}`", self.types.show(ty)),
                ),
                None => self.fail(span, message),
            };
        }
        self.return_statement(None, decl.name.span)
    }

    /// A named function inside another sees itself by that name.
    fn bind_own_name(&mut self, instance: FnId, decl: &'a ast::FunctionDecl) {
        let name = decl.name.name.as_str();
        let Instance { scope, template, .. } = self.functions.instances[instance];
        if decl.kind != FunctionKind::Function || name.is_empty() {
            return;
        }
        if let Some(object) = self.frame.closure {
            let local = self.in_scope(scope, |checker| checker.declare_value(name, Val::word(Ty::OBJECT, object)));
            (self.locals[local].constant, self.locals[local].function) = (true, Some(instance));
            return;
        }
        let is_declared = |binding| match binding {
            Binding::Element(element) => {
                matches!(self.elements[element].value, Meaning::Function(own) if std::ptr::eq(own.decl, decl))
            }
            _ => false,
        };
        let home = &self.scopes[template.scope];
        let declared = home
            .names
            .get(name)
            .cloned()
            .or(home.owner.and_then(|owner| self.elements[owner].members.get(name).copied().map(Binding::Element)));
        if !declared.is_some_and(is_declared) {
            match self.current_signature(instance) {
                Ok(signature) if self.functions.instances[instance].inferring.is_none() => {
                    let itself = Val::of(self.types.intern(Kind::Function(signature)), Form::Function(instance));
                    self.scopes[scope].names.insert(name, Binding::Constant(itself));
                }
                _ => {
                    let element = self.new_element(name, Meaning::Function(template));
                    self.scopes[scope].names.insert(name, Binding::Element(element));
                }
            }
        }
    }

    /// Names `this` and the parameters, and works out those that are not `given`. If `counted`, only as many of them
    /// count as the global for that says. Gives all the values, for a `thunk` to pass on.
    pub fn bind_parameters(
        &mut self,
        decl: &'a ast::FunctionDecl,
        signature: &Signature,
        mut given: Vec<Val>,
        counted: bool,
        thunk: bool,
    ) -> Res<Vec<Val>> {
        let mut values: Vec<Val> = given.drain(..usize::from(signature.this.is_some())).collect();
        match values.first() {
            Some(_) if thunk && decl.kind == FunctionKind::Constructor => {}
            Some(this) => self.bind_this(decl, this)?,
            None if decl.kind == FunctionKind::Function => {
                drop(self.scopes[self.scope].names.insert("this", Binding::Absent))
            }
            None => {}
        }
        self.functions.reads_arguments_length |= counted;
        let count = counted
            .then(|| self.arguments_length())
            .map(|global| self.emit(OpKind::GlobalGet(global), &[], ir::Type::I32));
        for (index, &ty) in signature.params.iter().enumerate() {
            let param = decl.params.get(index);
            let value = match (
                given.get(index).cloned(),
                count.filter(|_| index >= signature.required && index < signature.fixed()),
            ) {
                (Some(value), None) if value.ty != ty => {
                    let value = self.unless_undefined(value, |checker, _| checker.default_argument(param, ty))?;
                    self.convert(value, ty, self.span)?
                }
                (Some(value), None) => value,
                (Some(value), Some(count)) => {
                    let passed = self.compare(ir::Compare::GtS, count, Word::i32(index as i32));
                    self.choose(
                        self.test(passed),
                        Some(ty),
                        |_| Ok(value),
                        |checker, _| checker.default_argument(param, ty),
                    )?
                }
                (None, _) => self.default_argument(param, ty)?,
            };
            // A parameter's own type may have `undefined`, as when it comes from the context.
            let value = match param.and_then(|param| param.default.as_ref()).filter(|_| !thunk) {
                Some(default) if !super::absence::is_undefined(default) => self.or_default(value, Some(default))?,
                _ => value,
            };
            let ty = if self.types.has_undefined(ty) { value.ty } else { ty };
            match param.map(|param| (param, &param.pattern)) {
                Some((param, ast::Pattern::Name(name))) if self.is_strict() => {
                    self.span = name.span;
                    self.bind_strict_parameter(param, &name.name, value.clone(), thunk)?;
                }
                Some((_, ast::Pattern::Name(name))) => {
                    self.span = name.span;
                    if self.frame.usage.assigned.contains(name.name.as_str()) || count.is_some() {
                        let local = self.declare_local(&name.name, ty, self.scope);
                        self.write_local(local, &value)?;
                    } else {
                        self.declare_value(&name.name, value.clone());
                    }
                }
                Some((_, pattern)) if !thunk => {
                    let kind = ast::VariableKind::Let;
                    self.destructure(pattern, value.clone(), &mut |checker, name, value| {
                        checker.define_bound(name, kind, value)
                    })?;
                }
                _ => {}
            }
            values.push(value);
        }
        Ok(values)
    }

    fn default_argument(&mut self, param: Option<&'a ast::Param>, ty: Ty) -> Res<Val> {
        match param {
            Some(ast::Param { default: Some(default), .. }) => self.expr_as(default, ty),
            Some(param) if param.rest => self.array_of_values(ty, Vec::new()),
            _ => Ok(self.zero(ty)),
        }
    }

    fn bind_this(&mut self, decl: &'a ast::FunctionDecl, this: &Val) -> Res<()> {
        if let Some(written) = decl.this.as_ref().filter(|_| self.is_strict()) {
            return self.bind_strict_this(written, this);
        }
        let base = self.scopes[self.scope].class.and_then(|class| self.types.classes[class].base);
        let replaced = decl.kind == FunctionKind::Constructor && base.is_some_and(|base| self.has_factory(base));
        if replaced {
            let local = self.declare_local("this", this.ty, self.scope);
            self.locals[local].reassigned = true;
            return self.write_local(local, this);
        }
        let local = self.declare_value("this", this.clone());
        self.locals[local].constant = true;
        Ok(())
    }

    /// The class whose constructor this is, and its `this`.
    pub fn constructed(&mut self) -> Option<(ClassId, LocalId)> {
        let Template { decl, class, .. } = self.functions.instances[self.frame.instance?].template;
        match self.scopes[self.frame.var_scope?].names.get("this") {
            Some(&Binding::Local(this)) if decl.kind == FunctionKind::Constructor => Some((class?, this)),
            _ => None,
        }
    }

    pub fn has_written_base(&self, class: ClassId) -> bool {
        self.classes.info[class].template.as_ref().is_some_and(|template| template.decl.extends.is_some())
    }

    fn begin_constructor(&mut self, decl: &'a ast::FunctionDecl) -> Res<()> {
        let Some((class, this)) = self.constructed().filter(|_| !self.is_pure_factory(decl)) else { return Ok(()) };
        let object = self.read_local(this, decl.span)?;
        for field in self.fields_to_assign(class)? {
            let path = self.member_path(&object, &field.name, field.readonly);
            self.frame.flow.unassigned.extend(path);
        }
        if self.has_written_base(class) {
            self.frame.flow.unassigned.push(self.locals[this].path);
            return Ok(());
        }
        self.initialize_own_part(class)
    }

    /// What a constructor gives when it returns nothing of its own.
    fn end_constructor(&mut self, class: ClassId, this: LocalId, span: Span) -> Res<Val> {
        if self.frame.flow.unassigned.contains(&self.locals[this].path) && !self.frame.failed {
            return self.fail(span, "the constructor of a derived class must call `super(…)`");
        }
        let object = self.read_local(this, span)?;
        for field in self.fields_to_assign(class)? {
            let path = self.member_path(&object, &field.name, field.readonly);
            if path.is_some_and(|path| self.frame.flow.unassigned.contains(&path)) && !self.frame.failed {
                self.unassigned_field(&field);
            }
        }
        Ok(object)
    }

    pub fn return_statement(&mut self, value: Option<&'a Expr>, span: Span) -> Res<()> {
        if self.is_strict() && self.frame.instance.is_some() && self.constructed().is_none() {
            return self.strict_return(value, span);
        }
        let Some(instance) = self.frame.instance else {
            return self.fail(span, "`return` can stand only in a function");
        };
        let context = Some(self.frame.result).filter(|&ty| ty != Ty::OPEN);
        let inferring = self.functions.instances[instance].inferring.is_some();
        let result = match (value, self.constructed()) {
            (Some(value), _) if inferring => self.expr_like(value, context.filter(|&ty| ty != Ty::VOID))?,
            (Some(value), _) => self.expr(value, context)?,
            (None, Some((class, this))) => self.end_constructor(class, this, span)?,
            (None, None)
                if self.types.has_undefined(self.frame.result)
                    || (inferring && context.is_some_and(|ty| ty != Ty::VOID && ty != Ty::NEVER)) =>
            {
                self.zero(Ty::UNDEFINED)
            }
            (None, None) => Val::void(),
        };
        let result = self.callback_result(instance, result, span)?;
        if inferring {
            self.infer_result(result.ty, span)?;
        }
        let result = self.convert_result(result, self.frame.result, value.map_or(span, |value| value.span))?;
        self.span = span;
        self.leave_function(&result);
        Ok(())
    }

    /// Widens the result of the function, which is being inferred, to take in `returned`.
    pub fn infer_result(&mut self, returned: Ty, span: Span) -> Res<()> {
        let (Some(instance), before) = (self.frame.instance, self.frame.result) else { return Ok(()) };
        let result = match before {
            Ty::OPEN => returned,
            _ if [before, returned].iter().any(|&ty| self.types.as_result(ty).is_some()) => {
                self.joined_type(before, returned, None)
            }
            Ty::VOID if returned != Ty::VOID && returned != Ty::NEVER && !self.is_strict() => {
                self.types.or_undefined(returned)
            }
            _ if (before == Ty::VOID) != (returned == Ty::VOID) && before != Ty::NEVER && returned != Ty::NEVER => {
                return self.fail(span, "either every `return` of a function has a value, or none has");
            }
            _ => self.joined_type(before, returned, None),
        };
        if result != before {
            if self.functions.instances[instance].inferring == Some(true) && before != Ty::OPEN {
                return self.fail_with_help(
                    span,
                    "the result type of this function depends on itself",
                    "write it after the parameters",
                );
            }
            let signature = Signature { result, ..(*self.current_signature(instance)?).clone() };
            self.functions.instances[instance].signature = Some(Ok(Rc::new(signature)));
            self.frame.stale |= before != Ty::OPEN;
            self.frame.result = result;
        }
        Ok(())
    }
}
