//! `text += piece` in a loop, in time that is linear in the final length.
//!
//! A local variable that a loop only appends to has a hidden count of *spare* units. While that is not zero, the
//! variable holds a longer string that nothing else has seen, and the next piece is written into its end. Any read
//! first cuts the spare units off. That is right as long as no closure names the variable, and no piece does.

use super::locals::{Home, Temporary};
use crate::prelude::*;

/// The variable's name, the variable and the piece, if the expression is `variable += piece`.
pub fn as_append(expr: &Expr) -> Option<(&str, &Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Assign { op: Some(ast::BinaryOp::Add), target, value, .. } => match &target.kind {
            ExprKind::Name(name) => Some((name, target, value)),
            _ => None,
        },
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// Whether a new local variable gets a count of spare units. A closure would read past it.
    pub fn grows_in_place(&self, name: &str, ty: Ty) -> bool {
        let usage = &self.frame.usage;
        let is_plain = !self.frame.is_start && !self.is_strict() && self.options.shrink_level == 0;
        is_plain && ty == Ty::STRING && usage.appended.contains(name) && !usage.exposed.contains(name)
    }

    /// Does the statement `expr` if it is an append that may leave spare units, and says whether it was.
    pub fn append_in_place(&mut self, expr: &'a Expr) -> Res<bool> {
        let Some((name, _, piece)) = as_append(expr).filter(|_| self.frame.usage.appends.contains(&expr.span.start))
        else {
            return Ok(false);
        };
        let Some(Binding::Local(local)) = self.lookup_value(name) else { return Ok(false) };
        let info = &self.locals[local];
        let is_unsure = info.early || info.constant || self.frame.flow.unassigned.contains(&info.path);
        let Some((text, spare)) = self.growing(local).filter(|_| !is_unsure) else { return Ok(false) };
        // The piece does not name the variable, so it may be worked out first.
        let value = self.expr(piece, Some(Ty::STRING))?;
        let piece = self.fit(value, Ty::STRING, piece.span)?;
        self.span = expr.span;
        let (old, unused) = (self.get(&text), self.get(&spare));
        let length = self.call_library("String.__lengthWith", &[], vec![old.clone(), unused, piece.clone()])?;
        let new = self.call_library("String.__endWith", &[], vec![old, length.clone(), piece])?;
        let unused = self.call_library("String.__spare", &[], vec![new.clone(), length])?;
        self.set(&text, &new);
        self.set(&spare, &unused);
        self.assigned(self.locals[local].path, Ty::STRING, Ty::STRING);
        Ok(true)
    }

    /// Leaves an ordinary string in a variable that is about to be read.
    pub fn cut_spare_units(&mut self, local: LocalId) -> Res<()> {
        let Some((text, spare)) = self.growing(local) else { return Ok(()) };
        let unused = self.get(&spare);
        let count = self.word(&unused);
        let has_spare = self.is_not_zero(count);
        self.when(self.test(has_spare), |checker| {
            let long = checker.get(&text);
            let cut = checker.call_library("String.__cut", &[], vec![long, unused])?;
            checker.set(&text, &cut);
            checker.set(&spare, &Val::i32(0));
            Ok(())
        })
    }

    /// The variable as it is stored, and its count of spare units.
    fn growing(&self, local: LocalId) -> Option<(Temporary, Temporary)> {
        let local = &self.locals[local];
        match (&local.home, local.spare) {
            (Home::Vars(vars), Some(spare)) if local.frame == self.frame.id => {
                Some((Temporary::of(Ty::STRING, vars[0].0), Temporary::of(Ty::I32, spare)))
            }
            _ => None,
        }
    }
}
