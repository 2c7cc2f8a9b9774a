//! Leaving statements: `break`, `continue` and `return`, through any `finally` on the way.

use super::locals::Temporary;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A loop or `switch`, which a plain `break` leaves.
    Break,
    /// The body of a loop.
    Continue,
    /// Only a `break` with one of its names leaves it.
    Named,
    /// A chain with `?.`.
    Chain,
}

/// Where control goes on after a `finally`.
#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    /// After the target at this depth.
    Leave(usize),
    Return,
}

pub struct Finally {
    /// Says which of `exits` is under way: its index plus [`FIRST_EXIT`].
    pub completion: Temporary,
    pub exits: Vec<Exit>,
    /// What is being returned, and the ops that declare it.
    pub returned: Option<(Temporary, Vec<ir::OpId>)>,
}

pub const THROWN: i32 = 1;
pub const FIRST_EXIT: i32 = 2;

pub struct Target<'a> {
    pub label: ir::Label,
    pub purpose: Purpose,
    pub names: Vec<&'a str>,
    /// What holds at every jump to it.
    pub flow: Flow,
    pub finally: Option<Finally>,
    /// A `switch` may jump past the declarations of its scope.
    pub skips_declarations_of: Option<ScopeId>,
}

impl<'a> Checker<'a> {
    /// Starts a statement that can be left. Gives its depth.
    pub fn push_target(&mut self, purpose: Purpose, names: &[&'a str]) -> usize {
        let label = self.frame.new_label();
        let target = Target {
            label,
            purpose,
            names: names.to_vec(),
            flow: Flow::dead(),
            finally: None,
            skips_declarations_of: None,
        };
        self.frame.targets.push(target);
        self.frame.targets.len() - 1
    }

    pub fn pop_target(&mut self, depth: usize) -> Target<'a> {
        self.frame.targets.remove(depth)
    }

    /// Ends the `hir.block` of `target`, whose body is `arm`.
    pub fn end_block(&mut self, mut arm: Arm, target: &Target<'a>) {
        self.close(&mut arm, &Val::void());
        let flow = self.join(arm.flow.clone(), &target.flow);
        self.structured(OpKind::Block(target.label), &[], Ty::VOID, &[&arm], flow);
    }

    /// Runs `body`, which gets the depth by which to leave early.
    pub fn block<T>(&mut self, purpose: Purpose, names: &[&'a str], body: impl FnOnce(&mut Self, usize) -> T) -> T {
        let (depth, span) = (self.push_target(purpose, names), self.span);
        let mut arm = self.new_arm(self.frame.flow.clone());
        let result = self.in_arm(&mut arm, |checker| body(checker, depth));
        let target = self.pop_target(depth);
        self.span = span;
        self.end_block(arm, &target);
        result
    }

    /// Runs `round` again and again. It is checked until what is known at its start also holds at its end.
    pub fn repeat(&mut self, names: &[&'a str], mut round: impl FnMut(&mut Self, usize) -> Res<()>) -> Res<()> {
        let (mut entry, span, failed) = (self.frame.flow.clone(), self.span, self.frame.failed);
        loop {
            let (mark, depth) = (self.diagnostics.mark(), self.push_target(Purpose::Break, names));
            let mut arm = self.new_arm(entry.clone());
            let result = self.in_arm(&mut arm, |checker| round(checker, depth));
            self.check_next_round(&entry, &arm.flow);
            let target = self.pop_target(depth);
            let narrowed = self.join(entry.clone(), &arm.flow).narrowed;
            self.span = span;
            if narrowed == entry.narrowed || entry.dead {
                self.close(&mut arm, &Val::void());
                self.structured(OpKind::Loop(target.label), &[], Ty::VOID, &[&arm], target.flow);
                return result;
            }
            self.diagnostics.roll_back(mark);
            (entry.narrowed, self.frame.failed) = (narrowed, failed);
        }
    }

    /// Goes on after the target at `depth`.
    pub fn leave(&mut self, depth: usize) {
        let finally = self.frame.targets.iter().rposition(|target| target.finally.is_some());
        match finally.filter(|&finally| finally > depth) {
            Some(finally) => self.leave_through(finally, Exit::Leave(depth)),
            None => self.break_to(depth),
        }
    }

    /// Leaves unless the condition holds.
    pub fn leave_unless(&mut self, cond: Cond, depth: usize) -> Res<()> {
        let leave = |checker: &mut Self, _| {
            checker.leave(depth);
            Ok(Val::void())
        };
        self.choose(cond, Some(Ty::VOID), |_| Ok(Val::void()), leave).map(drop)
    }

    /// Notes that the current flow reaches the end of the target at `depth`.
    pub fn arrive(&mut self, depth: usize, flow: &Flow) {
        let earlier = std::mem::take(&mut self.frame.targets[depth].flow);
        self.frame.targets[depth].flow = self.join(earlier, flow);
    }

    fn break_to(&mut self, depth: usize) {
        self.arrive(depth, &self.frame.flow.clone());
        self.terminate(OpKind::Break(self.frame.targets[depth].label), &[]);
    }

    fn leave_through(&mut self, depth: usize, exit: Exit) {
        if let Some(Finally { completion, exits, .. }) = &mut self.frame.targets[depth].finally {
            let index = exits.iter().position(|&known| known == exit).unwrap_or(exits.len());
            exits.extend((index == exits.len()).then_some(exit));
            let completion = completion.clone();
            self.set(&completion, &Val::i32(FIRST_EXIT + index as i32));
        }
        self.break_to(depth);
    }

    pub fn leave_function(&mut self, value: &Val) {
        let Some(depth) = self.frame.targets.iter().rposition(|target| target.finally.is_some()) else {
            let words = self.words(value);
            return self.terminate(OpKind::Return, &words);
        };
        let known = self.frame.targets[depth].finally.as_mut().and_then(|finally| finally.returned.take());
        let returned = known
            .filter(|known| known.0.ty == value.ty)
            .unwrap_or_else(|| self.aside(|checker| checker.temporary(value.ty)));
        self.set(&returned.0, value);
        if let Some(finally) = &mut self.frame.targets[depth].finally {
            finally.returned = Some(returned);
        }
        self.leave_through(depth, Exit::Return);
    }

    pub fn jump_statement(&mut self, label: Option<&ast::Ident>, continues: bool, span: Span) -> Res<()> {
        let wanted = |target: &Target<'a>| match label {
            Some(label) => {
                target.names.contains(&label.name.as_str()) && (target.purpose == Purpose::Continue) == continues
            }
            None => target.purpose == if continues { Purpose::Continue } else { Purpose::Break },
        };
        let Some(depth) = self.frame.targets.iter().rposition(wanted) else {
            let (keyword, what) = if continues { ("continue", "loop") } else { ("break", "loop or `switch`") };
            return match label {
                Some(label) => {
                    self.fail(label.span, format!("`{keyword}` finds no enclosing `{}` to go to", label.name))
                }
                None => self.fail(span, format!("`{keyword}` can stand only in a {what}")),
            };
        };
        self.leave(depth);
        Ok(())
    }
}
