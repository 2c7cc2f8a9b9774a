//! Small clean-ups of the final code.

use super::program::{Program, Step};
use wasm_encoder::Instruction::*;

impl Program<'_> {
    pub fn tidy(&mut self) {
        for function in &mut self.functions {
            function.code.dedup_by(|next, first| {
                matches!((first, next), (Step { instruction: Unreachable, .. }, Step { instruction: Unreachable, .. }))
            });
        }
    }
}
