//! Keeps an object alive wherever an address into it is used.
//!
//! ```text
//! %data = mir.load Array.dataStart %array      %data = mir.load Array.dataStart %array
//! mir.call allocates()                         mir.call allocates()
//! %x = mir.load element %data                  %x = mir.load element %data
//!                                              mir.keep_alive %array
//! ```
//!
//! So the optimizer may move, merge and forward such addresses as it does any integer. [`address_sources`] says which
//! references own an address.

use crate::analysis::{Cfg, Dominators};
use crate::edit;
use asx_ir::{BlockId, Body, Builder, Const, Def, Effect, Location, Module, OpKind, Type, Value, address_sources};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A loop that keeps adding offsets from new objects has no end of owners. The first ones include the true base.
const MOST_OWNERS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Reference(Value),
    /// One of the references that come into a block along with this parameter.
    Carried(Value, usize),
}

type OwnerList = SmallVec<[Owner; 2]>;

struct Owners<'a> {
    cfg: &'a Cfg,
    dominators: &'a Dominators,
    lists: FxHashMap<Value, OwnerList>,
    homes: SecondaryMap<Value, Option<BlockId>>,
    /// The parameter that was added for each carried owner.
    carriers: FxHashMap<Owner, Value>,
    /// Added parameters that have no arguments yet, as the address that each goes with and its number.
    unfinished: Vec<(Value, usize)>,
}

pub fn keep_alive(body: &mut Body, module: &Module, cfg: &Cfg, dominators: &Dominators) {
    let (lists, homes, carriers, unfinished) = Default::default();
    let mut owners = Owners { cfg, dominators, lists, homes, carriers, unfinished };
    let has_cycle = cfg.reverse_postorder().iter().any(|&from| {
        body.successors(from).iter().any(|to| !to.args.is_empty() && cfg.position(to.block) <= cfg.position(from))
    });
    while owners.propagate(body, module) && has_cycle {}
    if !owners.lists.is_empty() {
        owners.insert_uses(body);
        owners.pass_carried(body);
    }
}

/// Whether a collection can free what `reference` points at.
pub fn may_be_on_heap(body: &Body, reference: Value) -> bool {
    body.ty(reference).is_ref()
        && !body.defining_op(reference).is_some_and(|op| matches!(op.kind, OpKind::Const(_) | OpKind::FuncValue(_)))
}

impl Owners<'_> {
    fn of(&self, value: Value) -> OwnerList {
        self.lists.get(&value).cloned().unwrap_or_default()
    }

    fn add(&mut self, value: Value, owners: impl IntoIterator<Item = Owner>) -> bool {
        let mut changed = false;
        for owner in owners {
            let list = self.lists.entry(value).or_default();
            if list.len() < MOST_OWNERS && !list.contains(&owner) {
                list.push(owner);
                changed = true;
            }
        }
        changed
    }

    /// The owners of `argument` that `block` can name, and those that must be passed to it.
    fn split(&self, argument: Value, block: BlockId) -> (OwnerList, OwnerList) {
        self.of(argument).into_iter().partition(|&(Owner::Reference(value) | Owner::Carried(value, _))| {
            self.homes[value].is_some_and(|home| home != block && self.dominators.dominates(home, block))
        })
    }

    /// One sweep over the function. Says whether a list grew.
    fn propagate(&mut self, body: &Body, module: &Module) -> bool {
        let mut changed = false;
        for &block in self.cfg.reverse_postorder() {
            body.blocks[block].params.iter().for_each(|&param| self.homes[param] = Some(block));
            for op in body.blocks[block].ops.iter().map(|&op| &body.ops[op]) {
                op.results.iter().for_each(|&result| self.homes[result] = Some(block));
                for &source in address_sources(module, body, op) {
                    let itself = may_be_on_heap(body, source).then_some(Owner::Reference(source));
                    changed |= self.add(op.results[0], self.of(source).into_iter().chain(itself));
                }
                for successor in &op.successors {
                    for (&argument, &param) in successor.args.iter().zip(&body.blocks[successor.block].params) {
                        let (named, passed) = self.split(argument, successor.block);
                        let carried = (0..passed.len()).map(|number| Owner::Carried(param, number));
                        changed |= self.add(param, named.into_iter().chain(carried));
                    }
                }
            }
        }
        changed
    }

    fn reference(&mut self, body: &mut Body, owner: Owner) -> Value {
        match owner {
            Owner::Reference(reference) => reference,
            Owner::Carried(param, number) => *self.carriers.entry(owner).or_insert_with(|| {
                self.unfinished.push((param, number));
                body.add_param(home_of_param(body, param), Type::Ref)
            }),
        }
    }

    fn insert_uses(&mut self, body: &mut Body) {
        for &block in self.cfg.reverse_postorder() {
            for id in std::mem::take(&mut body.blocks[block].ops) {
                body.blocks[block].ops.push(id);
                let op = &body.ops[id];
                let effect = op.kind.effect();
                if matches!(effect, Effect::Reads | Effect::Writes | Effect::Unknown) || op.kind == OpKind::AddressToRef
                {
                    let owners: OwnerList = op.operands.iter().flat_map(|&operand| self.of(operand)).collect();
                    for owner in owners {
                        let reference = self.reference(body, owner);
                        Builder::new(body, block, Location::NONE).effect(OpKind::KeepAlive, &[reference]);
                    }
                }
            }
        }
    }

    /// Gives the added parameters their arguments, in the order in which they were added.
    fn pass_carried(&mut self, body: &mut Body) {
        if self.unfinished.is_empty() {
            return;
        }
        let null = body.create_op(OpKind::Const(Const::NULL), &[], &[Type::Ref], Location::NONE);
        let (entry, null_value) = (body.entry(), body.ops[null].results[0]);
        body.blocks[entry].ops.insert(0, null);
        let mut next = 0;
        while let Some(&(param, number)) = self.unfinished.get(next) {
            next += 1;
            let block = home_of_param(body, param);
            let position = body.blocks[block].params.iter().take_while(|&&other| other != param).count();
            let mut sources = self.cfg.predecessors(block).to_vec();
            sources.dedup();
            for from in sources {
                for index in 0..body.successors(from).len() {
                    let successor = &body.successors(from)[index];
                    if successor.block == block {
                        let owner = self.split(successor.args[position], block).1.get(number).copied();
                        let argument = owner.map_or(null_value, |owner| self.reference(body, owner));
                        edit::terminator_mut(body, from).successors[index].args.push(argument);
                    }
                }
            }
        }
    }
}

fn home_of_param(body: &Body, param: Value) -> BlockId {
    let Def::Param(block) = body.values[param].def else { unreachable!("only a parameter carries owners") };
    block
}
