//! Instances of functions, their signatures, and the list of those that are waiting to be checked.

use super::dispatch::Dispatch;
use crate::Site;
use crate::check::Closure;
use crate::prelude::*;
use asx_ir::ids;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

ids! {
    /// A function with its type arguments. It gets a [`FuncId`] only once it is reached.
    FnId = "instance";
}

/// A function as it is declared.
#[derive(Clone, Copy)]
pub struct Template<'a> {
    pub decl: &'a ast::FunctionDecl,
    pub scope: ScopeId,
    /// The class of `this`, for an instance member.
    pub class: Option<ClassId>,
}

pub struct Instance<'a> {
    pub template: Template<'a>,
    pub args: Vec<Ty>,
    /// Binds the type parameters.
    pub scope: ScopeId,
    /// The function type that the context of a function expression asks for.
    pub expected: Option<Rc<Signature>>,
    pub signature: Option<Res<Rc<Signature>>>,
    /// While its result type is being inferred from its body: whether another function has relied on it yet.
    pub inferring: Option<bool>,
    pub function: Option<FuncId>,
    pub slot: Option<ir::Slot>,
    pub closure: Option<Closure<'a>>,
    pub cause: Option<Site>,
    /// It was reached as a value or through a virtual call, so it need not run now.
    pub runs_later: bool,
    /// It is the comparator of a `sort`, so only the sign of its result matters.
    pub compares: bool,
}

pub enum Work {
    Body(FnId),
    Override(Rc<Dispatch>, ClassId),
}

#[derive(Default)]
pub struct Functions<'a> {
    pub instances: PrimaryMap<FnId, Instance<'a>>,
    known: FxHashMap<(*const ast::FunctionDecl, ScopeId, Vec<Ty>), FnId>,
    pub work: Vec<Work>,
    /// Generic instantiation has run away. What is still waiting would only do so again.
    abandoned: bool,
    /// By the arguments that they take; `None` where their number is known only at run time.
    pub thunks: FxHashMap<(FnId, Option<Vec<Ty>>), FuncId>,
    /// By the function, if it is known, and the types that they go from and to.
    pub adapters: FxHashMap<(Option<FnId>, Ty, Ty), ir::Slot>,
    /// How many arguments the latest call of a function value passed.
    pub arguments_length: Option<ir::GlobalId>,
    pub reads_arguments_length: bool,
    /// How many calls are being followed in search of a constant.
    pub folding: usize,
}

impl Functions<'_> {
    pub fn abandon(&mut self) {
        self.abandoned = true;
    }

    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }
}

impl<'a> Checker<'a> {
    pub fn instantiate(&mut self, template: Template<'a>, args: Vec<Ty>, span: Span) -> Res<FnId> {
        let key = (std::ptr::from_ref(template.decl), template.scope, args);
        if let Some(&known) = self.functions.known.get(&key) {
            return Ok(known);
        }
        if key.2.len() != template.decl.type_params.len() {
            return self.fail(span, format!("`{}` is generic and needs type arguments here", template.decl.name.name));
        }
        self.check_generic_depth(&key.2, span)?;
        let instance = self.add_instance(template, key.2.clone(), None);
        self.functions.known.insert(key, instance);
        Ok(instance)
    }

    pub fn add_instance(&mut self, template: Template<'a>, args: Vec<Ty>, expected: Option<Rc<Signature>>) -> FnId {
        let scope = self.generic_scope(template.scope, &template.decl.type_params, &args);
        let cause = self.cause_here();
        self.functions.instances.push(Instance {
            template,
            args,
            scope,
            expected,
            signature: None,
            inferring: None,
            function: None,
            slot: None,
            closure: None,
            cause,
            runs_later: false,
            compares: false,
        })
    }

    pub fn signature(&mut self, instance: FnId) -> Res<Rc<Signature>> {
        let info = &mut self.functions.instances[instance];
        if let (Some(Ok(signature)), Some(relied_on)) = (&info.signature, &mut info.inferring) {
            *relied_on |= self.frame.instance != Some(instance);
            if signature.result == Ty::OPEN {
                let message = format!("the result type of `{}` depends on itself", info.template.decl.name.name);
                return self.fail_with_help(self.span, message, "write the result type after the parameters");
            }
        }
        if let Some(known) = &info.signature {
            return known.clone();
        }
        let (scope, span) = (info.scope, info.template.decl.name.span);
        let signature = self.on_demand(scope, span, |checker| checker.declared_signature(instance)).map(Rc::new);
        self.functions.instances[instance].signature = Some(signature.clone());
        if signature?.result == Ty::OPEN {
            self.functions.instances[instance].inferring = Some(false);
            self.new_ir_function(instance);
            self.check_body(instance, None);
        }
        self.signature(instance)
    }

    pub fn refuse_suspension(&mut self, decl: &ast::FunctionDecl) -> Res<()> {
        match (decl.qualifiers.is_async, decl.generator) {
            (true, _) => self.unsupported(decl.span, "`async` functions are"),
            (_, true) => self.unsupported(decl.span, "generators are"),
            _ => Ok(()),
        }
    }

    /// The signature as far as it is written. A result that the body decides is [`Ty::OPEN`].
    pub fn declared_signature(&mut self, instance: FnId) -> Res<Signature> {
        let Instance { template: Template { decl, class, .. }, expected, .. } = &self.functions.instances[instance];
        let (decl, class, expected) = (*decl, *class, expected.clone());
        self.refuse_suspension(decl)?;
        if let Some(signature) = self.strict_signature(instance)? {
            return Ok(signature);
        }
        let this = match decl.this.as_ref().and_then(|this| this.ty.as_ref()) {
            Some(ty) => Some(self.value_type(ty)?),
            None => class.map(|class| self.types.class(class)).or(expected.as_ref().and_then(|expected| expected.this)),
        };
        let given = expected.as_ref().map_or(&[][..], |expected| &expected.params);
        let params: Vec<_> =
            decl.params.iter().enumerate().map(|(index, param)| self.parameter_type(param, given.get(index))).collect();
        let mut params: Vec<Ty> = params.into_iter().collect::<Res<_>>()?;
        for (param, ty) in decl.params.iter().zip(&mut params).filter(|entry| entry.0.optional) {
            // The host can pass no `undefined` for a number.
            let is_tested = matches!(&param.pattern, ast::Pattern::Name(name) if self.usages.of_function(decl).tested.contains_key(name.name.as_str()));
            let is_import = decl.modifiers.declare || self.scopes[self.scope].ambient.is_some();
            *ty = self.optional_type(*ty, !is_import && (is_tested || !decl.modifiers.export));
        }
        let mut rest = decl.params.last().is_some_and(|param| param.rest);
        let is_required = |param: &ast::Param| !param.optional && !param.rest && param.default.is_none();
        let mut required = decl.params.iter().rposition(is_required).map_or(0, |index| index + 1);
        // A function expression takes, and ignores, the further arguments that its context passes.
        if let Some(expected) = expected.as_ref().filter(|expected| !rest && expected.params.len() >= params.len()) {
            let further = &expected.params[params.len()..];
            if !further.iter().any(|&ty| self.types.is_open(ty)) {
                rest = expected.rest && !further.is_empty();
                required = if required == params.len() { required.max(expected.required) } else { required };
                params.extend(further);
            }
        }
        if let Some(expected) = &expected
            && params.iter().take(required).skip(expected.required).all(|&ty| self.types.has_undefined(ty))
        {
            required = required.min(expected.required);
        }
        let result = self.declared_result(decl, class, expected.map(|expected| expected.result))?;
        Ok(Signature { this, params, required, rest, result, manner: Default::default() })
    }

    pub fn parameter_type(&mut self, param: &'a ast::Param, given: Option<&Ty>) -> Res<Ty> {
        let ty = match (&param.ty, given.filter(|&&ty| !self.types.is_open(ty)), &param.default) {
            (Some(ty), _, _) => Some(self.value_type(ty)?),
            (None, Some(&ty), _) => Some(ty),
            (None, None, Some(default)) => self.foreseen_type(default, false)?,
            (None, None, None) => None,
        };
        match ty {
            None => {
                self.fail(param.span, format!("the parameter `{}` needs a type", self.excerpt(param.pattern.span())))
            }
            Some(ty) if param.rest && self.library_arguments(ty, "Array").is_none() => {
                self.fail(param.span, "a rest parameter must be an array")
            }
            Some(ty) => Ok(ty),
        }
    }

    pub fn declared_result(
        &mut self,
        decl: &'a ast::FunctionDecl,
        class: Option<ClassId>,
        expected: Option<Ty>,
    ) -> Res<Ty> {
        Ok(match (class, &decl.result, expected.filter(|&ty| !self.types.is_open(ty))) {
            (Some(class), _, _) if decl.kind == ast::FunctionKind::Constructor => {
                if self.has_factory(class) {
                    self.types.class(class)
                } else {
                    Ty::VOID
                }
            }
            (_, Some(ty), _) => self.resolve_type(ty)?,
            (_, None, Some(ty)) => ty,
            _ if decl.kind != ast::FunctionKind::Setter && self.usages.of_function(decl).returns_value => Ty::OPEN,
            _ => Ty::VOID,
        })
    }

    pub fn ir_signature(&self, inputs: &[Ty], result: Ty) -> ir::Signature {
        let params = inputs.iter().flat_map(|&ty| self.types.slots(ty)).collect();
        ir::Signature { params, results: self.types.slots(result).to_vec() }
    }

    /// A function of the module with no body yet.
    pub fn add_function(&mut self, name: String, inputs: &[Ty], result: Ty) -> FuncId {
        let mut function =
            ir::Function::new(self.unique_name(name), self.ir_signature(inputs, result), self.location());
        function.attributes.library = self.in_library();
        self.module.functions.push(function)
    }

    /// Gives the instance a function in the module. Its signature is set when its body is checked.
    pub fn new_ir_function(&mut self, instance: FnId) -> FuncId {
        let Instance { template: Template { decl, .. }, scope, args, .. } = &self.functions.instances[instance];
        let (decl, scope) = (*decl, *scope);
        let role = match decl.kind {
            ast::FunctionKind::Getter => "get:",
            ast::FunctionKind::Setter => "set:",
            _ => "",
        };
        let own = if decl.name.name.is_empty() { "anonymous" } else { &decl.name.name };
        let name = format!("{}{role}{own}{}", self.scopes[scope].prefix, self.types.show_arguments(args));
        let function = self.in_scope(scope, |checker| {
            checker.span = decl.span;
            checker.add_function(name, &[], Ty::VOID)
        });
        let (attributes, has) = (&mut self.module.functions[function].attributes, |name| decl.modifiers.has(name));
        (attributes.inline, attributes.no_inline) = (has("inline"), has("noinline"));
        (attributes.cold, attributes.collects) = (has("cold"), has("collects"));
        let info = &mut self.functions.instances[instance];
        info.runs_later |= self.frame.runs_later;
        *info.function.insert(function)
    }

    /// The instance's function, whose body will be checked before the next top-level statement.
    pub fn reach(&mut self, instance: FnId) -> Res<FuncId> {
        self.signature(instance)?;
        if let Some(function) = self.functions.instances[instance].function {
            return Ok(function);
        }
        self.functions.work.push(Work::Body(instance));
        Ok(self.new_ir_function(instance))
    }

    /// Does `work` as code that need not run now.
    pub fn later<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.runs_later, true);
        let result = work(self);
        self.frame.runs_later = outer;
        result
    }

    pub fn reach_template(&mut self, template: Template<'a>) -> Res<FuncId> {
        let instance = self.instantiate(template, Vec::new(), self.span)?;
        self.later(|checker| checker.reach(instance))
    }

    /// Checks everything that has been reached, depth first and in the order of the source, as `asc` does.
    pub fn drain(&mut self) {
        self.functions.work.reverse();
        while let Some(work) = self.functions.work.pop().filter(|_| !self.start_over && !self.functions.abandoned) {
            let older = self.functions.work.len();
            match work {
                Work::Body(instance) => self.check_body(instance, None),
                Work::Override(dispatch, class) => drop(self.later(|checker| checker.add_override(&dispatch, class))),
            }
            self.functions.work[older..].reverse();
        }
    }

    /// Makes a function with no body an import.
    pub fn import_function(&mut self, instance: FnId, signature: &Signature) -> Res<()> {
        let Instance { template: Template { decl, .. }, function, .. } = self.functions.instances[instance];
        if !decl.modifiers.declare && self.scopes[self.scope].ambient.is_none() {
            return self.fail(decl.name.span, format!("`{}` has no body", decl.name.name));
        }
        let ty = ir::ExternType::Function(self.host_signature(decl, signature)?);
        let name = match decl.kind {
            ast::FunctionKind::Getter => format!("get:{}", decl.name.name),
            ast::FunctionKind::Setter => format!("set:{}", decl.name.name),
            _ => decl.name.name.clone(),
        };
        let import = self.import(&name, &decl.modifiers, decl.span, ty)?;
        function.into_iter().for_each(|function| self.module.functions[function].import = Some(import.clone()));
        Ok(())
    }
}
