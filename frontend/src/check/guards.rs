//! Narrowing by tests that stand elsewhere: in a type guard, a `const`, or the callback of `filter`.

use super::equality::unparenthesized;
use super::flow::{Fact, Refinement, Step};
use crate::prelude::*;

impl<'a> Checker<'a> {
    /// A function whose result is `x is T` or `asserts x` narrows its argument.
    pub fn apply_predicate(&mut self, instance: FnId, this: Option<&Val>, args: &[Val], mut result: Val) -> Res<Val> {
        let crate::program::Instance { template: Template { decl, .. }, scope, .. } =
            self.functions.instances[instance];
        let (param, ty, asserts) = match decl.result.as_ref().map(|result| &result.kind) {
            Some(TypeKind::Predicate { param, ty }) => (param, Some(ty), false),
            Some(TypeKind::Assertion { param, ty }) => (param, ty.as_ref(), true),
            _ => return Ok(result),
        };
        let is_it = |each: &ast::Param| matches!(&each.pattern, ast::Pattern::Name(name) if name.name == param.name);
        let arg = decl.params.iter().position(is_it).and_then(|position| args.get(position));
        let Some(arg) = arg.or(this.filter(|_| param.name == "this")) else { return Ok(result) };
        let refinement = match (ty, &arg.refinement) {
            (Some(ty), _) => {
                let ty = self.in_scope(scope, |checker| checker.resolve_type(ty))?;
                Rc::new(self.refine(arg, &|checker, current, is| checker.part_of_type(current, ty, is))?)
            }
            // The other arguments are worked out after the condition, and may have changed what it tested.
            (None, Some(known)) if args.iter().skip(1).all(Val::is_constant) => known.clone(),
            (None, Some(known)) => Rc::new(self.lasting(known)),
            (None, None) => Rc::new(self.refine(arg, &|checker, ty, truth| checker.part_with_truth(ty, truth))?),
        };
        if asserts {
            let mut flow = self.frame.flow.clone();
            flow.learn(&refinement.yes);
            self.set_flow(flow);
        } else {
            result.refinement = Some(refinement);
        }
        Ok(result)
    }

    /// What a test tells of the variables and fields that never change.
    pub fn lasting(&self, refinement: &Refinement) -> Refinement {
        let lasts = |&(path, _): &Fact| match self.paths.root(path) {
            _ if self.paths.all[path].volatile => false,
            Step::Local(local) => !self.locals[*local].reassigned,
            _ => true,
        };
        let keep = |facts: &[Fact]| facts.iter().copied().filter(lasts).collect();
        Refinement { yes: keep(&refinement.yes), no: keep(&refinement.no) }
    }

    /// What an earlier test adds to what is known now.
    pub fn renewed(&mut self, refinement: &Refinement) -> Refinement {
        let mut renew = |facts: &[Fact]| {
            let facts = facts.iter().map(|&(path, ty)| (path, self.overlap(self.current_type(path), ty)));
            facts.filter(|fact| fact.1 != Ty::NEVER).collect()
        };
        Refinement { yes: renew(&refinement.yes), no: renew(&refinement.no) }
    }

    /// Ties the constants that a pattern has taken from `source`, a union, to its members of these names.
    pub fn tie_to_source(&mut self, source: &Val, taken: Vec<(Rc<str>, &'a ast::Ident)>) {
        if self.is_plain(source.ty) || self.is_strict() {
            return;
        }
        let is_fixed =
            |&path: &PathId| !self.lasting(&Refinement { yes: vec![(path, source.ty)], no: Vec::new() }).yes.is_empty();
        let parent = source.path.filter(is_fixed).unwrap_or_else(|| {
            let local = self.block_scope(|checker| checker.declare_value("pattern", source.clone()));
            self.paths.all[self.locals[local].path].declared = source.ty;
            self.locals[local].path
        });
        for (member, name) in taken {
            let path = match self.lookup_value(&name.name) {
                Some(Binding::Local(local)) if !self.locals[local].reassigned => self.locals[local].path,
                Some(Binding::Element(element)) => match self.elements[element].value {
                    Meaning::Variable(variable) if self.variables[variable].constant => self.variable_path(variable),
                    _ => continue,
                },
                _ => continue,
            };
            self.paths.all[path].taken_from = Some((parent, member));
        }
    }

    /// The part of `known` that is left by what is known of the union that `path` was taken from.
    pub fn known_from_source(&mut self, path: PathId, known: Ty) -> Res<Ty> {
        let Some((parent, name)) = self.paths.all[path].taken_from.clone() else { return Ok(known) };
        let Some(source) = self.frame.flow.narrowing(parent) else { return Ok(known) };
        let mut possible = Vec::new();
        for member in self.types.members(source) {
            let field = self.property_type(member, &name)?;
            // A number may have been widened on its way into the constant.
            possible
                .push(field.filter(|&ty| self.types.is_subtype(ty, self.paths.all[path].declared)).unwrap_or(known));
        }
        let possible = self.types.union(possible);
        Ok(self.overlap(known, possible))
    }

    /// The narrower type of the elements that `test` lets through, if it is a type guard, or is one in all but name.
    pub fn guarded_type(&mut self, test: &Arg<'a>, element: Ty, may_infer: bool) -> Option<Ty> {
        let Arg::Expr(test) = test else { return None };
        let (decl, scope) = match &unparenthesized(test).kind {
            ExprKind::Function(decl) => (&**decl, self.scope),
            _ => {
                let wanted = self.types.function(Signature::plain(vec![element], Ty::BOOL));
                let (Form::Function(instance) | Form::Closure(instance, _)) =
                    self.attempt(|checker| checker.expr(test, Some(wanted)))?.form
                else {
                    return None;
                };
                (self.functions.instances[instance].template.decl, self.functions.instances[instance].scope)
            }
        };
        let ast::Pattern::Name(name) = &decl.params.first()?.pattern else { return None };
        let narrowed = self.in_scope(scope, |checker| match (&decl.result, &decl.body) {
            (Some(TypeExpr { kind: TypeKind::Predicate { param, ty }, .. }), _) if param.name == name.name => {
                let ty = checker.attempt(|checker| checker.resolve_type(ty))?;
                Some(checker.overlap(element, ty))
            }
            (None, Some(ast::FunctionBody::Expr(body))) if may_infer && decl.params.len() == 1 => {
                checker.attempt(|checker| checker.inferred_guard(&name.name, element, body))
            }
            _ => None,
        });
        narrowed.filter(|&ty| ty != element && ty != Ty::NEVER)
    }

    /// The type for which `test` of the variable `name` holds, if it fails for no value of that type.
    fn inferred_guard(&mut self, name: &'a str, element: Ty, test: &'a Expr) -> Res<Ty> {
        let outcomes = |checker: &mut Self, ty: Ty| {
            checker.speculate(|checker| {
                checker.block_scope(|checker| {
                    let any = checker.temporary(element);
                    let any = checker.get(&any);
                    let local = checker.declare_value(name, any);
                    let path = checker.locals[local].path;
                    checker.frame.flow.learn(&[(path, ty)]);
                    let cond = checker.condition(test)?;
                    Ok((cond.yes.narrowing(path).unwrap_or(ty), cond.no.dead))
                })
            })
        };
        let (passing, _) = outcomes(self, element)?;
        let is_null_test = matches!(&unparenthesized(test).kind, ExprKind::Binary { right, .. }
            if matches!(right.kind, ExprKind::Null) || super::absence::is_undefined(right));
        if is_null_test || outcomes(self, passing)?.1 { Ok(passing) } else { Err(Failed) }
    }
}
