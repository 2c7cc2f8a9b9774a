//! The calls that are made of a program, and what comes of them.

use asx_ir::Const;
use serde::Deserialize;
use std::fmt;

/// The arguments of each call of a `run…` export. The first is small, and the others lie at the edges of their types.
const INPUTS: [(i32, i32, i64, f64); 8] = [
    (8, 3, 5, 1.5),
    (17, -1, -1, -0.0),
    (33, i32::MAX, i64::MAX, 1e300),
    (5, i32::MIN, i64::MIN, f64::NAN),
    (0, 0, 0, 0.0),
    (1, 0x1234_5678, 0x0fed_cba9_8765_4321, -2.75),
    (16, 254, 1 << 32, 3e9),
    (4, -129, -(1 << 31) - 1, -1e-320),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// The number of the program.
    pub program: usize,
    /// `None` asks for the state that the call before it left.
    pub input: Option<(i32, i32, i64, f64)>,
}

impl Call {
    /// The calls of every program that the text exports, in order.
    pub fn all_in(source: &str) -> Vec<Call> {
        let numbers = source.split("export function run").skip(1);
        let numbers = numbers.filter_map(|rest| rest.split('(').next()?.parse::<usize>().ok());
        let calls = |program| {
            let has_state = source.contains(&format!("export function state{program}("));
            let inputs = INPUTS.into_iter().flat_map(|input| [Some(input), None]);
            inputs.filter(move |input| has_state || input.is_some()).map(move |input| Call { program, input })
        };
        numbers.flat_map(calls).collect()
    }

    pub fn name(&self) -> String {
        format!("{}{}", if self.input.is_some() { "run" } else { "state" }, self.program)
    }

    pub fn arguments(&self) -> Vec<Const> {
        self.input.map_or(Vec::new(), |(n, b, c, d)| vec![Const::I32(n), Const::I32(b), Const::I64(c), Const::f64(d)])
    }

    pub fn argument_texts(&self) -> Vec<String> {
        self.input
            .map_or(Vec::new(), |(n, b, c, d)| vec![n.to_string(), b.to_string(), c.to_string(), format!("{d:?}")])
    }
}

impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}({})", self.name(), self.argument_texts().join(", "))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub enum Outcome {
    Value(i32),
    Abort {
        message: String,
        place: String,
    },
    /// A division trapped.
    Trap,
    /// What no generated program does: any other trap, a false claim in the IR, or running on and on.
    Broken(String),
}

impl Outcome {
    /// Another implementation has a library of its own, so its aborts have other places and at times other words.
    pub fn agrees_with(&self, other: &Outcome, is_foreign: bool) -> bool {
        match (self, other) {
            (Outcome::Broken(_), _) | (_, Outcome::Broken(_)) => false,
            (Outcome::Abort { .. }, Outcome::Abort { .. }) if is_foreign => true,
            _ => self == other,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Value(value) => write!(formatter, "{value}"),
            Outcome::Abort { message, place } => write!(formatter, "abort `{message}` at {place}"),
            Outcome::Trap => formatter.write_str("a trap in a division"),
            Outcome::Broken(cause) => formatter.write_str(cause),
        }
    }
}
