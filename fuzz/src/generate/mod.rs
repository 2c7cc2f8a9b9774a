//! Well-typed, terminating programs from a seed.
//!
//! A program is a set of declarations that shares nothing with another program but the prelude. It exports
//! `run<number>(n: i32, b: i32, c: i64, d: f64): i32`, which gives a hash of what it computed, and `state<number>(): i32`,
//! which gives a hash of what is left in its globals, also after an abort. It may rely on `n` being from 0 to 33.
//! A [`Batch`] is several programs in one file, so that they share the fixed costs of a compilation.

mod dice;
mod portable;
mod strict;
mod typed;

use dice::Dice;

/// What a generated `.ts` file imports as `./prelude`.
pub const PRELUDE: &str = include_str!("../../prelude.ts");

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    /// What `asc` compiles.
    Plain,
    /// The same with closures, exceptions and the other TypeScript that `asc` refuses.
    Extended,
    /// Control flow, closures and exceptions that mean the same in JavaScript.
    Portable,
    /// Strict mode.
    Strict,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Plain => "plain",
            Dialect::Extended => "extended",
            Dialect::Portable => "portable",
            Dialect::Strict => "strict",
        }
    }

    pub fn extension(self) -> &'static str {
        if self == Dialect::Strict { "x" } else { "ts" }
    }
}

/// Source text, and for strict mode the JavaScript that computes the same.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub source: String,
    pub model: String,
}

/// One file of generated programs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch {
    pub dialect: Dialect,
    pub programs: Vec<Program>,
}

impl Batch {
    /// A program depends on the seed and its number, but not on `size`.
    pub fn generate(dialect: Dialect, seed: u64, size: usize) -> Batch {
        let mut dice = Dice::new(seed);
        let theme = typed::Theme::new(&mut dice);
        let program = |number| match dialect {
            Dialect::Plain => typed::program(dice.fork(), &theme, number, false),
            Dialect::Extended => typed::program(dice.fork(), &theme, number, true),
            Dialect::Portable => portable::program(dice.fork(), number),
            Dialect::Strict => strict::program(dice.fork(), number),
        };
        Batch { dialect, programs: (0..size).map(program).collect() }
    }

    /// The batch of only this program.
    pub fn only(&self, number: usize) -> Batch {
        Batch { dialect: self.dialect, programs: vec![self.programs[number].clone()] }
    }

    /// The whole file, with its imports.
    pub fn joined(&self) -> Program {
        let head = match self.dialect {
            Dialect::Plain | Dialect::Extended => Program { source: typed::HEAD.into(), model: String::new() },
            Dialect::Portable => Program { source: portable::HEAD.into(), model: String::new() },
            Dialect::Strict => Program { source: strict::HEAD.into(), model: strict::MODEL_HEAD.into() },
        };
        self.programs.iter().fold(head, |all, program| Program {
            source: all.source + "\n" + &program.source,
            model: all.model + &program.model,
        })
    }
}

/// `head { body }` over several lines.
fn block(head: &str, body: &str) -> String {
    let lines: String = body.lines().map(|line| format!("  {line}\n")).collect();
    format!("{head}{}{{\n{lines}}}\n", if head.is_empty() { "" } else { " " })
}
