//! `asx opt`: reads a module, runs the passes that are asked for, and prints it.

use super::flags::read_rules;
use super::{manual, prover};
use crate::cli::{BuildArgs, Terminal};
use crate::{Compilation, Diagnostic, Failed};
use asx_passes::{Registry, rules};
use clap::Args;
use std::io::IsTerminal;

pub const EXAMPLES: &str =
    "With no FILE, or with `-`, it reads the standard input. It runs no pass unless --pass-pipeline or -O asks for it.

Examples:
  asx opt program.mir --pass-pipeline='module(inline,func(canonicalize,cse))'
  asx opt program.ts -O3 --print-ir-after-change --function main
  asx opt program.hir --emit lowered -o program.mir
  asx opt --verify-rules my.rules";

#[derive(Args)]
#[command(args_override_self = true)]
pub struct OptArgs {
    /// Print the passes with their options, and stop
    #[arg(long)]
    list_passes: bool,
    /// Prove the rewrite rules in FILE with z3, or else the built-in ones, and stop
    #[arg(long)]
    verify_rules: bool,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn run(args: OptArgs, registry: &Registry, terminal: &Terminal) -> Result<(), Failed> {
    let mut build = args.build;
    terminal.configure(&build.flags);
    if args.list_passes {
        return terminal.output(&manual::pass_list(registry));
    }
    if args.verify_rules {
        return verify_rules(&build, terminal);
    }
    let flags = &mut build.flags;
    if build.entries.is_empty() {
        if std::io::stdin().is_terminal() {
            return Err(
                terminal.fail(Diagnostic::error("there is no file to read").help("name one, or `-` to type it in"))
            );
        }
        build.entries.push("-".into());
    }
    // Only the command line says whether to optimize and where to write: a configuration speaks of modules.
    let has_level = flags.optimize || flags.optimize_level.is_some() || flags.shrink_level.is_some();
    flags.out_file.get_or_insert_default();
    let mut project = build.open(terminal)?;
    let options = &mut project.options;
    if !has_level {
        (options.passes.optimize_level, options.passes.shrink_level) = (3, 0);
    }
    let work = |compilation: &mut Compilation| {
        let mut module = compilation.check(&project.entries, &project.loader)?;
        match compilation.options.pipeline {
            None if has_level => compilation.optimize(&mut module)?,
            _ => compilation.run_named_passes(&mut module)?,
        }
        match compilation.options.emit {
            Some(_) => compilation.finish(module),
            None => Ok(crate::Artifacts::text(asx_ir::text::print(&module))),
        }
    };
    let artifacts = build.with_compilation(&project, registry, terminal, work)?;
    project.write(&artifacts).map_err(|error| terminal.fail(error))
}

fn verify_rules(build: &BuildArgs, terminal: &Terminal) -> Result<(), Failed> {
    let files: Vec<_> = build.entries.iter().chain(&build.flags.passes.rules).collect();
    let mut rules = if files.is_empty() { rules::built_in() } else { Vec::new() };
    for path in files {
        rules.extend(read_rules(path).map_err(|error| terminal.fail(error))?.1);
    }
    let complaints = prover::verify(&rules).map_err(|error| terminal.fail(Diagnostic::error(error.to_string())))?;
    if !complaints.is_empty() {
        terminal.report_all(&complaints.into_iter().map(Diagnostic::error).collect::<Vec<_>>());
        return Err(Failed);
    }
    let lines = rules.chunk_by(|rule, next| (&rule.file, rule.line) == (&next.file, next.line)).count();
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    terminal.output(&format!("proved {} in {}\n", counted(lines, "rule"), counted(rules.len(), "typed form")))
}
