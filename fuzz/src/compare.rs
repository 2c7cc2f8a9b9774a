//! Runs one file in several variants and finds where they differ.

use crate::generate::{Dialect, Program};
use crate::outcome::{Call, Outcome};
use crate::variants::{Engine, REFERENCE, Runner, Variant};
use std::fmt;

#[derive(Clone, Debug)]
pub struct Difference {
    pub variant: Variant,
    /// The number of the first program that differs. It is not known if the file could not be built.
    pub program: Option<usize>,
    /// What stays the same while the program is reduced.
    pub kind: String,
    pub details: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.variant.name, self.details.trim_end())
    }
}

#[derive(Debug, Default)]
pub struct Comparison {
    /// Of the reference.
    pub outcomes: Vec<Outcome>,
    /// At most one for each variant.
    pub differences: Vec<Difference>,
}

/// The first line of a message, less the numbers that name values and places.
fn kind_of(message: &str) -> String {
    message.lines().next().unwrap_or_default().replace(|character: char| character.is_ascii_digit(), "")
}

fn first_difference(variant: Variant, calls: &[Call], expected: &[Outcome], actual: &[Outcome]) -> Option<Difference> {
    let missing = Outcome::Broken("no outcome".into());
    calls.iter().enumerate().find_map(|(index, call)| {
        let [expected, actual] = [expected, actual].map(|outcomes| outcomes.get(index).unwrap_or(&missing));
        (!expected.agrees_with(actual, variant.is_foreign())).then(|| {
            let kind = if let Outcome::Broken(cause) = actual { kind_of(cause) } else { "another outcome".into() };
            let after = calls[..index].last().filter(|_| call.input.is_none()).map(|run| format!(" after {run}"));
            let details =
                format!("{call}{} gives {actual}; the interpreter gives {expected}", after.unwrap_or_default());
            Difference { variant, program: Some(call.program), kind, details }
        })
    })
}

/// If the reference cannot run the file to its end, that is the one difference.
pub fn compare(runner: &mut Runner, dialect: Dialect, program: &Program, variants: &[Variant]) -> Comparison {
    let calls = Call::all_in(&program.source);
    let unbuilt = |variant, details: String| Difference { variant, program: None, kind: kind_of(&details), details };
    let outcomes = match runner.run(REFERENCE, dialect, program, &calls) {
        Ok(outcomes) => outcomes,
        Err(details) => return Comparison { outcomes: Vec::new(), differences: vec![unbuilt(REFERENCE, details)] },
    };
    if let Some(broken) = first_difference(REFERENCE, &calls, &outcomes, &outcomes) {
        return Comparison { outcomes, differences: vec![broken] };
    }
    let differ = |&variant: &Variant| {
        let mut difference = match runner.run(variant, dialect, program, &calls) {
            Ok(actual) => first_difference(variant, &calls, &outcomes, &actual)?,
            Err(details) => unbuilt(variant, details),
        };
        if variant.engine == Engine::Shuffled {
            difference.details += &format!("\nthe passes were {}", runner.shuffled_passes(&program.source));
        }
        Some(difference)
    };
    let differences = variants.iter().filter(|variant| variant.applies_to(dialect)).filter_map(differ).collect();
    Comparison { outcomes, differences }
}
