//! Functions that the checker writes: those that fill in default arguments, and adapters between function types.

use super::Instance;
use crate::prelude::*;

impl<'a> Checker<'a> {
    /// Gives `function` the body that `work` emits from its parameters, and which returns the value of `work`.
    pub fn build(
        &mut self,
        function: FuncId,
        scope: ScopeId,
        span: Span,
        inputs: &[Ty],
        work: impl FnOnce(&mut Self, Vec<Val>) -> Res<Val>,
    ) {
        let _ = self.on_demand(scope, span, |checker| {
            checker.module.functions[function].location = checker.location();
            let (result, frame) = checker.in_new_frame(|checker| {
                let params = checker.add_parameters(inputs);
                let value = checker.function_scope(|checker| work(checker, params))?;
                let words = checker.words(&value);
                checker.terminate(OpKind::Return, &words);
                Ok(())
            });
            checker.module.functions[function].body = frame.body;
            result
        });
    }

    /// The function to call with arguments of these types. Default values are worked out in the callee's scope.
    pub fn callee(&mut self, instance: FnId, given: &[Ty]) -> Res<FuncId> {
        if given.starts_with(&self.signature(instance)?.params) {
            self.reach(instance)
        } else {
            self.thunk(instance, Some(given.to_vec()))
        }
    }

    /// The function for callers that pass every argument, and say in a global how many of them count.
    pub fn variadic_callee(&mut self, instance: FnId) -> Res<FuncId> {
        let Instance { template: Template { decl, .. }, .. } = self.functions.instances[instance];
        let has_defaults = decl.params.iter().any(|param| param.default.is_some() || param.optional);
        if has_defaults { self.thunk(instance, None) } else { self.reach(instance) }
    }

    fn thunk(&mut self, instance: FnId, given: Option<Vec<Ty>>) -> Res<FuncId> {
        let (count, key) = (given.as_ref().map(Vec::len), (instance, given));
        if let Some(&known) = self.functions.thunks.get(&key) {
            return Ok(known);
        }
        let (signature, target) = (self.signature(instance)?, self.reach(instance)?);
        let Instance { template: Template { decl, .. }, scope, .. } = self.functions.instances[instance];
        let inputs: Vec<Ty> =
            signature.this.iter().chain(key.1.as_ref().unwrap_or(&signature.params)).copied().collect();
        let name = format!(
            "{}@{}",
            self.module.functions[target].name,
            count.map_or("varargs".into(), |count| count.to_string())
        );
        let thunk = self.add_function(name, &inputs, signature.result);
        self.module.functions[thunk].attributes.library = self.source_of(scope).standard;
        self.functions.thunks.insert(key, thunk);
        self.build(thunk, scope, decl.span, &inputs, |checker, given| {
            checker.frame.usage = checker.usages.of_function(decl);
            let args = checker.bind_parameters(decl, &signature, given, count.is_none(), true)?;
            Ok(checker.emit_call(OpKind::Call(target), &args, signature.result))
        });
        Ok(thunk)
    }

    pub fn arguments_length(&mut self) -> ir::GlobalId {
        let known = self.functions.arguments_length;
        let global =
            known.unwrap_or_else(|| self.add_global("~argumentsLength".into(), ir::Type::I32, Const::I32(0), true));
        *self.functions.arguments_length.insert(global)
    }

    pub fn function_type(&mut self, instance: FnId) -> Res<Ty> {
        let signature = self.signature(instance)?;
        Ok(self.types.intern(Kind::Function(signature)))
    }

    /// A function that captures nothing, as a value. It gets its place in the table only if it is passed around.
    pub fn function_value(&mut self, instance: FnId) -> Res<Val> {
        let ty = self.later(|checker| checker.function_type(instance))?;
        self.later(|checker| checker.reach(instance))?;
        Ok(Val::of(ty, Form::Function(instance)))
    }

    pub fn slot_of(&mut self, instance: FnId) -> Res<ir::Slot> {
        if let Some(slot) = self.functions.instances[instance].slot {
            return Ok(slot);
        }
        let ty = self.function_type(instance)?;
        let class = self.library_class("Function", &[ty])?;
        self.mark_instantiated(class);
        let slot = self.module.table.push(ir::TableEntry { function: None, class });
        self.functions.instances[instance].slot = Some(slot);
        self.module.table[slot].function = Some(self.later(|checker| checker.variadic_callee(instance))?);
        Ok(slot)
    }

    /// Whether a function of the type `from` can be called with the arguments of `to`, and give its result.
    pub fn can_adapt(&self, from: &Signature, to: &Signature) -> bool {
        let takes = |index: usize| match from.params.get(index).filter(|_| index < from.fixed()) {
            None if from.rest => self.array_element(from.params[from.fixed()]),
            other => other.copied(),
        };
        let fits = |(index, &given): (usize, &Ty)| {
            let has_default = |member: Ty| member == Ty::UNDEFINED && index >= from.required;
            let mut members = self.types.members(given).into_iter().filter(|&member| !has_default(member));
            takes(index).is_none_or(|takes| members.all(|member| self.types.is_assignable(member, takes)))
        };
        // An argument that is left out reaches the adapter as zero, which must stand for that.
        let mut optional = to.params.iter().take(from.params.len()).skip(to.required);
        from.this.is_none()
            && to.this.is_none()
            && from.manner == to.manner
            && !to.rest
            && from.required <= to.params.len()
            && optional.all(|&ty| self.types.has_undefined(ty))
            && to.params.iter().enumerate().all(fits)
            && (to.result == Ty::VOID || self.types.is_assignable(from.result, to.result))
    }

    /// Wraps a function in one of the type `to`, which drops arguments that it does not take and converts the rest.
    pub fn adapt(&mut self, value: Val, to: Ty, wanted: &Signature) -> Res<Val> {
        let known = if let Form::Function(instance) = value.form { Some(instance) } else { None };
        let key = (known, value.ty, to);
        if !self.functions.adapters.contains_key(&key) {
            let mut inputs = wanted.params.clone();
            inputs.extend(known.is_none().then_some(Ty::OBJECT));
            let function = self.add_function("~adapter".into(), &inputs, wanted.result);
            let (slot, field) = if known.is_some() {
                let class = self.library_class("Function", &[to])?;
                self.mark_instantiated(class);
                (self.module.table.push(ir::TableEntry { function: Some(function), class }), None)
            } else {
                let (class, slot) = self.closure_class(function);
                self.finish_closure_class(class, to)?;
                (slot, Some(self.add_field(class, "function".into(), value.ty)?))
            };
            self.functions.adapters.insert(key, slot);
            let (inner, span) = (value.clone(), self.span);
            self.build(function, self.scope, span, &inputs, |checker, mut args| {
                let inner = match field.zip(args.drain(wanted.params.len()..).next()) {
                    Some((field, closure)) => checker.get_field(&closure, &field),
                    None => inner,
                };
                let takes = checker.types.as_function(inner.ty).filter(|takes| !takes.rest);
                args.truncate(takes.map_or(usize::MAX, |takes| takes.params.len()));
                let result = checker.call_value(
                    inner,
                    None,
                    args.into_iter().map(|arg| Arg::Value(arg, span)).collect(),
                    span,
                )?;
                checker.convert_result(result, wanted.result, span)
            });
        }
        let slot = self.functions.adapters[&key];
        let word = match known {
            Some(_) => self.emit(OpKind::FuncValue(slot), &[], ir::Type::Ref),
            None => {
                let inner = self.word(&value);
                self.emit(OpKind::Closure(self.module.table[slot].class), &[inner], ir::Type::Ref)
            }
        };
        Ok(Val::word(to, word))
    }
}
