//! Strict mode: the rules of `.x` files, and of their types wherever those go.
//!
//! The shared checker calls a hook at each point where the modes differ. A hook gives `None` where the rules that
//! both share apply, and does nothing else in a program without a `.x` file.

mod arguments;
mod arithmetic;
mod bindings;
mod builtins;
mod calls;
mod collections;
mod conversions;
mod declarations;
mod dynamic;
mod equality;
mod floats;
mod functions;
mod generics;
mod host;
mod integers;
mod lookups;
mod narrowing;
mod operators;
mod places;
mod references;
mod resolve;
mod structs;
mod text;
mod traits;
mod typescript;
mod wrappers;

pub use generics::{is_covariant, written_parts};

use crate::prelude::*;

#[derive(Default)]
pub struct State<'a> {
    bindings: bindings::Bindings,
    declared: declarations::Declared<'a>,
    traits: traits::Traits<'a>,
    boxes: dynamic::Boxes,
    /// The address of each static `string`.
    texts: rustc_hash::FxHashMap<Rc<str>, u64>,
    /// The function whose arguments are about to be checked.
    pub callee: Option<Template<'a>>,
}

/// Whether every way through the statement ends in a jump, whatever the types.
fn jumps(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Return(_) | StmtKind::Throw(_) | StmtKind::Break(_) | StmtKind::Continue(_) => true,
        StmtKind::Block(body) => body.last().is_some_and(jumps),
        StmtKind::If { branches, otherwise } => {
            otherwise.as_deref().is_some_and(jumps) && branches.iter().all(|branch| jumps(&branch.1))
        }
        _ => false,
    }
}

impl<'a> Checker<'a> {
    fn is_generic_code(&self) -> bool {
        self.scope_chain().any(|scope| self.scopes[scope].types.keys().any(|&name| name != "self" && name != "this"))
    }

    pub fn strict_statement(&mut self, statement: &'a Stmt) -> Res<bool> {
        let span = statement.span;
        match &statement.kind {
            _ if !self.is_strict() => return Ok(false),

            StmtKind::Throw(value) => {
                return self.strict_throw(value, span).inspect_err(|_| self.terminate(OpKind::Trap, &[]));
            }
            StmtKind::Struct(_) | StmtKind::Trait(_) | StmtKind::TypeAlias(_) => self.check_declaration(statement),
            StmtKind::Class(_) if !self.is_generic_code() => {
                self.check_declaration(statement);
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Checks the statements from `start` on, if they follow a jump in code that is not generic.
    pub fn check_unreachable(&mut self, statements: &'a [Stmt], start: usize) {
        if self.is_strict() && statements[..start].last().is_some_and(jumps) && !self.is_generic_code() {
            let arrivals: Vec<Flow> = self.frame.targets.iter().map(|target| target.flow.clone()).collect();
            self.speculate(|checker| {
                checker.frame.flow.dead = false;
                checker.sequence(&statements[start..]);
            });
            self.frame.targets.iter_mut().zip(arrivals).for_each(|(target, flow)| target.flow = flow);
        }
    }

    pub fn strict_expr(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Option<Val>> {
        if !self.is_strict() {
            return self.typescript_literal(expr, context);
        }
        let span = expr.span;
        Ok(Some(match &expr.kind {
            &ExprKind::Int(value) => self.strict_integer_literal(value.into(), span)?,
            &ExprKind::Float(value) => self.strict_float_literal(value, context)?,
            ExprKind::String(units) => self.text_literal(units, context, span)?,
            ExprKind::Template { tag: None, strings, parts, .. } if !self.wants_utf16(context) => {
                self.strict_template(strings, parts, span)?
            }
            &ExprKind::Char(code) => self.character(code),
            ExprKind::Symbol(name) => self.symbol(name),
            ExprKind::Nil => self.nil(),
            ExprKind::NonNull(_) if context.is_some_and(|ty| self.types.as_optional(ty).is_some()) => {
                self.tested_for_nil(expr)?
            }
            ExprKind::This
            | ExprKind::Name(_)
            | ExprKind::Member { .. }
            | ExprKind::Index { .. }
            | ExprKind::NonNull(_)
            | ExprKind::Unary { op: ast::UnaryOp::Deref, .. } => self.read_expression(expr, context)?,
            ExprKind::Array(_) | ExprKind::Dictionary(_) | ExprKind::Struct(_) => {
                return self.composite_literal(expr, context, false);
            }
            ExprKind::Construct { ty, members } => self.construct_struct(
                ty,
                members.iter().map(|member| (Some(&member.name), &member.value)).collect(),
                context,
                span,
            )?,
            ExprKind::Function(decl) => {
                let context = self.wanted(context).into_iter().find(|&ty| self.types.as_function(ty).is_some());
                self.function_expression(decl, context)?
            }
            ExprKind::Call { callee, type_args, args, optional } => {
                let mut result =
                    self.strict_call(callee, CallSite::written(type_args, args, context, span), *optional)?;
                self.assume_range(&mut result);
                result
            }
            ExprKind::OptionalChain(inner) => self.strict_optional_chain(inner, context)?,
            ExprKind::Unary { op, operand } => return self.strict_unary(*op, operand, context, span),
            ExprKind::Binary { op, left, right } => return self.strict_binary(*op, left, right, context, span),
            ExprKind::Update { increment, prefix, target } => self.strict_update(target, *increment, *prefix, span)?,
            ExprKind::Assign { op, target, value }
                if !matches!(target.kind, ExprKind::Array(_) | ExprKind::Object(_)) =>
            {
                self.strict_assignment(*op, target, value, span)?
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.strict_conditional(condition, [then, otherwise], context, false)?
            }
            ExprKind::Cast { kind, operand, to } => self.strict_cast_expression(*kind, operand, to, span)?,
            ExprKind::Is { operand, ty } => self.is_expression(operand, ty, span)?,
            ExprKind::Named { name, .. } => {
                return self.fail(name.span, format!("this has no named parameter `{}`", name.name));
            }
            _ => return Ok(None),
        }))
    }

    /// An export of a file in the library's folder `strict`.
    fn strict_library(&mut self, file: &str, name: &str) -> Res<ElementId> {
        let element = self.standard_file(&format!("strict/{file}")).and_then(|file| self.export_of(file, name));
        element.map_or_else(
            || self.fail(self.span, format!("the standard library has no `{name}` in `strict/{file}`")),
            Ok,
        )
    }

    fn call_strict_file(&mut self, file: &str, name: &str, type_args: &[Ty], args: Vec<Val>) -> Res<Val> {
        let element = self.strict_library(file, name)?;
        let Meaning::Function(template) = self.elements[element].value else { return Err(Failed) };
        self.call_generic(template, type_args, None, args)
    }

    /// Calls one of the functions that arithmetic needs.
    fn call_strict_library(&mut self, name: &str, type_args: &[Ty], args: Vec<Val>) -> Res<Val> {
        self.call_strict_file("numbers", name, type_args, args)
    }
}
