//! WebAssembly's loops have one entry. LLVM's own pass for that takes time and memory quadratic in the blocks of every
//! function, so it is switched off, and only the rare function that has a loop with two entries is mended.

use crate::Error;
use inkwell::basic_block::BasicBlock;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::TargetMachine;
use inkwell::values::FunctionValue;
use rustc_hash::FxHashMap;

pub fn ensure(function: FunctionValue, machine: &TargetMachine) -> Result<(), Error> {
    if is_reducible(function) {
        return Ok(());
    }
    let options = PassBuilderOptions::create();
    function.run_passes("lower-switch,fix-irreducible", machine, options).map_err(Error::internal)?;
    if is_reducible(function) { Ok(()) } else { Err(Error::internal("a loop has two entries")) }
}

fn successors(block: BasicBlock<'_>) -> Vec<BasicBlock<'_>> {
    let operands = block.get_terminator().into_iter().flat_map(|terminator| terminator.get_operands());
    operands.flatten().filter_map(|operand| operand.block()).collect()
}

/// Tarjan's test: inner loops first, each is merged into its header, and no way into it may pass the header by.
fn is_reducible(function: FunctionValue) -> bool {
    let Some(entry) = function.get_first_basic_block() else { return true };
    // Blocks are numbered in preorder, so those below one in the search tree are the numbers up to its `end`.
    let mut numbers = FxHashMap::from_iter([(entry, 0)]);
    let (mut predecessors, mut end) = (vec![Vec::new()], vec![0]);
    let mut path = vec![(0, successors(entry))];
    while let Some((block, rest)) = path.last_mut() {
        let block = *block;
        let Some(next) = rest.pop() else {
            end[block] = end.len();
            path.pop();
            continue;
        };
        let number = *numbers.entry(next).or_insert_with(|| {
            path.push((end.len(), successors(next)));
            predecessors.push(Vec::new());
            end.push(0);
            end.len() - 1
        });
        predecessors[number].push(block);
    }

    let mut merged_into: Vec<usize> = (0..end.len()).collect();
    for header in (0..end.len()).rev() {
        let below = header..end[header];
        let mut pending: Vec<usize> =
            predecessors[header].iter().copied().filter(|from| below.contains(from)).collect();
        while let Some(mut block) = pending.pop() {
            while merged_into[block] != block {
                merged_into[block] = merged_into[merged_into[block]];
                block = merged_into[block];
            }
            if !below.contains(&block) {
                return false;
            }
            if block != header {
                merged_into[block] = header;
                pending.append(&mut predecessors[block]);
            }
        }
    }
    true
}
