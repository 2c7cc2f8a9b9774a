//! Makes LLVM's code shorter. Nothing here changes what is computed, or in which order.

mod blocks;
mod locals;
mod peephole;

use super::program::Program;

impl Program<'_> {
    pub fn tidy(&mut self) {
        for function in self.functions.iter_mut().filter(|function| !function.code.is_empty()) {
            peephole::run(function);
            blocks::run(function);
            peephole::run(function);
            locals::run(function);
        }
    }
}
