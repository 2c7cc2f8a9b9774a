//! Statements.

use super::{Builder, Children, Pair, only_child, span};
use crate::ast::{Catch, ForBinding, Modifiers, Span, Stmt, StmtKind, SwitchCase};
use crate::grammar::Rule;

impl Builder {
    pub fn statements(&mut self, children: Children) -> Vec<Stmt> {
        children.map(|child| self.statement(child)).collect()
    }

    pub fn block(&mut self, pair: Pair) -> Vec<Stmt> {
        self.statements(Children::of(pair))
    }

    fn statement(&mut self, pair: Pair) -> Stmt {
        let span = span(&pair);
        Stmt { kind: self.nested(span, |builder| builder.statement_kind(pair)).unwrap_or(StmtKind::Empty), span }
    }

    fn body(&mut self, children: &mut Children) -> Box<Stmt> {
        Box::new(self.statement(children.required()))
    }

    fn statement_kind(&mut self, pair: Pair) -> StmtKind {
        let (rule, text) = (pair.as_rule(), pair.as_str());
        let children = &mut Children::of(pair);
        match rule {
            Rule::expression_statement => StmtKind::Expr(self.expressions(children.required())),
            Rule::declaration => self.declaration(children),
            Rule::block => StmtKind::Block(children.map(|child| self.statement(child)).collect()),
            Rule::empty_statement => StmtKind::Empty,
            Rule::if_statement => {
                let mut branches = Vec::new();
                while let Some(condition) = children.accept(Rule::expressions) {
                    branches.push((self.expressions(condition), self.statement(children.required())));
                }
                StmtKind::If { branches, otherwise: children.rule().map(|_| self.body(children)) }
            }
            Rule::while_statement => {
                StmtKind::While { condition: self.expressions(children.required()), body: self.body(children) }
            }
            Rule::do_statement => {
                StmtKind::DoWhile { body: self.body(children), condition: self.expressions(children.required()) }
            }
            Rule::for_statement => self.for_statement(children),
            Rule::switch_statement => self.switch_statement(children),
            Rule::labelled => {
                StmtKind::Labelled { label: self.new_name(children.required()), body: self.body(children) }
            }
            Rule::jump => {
                let label = children.next().map(|label| self.ident(label));
                if text.starts_with("break") { StmtKind::Break(label) } else { StmtKind::Continue(label) }
            }
            Rule::return_statement => StmtKind::Return(children.next().map(|value| self.expressions(value))),
            Rule::throw_statement => StmtKind::Throw(self.expressions(children.required())),
            Rule::try_statement => StmtKind::Try {
                body: self.block(children.required()),
                catch: children.accept(Rule::catch_clause).map(|clause| self.catch_clause(clause)),
                finally: children.next().map(|clause| self.block(only_child(clause))),
            },
            Rule::import => StmtKind::Import(self.import(children)),
            Rule::export => self.export(children),
            Rule::module => StmtKind::Module(self.ident(children.required()).name),
            _ => unreachable!("{rule:?} is no statement"),
        }
    }

    fn catch_clause(&mut self, pair: Pair) -> Catch {
        let mut children = Children::of(pair);
        let binding = (children.rule() != Some(Rule::block)).then(|| self.pattern(children.required()));
        Catch { binding, ty: self.annotation(&mut children), body: self.block(children.required()) }
    }

    fn switch_statement(&mut self, children: &mut Children) -> StmtKind {
        let value = self.expressions(children.required());
        let mut cases = Vec::new();
        let mut has_default = false;
        for pair in children {
            let start = span(&pair).start;
            let whole = Span { start, end: start + pair.as_str().trim_end().len() as u32 };
            let mut parts = Children::of(pair);
            let label = parts.accept(Rule::expressions).map(|label| self.expressions(label));
            if label.is_none() && std::mem::replace(&mut has_default, true) {
                self.error(whole, "this `switch` already has a `default`");
            }
            cases.push(SwitchCase { label, body: self.statements(parts), span: whole });
        }
        StmtKind::Switch { value, cases }
    }

    fn for_statement(&mut self, children: &mut Children) -> StmtKind {
        if let Some(keyword) = children.accept(Rule::for_await) {
            self.error(span(&keyword), "`await` and `async` are not supported");
        }
        let has_head = !matches!(children.rule(), Some(Rule::for_each | Rule::for_steps));
        let head = has_head.then(|| children.required());
        let tail = children.required();
        let is_each = tail.as_rule() == Rule::for_each;
        let init = head.map(|head| {
            let span = span(&head);
            let kind = match head.as_rule() {
                Rule::variable => StmtKind::Variable(self.variable(head, Modifiers::default(), !is_each)),
                Rule::name => StmtKind::Expr(self.primary(head)),
                _ => StmtKind::Expr(self.expressions(head)),
            };
            Stmt { kind, span }
        });
        if !is_each {
            let mut parts = Children::of(tail);
            let condition = parts.accept(Rule::expressions).map(|condition| self.expressions(condition));
            let step = parts.next().map(|step| self.expressions(only_child(step)));
            return StmtKind::For { init: init.map(Box::new), condition, step, body: self.body(children) };
        }
        let binding = match init {
            Some(Stmt { kind: StmtKind::Expr(target), .. }) => ForBinding::Assign(target),
            Some(Stmt { kind: StmtKind::Variable(variable), .. }) if matches!(&variable.declarators[..], [only] if only.init.is_none()) => {
                ForBinding::Declare(variable)
            }
            other => {
                let at = other.map_or(span(&tail), |head| head.span);
                self.error(at, "this loop needs one variable, without an initializer");
                return StmtKind::Empty;
            }
        };
        let keys = tail.as_str().starts_with("in");
        StmtKind::ForOf { binding, keys, iterable: self.expressions(only_child(tail)), body: self.body(children) }
    }
}
