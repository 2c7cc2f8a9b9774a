//! `switch`. The tests stand in the innermost of nested blocks, one a case, and each case follows its block.

use super::equality::Subject;
use super::flow::Step;
use super::jumps::Purpose;
use crate::prelude::*;

impl<'a> Checker<'a> {
    pub fn switch_statement(&mut self, value: &'a Expr, cases: &'a [ast::SwitchCase]) -> Res<()> {
        let mut subject = self.subject(value, None)?;
        if subject.value.ty == Ty::VOID {
            return self.fail(value.span, "this gives no value");
        }
        // To tell that the cases cover a union, its narrowing needs a path even if it is no variable.
        if subject.value.path.is_none() && !self.is_plain(subject.value.ty) {
            let local = self.block_scope(|checker| checker.declare_value("switch", subject.value.clone()));
            let path = self.paths.intern(Step::Local(local), false);
            subject.value = self.at_path(subject.value, path)?;
        }
        let is_covered = self.covers_enum(cases);
        if let Some(path) = subject.value.path {
            self.paths.all[path].exhausted = is_covered;
        }
        let statements = || cases.iter().flat_map(|case| &case.body);
        self.block_scope(|checker| {
            checker.hoist(statements());
            let result = checker.block(Purpose::Break, &[], |checker, end| checker.cases(&subject, cases, end));
            checker.check_unused_functions(statements());
            result
        })
    }

    /// Whether the cases name every member of an enum, or both booleans.
    fn covers_enum(&mut self, cases: &'a [ast::SwitchCase]) -> bool {
        let labels = || cases.iter().flat_map(|case| &case.label).map(|label| &label.kind);
        let names: Vec<&str> = labels()
            .filter_map(|label| if let ExprKind::Member { name, .. } = label { Some(name.name.as_str()) } else { None })
            .collect();
        if let Some(ExprKind::Member { object, .. }) = labels().next()
            && let Some(Entity::Element(element)) = self.attempt(|checker| checker.entity(object))
        {
            let element = &self.elements[element];
            return matches!(element.value, Meaning::Enum { .. })
                && element.members.keys().all(|name| names.contains(name));
        }
        [false, true]
            .into_iter()
            .all(|value| labels().any(|label| matches!(label, ExprKind::Bool(own) if *own == value)))
    }

    /// Whether a function ends in a `switch` that leaves it for every member of an enum. An enum is an `i32`, so
    /// only the run can tell that it holds no other value.
    pub fn ends_in_full_switch(&mut self, body: &'a ast::FunctionBody) -> bool {
        let ast::FunctionBody::Block(statements) = body else { return false };
        let Some(Stmt { kind: StmtKind::Switch { cases, .. }, .. }) = statements.last() else { return false };
        self.covers_enum(cases) && self.frame.cases_all_leave
    }

    fn cases(&mut self, subject: &Subject, cases: &'a [ast::SwitchCase], end: usize) -> Res<()> {
        for _ in 0..=cases.len() {
            let depth = self.push_target(Purpose::Named, &[]);
            self.frame.targets[depth].skips_declarations_of = Some(self.scope);
        }
        let depth_of = |index: usize| end + 1 + cases.len() - index;
        let default = cases.iter().position(|case| case.label.is_none()).map_or(end, depth_of);
        let mut arm = self.new_arm(self.frame.flow.clone());
        let labels: Vec<(usize, &Expr)> = cases
            .iter()
            .enumerate()
            .filter_map(|(index, case)| Some((depth_of(index), case.label.as_ref()?)))
            .collect();
        let result = self.in_arm(&mut arm, |checker| checker.dispatch(subject.clone(), &labels, default));
        let unmatched = std::mem::replace(&mut self.frame.targets[end].flow, Flow::dead());
        for (index, case) in cases.iter().enumerate() {
            let target = self.pop_target(depth_of(index));
            let inner = std::mem::replace(&mut arm, self.new_arm(Flow::default()));
            self.in_arm(&mut arm, |checker| {
                checker.end_block(inner, &target);
                checker.sequence(&case.body);
            });
        }
        self.frame.cases_all_leave = arm.flow.dead && self.frame.targets[end].flow.dead;
        let known = subject.value.path.filter(|_| !unmatched.dead && self.frame.cases_all_leave);
        self.frame.unhandled = known
            .and_then(|path| unmatched.narrowing(path).or(Some(subject.value.ty)))
            .filter(|&ty| !self.is_plain(ty));
        self.arrive(end, &unmatched);
        let target = self.pop_target(end + 1);
        self.end_block(arm, &target);
        result
    }

    /// Leaves to the depth of the first label that equals the subject.
    fn dispatch(&mut self, mut subject: Subject, labels: &[(usize, &'a Expr)], default: usize) -> Res<()> {
        let context = Some(subject.value.wide.unwrap_or(subject.value.ty)).filter(|_| !subject.type_of);
        let table = self.table_of(&subject, labels, context);
        for &(depth, label) in labels {
            if self.frame.flow.dead {
                break;
            }
            let value = self.expr(label, context)?;
            subject.value.path = subject.value.path.filter(|_| value.is_constant());
            let test = |checker: &mut Self| {
                let equal = checker.subject_equals(subject.clone(), value, label.span)?;
                checker.truth(equal, label.span)
            };
            if table.is_some() {
                let Cond { yes, no, .. } = self.speculate(test)?;
                self.arrive(depth, &yes);
                self.frame.flow = no;
            } else {
                let cond = test(self)?;
                self.when(cond, |checker| {
                    checker.leave(depth);
                    Ok(())
                })?;
            }
        }
        let Some(table) = table else {
            self.leave(default);
            return Ok(());
        };
        // A case that narrowing rules out has no code to go to.
        let is_reached = |checker: &Self, depth: usize| !checker.frame.targets[depth].flow.dead;
        let rest = self.frame.flow.clone();
        self.arrive(default, &rest);
        let mut seen = rustc_hash::FxHashSet::default();
        let table = table.into_iter().filter(|&(value, depth)| seen.insert(value) && is_reached(self, depth));
        let cases: Vec<(i64, ir::Label)> =
            table.map(|(value, depth)| (value, self.frame.targets[depth].label)).collect();
        let fallback =
            if rest.dead { cases.last().map(|case| case.1) } else { Some(self.frame.targets[default].label) };
        let word = self.word(&subject.value);
        match fallback {
            Some(default) => self.terminate(OpKind::BreakTable { cases, default }, &[word]),
            None => self.terminate(OpKind::Trap, &[]),
        }
        Ok(())
    }

    /// The value of each label, if the subject is an integer and all are constants that compare with it bit by bit.
    fn table_of(
        &mut self,
        subject: &Subject,
        labels: &[(usize, &'a Expr)],
        context: Option<Ty>,
    ) -> Option<Vec<(i64, usize)>> {
        let ty = self.types.widened(subject.value.ty);
        if subject.type_of || !ty.is_integer() || subject.value.is_constant() {
            return None;
        }
        let entry = |&(depth, label): &(usize, &'a Expr)| {
            let value = self.attempt(|checker| {
                let (value, ops) = checker.aside(|checker| checker.expr(label, context));
                let value = checker.widen(value?);
                if ops.is_empty() { checker.convert(value, ty, label.span) } else { Err(Failed) }
            });
            Some((value?.as_const()?.as_int()?, depth))
        };
        labels.iter().map(entry).collect()
    }
}
