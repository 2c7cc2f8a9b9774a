//! Structured control flow: regions, conditions, and the values that come out of both ways of a branch.

use crate::prelude::*;

/// A region that is being filled.
pub struct Arm {
    pub region: ir::RegionId,
    pub block: ir::BlockId,
    pub flow: Flow,
}

/// A condition, and what is known each way that it comes out.
pub struct Cond {
    pub word: Word,
    pub yes: Flow,
    pub no: Flow,
}

impl Cond {
    /// The only way that it can come out, if there is just one.
    pub fn outcome(&self) -> Option<bool> {
        let by_flow = (self.yes.dead != self.no.dead).then_some(self.no.dead);
        self.word.constant().map(|constant| constant.bits() != 0).or(by_flow)
    }
}

impl<'a> Checker<'a> {
    /// A condition that tells nothing of types.
    pub fn test(&self, word: Word) -> Cond {
        let (mut yes, mut no) = (self.frame.flow.clone(), self.frame.flow.clone());
        if let Some(constant) = word.constant() {
            [&mut no, &mut yes][usize::from(constant.bits() == 0)].dead = true;
        }
        Cond { word, yes, no }
    }

    pub fn negate(&mut self, cond: Cond) -> Cond {
        Cond { word: self.is_zero(cond.word), yes: cond.no, no: cond.yes }
    }

    /// Goes on with what `flow` says. If nothing gets here, the block ends.
    pub fn set_flow(&mut self, flow: Flow) {
        if flow.dead {
            self.terminate(OpKind::Trap, &[]);
        }
        self.frame.flow = flow;
    }

    pub fn new_arm(&mut self, flow: Flow) -> Arm {
        let (region, block) = self.frame.body.add_region();
        let mut arm = Arm { region, block, flow: Flow::default() };
        self.in_arm(&mut arm, |checker| checker.set_flow(flow));
        arm
    }

    pub fn in_arm<T>(&mut self, arm: &mut Arm, work: impl FnOnce(&mut Self) -> T) -> T {
        let swap = |frame: &mut super::Frame<'a>, arm: &mut Arm| {
            std::mem::swap(&mut frame.block, &mut arm.block);
            std::mem::swap(&mut frame.flow, &mut arm.flow);
        };
        swap(&mut self.frame, arm);
        let result = work(self);
        swap(&mut self.frame, arm);
        result
    }

    /// Ends the arm, yielding `value`.
    pub fn close(&mut self, arm: &mut Arm, value: &Val) {
        if !arm.flow.dead {
            self.in_arm(arm, |checker| {
                let words = checker.words(value);
                checker.effect(OpKind::Yield, &words);
            });
        }
    }

    /// Emits an op over closed arms, after which `flow` holds.
    pub fn structured(&mut self, kind: OpKind, operands: &[Word], ty: Ty, arms: &[&Arm], flow: Flow) -> Val {
        let op = self.op(kind, operands, &self.types.slots(ty));
        self.frame.body.ops[op].regions = arms.iter().map(|arm| arm.region).collect();
        self.set_flow(flow);
        Val::new(ty, self.results(op))
    }

    /// Runs `yes` or `no`, and gives the value in the type where both meet. A way that cannot be taken is not checked.
    /// `no` is told the type that `yes` gave.
    pub fn choose(
        &mut self,
        cond: Cond,
        context: Option<Ty>,
        yes: impl FnOnce(&mut Self) -> Res<Val>,
        no: impl FnOnce(&mut Self, Option<Ty>) -> Res<Val>,
    ) -> Res<Val> {
        if let Some(outcome) = cond.outcome() {
            self.set_flow(if outcome { cond.yes } else { cond.no });
            return if outcome { yes(self) } else { no(self, None) };
        }
        let span = self.span;
        let (mut first, mut second) = (self.new_arm(cond.yes), self.new_arm(cond.no));
        let left = self.in_arm(&mut first, yes);
        let hint = left.as_ref().ok().filter(|_| !first.flow.dead).map(|value| value.ty);
        let right = self.in_arm(&mut second, |checker| no(checker, hint));
        self.span = span;
        let (left, right) = (left?, right?);
        let ty = match (first.flow.dead, second.flow.dead) {
            _ if context == Some(Ty::VOID) => Ty::VOID,
            (true, false) => right.ty,
            (false, true) => left.ty,
            _ if left.ty == Ty::VOID || right.ty == Ty::VOID => Ty::VOID,
            _ => self.joined_type(left.ty, right.ty, context),
        };
        for (arm, value) in [(&mut first, left), (&mut second, right)] {
            if !arm.flow.dead {
                let value = self.in_arm(arm, |checker| checker.convert_result(value, ty, span))?;
                self.close(arm, &value);
            }
        }
        let flow = self.join(first.flow.clone(), &second.flow);
        Ok(self.structured(OpKind::If, &[cond.word], ty, &[&first, &second], flow))
    }

    /// The type of a value that is one of two.
    pub fn joined_type(&mut self, left: Ty, right: Ty, context: Option<Ty>) -> Ty {
        if self.is_strict() {
            self.strict_common_type(vec![left, right])
        } else {
            self.types.meeting_type(left, right, context)
        }
    }

    pub fn when(&mut self, cond: Cond, then: impl FnOnce(&mut Self) -> Res<()>) -> Res<()> {
        self.choose(cond, Some(Ty::VOID), |checker| then(checker).map(|()| Val::void()), |_, _| Ok(Val::void()))
            .map(drop)
    }

    /// `first && second`, where `second` is worked out only if `first` holds.
    pub fn both(&mut self, first: Word, second: impl FnOnce(&mut Self) -> Res<Word>) -> Res<Word> {
        let second = |checker: &mut Self| Ok(Val::word(Ty::BOOL, second(checker)?));
        let result = self.choose(self.test(first), None, second, |_, _| Ok(Val::bool(false)))?;
        Ok(self.word(&result))
    }
}
