//! Virtual calls. An override is checked once its class has an instance and the method is called on a base.

use super::{Found, Work};
use crate::prelude::*;

/// One way of calling one member on one class.
pub struct Dispatch {
    pub method: ir::MethodId,
    key: DispatchKey,
    class: ClassId,
    result: Ty,
}

#[derive(PartialEq)]
pub struct DispatchKey {
    pub name: Rc<str>,
    pub role: Role,
    pub type_args: Vec<Ty>,
    /// The types of the arguments that the call passes.
    pub params: Vec<Ty>,
    /// The last of them is the array of a rest parameter.
    pub rest: bool,
}

impl<'a> Checker<'a> {
    pub fn mark_instantiated(&mut self, class: ClassId) {
        if std::mem::replace(&mut self.module.classes[class].instantiated, true) {
            return;
        }
        for ancestor in self.types.ancestors(class) {
            let info = &mut self.classes.info[ancestor];
            info.instances.push(class);
            self.functions.work.extend(info.dispatches.iter().map(|dispatch| Work::Override(dispatch.clone(), class)));
        }
    }

    /// Whether a value of the type may be an instance of a derived class.
    pub fn may_be_overridden(&self, class: ClassId) -> bool {
        let template = self.classes.info[class].template.as_ref();
        !self.types.classes[class].unmanaged && template.is_some_and(|template| !template.decl.modifiers.has("final"))
    }

    /// Calls the member of whatever class `receiver` has at run time.
    pub fn call_virtual(&mut self, class: ClassId, key: DispatchKey, args: &[Val], result: Ty) -> Res<Val> {
        let known = self.classes.info[class].dispatches.iter().find(|dispatch| dispatch.key == key);
        let method = match known {
            Some(dispatch) => dispatch.method,
            None => self.add_dispatch(class, key, result)?,
        };
        Ok(self.emit_call(OpKind::CallVirtual(method), args, result))
    }

    fn add_dispatch(&mut self, class: ClassId, key: DispatchKey, result: Ty) -> Res<ir::MethodId> {
        let inputs: Vec<Ty> = std::iter::once(self.types.class(class)).chain(key.params.iter().copied()).collect();
        let name = self.unique_name(format!("{}#{}~virtual", self.module.classes[class].name, key.name));
        let signature = self.ir_signature(&inputs, result);
        let method = self.module.methods.push(ir::Method { name, signature, overrides: Vec::new(), default: None });
        let dispatch = Rc::new(Dispatch { method, key, class, result });
        let info = &mut self.classes.info[class];
        info.dispatches.push(dispatch.clone());
        self.functions.work.extend(info.instances.iter().map(|&instance| Work::Override(dispatch.clone(), instance)));
        self.module.methods[method].default = self.implementation(&dispatch, class)?;
        Ok(method)
    }

    pub fn add_override(&mut self, dispatch: &Dispatch, class: ClassId) -> Res<()> {
        let name = &dispatch.key.name;
        let redeclared =
            self.types.lineage(class).take_while(|&owner| owner != dispatch.class).any(|owner| {
                self.classes.info[owner].template.is_none() || self.declared_member(owner, name).is_some()
            });
        let inherits = self.module.methods[dispatch.method].default.is_some() && !redeclared;
        if class != dispatch.class
            && !inherits
            && let Some(function) = self.implementation(dispatch, class)?
        {
            let method = &mut self.module.methods[dispatch.method];
            method.overrides.extend((method.default != Some(function)).then_some((class, function)));
        }
        Ok(())
    }

    /// The function that serves the call for instances of exactly `class`, unless the member is abstract there.
    fn implementation(&mut self, dispatch: &Dispatch, class: ClassId) -> Res<Option<FuncId>> {
        let DispatchKey { name, role, type_args, params, rest } = &dispatch.key;
        let Some(found) = self.find_member(class, name)? else { return Ok(None) };
        let method = match (&found, role) {
            (Found::Method(method), Role::Call) => Some(*method),
            (Found::Property(method, _), Role::Get) | (Found::Property(_, method), Role::Set) => *method,
            _ => None,
        };
        let (scope, span) = match (method, &found) {
            (Some(method), _) if self.is_abstract(method) => return Ok(None),
            (Some(method), _) => (method.scope, method.decl.name.span),
            // A class need not have an optional field of its interface, which then reads as `undefined`.
            (_, Found::Field(field)) if !self.is_concrete(&found) => {
                if self.types.classes[class].is_interface || *role != Role::Get || !self.types.is_nullable(field.ty) {
                    return Ok(None);
                }
                (self.classes.info[class].scope, self.span)
            }
            (_, Found::Field(field)) => {
                (self.classes.info[field.owner].scope, field.member.map_or(self.span, |member| member.span()))
            }
            (_, Found::Method(_)) => return Ok(None),
            (_, Found::Property(..)) => return Ok(None),
        };
        let mut instance = None;
        if let Some(method) = method {
            let callee = self.on_demand(scope, span, |checker| checker.instantiate(method, type_args.clone(), span))?;
            let signature = self.signature(callee)?;
            let takes_as_given =
                params.iter().zip(&signature.params).all(|(&given, &takes)| self.types.is_same_form(given, takes));
            let count_fits = (signature.required..=signature.params.len()).contains(&params.len());
            let rest_fits = *rest == (signature.rest && params.len() == signature.params.len());
            if takes_as_given && count_fits && rest_fits && self.types.is_same_form(signature.result, dispatch.result) {
                return self.callee(callee, &signature.params[..params.len()]).map(Some);
            }
            instance = Some((callee, signature));
        }
        let inputs: Vec<Ty> = std::iter::once(self.types.class(class)).chain(params.iter().copied()).collect();
        let function =
            self.add_function(format!("{}#{name}~override", self.module.classes[class].name), &inputs, dispatch.result);
        self.build(function, scope, span, &inputs, |checker, mut args| {
            let this = args.remove(0);
            let result = match (instance, found) {
                (Some((callee, signature)), _) => {
                    if args.len() < signature.required || *rest != signature.rest {
                        return checker.fail(
                            span,
                            format!("`{name}` does not take the arguments of the method that it overrides"),
                        );
                    }
                    let convert = |(index, (arg, &ty)): (usize, (Val, &Ty))| match index < signature.required {
                        true => checker.convert(arg, ty, span),
                        false => checker.optional_argument(arg, ty, span),
                    };
                    let args = args.into_iter().zip(&signature.params).enumerate().map(convert).collect::<Res<_>>()?;
                    checker.call_instance(callee, Some(this), args)?
                }
                (None, Found::Field(field)) if checker.types.classes[field.class].is_interface => {
                    checker.zero(field.ty)
                }
                (None, Found::Field(field)) if *role == Role::Set => {
                    let value = checker.cast(args.remove(0), field.ty, span)?;
                    checker.set_field(&this, &field, &value);
                    Val::void()
                }
                (None, Found::Field(field)) => match checker.get_field(&this, &field) {
                    value if *role == Role::Get => value,
                    value => checker.call_value(
                        value,
                        None,
                        args.into_iter().map(|arg| Arg::Value(arg, span)).collect(),
                        span,
                    )?,
                },
                (None, _) => Val::void(),
            };
            checker.convert_result(result, dispatch.result, span)
        });
        Ok(Some(function))
    }

    /// A function that tells whether an object is an instance of the generic class, with any type arguments.
    pub fn generic_class_test(&mut self, class: ElementId) -> FuncId {
        let known = self.classes.generic_tests.get(&class).copied();
        let function = known.unwrap_or_else(|| {
            self.add_function(format!("~instanceof/{}", self.elements[class].name), &[Ty::OBJECT], Ty::BOOL)
        });
        *self.classes.generic_tests.entry(class).or_insert(function)
    }

    /// Gives those functions their bodies, once every instantiation is known.
    pub fn build_generic_class_tests(&mut self) {
        for (element, function) in std::mem::take(&mut self.classes.generic_tests) {
            let is_one = |class: &ClassId| {
                self.classes.info[*class].template.as_ref().is_some_and(|template| template.element == element)
            };
            let classes: Vec<ClassId> = self.module.classes.keys().filter(is_one).collect();
            self.build(function, self.scope, self.span, &[Ty::OBJECT], |checker, params| {
                let object = checker.word(&params[0]);
                let any = classes.into_iter().fold(Word::bool(false), |any, class| {
                    let is_one = checker.emit(OpKind::InstanceOf(class), &[object], ir::Type::I32);
                    checker.either(any, is_one)
                });
                Ok(Val::word(Ty::BOOL, any))
            });
        }
    }

    /// Makes direct calls of those that only one function can serve, and drops their methods.
    pub fn resolve_dispatches(&mut self) {
        let methods = std::mem::take(&mut self.module.methods);
        let calls: cranelift_entity::PrimaryMap<ir::MethodId, OpKind> = (methods.into_iter())
            .map(|(_, method)| match method.default {
                Some(function) if method.overrides.is_empty() => OpKind::Call(function),
                _ => OpKind::CallVirtual(self.module.methods.push(method)),
            })
            .collect();
        for op in self.module.functions.values_mut().flat_map(|function| function.body.ops.values_mut()) {
            if let OpKind::CallVirtual(method) = op.kind {
                op.kind = calls[method].clone();
            }
        }
    }
}
