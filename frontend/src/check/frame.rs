//! The function that is being checked, and appending ops to it.

use super::jumps::Target;
use super::locals::Prologue;
use super::usage::Usage;
use crate::prelude::*;
use asx_ir::{BinaryOp, Compare, Conversion, UnaryOp};

pub struct Frame<'a> {
    pub id: u32,
    pub instance: Option<FnId>,
    pub body: ir::Body,
    /// Where ops go. Once control has left, it is a block that belongs to no region.
    pub block: ir::BlockId,
    pub flow: Flow,
    pub usage: Rc<Usage<'a>>,
    /// [`Ty::OPEN`] until the first `return` of a function whose result is inferred.
    pub result: Ty,
    /// A `return` has widened the inferred result, so earlier ones are out of date.
    pub stale: bool,
    /// A closure's own object.
    pub closure: Option<Word>,
    /// The statements that `break`, `continue` and `return` may leave, outermost first.
    pub targets: Vec<Target<'a>>,
    /// For each enclosing `try`: what still holds wherever its body may throw.
    pub handlers: Vec<Flow>,
    pub prologues: Vec<Prologue>,
    /// Where `var` declares.
    pub var_scope: Option<ScopeId>,
    /// No case of the latest `switch` goes on after it.
    pub cases_all_leave: bool,
    /// The members of a union that it has no case for.
    pub unhandled: Option<Ty>,
    pub unchecked: bool,
    /// The lookup that stands here may give `undefined`.
    pub lookup: Option<Span>,
    /// The function that stands here is the comparator of a `sort`.
    pub comparator: Option<Span>,
    /// The `changetype` that comes next is an operand of `==`, so its address goes nowhere.
    pub compares_address: bool,
    /// Within `isDefined`, a value that may be null has members too.
    pub ignores_null: bool,
    /// Top-level code, or the initializer of a lazy variable.
    pub runs_once: bool,
    pub is_start: bool,
    /// It need not run before the next top-level statement.
    pub runs_later: bool,
    /// A statement has failed, so what is known of the flow may be wrong.
    pub failed: bool,
    vars: u32,
    labels: u32,
}

impl Frame<'_> {
    pub fn new(id: u32) -> Self {
        let mut body = ir::Body::default();
        Frame {
            id,
            instance: None,
            block: body.add_block(ir::Body::ROOT),
            body,
            flow: Flow::default(),
            usage: Rc::default(),
            result: Ty::VOID,
            stale: false,
            closure: None,
            targets: Vec::new(),
            handlers: Vec::new(),
            prologues: Vec::new(),
            var_scope: None,
            cases_all_leave: false,
            unhandled: None,
            unchecked: false,
            lookup: None,
            comparator: None,
            compares_address: false,
            ignores_null: false,
            runs_once: false,
            is_start: false,
            runs_later: false,
            failed: false,
            vars: 0,
            labels: 0,
        }
    }

    pub fn new_var(&mut self) -> ir::Var {
        self.vars += 1;
        ir::Var::from_u32(self.vars - 1)
    }

    pub fn new_label(&mut self) -> ir::Label {
        self.labels += 1;
        ir::Label::from_u32(self.labels - 1)
    }

    pub fn detached_block(&mut self) -> ir::BlockId {
        self.body.blocks.push(ir::Block::default())
    }

    /// Where the next op will go.
    pub fn position(&self) -> (ir::BlockId, usize) {
        (self.block, self.body.blocks[self.block].ops.len())
    }
}

impl<'a> Checker<'a> {
    pub fn in_new_frame<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Frame<'a>) {
        let frame = Frame { runs_later: self.frame.runs_later, ..Frame::new(self.frame_count) };
        self.frame_count += 1;
        let index = self.suspended.len();
        self.suspended.push(std::mem::replace(&mut self.frame, frame));
        let result = work(self);
        (result, std::mem::replace(&mut self.frame, self.suspended.remove(index)))
    }

    /// Goes back to a function whose checking is suspended. `None` if there is no such frame.
    pub fn in_frame<T>(&mut self, id: u32, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if id == self.frame.id {
            return Some(work(self));
        }
        let index = self.suspended.iter().rposition(|frame| frame.id == id)?;
        std::mem::swap(&mut self.frame, &mut self.suspended[index]);
        let result = work(self);
        std::mem::swap(&mut self.frame, &mut self.suspended[index]);
        Some(result)
    }

    /// Emits ops that no block lists, and leaves the flow as it was.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<ir::OpId>) {
        let scratch = self.frame.detached_block();
        let block = std::mem::replace(&mut self.frame.block, scratch);
        let (flow, span) = (self.frame.flow.clone(), self.span);
        let result = work(self);
        (self.frame.block, self.frame.flow, self.span) = (block, flow, span);
        (result, std::mem::take(&mut self.frame.body.blocks[scratch].ops))
    }

    /// Checks code that will not run, to learn its type or its constant value.
    pub fn speculate<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.aside(work).0
    }

    /// Like [`Self::speculate`], but a failure is no error.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Res<T>) -> Option<T> {
        let mark = self.diagnostics.mark();
        let result = self.speculate(work);
        self.diagnostics.roll_back(mark);
        result.ok()
    }

    pub fn location(&self) -> ir::Location {
        let (line, column) = self.source().position(self.span.start);
        ir::Location { file: self.scopes[self.scope].file, line, column }
    }

    pub fn slot_type(&self, word: Word) -> ir::Type {
        match word {
            Word::Const(constant) => constant.ty(),
            Word::Ssa(value) => self.frame.body.ty(value),
        }
    }

    pub fn op(&mut self, kind: OpKind, operands: &[Word], results: &[ir::Type]) -> ir::OpId {
        let location = self.location();
        let mut builder = ir::Builder::new(&mut self.frame.body, self.frame.block, location);
        let value = |operand: &Word| match *operand {
            Word::Const(constant) => builder.constant(constant),
            Word::Ssa(value) => value,
        };
        let operands: ir::Values = operands.iter().map(value).collect();
        builder.op(kind, &operands, results)
    }

    pub fn results(&self, op: ir::OpId) -> Words {
        self.frame.body.ops[op].results.iter().map(|&value| Word::Ssa(value)).collect()
    }

    pub fn emit(&mut self, kind: OpKind, operands: &[Word], result: ir::Type) -> Word {
        let op = self.op(kind, operands, &[result]);
        self.results(op)[0]
    }

    pub fn effect(&mut self, kind: OpKind, operands: &[Word]) {
        self.op(kind, operands, &[]);
    }

    pub fn terminate(&mut self, kind: OpKind, operands: &[Word]) {
        self.effect(kind, operands);
        self.frame.flow.dead = true;
        self.frame.block = self.frame.detached_block();
    }

    pub fn binary(&mut self, op: BinaryOp, left: Word, right: Word) -> Word {
        let folded = left.constant().zip(right.constant()).and_then(|(left, right)| op.fold(left, right));
        folded.map_or_else(|| self.emit(OpKind::Binary(op), &[left, right], self.slot_type(left)), Word::Const)
    }

    /// `left op right`, with `right` in the type of `left`.
    pub fn binary_with(&mut self, op: BinaryOp, left: Word, right: i64) -> Word {
        self.binary(op, left, Word::Const(Const::int(self.slot_type(left), right)))
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Word) -> Word {
        let folded = operand.constant().and_then(|operand| op.fold(operand));
        folded.map_or_else(|| self.emit(OpKind::Unary(op), &[operand], self.slot_type(operand)), Word::Const)
    }

    pub fn compare(&mut self, op: Compare, left: Word, right: Word) -> Word {
        let folded = left.constant().zip(right.constant()).and_then(|(left, right)| op.fold(left, right));
        folded.map_or_else(|| self.emit(OpKind::Compare(op), &[left, right], ir::Type::I32), Word::bool)
    }

    pub fn conversion(&mut self, op: Conversion, operand: Word, to: ir::Type) -> Word {
        let folded = operand.constant().and_then(|operand| op.fold(operand, to));
        folded.map_or_else(|| self.emit(OpKind::Convert(op), &[operand], to), Word::Const)
    }

    pub fn select(&mut self, condition: Word, yes: Word, no: Word) -> Word {
        match condition.constant() {
            Some(constant) => [yes, no][usize::from(constant.bits() == 0)],
            None => self.emit(OpKind::Select, &[condition, yes, no], self.slot_type(yes).erased()),
        }
    }

    /// Whether an integer is zero, or a reference null.
    pub fn is_zero(&mut self, word: Word) -> Word {
        match self.slot_type(word) {
            ir::Type::Host(_) if word.constant().is_some() => Word::bool(true),
            ir::Type::Host(_) => self.emit(OpKind::Host(ir::HostOp::IsNull), &[word], ir::Type::I32),
            slot => self.compare(Compare::Eq, word, Word::zero(slot)),
        }
    }

    pub fn is_not_zero(&mut self, word: Word) -> Word {
        match self.slot_type(word) {
            ir::Type::Host(_) => {
                let is_null = self.is_zero(word);
                self.is_zero(is_null)
            }
            slot => self.compare(Compare::Ne, word, Word::zero(slot)),
        }
    }

    /// The same bits in a slot of another type: a reference as an address, or one host reference as another.
    pub fn cast_slot(&mut self, word: Word, to: ir::Type) -> Word {
        let from = self.slot_type(word);
        match (word, to) {
            _ if from.erased() == to.erased() => word,
            (Word::Const(constant), ir::Type::Host(host)) if host.nullable && constant.bits() == 0 => Word::zero(to),
            (Word::Const(constant), ir::Type::Host(host)) if constant.ty().is_ref() => {
                self.cast_slot(Word::Const(Const::HostNull(host.heap)), to)
            }
            (_, ir::Type::Host(_)) => self.emit(OpKind::Host(ir::HostOp::Cast), &[word], to),
            (Word::Const(constant), _) if to.is_ref() => Word::Const(Const::Ref(constant.bits() as u64)),
            (Word::Const(Const::Ref(0)), _) => Word::zero(to),
            _ if to.is_ref() => self.emit(OpKind::AddressToRef, &[word], to),
            _ if from.is_ref() => self.emit(OpKind::RefToAddress, &[word], to),
            _ => self.conversion(Conversion::Reinterpret, word, to),
        }
    }

    /// Aborts, or throws, unless `condition` holds.
    pub fn require(&mut self, fault: ir::Fault, condition: Word) {
        if condition.constant().is_none_or(|constant| constant.bits() == 0) {
            self.effect(OpKind::Check(fault), &[condition]);
        }
    }

    /// Aborts if a reference that is declared not to be null has not been assigned yet.
    pub fn check_assigned(&mut self, value: &Val) {
        self.check_strict_value(value, ir::Fault::Null);
        if self.types.is_pointer(value.ty) && !self.types.is_nullable(value.ty) && !self.options.no_assert {
            let word = self.word(value);
            let assigned = self.is_not_zero(word);
            self.require(ir::Fault::Null, assigned);
        }
    }
}
