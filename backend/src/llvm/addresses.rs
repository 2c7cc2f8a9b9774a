//! Finds the integers that serve as addresses, so that LLVM gets them as pointers.
//!
//! LLVM cannot follow `inttoptr(base + 4 * i)` through a loop, but it can follow `getelementptr(base, 4 * i)`. Which
//! operand of a sum is the base is a guess. A wrong guess costs only speed: all pointers point into one memory.

use asx_ir::{Access, BinaryOp, BlockId, Body, Def, Op, OpKind, Value};
use cranelift_entity::{EntitySet, SecondaryMap};

/// How much a value looks like an address, rather than a distance from one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    SmallConstant,
    Computed,
    LargeConstant,
    /// It may change as a loop runs.
    Carried,
    #[default]
    Unknown,
    Object,
}

#[derive(Default)]
pub struct Addresses {
    wanted: EntitySet<Value>,
    likeness: SecondaryMap<Value, Likeness>,
}

impl Addresses {
    /// `blocks` are in reverse postorder.
    pub fn find(body: &Body, blocks: &[BlockId]) -> Addresses {
        let mut addresses = Addresses::default();
        let mut incoming = SecondaryMap::<Value, Vec<Value>>::new();
        let mut pending = Vec::new();
        for &op in blocks.iter().flat_map(|&block| &body.blocks[block].ops) {
            let op = &body.ops[op];
            if let [result] = *op.results {
                addresses.likeness[result] = addresses.judge(op);
            }
            match op.kind {
                OpKind::Load(_) | OpKind::Store(_) | OpKind::AddressToRef => pending.push(op.operands[0]),
                _ => {}
            }
            for successor in &op.successors {
                for (&param, &arg) in body.blocks[successor.block].params.iter().zip(&successor.args) {
                    if incoming[param].is_empty() {
                        addresses.likeness[param] = match addresses.likeness[arg] {
                            Likeness::SmallConstant | Likeness::Computed => Likeness::Computed,
                            _ => Likeness::Carried,
                        };
                    }
                    incoming[param].push(arg);
                }
            }
        }
        while let Some(value) = pending.pop() {
            let is_counter = !incoming[value].is_empty() && addresses.likeness[value] == Likeness::Computed;
            if !body.ty(value).is_int() || is_counter || !addresses.wanted.insert(value) {
                continue;
            }
            match body.values[value].def {
                Def::Result(op) => pending.extend(addresses.base(&body.ops[op])),
                _ => pending.extend(&incoming[value]),
            }
        }
        addresses
    }

    fn judge(&self, op: &Op) -> Likeness {
        match op.kind {
            OpKind::RefToAddress => Likeness::Object,
            OpKind::Const(constant) if constant.as_int().is_some_and(|value| value < 256) => Likeness::SmallConstant,
            OpKind::Const(_) => Likeness::LargeConstant,
            OpKind::Binary(_) | OpKind::Range { .. } => {
                self.base(op).map_or(Likeness::Computed, |base| self.likeness[base])
            }
            OpKind::Load(memory) if !matches!(memory.access, Access::I32 | Access::I64) => Likeness::Computed,
            OpKind::Convert(_) | OpKind::Unary(_) | OpKind::Compare(_) => Likeness::Computed,
            _ => Likeness::Unknown,
        }
    }

    /// Whether the integer is better held as a pointer.
    pub fn is_wanted(&self, value: Value) -> bool {
        self.wanted.contains(value)
    }

    /// The operand from which the op's result is a step, if it is one.
    pub fn base(&self, op: &Op) -> Option<Value> {
        match (&op.kind, &*op.operands) {
            (OpKind::Binary(BinaryOp::Add), &[a, b]) => Some(if self.likeness[b] > self.likeness[a] { b } else { a }),
            (OpKind::Binary(BinaryOp::Sub), &[a, _]) | (OpKind::Range { .. }, &[a]) => Some(a),
            _ => None,
        }
    }
}
