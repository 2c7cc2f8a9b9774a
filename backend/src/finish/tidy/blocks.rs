//! LLVM writes all branching with `block` and `br_if`. This finds the `if` and `else` in it, and drops the blocks and
//! branches that do nothing.
//!
//! ```text
//! block block  c eqz br_if 0  a br 1  end  b  end      c if  a  else  b  end
//! ```
//!
//! It relies on what LLVM's code guarantees: no construct has a result, and the stack is empty after any branch.
//! A construct is known by the position of its first instruction.

use crate::finish::program::{Function, Step};
use wasm_encoder::BlockType;
use wasm_encoder::Instruction::{self, *};

#[derive(Clone, Copy, Default, PartialEq)]
enum Edit {
    #[default]
    Keep,
    Drop,
    /// The `br_if` opens its target as an `if`.
    OpenIf,
    /// The `br` ends the `if` around it, whose label passes to the branch's target.
    OpenElse,
}

struct Open {
    construct: u32,
    /// Where its body starts, once it is known to be needed.
    body: Option<u32>,
    /// It has become an `if`, and no other branch leads to its end.
    is_plain_if: bool,
}

fn targets<'s>(instruction: &'s mut Instruction) -> impl Iterator<Item = &'s mut u32> {
    let (list, last) = match instruction {
        Br(target) | BrIf(target) => (&mut [][..], Some(target)),
        BrTable(list, default) => (&mut list.to_mut()[..], Some(default)),
        _ => (&mut [][..], None),
    };
    list.iter_mut().chain(last)
}

pub fn run(function: &mut Function) {
    let mut edits = vec![Edit::Keep; function.code.len()];
    drop_idle_branches(function, &mut edits);
    let starts = plan(&mut function.code, &mut edits);
    rewrite(function, &edits, starts);
}

/// Those that go where the code would go anyway.
fn drop_idle_branches(function: &Function, edits: &mut [Edit]) {
    let mut is_loop = Vec::new();
    for (position, step) in function.code.iter().enumerate() {
        let only_ends = |count: usize| {
            function
                .code
                .get(position + 1..=position + count)
                .is_some_and(|next| next.iter().all(|step| matches!(step.instruction, End)))
        };
        match step.instruction {
            Block(_) | If(_) | Loop(_) => is_loop.push(matches!(step.instruction, Loop(_))),
            End => drop(is_loop.pop()),
            Br(depth) if !is_loop[is_loop.len() - 1 - depth as usize] && only_ends(depth as usize + 1) => {
                edits[position] = Edit::Drop;
            }
            Return
                if position + is_loop.len() + 1 == function.code.len()
                    && (is_loop.is_empty() || function.ty.results().is_empty()) =>
            {
                edits[position] = Edit::Drop;
            }
            _ => {}
        }
    }
}

/// Makes branches name their constructs, and gives where each block that remains one must start.
fn plan(code: &mut [Step], edits: &mut [Edit]) -> Vec<(u32, u32)> {
    let mut starts = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    // The indices into `open` of the needed constructs, in order.
    let mut needed: Vec<usize> = Vec::new();
    for position in 0..code.len() {
        let here = position as u32;
        let ends_next = matches!(code.get(position + 1), Some(Step { instruction: End, .. }));
        let instruction = &mut code[position].instruction;
        let (is_br, is_br_if) = (matches!(instruction, Br(_)), matches!(instruction, BrIf(_)));
        match instruction {
            Block(_) => {
                edits[position] = Edit::Drop;
                open.push(Open { construct: here, body: None, is_plain_if: false });
            }
            Loop(_) | If(_) => {
                needed.push(open.len());
                open.push(Open { construct: here, body: Some(here + 1), is_plain_if: false });
            }
            End => match open.pop().and_then(|construct| construct.body) {
                Some(_) => drop(needed.pop()),
                None => edits[position] = Edit::Drop,
            },
            _ if edits[position] == Edit::Drop => continue,
            _ => {}
        }
        for target in targets(instruction) {
            let (index, top) = (open.len() - 1 - *target as usize, open.len() - 1);
            *target = open[index].construct;
            open[index].is_plain_if = false;
            if open[index].body.is_some() {
                continue;
            }
            let rank = needed.partition_point(|&other| other < index);
            open[index].body = Some(here + 1);
            if is_br_if && rank == needed.len() {
                edits[position] = Edit::OpenIf;
                open[index].is_plain_if = true;
            } else if is_br && ends_next && rank + 1 == needed.len() && open[top].is_plain_if {
                edits[position] = Edit::OpenElse;
                open[top].body = None;
                needed.pop();
            } else {
                // An `if` around the block may have been opened after the block's old start.
                let around = rank.checked_sub(1).and_then(|rank| open[needed[rank]].body);
                let start = around.unwrap_or(0).max(*target);
                open[index].body = Some(start);
                starts.push((start, *target));
            }
            needed.insert(rank, index);
        }
    }
    starts.sort_unstable();
    starts
}

fn rewrite(function: &mut Function, edits: &[Edit], starts: Vec<(u32, u32)>) {
    let old = std::mem::take(&mut function.code);
    let mut starts = starts.into_iter().peekable();
    let mut level_of = vec![0; old.len()];
    let mut level = 0;
    for (position, (Step { mut instruction, location }, &edit)) in (0..).zip(old.into_iter().zip(edits)) {
        let mut put = |instruction| function.code.push(Step { instruction, location });
        while let Some((_, block)) = starts.next_if(|&(start, _)| start == position) {
            level += 1;
            level_of[block as usize] = level;
            put(Block(BlockType::Empty));
        }
        match (edit, &instruction) {
            (Edit::Drop, _) => continue,
            (Edit::OpenIf, &BrIf(block)) => {
                level += 1;
                level_of[block as usize] = level;
                put(I32Eqz);
                instruction = If(BlockType::Empty);
            }
            (Edit::OpenElse, &Br(block)) => {
                level_of[block as usize] = level;
                instruction = Else;
            }
            (_, Loop(_) | If(_)) => {
                level += 1;
                level_of[position as usize] = level;
            }
            (_, End) => level -= 1,
            _ => targets(&mut instruction).for_each(|target| *target = level - level_of[*target as usize]),
        }
        put(instruction);
    }
}
