//! The tests that are files. `cargo test --test suite NAME` runs those whose name contains `NAME`.

mod corpus;
mod diagnostics;
mod manual;
mod node;
mod programs;
mod shuffled;
mod tools;
mod type_rules;
mod vectors;

fn main() -> std::process::ExitCode {
    let trials = [
        corpus::trials(),
        programs::trials(),
        node::trials(),
        manual::trials(),
        diagnostics::trials(),
        type_rules::trials(),
        vectors::trials(),
    ];
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials.into_iter().flatten().collect()).exit_code()
}
