//! Expressions: what each kind is handed to, and what names stand for.

use super::equality::unparenthesized;
use super::jumps::Purpose;
use crate::prelude::*;

/// What an expression names, before it is read, called or assigned.
pub enum Entity<'a> {
    Value(Val),
    Place(Place<'a>),
    /// A function, class, enum, namespace or builtin.
    Element(ElementId),
}

impl<'a> Checker<'a> {
    /// `context` is the type that is wanted. It guides literals and inference, and the value need not have it.
    /// With `void`, the value is not used.
    pub fn expr(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Val> {
        self.span = expr.span;
        let value = match self.strict_expr(expr, context)? {
            Some(value) => value,
            None => {
                let value = match context.is_some_and(|ty| self.types.has_undefined(ty)) {
                    true => self.ready_for_undefined(expr.span, |checker| checker.expr_of_kind(expr, context))?,
                    false => self.expr_of_kind(expr, context)?,
                };
                self.as_typescript(value, context)?
            }
        };
        self.span = expr.span;
        Ok(match context {
            Some(context) => self.as_literal_of(value, context),
            None => value,
        })
    }

    /// An expression beside one of the type `other`. A literal takes that type if it can, and else has its own.
    pub fn expr_like(&mut self, expr: &'a Expr, other: Option<Ty>) -> Res<Val> {
        let is_literal = matches!(unparenthesized(expr).kind, ExprKind::Object(_) | ExprKind::Array(_));
        if !is_literal || other.is_none() || self.is_strict() {
            return self.expr(expr, other);
        }
        // Most literals fit, so the first try is kept where it works.
        let mark = self.diagnostics.mark();
        let ((value, after), ops) = self.aside(|checker| (checker.expr(expr, other), checker.frame.flow.clone()));
        if value.is_ok() && !after.dead {
            self.frame.body.blocks[self.frame.block].ops.extend(ops);
            self.frame.flow = after;
            return value;
        }
        self.diagnostics.roll_back(mark);
        self.expr(expr, other.filter(|_| value.is_ok()))
    }

    pub fn expr_as(&mut self, expr: &'a Expr, ty: Ty) -> Res<Val> {
        let value = self.expr(expr, Some(ty))?;
        self.convert(value, ty, expr.span)
    }

    pub fn type_of(&mut self, expr: &'a Expr) -> Res<Ty> {
        let value = self.speculate(|checker| checker.expr(expr, None))?;
        Ok(self.inferred_type(&value))
    }

    fn expr_of_kind(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Val> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Int(value) => self.integer_literal(*value, false, context, span),
            ExprKind::Float(value) => Ok(self.float_literal(*value, context)),
            ExprKind::Bool(value) => Ok(Val::bool(*value)),
            ExprKind::String(text) => Ok(Val::of(Ty::STRING, Form::Text(text[..].into()))),
            ExprKind::Template { tag: None, strings, parts, .. } => self.template(strings, parts),
            ExprKind::Template { tag: Some(tag), strings, raw, parts } => {
                self.tagged_template(tag, [strings, raw], parts, span)
            }
            ExprKind::Null => Ok(Val::null()),
            ExprKind::This | ExprKind::Name(_) | ExprKind::Member { .. } | ExprKind::Index { .. } => {
                let entity = self.entity(expr)?;
                self.value_of(entity, context, span)
            }
            ExprKind::Array(elements) => self.array_literal(elements, context, span),
            ExprKind::Object(properties) => self.object_literal(properties, context, span),
            ExprKind::Function(decl) => self.function_expression(decl, context),
            ExprKind::Paren(inner) => self.expr(inner, context),
            ExprKind::Call { callee, type_args, args, optional } => {
                self.call_expression(callee, CallSite::written(type_args, args, context, span), *optional)
            }
            ExprKind::OptionalChain(inner) => self.optional_chain(inner, context),
            ExprKind::New { class, args } => self.new_expression(class, CallSite::written(&[], args, context, span)),
            ExprKind::Unary { op, operand } => self.unary_expression(*op, operand, context, span),
            ExprKind::Update { increment, prefix, target } => self.update(target, *increment, *prefix, span),
            ExprKind::Binary { op, left, right } => self.binary_expression(*op, left, right, context, span),
            ExprKind::Assign { op, target, value } => self.assignment(*op, target, value, context, span),
            ExprKind::Conditional { condition, then, otherwise } => {
                let cond = self.condition(condition)?;
                let second = |checker: &mut Self, first: Option<Ty>| {
                    let hint = first.filter(|&ty| !ty.is_nullish() && ty != Ty::BOOL && ty != Ty::VOID);
                    if context.is_some() {
                        checker.expr(otherwise, context)
                    } else {
                        checker.expr_like(otherwise, hint)
                    }
                };
                self.choose(cond, context, |checker| checker.expr(then, context), second)
            }
            ExprKind::Comma(parts) => {
                let Some((last, effects)) = parts.split_last() else { return Ok(Val::void()) };
                effects.iter().try_for_each(|part| self.expr(part, Some(Ty::VOID)).map(drop))?;
                self.expr(last, context)
            }
            ExprKind::Cast { kind: ast::CastKind::Satisfies, operand, to } => {
                let to = self.resolve_type(to)?;
                let value = self.expr(operand, Some(to))?;
                self.fit(value, to, operand.span)
            }
            ExprKind::Cast { operand, to, .. } => {
                let to = self.resolve_type(to)?;
                self.cast_expression(operand, to, span)
            }
            ExprKind::AsConst(inner) => self.as_const(inner, context),
            ExprKind::NonNull(inner) => {
                let context = context.filter(|&ty| ty != Ty::VOID).map(|ty| self.types.without_undefined(ty));
                let value = self.expr(inner, context)?;
                self.span = span;
                self.assert_not_null(value)
            }
            ExprKind::InstanceOf { operand, class } => self.instance_of(operand, class),
            ExprKind::Super => self.fail(span, "`super` must be called, or followed by a member"),
            ExprKind::Regex { .. } => self.unsupported(span, "regular expressions are"),
            ExprKind::Class(_) => self.unsupported(span, "class expressions are"),
            ExprKind::Spread(_) | ExprKind::Hole => {
                self.fail(span, "this can stand only in an array literal or a call")
            }
            _ => self.fail(span, "this can be written only in strict mode"),
        }
    }

    pub fn cast_expression(&mut self, operand: &'a Expr, to: Ty, span: Span) -> Res<Val> {
        let value = self.expr(operand, Some(to).filter(|&to| to != Ty::UNKNOWN))?;
        self.span = span;
        self.cast(value, to, span)
    }

    pub fn entity(&mut self, expr: &'a Expr) -> Res<Entity<'a>> {
        match &expr.kind {
            ExprKind::Name(name) => self.named(name, expr.span),
            ExprKind::This => self.named("this", expr.span),
            ExprKind::Paren(inner) => self.entity(inner),
            ExprKind::Member { object, name, optional } => self.member_entity(object, name, *optional),
            ExprKind::Index { object, index, optional } => self.index_entity(object, index, *optional, expr.span),
            _ => self.expr(expr, None).map(Entity::Value),
        }
    }

    pub fn named(&mut self, name: &str, span: Span) -> Res<Entity<'a>> {
        let mut binding = self.lookup_value(name);
        if let Some(Binding::Pending(pending)) = binding {
            binding = Some(self.declare_early(name, pending, span)?);
        }
        match binding {
            Some(Binding::Local(local)) => Ok(Entity::Place(Place::Local(local))),
            Some(Binding::Constant(value)) => Ok(Entity::Value(value)),
            Some(Binding::Element(element)) => Ok(self.element_entity(element)),
            Some(_) => Err(Failed),
            None if name == "undefined" && !self.is_strict() => Ok(Entity::Value(self.zero(Ty::UNDEFINED))),
            None => self.unknown_name(name, span),
        }
    }

    fn unknown_name<T>(&mut self, name: &str, span: Span) -> Res<T> {
        let is_pending = |scope: ScopeId| matches!(self.scopes[scope].names.get(name), Some(Binding::Pending(_)));
        match name {
            _ if self.scope_chain().any(is_pending) => {
                self.fail(span, format!("`{name}` is used before its declaration"))
            }
            "this" => self.fail(span, "there is no `this` here"),
            "undefined" => self.fail_with_help(span, "strict mode has no `undefined`", "use `nil`"),
            "Promise" => self.unsupported(span, "`Promise` and `async` are"),
            _ if self.type_parameter(name).is_some()
                || matches!(self.lookup_type_element(name, false), Ok(Some(_))) =>
            {
                self.fail(span, format!("`{name}` is a type, not a value"))
            }
            _ => self.fail(span, format!("cannot find `{name}`")),
        }
    }

    pub fn element_entity(&mut self, element: ElementId) -> Entity<'a> {
        match &self.elements[element].value {
            &Meaning::Variable(variable) => Entity::Place(Place::Global(variable)),
            &Meaning::Property(getter, setter) => Entity::Place(Place::Static(getter, setter)),
            Meaning::Builtin(name) if &**name == "__stack_pointer" => Entity::Place(Place::StackPointer),
            _ => Entity::Element(element),
        }
    }

    pub fn value_of(&mut self, entity: Entity<'a>, context: Option<Ty>, span: Span) -> Res<Val> {
        self.span = span;
        let element = match entity {
            Entity::Value(value) => return Ok(value),
            Entity::Place(place) => return self.load(&place, span),
            Entity::Element(element) => element,
        };
        match self.elements[element].value.clone() {
            Meaning::Function(template) => {
                let args = self.arguments_for_value(template, context, span)?;
                let instance = self.instantiate(template, args, span)?;
                self.function_value(instance)
            }
            Meaning::Builtin(name) => self.builtin_value(&name, context, span),
            _ => self.fail(span, format!("`{}` is not a value", self.excerpt(span))),
        }
    }

    /// The object of a member or an element. With `optional`, a `?.` follows it.
    pub fn object_of(&mut self, entity: Entity<'a>, optional: bool, span: Span) -> Res<Val> {
        match optional {
            true => self.ready_for_undefined(span, |checker| checker.value_of(entity, None, span)),
            false => self.value_of(entity, None, span),
        }
    }

    pub fn object_entity(&mut self, object: &'a Expr, optional: bool) -> Res<Entity<'a>> {
        match optional {
            true => self.ready_for_undefined(unparenthesized(object).span, |checker| checker.entity(object)),
            false => self.entity(object),
        }
    }

    pub fn read_name(&mut self, name: &str, span: Span) -> Res<Val> {
        let entity = self.named(name, span)?;
        self.value_of(entity, None, span)
    }

    pub fn this(&mut self, span: Span) -> Res<Val> {
        self.read_name("this", span)
    }

    /// The chain's value goes into a variable that starts as zero, and each `?.` may leave before it is set.
    fn optional_chain(&mut self, chain: &'a Expr, context: Option<Ty>) -> Res<Val> {
        let (block, index) = self.frame.position();
        let stored = self.block(Purpose::Chain, &[], |checker, depth| {
            let value = checker.expr_or_undefined(chain, context.filter(|&ty| ty == Ty::VOID))?;
            if value.ty == Ty::VOID || context == Some(Ty::VOID) {
                return Ok(None);
            }
            let may_leave = !checker.frame.targets[depth].flow.dead;
            let ty = if may_leave { checker.types.union([value.ty, checker.missing_type()]) } else { value.ty };
            let (result, declarations) = checker.aside(|checker| checker.temporary(ty));
            let (path, value) = (value.path, checker.convert(value, ty, chain.span)?);
            checker.set(&result, &value);
            Ok(Some((result, declarations, path, may_leave, checker.frame.flow.narrowed.clone())))
        })?;
        let Some((result, declarations, path, short_circuits, reached)) = stored else { return Ok(Val::void()) };
        self.frame.body.blocks[block].ops.splice(index..index, declarations);
        Ok(Val { path, short_circuits, reached: Some(Rc::new(reached)), ..self.get(&result) })
    }

    /// The value before a `?.`, which leaves the chain if it is absent.
    pub fn short_circuit(&mut self, value: Val) -> Res<Val> {
        let chain = self.frame.targets.iter().rposition(|target| target.purpose == Purpose::Chain);
        let Some(chain) = chain.filter(|_| self.types.is_nullable(value.ty) && !value.ty.is_nullish()) else {
            return Ok(value);
        };
        let present = self.is_present(&value)?;
        self.leave_unless(present, chain)?;
        let path = value.path;
        Ok(Val { path, ..self.without_null(value)? })
    }
}
