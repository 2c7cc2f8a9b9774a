//! A function's code: arenas of ops, values, blocks and regions.
//!
//! Order is kept apart from data. An op is part of the function only while a block that is reachable from
//! [`Body::ROOT`] through regions lists it; the arenas may hold leftovers, which nothing may look at.

use crate::{Const, FileId, OpKind, Type, ids};
use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;

ids! {
    OpId = "op";
    Value = "%";
    BlockId = "^";
    RegionId = "region";
}

/// A source position. Lines and columns count from 1; line 0 means that there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

impl Location {
    pub const NONE: Location = Location { file: FileId::FIRST, line: 0, column: 0 };

    pub fn is_known(self) -> bool {
        self.line != 0
    }
}

pub type Values = SmallVec<[Value; 4]>;

#[derive(Clone, Debug)]
pub struct Op {
    pub kind: OpKind,
    pub operands: Values,
    pub results: Values,
    pub regions: SmallVec<[RegionId; 2]>,
    pub successors: Vec<Successor>,
    pub no_wrap: NoWrap,
    pub location: Location,
}

/// What is proved of an `add`, `sub`, `mul` or `shl` where it stands. Moving the op to where it would not have
/// run, or merging it with one that lacks a flag, must clear the flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NoWrap {
    pub signed: bool,
    pub unsigned: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Successor {
    pub block: BlockId,
    pub args: Values,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: Vec<Value>,
    /// Ends in exactly one terminator.
    pub ops: Vec<OpId>,
}

/// The first block is the entry, and has no predecessors. In `hir` a region has exactly one block.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub blocks: Vec<BlockId>,
}

#[derive(Clone, Copy, Debug)]
pub struct ValueData {
    pub ty: Type,
    pub def: Def,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Def {
    Result(OpId),
    Param(BlockId),
    /// Replaced by another value. Aliases exist only inside a pass: see [`Body::resolve_aliases`].
    Alias(Value),
}

#[derive(Clone, Debug)]
pub struct Body {
    pub ops: PrimaryMap<OpId, Op>,
    pub values: PrimaryMap<Value, ValueData>,
    pub blocks: PrimaryMap<BlockId, Block>,
    pub regions: PrimaryMap<RegionId, Region>,
}

impl Default for Body {
    fn default() -> Body {
        let regions = std::iter::once(Region::default()).collect();
        Body { ops: PrimaryMap::new(), values: PrimaryMap::new(), blocks: PrimaryMap::new(), regions }
    }
}

impl Op {
    /// The operands, then the arguments of each successor.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.operands.iter().chain(self.successors.iter().flat_map(|successor| &successor.args)).copied()
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.operands.iter_mut().chain(self.successors.iter_mut().flat_map(|successor| &mut successor.args))
    }
}

impl Successor {
    pub fn new(block: BlockId, args: &[Value]) -> Successor {
        Successor { block, args: args.into() }
    }
}

impl Body {
    /// The function's own region. The parameters of its entry block are the function's.
    pub const ROOT: RegionId = RegionId(0);

    /// The blocks of the root region, entry first.
    pub fn layout(&self) -> &[BlockId] {
        &self.regions[Body::ROOT].blocks
    }

    pub fn is_empty(&self) -> bool {
        self.layout().is_empty()
    }

    pub fn entry(&self) -> BlockId {
        self.layout()[0]
    }

    pub fn ty(&self, value: Value) -> Type {
        self.values[value].ty
    }

    /// Appends an empty block to `region`.
    pub fn add_block(&mut self, region: RegionId) -> BlockId {
        let block = self.blocks.push(Block::default());
        self.regions[region].blocks.push(block);
        block
    }

    /// A new region with one empty block.
    pub fn add_region(&mut self) -> (RegionId, BlockId) {
        let region = self.regions.push(Region::default());
        (region, self.add_block(region))
    }

    pub fn add_param(&mut self, block: BlockId, ty: Type) -> Value {
        let value = self.values.push(ValueData { ty, def: Def::Param(block) });
        self.blocks[block].params.push(value);
        value
    }

    /// Makes an op that no block lists yet.
    pub fn create_op(&mut self, kind: OpKind, operands: &[Value], results: &[Type], location: Location) -> OpId {
        let def = Def::Result(self.ops.next_key());
        let results = results.iter().map(|&ty| self.values.push(ValueData { ty, def })).collect();
        self.ops.push(Op {
            kind,
            operands: operands.into(),
            results,
            regions: SmallVec::new(),
            successors: Vec::new(),
            no_wrap: NoWrap::default(),
            location,
        })
    }

    /// The last op of `block`, if it is a terminator.
    pub fn terminator(&self, block: BlockId) -> Option<OpId> {
        self.blocks[block].ops.last().copied().filter(|&op| self.ops[op].kind.is_terminator())
    }

    pub fn successors(&self, block: BlockId) -> &[Successor] {
        self.blocks[block].ops.last().map_or(&[], |&op| &self.ops[op].successors)
    }

    /// The op that gives `value`, looking through aliases.
    pub fn defining_op(&self, value: Value) -> Option<&Op> {
        match self.values[self.resolve(value)].def {
            Def::Result(op) => Some(&self.ops[op]),
            _ => None,
        }
    }

    pub fn as_const(&self, value: Value) -> Option<Const> {
        match self.defining_op(value)?.kind {
            OpKind::Const(constant) => Some(constant),
            _ => None,
        }
    }

    /// Makes `old` stand for `new`. The caller removes the op or parameter that defined `old`.
    pub fn alias(&mut self, old: Value, new: Value) {
        let new = self.resolve(new);
        if old != new {
            self.values[old].def = Def::Alias(new);
        }
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while let Def::Alias(next) = self.values[value].def {
            value = next;
        }
        value
    }

    /// Rewrites every use of an alias. A pass that makes aliases calls this before it ends.
    pub fn resolve_aliases(&mut self) {
        for op in self.ops.values_mut() {
            for value in op.uses_mut() {
                let first = *value;
                while let Def::Alias(next) = self.values[*value].def {
                    *value = next;
                }
                // Shortening the whole chain keeps long chains from costing quadratic time.
                let mut link = first;
                while let Def::Alias(next) = self.values[link].def {
                    self.values[link].def = Def::Alias(*value);
                    link = next;
                }
            }
        }
    }

    /// Every op of the function, in the order of the text form.
    pub fn walk(&self) -> Vec<OpId> {
        let mut order = Vec::new();
        let ops_of = |region: RegionId| {
            self.regions[region].blocks.iter().rev().flat_map(|&block| self.blocks[block].ops.iter().rev().copied())
        };
        let mut pending: Vec<OpId> = ops_of(Body::ROOT).collect();
        while let Some(op) = pending.pop() {
            order.push(op);
            pending.extend(self.ops[op].regions.iter().rev().flat_map(|&region| ops_of(region)));
        }
        order
    }
}
