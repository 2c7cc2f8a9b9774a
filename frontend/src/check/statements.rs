//! Statements.

use super::jumps::Purpose;
use super::locals::Declaration;
use crate::prelude::*;

impl<'a> Checker<'a> {
    /// The statements of a block, in the current scope. Those that control cannot reach are not checked.
    pub fn statements(&mut self, statements: &'a [Stmt]) {
        self.hoist(statements);
        self.sequence(statements);
        self.check_unused_functions(statements);
    }

    pub fn sequence(&mut self, statements: &'a [Stmt]) {
        for (index, statement) in statements.iter().enumerate() {
            if self.frame.flow.dead {
                self.check_unreachable(statements, index);
                break;
            }
            self.statement(statement);
        }
    }

    /// A local function is checked when it is first named, or else here, when all that it may capture is known.
    pub fn check_unused_functions(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        for statement in statements {
            if let StmtKind::Function(decl) = &statement.kind
                && let Some(&Binding::Pending(pending)) = self.scopes[self.scope].names.get(decl.name.name.as_str())
                && let Declaration::Function(_) = pending.declaration
                && let Ok(Binding::Element(_)) = self.declare_early(&decl.name.name, pending, decl.name.span)
                && decl.type_params.is_empty()
            {
                let _ = self.reach_template(Template { decl, scope: self.scope, class: None });
            }
        }
    }

    pub fn scoped_statements(&mut self, statements: &'a [Stmt]) {
        self.block_scope(|checker| checker.statements(statements));
    }

    /// The body of an `if` or a loop.
    pub fn nested_statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Variable(_) | StmtKind::Function(_) => self.scoped_statements(std::slice::from_ref(statement)),
            _ => self.statement(statement),
        }
    }

    pub fn statement(&mut self, statement: &'a Stmt) {
        self.frame.failed |= self.labelled_statement(statement, &[]).is_err();
    }

    fn labelled_statement(&mut self, statement: &'a Stmt, labels: &[&'a str]) -> Res<()> {
        let span = statement.span;
        self.span = span;
        if self.strict_statement(statement)? {
            return Ok(());
        }
        match &statement.kind {
            StmtKind::Labelled { label, body } => {
                let name = label.name.as_str();
                if labels.contains(&name) || self.frame.targets.iter().any(|target| target.names.contains(&name)) {
                    return Err(self.duplicate(label, None));
                }
                return self.labelled_statement(body, &[labels, &[name]].concat());
            }
            StmtKind::While { condition, body } => self.for_loop(labels, Some(condition), None, body, &[])?,
            StmtKind::DoWhile { body, condition } => self.repeat(labels, |checker, depth| {
                checker.loop_body(labels, body);
                checker.loop_condition(Some(condition), depth)
            })?,
            StmtKind::For { init, condition, step, body } => self.block_scope(|checker| {
                let first = checker.locals.len();
                init.iter().for_each(|init| checker.statements(std::slice::from_ref(init)));
                let declared = (first..checker.locals.len()).map(|index| LocalId::from_u32(index as u32));
                let variables: Vec<LocalId> =
                    declared.filter(|&local| checker.locals[local].scope == checker.scope).collect();
                checker.span = span;
                checker.for_loop(labels, condition.as_ref(), step.as_ref(), body, &variables)
            })?,
            StmtKind::ForOf { keys: true, .. } => return self.unsupported(span, "`for…in` is"),
            StmtKind::ForOf { binding, iterable, body, .. } => self.for_of(labels, binding, iterable, body)?,
            _ if !labels.is_empty() => {
                self.block(Purpose::Named, labels, |checker, _| checker.nested_statement(statement))
            }
            StmtKind::Expr(value) if self.append_in_place(value)? => {}
            StmtKind::Expr(value) => drop(self.expr(value, Some(Ty::VOID))?),
            StmtKind::Block(body) => self.scoped_statements(body),
            StmtKind::If { branches, otherwise } => self.if_statement(branches, otherwise.as_deref())?,
            StmtKind::Switch { value, cases } => self.switch_statement(value, cases)?,
            StmtKind::Break(label) => self.jump_statement(label.as_ref(), false, span)?,
            StmtKind::Continue(label) => self.jump_statement(label.as_ref(), true, span)?,
            StmtKind::Return(value) => {
                self.return_statement(value.as_ref(), span).inspect_err(|_| self.terminate(OpKind::Trap, &[]))?
            }
            StmtKind::Throw(value) => self.throw_statement(value, span)?,
            StmtKind::Try { body, catch, finally } => self.try_statement(body, catch.as_ref(), finally.as_deref())?,
            StmtKind::Variable(decl) => self.variable_statement(decl),
            StmtKind::Class(decl) => {
                if let Some(Binding::Element(element)) = self.binding_in(self.scope, &decl.name.name) {
                    self.check_class_declaration(element);
                }
            }
            StmtKind::Namespace(_) | StmtKind::Import(_) | StmtKind::Export(_) | StmtKind::Module(_) => {
                return self.fail(span, "this can stand only at the top level of a file");
            }
            StmtKind::Empty | StmtKind::Function(_) | StmtKind::Enum(_) | StmtKind::TypeAlias(_) => {}
            StmtKind::Struct(_) | StmtKind::Trait(_) | StmtKind::Impl(_) => {}
        }
        Ok(())
    }

    /// After an error in it, a condition may go either way, so that what depends on it is still checked.
    fn statement_condition(&mut self, condition: &'a Expr) -> Cond {
        self.condition(condition).unwrap_or_else(|Failed| {
            self.frame.failed = true;
            let unknown = self.emit(OpKind::Const(Const::I32(0)), &[], ir::Type::I32);
            self.test(unknown)
        })
    }

    fn if_statement(&mut self, branches: &'a [(Expr, Stmt)], otherwise: Option<&'a Stmt>) -> Res<()> {
        let run = |checker: &mut Self, body: Option<&'a Stmt>| {
            body.into_iter().for_each(|body| checker.nested_statement(body));
            Ok(Val::void())
        };
        if let [(condition, body)] = branches {
            let cond = self.statement_condition(condition);
            return self
                .choose(cond, Some(Ty::VOID), |checker| run(checker, Some(body)), |checker, _| run(checker, otherwise))
                .map(drop);
        }
        // A chain stays flat: each branch leaves one block.
        self.block(Purpose::Named, &[], |checker, depth| {
            for (condition, body) in branches {
                let cond = checker.statement_condition(condition);
                checker.when(cond, |checker| run(checker, Some(body)).map(|_| checker.leave(depth)))?;
                if checker.frame.flow.dead {
                    return Ok(());
                }
            }
            run(checker, otherwise).map(drop)
        })
    }

    pub fn loop_body(&mut self, labels: &[&'a str], body: &'a Stmt) {
        if !self.frame.flow.dead {
            self.block(Purpose::Continue, labels, |checker, _| checker.nested_statement(body));
        }
    }

    fn loop_condition(&mut self, condition: Option<&'a Expr>, depth: usize) -> Res<()> {
        let Some(condition) = condition.filter(|_| !self.frame.flow.dead) else { return Ok(()) };
        let cond = self.statement_condition(condition);
        self.leave_unless(cond, depth)
    }

    /// `variables` get a fresh binding in each round.
    fn for_loop(
        &mut self,
        labels: &[&'a str],
        condition: Option<&'a Expr>,
        step: Option<&'a Expr>,
        body: &'a Stmt,
        variables: &[LocalId],
    ) -> Res<()> {
        self.renew_cells(variables);
        self.repeat(labels, |checker, depth| {
            checker.loop_condition(condition, depth)?;
            checker.loop_body(labels, body);
            if checker.frame.flow.dead {
                return Ok(());
            }
            let (block, index) = checker.frame.position();
            step.map(|step| checker.expr(step, Some(Ty::VOID))).transpose()?;
            // Only now is it known which of them closures share.
            let ((), renewal) = checker.aside(|checker| checker.renew_cells(variables));
            checker.frame.body.blocks[block].ops.splice(index..index, renewal);
            Ok(())
        })
    }
}
