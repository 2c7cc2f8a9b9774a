//! What a function does with names, found by looking at its text before it is checked.

use crate::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Usage<'a> {
    /// The names that it uses and does not declare, each with whether it assigns them. `this` counts in an arrow.
    pub free: FxHashMap<&'a str, bool>,
    /// The names that are assigned in it, whichever variable they stand for.
    pub assigned: FxHashSet<&'a str>,
    /// For each of those: where its last assignment ends, or the outermost loop around that.
    pub last_writes: FxHashMap<&'a str, u32>,
    /// The names that stand before `??` or `?.`, or (`true`) that are compared with `undefined`.
    pub tested: FxHashMap<&'a str, bool>,
    /// Those that a function within it assigns.
    pub shared: FxHashSet<&'a str>,
    /// Those that a function within it names, or that it takes a reference to.
    pub exposed: FxHashSet<&'a str>,
    /// Where each statement `name += …` starts whose innermost loop does nothing else with the name, and those names.
    pub appends: FxHashSet<u32>,
    pub appended: FxHashSet<&'a str>,
    pub returns_value: bool,
    /// It returns something that is not `this`.
    pub returns_other: bool,
    /// It has a `throw`, or a `try` of strict mode.
    pub fails: bool,
    pub names_this: bool,
    declares_class: bool,
}

/// What a scan meets, outside the functions within it. Variables and members count alike, by name.
pub enum Event<'a> {
    /// With `own`, it is a member of `this`.
    Writes {
        name: &'a str,
        own: bool,
    },
    Calls(&'a str),
    Reads(&'a str),
    Function(&'a ast::FunctionDecl),
    Class(&'a ast::ClassDecl),
}

#[derive(Default)]
pub struct Usages<'a> {
    functions: FxHashMap<*const ast::FunctionDecl, Rc<Usage<'a>>>,
    files: FxHashMap<*const Stmt, Rc<Usage<'a>>>,
}

impl<'a> Usages<'a> {
    pub fn of_function(&mut self, decl: &'a ast::FunctionDecl) -> Rc<Usage<'a>> {
        if let Some(known) = self.functions.get(&std::ptr::from_ref(decl)) {
            return known.clone();
        }
        let mut scan = Scan::new(self);
        scan.function_body(decl);
        let mut usage = scan.finish();
        usage.names_this = usage.free.contains_key("this");
        if decl.kind != ast::FunctionKind::Arrow {
            usage.free.remove("this");
        }
        self.functions.entry(decl).or_insert(Rc::new(usage)).clone()
    }

    /// Of a file's top-level code.
    pub fn of_file(&mut self, statements: &'a [Stmt]) -> Rc<Usage<'a>> {
        if let Some(known) = self.files.get(&statements.as_ptr()) {
            return known.clone();
        }
        let mut scan = Scan::new(self);
        scan.block(statements);
        let usage = Rc::new(scan.finish());
        self.files.entry(statements.as_ptr()).or_insert(usage).clone()
    }

    /// Whether a function or block among these top-level statements declares a class.
    pub fn has_local_class(&mut self, statements: &'a [Stmt]) -> bool {
        statements.iter().any(|statement| match &statement.kind {
            StmtKind::Namespace(decl) => self.has_local_class(&decl.body),
            StmtKind::Class(decl) => (decl.members.iter()).any(
                |member| matches!(member, ast::ClassMember::Method(method) if self.of_function(method).declares_class),
            ),
            _ => self.of_statement(statement).declares_class,
        })
    }

    pub fn events(&mut self, work: impl FnOnce(&mut Scan<'_, 'a>)) -> Vec<Event<'a>> {
        let mut scan = Scan { events: Some(Vec::new()), ..Scan::new(self) };
        work(&mut scan);
        scan.events.unwrap_or_default()
    }

    pub fn of_statement(&mut self, statement: &'a Stmt) -> Rc<Usage<'a>> {
        let mut scan = Scan::new(self);
        scan.statement(statement);
        Rc::new(scan.finish())
    }
}

pub fn bound_names(pattern: &ast::Pattern) -> Vec<&ast::Ident> {
    match pattern {
        ast::Pattern::Name(name) => vec![name],
        ast::Pattern::Array { elements, rest, .. } => elements
            .iter()
            .flatten()
            .map(|element| &element.pattern)
            .chain(rest.as_deref())
            .flat_map(bound_names)
            .collect(),
        ast::Pattern::Object { properties, rest, .. } => {
            properties.iter().map(|entry| &entry.1.pattern).chain(rest.as_deref()).flat_map(bound_names).collect()
        }
    }
}

/// The variable that a member or element belongs to.
fn root_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Member { object: inner, .. }
        | ExprKind::Index { object: inner, .. }
        | ExprKind::Paren(inner)
        | ExprKind::NonNull(inner) => root_name(inner),
        _ => None,
    }
}

fn variable_names(decl: &ast::VariableDecl) -> Vec<&ast::Ident> {
    decl.declarators.iter().flat_map(|declarator| bound_names(&declarator.pattern)).collect()
}

fn declared_names(statement: &Stmt) -> Vec<&ast::Ident> {
    match &statement.kind {
        StmtKind::Variable(decl) => variable_names(decl),
        StmtKind::Function(decl) => vec![&decl.name],
        _ => Vec::new(),
    }
}

pub struct Scan<'u, 'a> {
    events: Option<Vec<Event<'a>>>,
    usages: &'u mut Usages<'a>,
    usage: Usage<'a>,
    /// How many declarations of each name are in scope.
    bound: FxHashMap<&'a str, u32>,
    vars: Vec<&'a ast::Ident>,
    /// The end of the outermost loop or assignment that the scan is in.
    reach: u32,
    /// Each statement `name += …` of the loops that the scan is in, with its start.
    appends: Vec<(&'a str, u32)>,
    /// How many loops have been entered, and what that was when each name was last used in another way.
    loops: u32,
    last_uses: FxHashMap<&'a str, u32>,
}

impl<'u, 'a> Scan<'u, 'a> {
    fn new(usages: &'u mut Usages<'a>) -> Self {
        let (usage, bound, vars, appends, last_uses) = Default::default();
        Scan { events: None, usages, usage, bound, vars, reach: 0, appends, loops: 0, last_uses }
    }

    fn finish(mut self) -> Usage<'a> {
        for name in self.vars {
            self.usage.free.remove(name.name.as_str());
        }
        self.usage
    }

    fn scoped(&mut self, names: Vec<&'a ast::Ident>, work: impl FnOnce(&mut Self)) {
        names.iter().for_each(|name| *self.bound.entry(&name.name).or_default() += 1);
        work(self);
        names.iter().for_each(|name| *self.bound.entry(&name.name).or_default() -= 1);
    }

    fn name(&mut self, name: &'a str, assigns: bool) {
        self.last_uses.insert(name, self.loops);
        if assigns {
            self.usage.assigned.insert(name);
            let last = self.usage.last_writes.entry(name).or_default();
            *last = self.reach.max(*last);
        }
        if self.bound.get(name).is_none_or(|&count| count == 0) {
            *self.usage.free.entry(name).or_default() |= assigns;
        }
    }

    fn test(&mut self, tested: &'a Expr, by_name: bool) {
        if let ExprKind::Name(name) = &tested.kind {
            *self.usage.tested.entry(name).or_default() |= by_name;
        }
    }

    /// Does `work` on code whose assignments may run up to `end`.
    fn reaching(&mut self, end: u32, work: impl FnOnce(&mut Self)) {
        let outer = self.reach;
        self.reach = outer.max(end);
        work(self);
        self.reach = outer;
    }

    pub fn function_body(&mut self, decl: &'a ast::FunctionDecl) {
        let own_name = (decl.kind == ast::FunctionKind::Function).then_some(&decl.name);
        let names = decl.params.iter().flat_map(|param| bound_names(&param.pattern)).chain(own_name);
        self.scoped(names.collect(), |scan| {
            for param in &decl.params {
                scan.pattern(&param.pattern);
                scan.exprs(&param.default);
            }
            match &decl.body {
                Some(ast::FunctionBody::Block(body)) => scan.block(body),
                Some(ast::FunctionBody::Expr(value)) => scan.statement_returning(Some(value)),
                None => {}
            }
        });
    }

    fn event(&mut self, event: Event<'a>) {
        if let Some(events) = &mut self.events {
            events.push(event);
        }
    }

    fn function(&mut self, decl: &'a ast::FunctionDecl) {
        self.event(Event::Function(decl));
        let inner = self.usages.of_function(decl);
        self.usage.declares_class |= inner.declares_class;
        for (&name, &assigns) in &inner.free {
            self.name(name, assigns);
            self.usage.shared.extend(assigns.then_some(name));
            self.usage.exposed.insert(name);
        }
    }

    fn block(&mut self, statements: &'a [Stmt]) {
        let names = statements.iter().flat_map(declared_names).collect();
        self.scoped(names, |scan| statements.iter().for_each(|statement| scan.statement(statement)));
    }

    fn pattern(&mut self, pattern: &'a ast::Pattern) {
        let elements: Vec<&ast::PatternElement> = match pattern {
            ast::Pattern::Name(_) => return,
            ast::Pattern::Array { elements, .. } => elements.iter().flatten().collect(),
            ast::Pattern::Object { properties, .. } => properties.iter().map(|entry| &entry.1).collect(),
        };
        for element in elements {
            self.pattern(&element.pattern);
            self.exprs(&element.default);
        }
    }

    fn variables(&mut self, decl: &'a ast::VariableDecl) {
        if decl.kind == ast::VariableKind::Var {
            self.vars.extend(variable_names(decl));
        }
        for declarator in &decl.declarators {
            self.pattern(&declarator.pattern);
            self.exprs(&declarator.init);
        }
    }

    fn statement_returning(&mut self, value: Option<&'a Expr>) {
        self.usage.returns_value |= value.is_some();
        self.usage.returns_other |= value.is_some_and(|value| !matches!(value.kind, ExprKind::This));
        match value.map(|value| &value.kind) {
            // Returning a variable ends the loop, so it is no use between two appends.
            Some(ExprKind::Name(name)) => self.unnoticed(name, |scan| scan.exprs(value)),
            _ => self.exprs(value),
        }
    }

    /// Does `work`, whose uses of the name do not count against appending to it in place.
    fn unnoticed(&mut self, name: &'a str, work: impl FnOnce(&mut Self)) {
        let last = self.last_uses.get(name).copied().unwrap_or(0);
        work(self);
        self.last_uses.insert(name, last);
    }

    pub fn statement(&mut self, statement: &'a Stmt) {
        use StmtKind::{DoWhile, For, ForOf, While};
        if !matches!(statement.kind, While { .. } | DoWhile { .. } | For { .. } | ForOf { .. }) {
            return self.statement_parts(statement);
        }
        self.loops += 1;
        let (number, first) = (self.loops, self.appends.len());
        self.reaching(statement.span.end, |scan| scan.statement_parts(statement));
        for (name, start) in self.appends.drain(first..) {
            if self.last_uses.get(name).is_none_or(|&last| last < number) {
                self.usage.appends.insert(start);
                self.usage.appended.insert(name);
            }
        }
    }

    fn statement_parts(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Expr(value) if let Some((name, target, piece)) = super::appending::as_append(value) => {
                self.appends.push((name, value.span.start));
                self.unnoticed(name, |scan| scan.reaching(value.span.end, |scan| scan.target(target)));
                self.expr(piece);
            }
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Throw(value) => {
                self.usage.fails = true;
                self.expr(value);
            }
            StmtKind::Block(body) => self.block(body),
            StmtKind::If { branches, otherwise } => {
                self.exprs(branches.iter().map(|branch| &branch.0));
                branches
                    .iter()
                    .map(|branch| &branch.1)
                    .chain(otherwise.as_deref())
                    .for_each(|body| self.statement(body));
            }
            StmtKind::While { condition, body } | StmtKind::DoWhile { body, condition } => {
                self.expr(condition);
                self.statement(body);
            }
            StmtKind::For { init, condition, step, body } => {
                self.scoped(init.as_deref().map(declared_names).unwrap_or_default(), |scan| {
                    init.iter().chain([body]).for_each(|part| scan.statement(part));
                    scan.exprs(condition.iter().chain(step));
                });
            }
            StmtKind::ForOf { binding, iterable, body, .. } => {
                self.expr(iterable);
                let names = match binding {
                    ast::ForBinding::Declare(decl) => {
                        self.variables(decl);
                        variable_names(decl)
                    }
                    ast::ForBinding::Assign(target) => {
                        self.target(target);
                        Vec::new()
                    }
                };
                self.scoped(names, |scan| scan.statement(body));
            }
            StmtKind::Switch { value, cases } => {
                self.exprs(cases.iter().flat_map(|case| &case.label).chain([value]));
                let statements = || cases.iter().flat_map(|case| &case.body);
                let names = statements().flat_map(declared_names).collect();
                self.scoped(names, |scan| statements().for_each(|statement| scan.statement(statement)));
            }
            StmtKind::Labelled { body, .. } => self.statement(body),
            StmtKind::Return(value) => self.statement_returning(value.as_ref()),
            StmtKind::Try { body, catch, finally } => {
                [body].into_iter().chain(finally).for_each(|block| self.block(block));
                if let Some(catch) = catch {
                    self.scoped(catch.binding.iter().flat_map(bound_names).collect(), |scan| scan.block(&catch.body));
                }
            }
            StmtKind::Variable(decl) => self.variables(decl),
            StmtKind::Function(decl) => self.function(decl),
            StmtKind::Class(decl) => {
                self.usage.declares_class = true;
                self.event(Event::Class(decl));
            }
            _ => {}
        }
    }

    fn target(&mut self, target: &'a Expr) {
        match &target.kind {
            ExprKind::Name(name) => {
                if self.bound.get(name.as_str()).is_none_or(|&count| count == 0) {
                    self.event(Event::Writes { name, own: false });
                }
                self.name(name, true);
            }
            ExprKind::Member { object, name, .. } => {
                self.event(Event::Writes { name: &name.name, own: matches!(object.kind, ExprKind::This) });
                self.expr(object);
            }
            ExprKind::Index { index, .. } => {
                // A string may name any field.
                let name = if matches!(index.kind, ExprKind::String(_)) { "*" } else { "[]" };
                self.event(Event::Writes { name, own: false });
                self.expr(target);
            }
            ExprKind::Paren(inner) | ExprKind::Spread(inner) | ExprKind::NonNull(inner) => self.target(inner),
            ExprKind::Array(elements) => elements.iter().for_each(|element| self.target(element)),
            ExprKind::Object(properties) => properties.iter().for_each(|property| self.target(&property.value)),
            _ => self.expr(target),
        }
    }

    pub fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Name(name) | ExprKind::Member { name: ast::Ident { name, .. }, .. } => {
                self.event(Event::Reads(name))
            }
            ExprKind::New { .. } | ExprKind::Object(_) => self.event(Event::Calls(super::writers::NEW)),
            _ => {}
        }
        match &expr.kind {
            ExprKind::Member { object: tested, optional: true, .. }
            | ExprKind::Index { object: tested, optional: true, .. }
            | ExprKind::Call { callee: tested, optional: true, .. }
            | ExprKind::Binary { op: ast::BinaryOp::Coalesce, left: tested, .. }
            | ExprKind::Assign { op: Some(ast::BinaryOp::Coalesce), target: tested, .. } => self.test(tested, false),
            ExprKind::Binary { left, right, .. } if super::absence::is_undefined(right) => self.test(left, true),
            _ => {}
        }
        self.parts(expr);
    }

    fn callee(&mut self, callee: &'a Expr) {
        if let ExprKind::Name(name) | ExprKind::Member { name: ast::Ident { name, .. }, .. } = &callee.kind {
            self.event(Event::Calls(name));
        }
        if let ExprKind::Member { object, optional: true, .. } = &callee.kind {
            self.test(object, false);
        }
        self.parts(callee);
    }

    fn parts(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Name(name) => self.name(name, false),
            This | Super => self.name("this", false),
            Template { tag, parts, .. } => self.exprs(tag.as_deref().into_iter().chain(parts)),
            Array(parts) | Comma(parts) | Struct(parts) | New { args: parts, .. } => self.exprs(parts),
            Object(properties) | Construct { members: properties, .. } => {
                self.exprs(properties.iter().map(|property| &property.value))
            }
            Function(decl) => self.function(decl),
            Spread(inner) | Paren(inner) | OptionalChain(inner) | AsConst(inner) | NonNull(inner) => self.expr(inner),
            Member { object: inner, .. } | Named { value: inner, .. } => self.expr(inner),
            Unary { op: op @ (ast::UnaryOp::Try | ast::UnaryOp::Ref | ast::UnaryOp::RefMut), operand } => {
                self.usage.fails |= *op == ast::UnaryOp::Try;
                self.usage.exposed.extend(root_name(operand).filter(|_| *op != ast::UnaryOp::Try));
                self.expr(operand);
            }
            Unary { operand, .. } | Cast { operand, .. } | InstanceOf { operand, .. } | Is { operand, .. } => {
                self.expr(operand)
            }
            Index { object: left, index: right, .. } | Binary { left, right, .. } => self.exprs([&**left, &**right]),
            Call { callee, args, .. } => {
                self.callee(callee);
                self.exprs(args);
            }
            Update { target, .. } => self.reaching(expr.span.end, |scan| scan.target(target)),
            Assign { target, value, .. } => {
                self.reaching(expr.span.end, |scan| scan.target(target));
                self.expr(value);
            }
            Conditional { condition, then, otherwise } => self.exprs([&**condition, &**then, &**otherwise]),
            Dictionary(entries) => self.exprs(entries.iter().flat_map(|(key, value)| [key, value])),
            Int(_)
            | Float(_)
            | Bool(_)
            | String(_)
            | Regex { .. }
            | Null
            | Hole
            | Class(_)
            | Char(_)
            | Symbol(_)
            | Nil => {}
        }
    }
}
