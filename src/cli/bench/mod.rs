//! `asx bench`: times builds of one program against each other.

mod contenders;
mod page;
mod report;
mod timing;

use super::{BuildArgs, Terminal};
use crate::project::{Destination, write_all};
use crate::{Diagnostic, Failed};
use asx_passes::Registry;
use clap::{Args, ValueHint, value_parser};
use std::path::PathBuf;

#[derive(Args)]
#[command(args_override_self = true)]
pub struct BenchArgs {
    /// Time this export with these arguments [default: `run`, with 1 for each parameter; else the top-level code]
    #[arg(long, value_names = ["NAME", "ARGS"], num_args = 1.., allow_negative_numbers = true)]
    invoke: Vec<String>,
    /// Compare with a build that has more flags ('-O1', '--arch wasm64'), with 'asc' or 'asc FLAGS', or with a .wasm
    /// file. May be repeated
    #[arg(long, value_name = "OTHER", allow_hyphen_values = true)]
    against: Vec<String>,
    /// How many runs to time
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u32).range(1..))]
    runs: u32,
    /// How many runs to leave out first
    #[arg(long, value_name = "N", default_value_t = 2)]
    warmup: u32,
    /// Print JSON in place of the table, or with =FILE write it beside the table
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    json: Option<PathBuf>,
    /// Write a page with charts
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn bench(args: &BenchArgs, registry: &Registry, terminal: &Terminal) -> Result<(), Failed> {
    let contenders = contenders::build_all(args, registry, terminal)?;
    let report = timing::measure(args, &contenders, terminal.is_interactive()).map_err(|error| terminal.fail(error))?;
    let (table, json, page) = (report.table(), format!("{:#}\n", report.json()), page::render(&report));
    let mut outputs = match &args.json {
        Some(path) if path.as_os_str() == "-" => vec![(Destination::StandardOutput, json.as_bytes())],
        Some(path) => {
            vec![(Destination::StandardOutput, table.as_bytes()), (Destination::File(path.clone()), json.as_bytes())]
        }
        None => vec![(Destination::StandardOutput, table.as_bytes())],
    };
    outputs.extend(args.html.iter().map(|path| (Destination::File(path.clone()), page.as_bytes())));
    write_all(&outputs).map_err(|error| terminal.fail(error))?;
    match report.dissenter() {
        Some(other) => {
            let message = format!("`{}` and `{}` do not return and print the same", report.rows[0].name, other.name);
            Err(terminal.fail(Diagnostic::error(message)))
        }
        None => Ok(()),
    }
}
