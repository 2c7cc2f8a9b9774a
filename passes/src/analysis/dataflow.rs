//! The dataflow solver. An analysis is a lattice and a transfer function.
//!
//! Facts hang on anchors: on values for a sparse analysis, on blocks for a dense one. The solver notes which facts
//! each block read, and visits the block again when one of them grows.

use asx_ir::BlockId;
use cranelift_entity::{EntityRef, SecondaryMap};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The default is the bottom: nothing has been seen yet.
pub trait Lattice: Clone + Default {
    /// Grows to cover `other`, and says whether that changed it. It may do so only finitely often.
    fn join(&mut self, other: Self) -> bool;
}

pub trait Analysis {
    type Anchor: EntityRef;
    type Fact: Lattice;

    /// Reads facts, joins in those that follow from `block`, and tells the solver which blocks it reaches.
    fn transfer(&mut self, block: BlockId, solver: &mut Solver<Self::Anchor, Self::Fact>);
}

/// One entry in the list of blocks that read a fact.
struct Reader {
    rank: u32,
    next: Option<u32>,
}

pub struct Solver<A: EntityRef, F: Lattice> {
    facts: SecondaryMap<A, F>,
    reached: SecondaryMap<BlockId, bool>,
    ranks: SecondaryMap<BlockId, u32>,
    first_reader: SecondaryMap<A, Option<u32>>,
    readers: Vec<Reader>,
    queue: BinaryHeap<Reverse<u32>>,
    queued: Vec<bool>,
    current: u32,
}

pub struct Solution<A: EntityRef, F: Lattice> {
    pub facts: SecondaryMap<A, F>,
    pub reached: SecondaryMap<BlockId, bool>,
}

/// Finds the least fixed point from the `seeds`. Of the blocks that wait, the earliest in `order` goes first.
pub fn solve<T: Analysis>(analysis: &mut T, order: &[BlockId], seeds: &[BlockId]) -> Solution<T::Anchor, T::Fact> {
    let mut solver = Solver {
        facts: SecondaryMap::new(),
        reached: SecondaryMap::new(),
        ranks: SecondaryMap::new(),
        first_reader: SecondaryMap::new(),
        readers: Vec::new(),
        queue: BinaryHeap::new(),
        queued: vec![false; order.len()],
        current: 0,
    };
    for (rank, &block) in order.iter().enumerate() {
        solver.ranks[block] = rank as u32;
    }
    for &block in seeds {
        solver.reach(block);
    }
    while let Some(Reverse(rank)) = solver.queue.pop() {
        solver.queued[rank as usize] = false;
        solver.current = rank;
        analysis.transfer(order[rank as usize], &mut solver);
    }
    Solution { facts: solver.facts, reached: solver.reached }
}

impl<A: EntityRef, F: Lattice> Solver<A, F> {
    /// The fact so far. The current block is visited again if it grows.
    pub fn get(&mut self, anchor: A) -> &F {
        let next = self.first_reader[anchor];
        if next.is_none_or(|reader| self.readers[reader as usize].rank != self.current) {
            self.first_reader[anchor] = Some(self.readers.len() as u32);
            self.readers.push(Reader { rank: self.current, next });
        }
        &self.facts[anchor]
    }

    /// The fact so far, for a block that does not depend on it.
    pub fn peek(&self, anchor: A) -> &F {
        &self.facts[anchor]
    }

    pub fn join(&mut self, anchor: A, fact: F) {
        if self.facts[anchor].join(fact) {
            self.wake_readers(anchor, None);
        }
    }

    /// Like [`Solver::join`], for a fact that the current block reads only further down: it need not start over.
    pub fn define(&mut self, anchor: A, fact: F) {
        if self.facts[anchor].join(fact) {
            self.wake_readers(anchor, Some(self.current));
        }
    }

    /// Has `block` visited, if it never was.
    pub fn reach(&mut self, block: BlockId) {
        if !std::mem::replace(&mut self.reached[block], true) {
            self.enqueue(self.ranks[block]);
        }
    }

    fn wake_readers(&mut self, anchor: A, except: Option<u32>) {
        let mut next = self.first_reader[anchor].take();
        while let Some(reader) = next {
            let Reader { rank, next: following } = self.readers[reader as usize];
            next = following;
            if Some(rank) != except {
                self.enqueue(rank);
            }
        }
    }

    fn enqueue(&mut self, rank: u32) {
        if !std::mem::replace(&mut self.queued[rank as usize], true) {
            self.queue.push(Reverse(rank));
        }
    }
}
