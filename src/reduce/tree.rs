//! Edits along the syntax tree: a node goes, or gives way to one of its children or to a constant.

use super::{Change, Edit, removals};
use asx_frontend::syntax::ast::{
    ClassDecl, ClassMember, Expr, ExprKind, FunctionBody, FunctionDecl, Span, Stmt, StmtKind, VariableDecl,
};
use asx_frontend::syntax::{self, Mode};
use std::collections::BTreeMap;
use std::ops::Range;

/// `None` if the text does not parse.
pub fn edits(text: &str, mode: Mode) -> Option<Vec<Edit>> {
    let file = syntax::parse(text, mode).ok()?;
    let mut walk = Walk::default();
    walk.statements(&file.statements);
    walk.edits.extend(syntax::comments(text, mode).into_iter().map(|comment| vec![Change::Remove(comment)]));
    // A parameter goes together with its arguments.
    for mut lists in std::mem::take(&mut walk.lists).into_values().filter(|lists| lists.len() > 1) {
        lists.sort_by_key(|list| list.first().map(|item| item.start));
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
        walk.edits.extend((0..longest).map(|at| lists.iter().filter_map(|list| without(list, at)).collect()));
    }
    Some(walk.edits)
}

fn range(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

/// Removes an item of a list, with one of its commas.
fn without(items: &[Range<usize>], at: usize) -> Option<Change> {
    let item = items.get(at)?;
    Some(Change::Remove(match (at.checked_sub(1), items.get(at + 1)) {
        (_, Some(next)) => item.start..next.start,
        (Some(previous), None) => items[previous].end..item.end,
        (None, None) => item.clone(),
    }))
}

#[derive(Default)]
struct Walk {
    edits: Vec<Edit>,
    /// The parameters and arguments of everything with a name.
    lists: BTreeMap<String, Vec<Vec<Range<usize>>>>,
}

impl Walk {
    fn narrow(&mut self, whole: Span, part: Span) {
        self.edits.push(vec![Change::Narrow(range(whole), range(part))]);
    }

    fn list(&mut self, name: Option<&str>, items: impl Iterator<Item = Span>) {
        let items: Vec<Range<usize>> = items.map(range).collect();
        self.edits.extend((0..items.len()).filter_map(|at| without(&items, at)).map(|change| vec![change]));
        if let Some(name) = name {
            self.lists.entry(name.into()).or_default().push(items);
        }
    }

    fn statements(&mut self, statements: &[Stmt]) {
        removals(&statements.iter().map(|statement| range(statement.span)).collect::<Vec<_>>(), &mut self.edits);
        statements.iter().for_each(|statement| self.statement(statement));
    }

    /// Statements that may stand in place of `parent`.
    fn nested(&mut self, parent: Span, statements: &[Stmt]) {
        if let (Some(first), Some(last)) = (statements.first(), statements.last()) {
            self.narrow(parent, first.span.to(last.span));
        }
        self.statements(statements);
    }

    fn body(&mut self, parent: Span, body: &Stmt) {
        match &body.kind {
            StmtKind::Block(statements) => self.nested(parent, statements),
            _ => {
                self.edits.push(vec![Change::Replace(range(body.span), "{}")]);
                self.narrow(parent, body.span);
                self.statement(body);
            }
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) | StmtKind::Throw(value) => self.expression(value),
            StmtKind::Block(statements) => self.nested(span, statements),
            StmtKind::If { branches, otherwise } => {
                for (condition, body) in branches {
                    self.expression(condition);
                    self.narrow(span, span.to(body.span));
                    self.body(span, body);
                }
                otherwise.iter().for_each(|body| self.body(span, body));
            }
            StmtKind::While { condition: value, body }
            | StmtKind::DoWhile { body, condition: value }
            | StmtKind::ForOf { iterable: value, body, .. } => {
                self.expression(value);
                self.body(span, body);
            }
            StmtKind::For { init, condition, step, body } => {
                init.iter().for_each(|init| self.statement(init));
                condition.iter().chain(step).for_each(|value| self.expression(value));
                self.body(span, body);
            }
            StmtKind::Switch { value, cases } => {
                self.expression(value);
                removals(&cases.iter().map(|case| range(case.span)).collect::<Vec<_>>(), &mut self.edits);
                cases.iter().for_each(|case| self.nested(span, &case.body));
            }
            StmtKind::Labelled { body, .. } => self.body(span, body),
            StmtKind::Try { body, catch, finally } => {
                let clauses = [body].into_iter().chain(catch.iter().map(|catch| &catch.body)).chain(finally);
                clauses.for_each(|statements| self.nested(span, statements));
            }
            StmtKind::Variable(declaration) => self.variables(declaration),
            StmtKind::Function(function) => self.function(function),
            StmtKind::Class(class) => self.class(class),
            StmtKind::Enum(declaration) => {
                let members = declaration.members.iter();
                self.list(
                    None,
                    members.map(|(name, value)| name.span.to(value.as_ref().map_or(name.span, |it| it.span))),
                );
            }
            StmtKind::Namespace(namespace) => self.nested(span, &namespace.body),
            StmtKind::Import(import) => self.list(None, import.names.iter().map(|it| it.name.span.to(it.alias.span))),
            StmtKind::Trait(declaration) => self.functions(&declaration.functions),
            StmtKind::Impl(declaration) => self.functions(&declaration.functions),
            StmtKind::Empty
            | StmtKind::Break(_)
            | StmtKind::Continue(_)
            | StmtKind::Return(None)
            | StmtKind::TypeAlias(_)
            | StmtKind::Export(_)
            | StmtKind::Module(_)
            | StmtKind::Struct(_) => {}
        }
    }

    fn variables(&mut self, declaration: &VariableDecl) {
        self.list(None, declaration.declarators.iter().map(|declarator| declarator.span));
        declaration.declarators.iter().flat_map(|declarator| &declarator.init).for_each(|value| self.expression(value));
    }

    fn functions(&mut self, functions: &[FunctionDecl]) {
        removals(&functions.iter().map(|function| range(function.span)).collect::<Vec<_>>(), &mut self.edits);
        functions.iter().for_each(|function| self.function(function));
    }

    fn function(&mut self, function: &FunctionDecl) {
        let decorators = function.modifiers.decorators.iter();
        self.edits.extend(decorators.map(|decorator| vec![Change::Remove(range(decorator.span))]));
        self.list(Some(&function.name.name), function.params.iter().map(|param| param.span));
        function.params.iter().flat_map(|param| &param.default).for_each(|value| self.expression(value));
        match &function.body {
            Some(FunctionBody::Block(statements)) => self.statements(statements),
            Some(FunctionBody::Expr(value)) => self.expression(value),
            None => {}
        }
    }

    fn class(&mut self, class: &ClassDecl) {
        if let Some(base) = &class.extends {
            self.edits.push(vec![Change::Remove(class.name.span.end as usize..base.span.end as usize)]);
        }
        let mut members = Vec::new();
        for member in &class.members {
            members.push(range(match member {
                ClassMember::Field(field) => {
                    field.init.iter().for_each(|value| self.expression(value));
                    field.span
                }
                ClassMember::Method(method) => {
                    self.function(method);
                    method.span
                }
                ClassMember::IndexSignature { span, .. } => *span,
            }));
        }
        removals(&members, &mut self.edits);
    }

    fn items(&mut self, name: Option<&str>, items: &[Expr]) {
        self.list(name, items.iter().map(|item| item.span));
    }

    fn expression(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Call { callee, args, .. } => match &callee.kind {
                ExprKind::Name(name) => self.items(Some(name), args),
                ExprKind::Member { name, .. } => self.items(Some(&name.name), args),
                _ => self.items(Some("constructor"), args),
            },
            ExprKind::New { args, .. } => self.items(Some("constructor"), args),
            ExprKind::Array(items) | ExprKind::Comma(items) | ExprKind::Struct(items) => self.items(None, items),
            ExprKind::Object(members) | ExprKind::Construct { members, .. } => {
                self.list(None, members.iter().map(|member| member.name.span.to(member.value.span)));
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Class(class) => self.class(class),
            _ => {}
        }
        let constants: &[&str] =
            if matches!(expression.kind, ExprKind::Paren(_)) { &["0", "1", "true"] } else { &["0", "1"] };
        self.edits.extend(constants.iter().map(|constant| vec![Change::Replace(range(expression.span), constant)]));
        for child in children(expression) {
            self.narrow(expression.span, child.span);
            // Brackets are often needed where they stand, so they must not hide what is inside.
            if let ExprKind::Paren(_) = expression.kind {
                children(child).into_iter().for_each(|inner| self.narrow(expression.span, inner.span));
            }
            match (&expression.kind, &child.kind) {
                (ExprKind::Call { callee, .. }, ExprKind::Name(_)) if callee.span == child.span => {}
                _ => self.expression(child),
            }
        }
    }
}

fn children(expression: &Expr) -> Vec<&Expr> {
    match &expression.kind {
        ExprKind::Template { parts: items, .. }
        | ExprKind::Array(items)
        | ExprKind::Comma(items)
        | ExprKind::Struct(items)
        | ExprKind::New { args: items, .. } => items.iter().collect(),
        ExprKind::Spread(operand)
        | ExprKind::Paren(operand)
        | ExprKind::OptionalChain(operand)
        | ExprKind::AsConst(operand)
        | ExprKind::NonNull(operand)
        | ExprKind::Member { object: operand, .. }
        | ExprKind::Unary { operand, .. }
        | ExprKind::Update { target: operand, .. }
        | ExprKind::Cast { operand, .. }
        | ExprKind::InstanceOf { operand, .. }
        | ExprKind::Is { operand, .. }
        | ExprKind::Named { value: operand, .. } => vec![operand],
        ExprKind::Index { object: left, index: right, .. }
        | ExprKind::Binary { left, right, .. }
        | ExprKind::Assign { target: left, value: right, .. } => vec![left, right],
        ExprKind::Conditional { condition, then, otherwise } => vec![condition, then, otherwise],
        ExprKind::Call { callee, args, .. } => [&**callee].into_iter().chain(args).collect(),
        ExprKind::Object(members) | ExprKind::Construct { members, .. } => members.iter().map(|it| &it.value).collect(),
        ExprKind::Dictionary(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
        _ => Vec::new(),
    }
}
