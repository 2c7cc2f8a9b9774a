use std::process::ExitCode;

fn main() -> ExitCode {
    asx::cli::main(asx::passes::Registry::default())
}
