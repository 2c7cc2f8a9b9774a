//! Strict mode. Each hook gives `None` where the rules that both modes share apply.

use crate::prelude::*;

#[derive(Default)]
pub struct State<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> Checker<'a> {
    pub fn bind_strict(&mut self, _statement: &'a Stmt) {}

    pub fn check_strict_declarations(&mut self) {
        for file in self
            .files
            .keys()
            .filter(|&file| self.files[file].source.mode == asx_syntax::Mode::Strict)
            .collect::<Vec<_>>()
        {
            self.error_in(self.files[file].scope, Span::default(), "strict mode is not supported");
        }
    }

    pub fn strict_signature(&mut self, _instance: FnId) -> Res<Option<Signature>> {
        Ok(None)
    }

    pub fn strict_type(&mut self, _written: &'a TypeExpr) -> Res<Option<Ty>> {
        Ok(None)
    }

    pub fn strict_named_type(
        &mut self,
        _statement: &'a Stmt,
        _scope: ScopeId,
        _args: &'a [TypeExpr],
        span: Span,
    ) -> Res<Ty> {
        self.unsupported(span, "strict mode is")
    }

    pub fn strict_source_type(&mut self, _ty: Ty) -> Option<ir::SourceType> {
        None
    }

    pub fn strict_checks_on_entry(&self, _ty: Ty) -> bool {
        false
    }

    pub fn strict_entry_check(&mut self, value: Val) -> Res<Val> {
        Ok(value)
    }

    pub fn strict_initializer(
        &mut self,
        _written: Option<&'a TypeExpr>,
        _init: &'a Expr,
        _constant: bool,
    ) -> Res<Option<(Ty, Val)>> {
        Ok(None)
    }

    pub fn strict_statement(&mut self, _statement: &'a Stmt) -> Res<bool> {
        Ok(false)
    }

    pub fn strict_expr(&mut self, _expr: &'a Expr, _context: Option<Ty>) -> Res<Option<Val>> {
        Ok(None)
    }

    pub fn strict_condition(&mut self, _expr: &'a Expr) -> Res<Option<Cond>> {
        Ok(None)
    }

    pub fn strict_convert(&mut self, _value: &Val, _to: Ty, _span: Span) -> Res<Option<Val>> {
        Ok(None)
    }
}
