//! `dyn`. A value goes into a box whose class tells its type, and all that is asked of it is a virtual call.

use super::places::{Site, Target};
use crate::prelude::*;
use crate::program::Field;
use crate::types::Nominal;
use indexmap::IndexMap;

#[derive(Default)]
pub struct Boxes {
    classes: IndexMap<Ty, ClassId>,
    questions: IndexMap<Question, (ir::MethodId, Vec<Ty>, Ty)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    /// A function of a trait, with this many arguments.
    Call(usize, Rc<str>, usize),
    /// `as?` to this type.
    Downcast(Ty),
    /// What a template shows.
    Text,
}

impl<'a> Checker<'a> {
    fn box_field(&mut self, class: ClassId) -> Res<Rc<Field<'a>>> {
        self.field(class, "value")?.ok_or(Failed)
    }

    pub fn boxed(&mut self, value: Val, to: Ty) -> Res<Val> {
        self.refuse_once(value.ty, self.span)?;
        let class = match self.strict.boxes.classes.get(&value.ty) {
            Some(&class) => class,
            None => {
                let nominal = Nominal { name: "~dyn".into(), args: vec![value.ty], ..Nominal::default() };
                let class = self.add_class(format!("~dyn<{}>", self.types.spell(value.ty)), nominal);
                self.add_field(class, "value".into(), value.ty)?;
                self.strict.boxes.classes.insert(value.ty, class);
                (0..self.strict.boxes.questions.len()).for_each(|question| self.answer(question, value.ty, class));
                class
            }
        };
        let (object, field) = (self.allocate(class)?, self.box_field(class)?);
        self.set_field(&object, &field, &value);
        Ok(object.retyped(to))
    }

    fn ask(&mut self, question: Question, args: &[Val], result: Ty) -> Val {
        if !self.strict.boxes.questions.contains_key(&question) {
            let params: Vec<Ty> = args[1..].iter().map(|arg| arg.ty).collect();
            let inputs = [&[Ty::OBJECT], &params[..]].concat();
            let (name, default) = match &question {
                Question::Call(index, name, _) => {
                    (format!("{}#{name}~dyn", self.types.strict.traits[*index].name), None)
                }
                Question::Text => ("~dyn~text".into(), None),
                Question::Downcast(ty) => {
                    let name = format!("~dyn~as<{}>", self.types.spell(*ty));
                    let function = self.add_function(name.clone(), &inputs, result);
                    self.build(function, self.scope, self.span, &inputs, |checker, _| Ok(checker.zero(result)));
                    (name, Some(function))
                }
            };
            let (name, signature) = (self.unique_name(name), self.ir_signature(&inputs, result));
            let method = self.module.methods.push(ir::Method { name, signature, overrides: Vec::new(), default });
            let (index, _) = self.strict.boxes.questions.insert_full(question.clone(), (method, params, result));
            self.strict.boxes.classes.clone().into_iter().for_each(|(ty, class)| self.answer(index, ty, class));
        }
        self.emit_call(OpKind::CallVirtual(self.strict.boxes.questions[&question].0), args, result)
    }

    /// Adds the override for one box, if the question concerns the type `ty` that is in it.
    fn answer(&mut self, index: usize, ty: Ty, class: ClassId) {
        let Some((question, (method, params, result))) =
            self.strict.boxes.questions.get_index(index).map(|(key, entry)| (key.clone(), entry.clone()))
        else {
            return;
        };
        self.discover(ty);
        let concerns = match question {
            Question::Call(index, ..) => self.types.implements(ty, index),
            Question::Downcast(wanted) => self.may_give(ty, wanted, true),
            Question::Text => true,
        };
        if !concerns {
            return;
        }
        let (inputs, span) = ([vec![self.types.class(class)], params].concat(), self.span);
        let function = self.add_function(
            format!("{}/{}", self.module.classes[class].name, self.module.methods[method].name),
            &inputs,
            result,
        );
        self.module.methods[method].overrides.push((class, function));
        let body = |checker: &mut Self, mut args: Vec<Val>| {
            let (object, field) = (args.remove(0), checker.box_field(class)?);
            let value = checker.get_field(&object, &field);
            let answer = match &question {
                &Question::Downcast(wanted) => {
                    let belongs = checker.belongs_to(&value, wanted)?;
                    let present =
                        |checker: &mut Self| checker.known_as(value, wanted).map(|value| checker.wrap(value, result));
                    checker.choose(checker.test(belongs), None, present, |checker, _| Ok(checker.zero(result)))?
                }
                Question::Text => match checker.attempt(|checker| checker.text_of(value.clone(), span)) {
                    Some(_) => checker.text_of(value, span)?,
                    None => Val::text(&if ty == Ty::VOID { "()".into() } else { checker.types.spell(ty) }),
                },
                Question::Call(index, name, _) => {
                    let target =
                        Target::of(Site::Shared(Place::Member { object, name: field.name.clone(), direct: true }));
                    let site = CallSite::of(args.into_iter().map(|arg| Arg::Value(arg, span)).collect(), span);
                    // An `impl` that lacks the function is reported where it stands.
                    checker.call_implemented((&target, span), &value, name, Some(*index), &site)?.ok_or(Failed)?
                }
            };
            checker.convert(answer, result, span)
        };
        self.later(|checker| checker.build(function, checker.scope, span, &inputs, body));
    }

    /// The text of what is in the box, as a `String`. What has none shows its type.
    pub fn dynamic_text(&mut self, value: &Val) -> Val {
        self.ask(Question::Text, std::slice::from_ref(value), Ty::STRING)
    }

    /// `value as? ty`, for a value of a `dyn` type.
    pub fn downcast(&mut self, value: &Val, ty: Ty) -> Res<Val> {
        let result = self.types.optional(ty);
        Ok(self.ask(Question::Downcast(ty), std::slice::from_ref(value), result))
    }

    /// `None` if none of the value's traits has the function.
    pub fn call_dynamic(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: &Val,
        name: &str,
        site: &CallSite<'a>,
    ) -> Res<Option<Val>> {
        let own = self.types.as_dyn(value.ty).cloned().unwrap_or_default();
        let traits: Vec<usize> =
            own.into_iter().flat_map(|index| self.types.strict.traits[index].lineage.clone()).collect();
        let Some(index) = traits.into_iter().find(|&index| self.trait_function(index, Ty::NEVER, name).is_some())
        else {
            return Ok(None);
        };
        let ty = self.types.strict(crate::types::strict::StrictType::Dyn([index].into()));
        let (template, span) = (self.trait_function(index, ty, name).ok_or(Failed)?, site.span);
        let names_self = |written: &TypeExpr| super::generics::names(written, "self");
        let obstacle = match &template.decl.this {
            None => "has no `this`",
            Some(_) if !template.decl.type_params.is_empty() => "is generic",
            Some(_) if template.decl.params.iter().flat_map(|param| &param.ty).any(names_self) => {
                "takes another `self`"
            }
            Some(_) => "",
        };
        if !obstacle.is_empty() {
            return self.fail(span, format!("`{name}` {obstacle}, so it cannot be called through `dyn`"));
        }
        if template.decl.this.as_ref().is_some_and(super::functions::changes_receiver) {
            self.require_mutable(receiver.0, "change", receiver.1)?;
        }
        let signature = self.instantiate(template, Vec::new(), span).and_then(|instance| self.signature(instance))?;
        if signature.rest {
            return self.fail(span, format!("`{name}` has a rest parameter, so it cannot be called through `dyn`"));
        }
        self.strict.callee = Some(template);
        let args = self.arguments(&signature, site.args.clone(), span)?;
        let question = Question::Call(index, name.into(), args.len());
        self.anything_written();
        Ok(Some(self.ask(question, &[vec![value.clone()], args].concat(), signature.result)))
    }
}
