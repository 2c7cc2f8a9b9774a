//! Lets locals that are never needed at the same time share one, and numbers them so that they encode short.
//!
//! Without optimization LLVM gives each value a local of its own. Engines refuse a function with more than 50,000, and
//! their quick compilers give each a place on the stack.

use crate::finish::program::Function;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use wasm_encoder::Instruction::{self, *};
use wasm_encoder::ValType;

/// The positions between which a local may hold a value that is read later.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
    uses: u32,
    /// The first use is a write, and every path to a later use passes it.
    written_first: bool,
    /// The arm of a construct in which the first use stands, and its depth.
    arm: (usize, usize),
    /// The start of the outermost loop around the first use.
    outer_loop: Option<usize>,
    /// The start of the last loop that the span must cover to its end.
    covers: Option<usize>,
}

fn local<'s>(instruction: &'s mut Instruction) -> Option<&'s mut u32> {
    match instruction {
        LocalGet(local) | LocalSet(local) | LocalTee(local) => Some(local),
        _ => None,
    }
}

fn spans(function: &mut Function) -> Vec<Option<Span>> {
    let mut spans = vec![None::<Span>; function.ty.params().len() + function.locals.len()];
    let (mut arms, mut loops) = (vec![usize::MAX], Vec::new());
    let mut loop_ends = FxHashMap::default();
    for (position, step) in function.code.iter_mut().enumerate() {
        match step.instruction {
            Block(_) | If(_) => arms.push(position),
            Loop(_) => {
                arms.push(position);
                loops.push(position);
            }
            Else => *arms.last_mut().unwrap_or(&mut 0) = position,
            End if arms.pop() == loops.last().copied() => loop_ends.extend(loops.pop().map(|start| (start, position))),
            _ => {}
        }
        let written_first = !matches!(step.instruction, LocalGet(_));
        let Some(&mut local) = local(&mut step.instruction) else { continue };
        let (first, arm, outer_loop) = (position, (arms[arms.len() - 1], arms.len() - 1), loops.first().copied());
        let span = spans[local as usize].get_or_insert(Span {
            first,
            last: first,
            uses: 0,
            written_first,
            arm,
            outer_loop,
            covers: None,
        });
        span.last = position;
        span.uses += 1;
        span.written_first &= arms.get(span.arm.1) == Some(&span.arm.0);
        // A value comes around a loop that starts after it is written, or around any if the write may be passed by.
        let outermost = if span.written_first { loops.partition_point(|&start| start < span.first) } else { 0 };
        span.covers = loops.get(outermost).copied();
    }
    for span in spans.iter_mut().flatten() {
        let around = span.outer_loop.filter(|_| !span.written_first);
        span.first = around.unwrap_or(span.first);
        span.last = around.iter().chain(&span.covers).map(|start| loop_ends[start]).fold(span.last, usize::max);
    }
    spans
}

/// The code must not count on locals being zero at first. LLVM's does not.
pub fn run(function: &mut Function) {
    let params = function.ty.params().len();
    let mut spans: Vec<_> =
        spans(function).into_iter().enumerate().skip(params).filter_map(|(local, span)| Some((local, span?))).collect();
    spans.sort_by_key(|(_, span)| span.first);

    let mut slots: Vec<(ValType, u32)> = Vec::new();
    let mut slot_of = vec![0; params + function.locals.len()];
    let mut free = FxHashMap::<ValType, BinaryHeap<Reverse<usize>>>::default();
    let mut taken = BinaryHeap::new();
    for (local, span) in spans {
        while let Some(&Reverse((last, slot))) = taken.peek()
            && last < span.first
        {
            taken.pop();
            let (ty, _): (ValType, u32) = slots[slot];
            free.entry(ty).or_default().push(Reverse(slot));
        }
        let ty = function.locals[local - params];
        let Reverse(slot) = free.entry(ty).or_default().pop().unwrap_or(Reverse(slots.len()));
        if slot == slots.len() {
            slots.push((ty, 0));
        }
        slots[slot].1 += span.uses;
        slot_of[local] = slot;
        taken.push(Reverse((span.last, slot)));
    }

    // The most used get the indices of one byte. Each run of one type is declared at once.
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&slot| Reverse(slots[slot].1));
    let (short, long) = order.split_at_mut(128usize.saturating_sub(params).min(slots.len()));
    short.sort_by_key(|&slot| slots[slot].0);
    long.sort_by_key(|&slot| slots[slot].0);
    let mut index_of = vec![0; slots.len()];
    for (index, &slot) in (params as u32..).zip(&order) {
        index_of[slot] = index;
    }
    function.locals = order.iter().map(|&slot| slots[slot].0).collect();
    for local in function.code.iter_mut().filter_map(|step| local(&mut step.instruction)) {
        if *local as usize >= params {
            *local = index_of[slot_of[*local as usize]];
        }
    }
}
