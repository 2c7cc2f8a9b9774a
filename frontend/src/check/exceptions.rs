//! `throw`, `try`, and aborting.

use super::jumps::{Exit, FIRST_EXIT, Finally, Purpose, THROWN};
use crate::prelude::*;

impl<'a> Checker<'a> {
    /// Calls `abort`, or whatever `--use` has put in its place, with as many of the arguments as it takes.
    pub fn call_abort(&mut self, abort: Template<'a>, args: Vec<Val>) -> Res<()> {
        let instance = self.instantiate(abort, Vec::new(), self.span)?;
        let signature = self.signature(instance)?;
        let args = args.into_iter().zip(&signature.params).map(|(arg, &ty)| self.reinterpret_or_cast(arg, ty));
        let args = args.collect::<Res<_>>()?;
        self.later(|checker| checker.call_instance(instance, None, args)).map(drop)
    }

    /// Ends the program at the current position. `message` is a string or null.
    pub fn abort(&mut self, message: Val) -> Res<()> {
        let ir::Location { line, column, .. } = self.location();
        let position = [line, column].map(|number| self.int(Ty::U32, number.into()));
        self.abort_with([message, Val::text(&self.source().file.name)].into_iter().chain(position).collect())
    }

    /// Calls `abort` with as many of a message, a file, a line and a column as it takes, and then traps.
    pub fn abort_with(&mut self, args: Vec<Val>) -> Res<()> {
        if let Some(abort) = self.global_function("abort") {
            // Nothing runs after it, so what it may write does not matter to a handler.
            let handlers = std::mem::take(&mut self.frame.handlers);
            let result = self.call_abort(abort, args);
            self.frame.handlers = handlers;
            result?;
        }
        self.terminate(OpKind::Trap, &[]);
        Ok(())
    }

    pub fn abort_unless(&mut self, condition: Word, message: &str) -> Res<()> {
        let failing = self.negate(self.test(condition));
        self.when(failing, |checker| checker.abort(Val::text(message)))
    }

    pub fn throw_statement(&mut self, thrown: &'a Expr, span: Span) -> Res<()> {
        if self.exceptions {
            let error = self.expr(thrown, None)?;
            self.span = span;
            let error = self.convert(error, Ty::UNKNOWN, thrown.span)?;
            let word = self.word(&error);
            self.terminate(OpKind::Throw { again: false }, &[word]);
            return Ok(());
        }
        let message = self.thrown_message(thrown)?;
        self.span = span;
        self.abort(message)
    }

    /// In a program that catches nothing, only the text of an error matters.
    fn thrown_message(&mut self, thrown: &'a Expr) -> Res<Val> {
        let text = self.types.nullable(Ty::STRING);
        if let ExprKind::New { class, args } = &thrown.kind
            && self
                .named_class(class)
                .is_some_and(|class| self.source_of(class.scope).standard && class.decl.name.name.ends_with("Error"))
        {
            return args.first().map_or(Ok(Val::null()), |message| self.expr_as(message, text));
        }
        let error = self.expr(thrown, None)?;
        match self.types.widened(error.ty) {
            Ty::STRING => Ok(error.retyped(Ty::STRING)),
            _ => {
                let error = self.convert(error, Ty::UNKNOWN, thrown.span)?;
                self.call_library("__error_message", &[], vec![error])
            }
        }
    }

    pub fn try_statement(
        &mut self,
        body: &'a [Stmt],
        catch: Option<&'a ast::Catch>,
        finally: Option<&'a [Stmt]>,
    ) -> Res<()> {
        if !self.exceptions {
            self.start_over = true;
            return Err(Failed);
        }
        let guarded = |checker: &mut Self| {
            let body = |checker: &mut Self| checker.scoped_statements(body);
            match catch {
                Some(catch) => checker
                    .catching(body, |checker, error| checker.block_scope(|checker| checker.catch_clause(catch, error))),
                None => {
                    body(checker);
                    Ok(())
                }
            }
        };
        match finally {
            Some(finally) => self.with_finally(guarded, |checker| {
                checker.scoped_statements(finally);
                Ok(())
            }),
            None => guarded(self),
        }
    }

    fn catch_clause(&mut self, catch: &'a ast::Catch, mut error: Val) -> Res<()> {
        if let Some(written) = &catch.ty
            && !matches!(&written.kind, TypeKind::Named { path, .. } if path[0].name == "any")
        {
            let ty = self.value_type(written)?;
            error = self.cast(error, ty, written.span)?;
        }
        if let Some(pattern) = &catch.binding {
            let kind = ast::VariableKind::Let;
            self.destructure(pattern, error, &mut |checker, name, value| checker.define_bound(name, kind, value))?;
        }
        self.scoped_statements(&catch.body);
        Ok(())
    }

    /// Runs `body`, and `handler` with what it throws.
    fn catching(&mut self, body: impl FnOnce(&mut Self), handler: impl FnOnce(&mut Self, Val) -> Res<()>) -> Res<()> {
        let span = self.span;
        let mut guarded = self.new_arm(self.frame.flow.clone());
        self.frame.handlers.push(self.frame.flow.clone());
        self.in_arm(&mut guarded, body);
        let flow = self.frame.handlers.pop().unwrap_or_default();
        let mut handling = self.new_arm(flow);
        let entry = self.frame.body.regions[handling.region].blocks[0];
        let error = Val::word(Ty::UNKNOWN, Word::Ssa(self.frame.body.add_param(entry, ir::Type::Ref)));
        self.span = span;
        let result = self.in_arm(&mut handling, |checker| handler(checker, error));
        self.span = span;
        [&mut guarded, &mut handling].into_iter().for_each(|arm| self.close(arm, &Val::void()));
        let flow = self.join(guarded.flow.clone(), &handling.flow);
        self.structured(OpKind::Try, &[], Ty::VOID, &[&guarded, &handling], flow);
        result
    }

    /// Runs `cleanup` however `body` ends. Its code stands once, and a variable says how to go on after it.
    pub fn with_finally(
        &mut self,
        body: impl FnOnce(&mut Self) -> Res<()>,
        cleanup: impl FnOnce(&mut Self) -> Res<()>,
    ) -> Res<()> {
        let (span, completion, error) = (self.span, self.temporary(Ty::I32), self.temporary(Ty::UNKNOWN));
        let depth = self.push_target(Purpose::Named, &[]);
        self.frame.targets[depth].finally =
            Some(Finally { completion: completion.clone(), exits: Vec::new(), returned: None });
        let (mut arm, mut normal, mut result) = (self.new_arm(self.frame.flow.clone()), Flow::dead(), Ok(()));
        self.in_arm(&mut arm, |checker| {
            let exceptions = checker.exceptions;
            let body = |checker: &mut Self| {
                result = body(checker);
                normal = checker.frame.flow.clone();
            };
            if !exceptions {
                body(checker);
                return Ok(());
            }
            checker.catching(body, |checker, thrown| {
                checker.set(&error, &thrown);
                checker.set(&completion, &Val::i32(THROWN));
                Ok(())
            })
        })?;
        let mut target = self.pop_target(depth);
        let (exits, returned) =
            target.finally.take().map(|finally| (finally.exits, finally.returned)).unwrap_or_default();
        let block = self.frame.block;
        self.frame.body.blocks[block].ops.extend(returned.iter().flat_map(|returned| &returned.1));
        self.span = span;
        self.end_block(arm, &target);

        // What the cleanup writes is no longer known on the normal way either.
        self.frame.handlers.push(normal);
        let cleaned = cleanup(self);
        let mut normal = self.frame.handlers.pop().unwrap_or_default();
        self.span = span;
        let thrown = self.exceptions.then_some((THROWN, None));
        for (code, exit) in thrown.into_iter().chain((FIRST_EXIT..).zip(exits.into_iter().map(Some))) {
            let how = self.get(&completion);
            let how = self.word(&how);
            let taken = self.compare(ir::Compare::Eq, how, Word::i32(code));
            self.when(self.test(taken), |checker| {
                match exit {
                    Some(Exit::Leave(depth)) => checker.leave(depth),
                    Some(Exit::Return) => {
                        let value = returned.as_ref().map_or_else(Val::void, |returned| checker.get(&returned.0));
                        checker.leave_function(&value);
                    }
                    None => {
                        let error = checker.get(&error);
                        let word = checker.word(&error);
                        checker.terminate(OpKind::Throw { again: true }, &[word]);
                    }
                }
                Ok(())
            })?;
        }
        let after = self.frame.flow.clone();
        normal.dead |= after.dead;
        normal.unassigned.retain(|path| after.unassigned.contains(path));
        self.set_flow(normal);
        result.and(cleaned)
    }
}
