//! The flags about passes. Every subcommand that compiles takes them.

use super::Graph;
use crate::project::{Inputs, read_text};
use crate::{Diagnostic, Place};
use asx_frontend::SourceFile;
use asx_ir::{Function, Level};
use asx_passes::{Error, Pipeline, Registry, Settings, Step, pipelines, rules};
use clap::{Args, ValueEnum, ValueHint};
use std::path::{Path, PathBuf};

/// Stands for every pass in the flags that print IR.
const ALL: &str = "all";
/// Stands for the steps of the default pipeline in `--pass-pipeline`.
const DEFAULT: &str = "default";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Passes", about = None, long_about = None)]
pub struct PassFlags {
    /// Optimize with these passes, as in 'inline,func(cse,egraph{iterations=8})'. `default` stands for the usual ones
    #[arg(long, value_name = "PIPELINE")]
    pub pass_pipeline: Option<String>,
    /// Skip an optimizing pass. `asx opt --list-passes` names them
    #[arg(long, value_name = "PASS,…", value_delimiter = ',')]
    pub disable_pass: Vec<String>,
    /// Let only the first N runs of optimizing passes happen, and name the last one
    #[arg(long, value_name = "N")]
    pub opt_bisect_limit: Option<usize>,
    /// Add rewrite rules to the pass `egraph`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub rules: Vec<PathBuf>,
    /// Print the IR before these passes, or before all
    #[arg(long, value_name = "PASS,…", value_delimiter = ',', num_args = 0..=1, default_missing_value = ALL)]
    pub print_ir_before: Vec<String>,
    /// Print the IR after these passes, or after all
    #[arg(long, value_name = "PASS,…", value_delimiter = ',', num_args = 0..=1, default_missing_value = ALL)]
    pub print_ir_after: Vec<String>,
    /// Print the IR after a pass only if it changed something
    #[arg(long)]
    pub print_ir_after_change: bool,
    /// Print, draw and explain only the functions whose names contain this
    #[arg(long, value_name = "TEXT")]
    pub function: Vec<String>,
    /// What --emit dot draws [default: all four]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',')]
    pub graph: Vec<Graph>,
    /// Verify the IR after every pass
    #[arg(long)]
    pub verify_each: bool,
    /// Print the time of each stage and pass
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub timing: Option<Format>,
    /// Print what each pass counted
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub statistics: Option<Format>,
}

/// Reads a file of rules, and gives its name, its text and its rules.
pub(super) fn read_rules(path: &Path) -> Result<(SourceFile, Vec<rules::Rule>), Diagnostic> {
    let name = path.to_string_lossy().into_owned();
    let file = SourceFile { path: name.clone(), name, text: read_text(path)?.into() };
    match rules::parse(&file.name, &file.text) {
        Ok(rules) => Ok((file, rules)),
        Err(error) => {
            Err(Diagnostic::error(error.message).at(Place::at(&file, error.line as u32, error.column as u32)))
        }
    }
}

/// Reads a pipeline in which `default` may stand for the steps of the usual one.
pub fn parse_pipeline(text: &str, registry: &Registry, settings: &Settings) -> Result<Pipeline, Error> {
    let with_default = |steps: &str| {
        let is_separator = |character: char| ",()".contains(character) || character.is_whitespace();
        let replace = |piece: &str| match piece.trim_end_matches(is_separator) {
            DEFAULT => piece.replacen(DEFAULT, steps, 1),
            _ => piece.to_owned(),
        };
        text.split_inclusive(is_separator).map(replace).collect::<String>()
    };
    // A stand-in of the same length keeps the columns of errors true.
    Pipeline::parse(&with_default("func( )"), registry)?;
    let usual = Pipeline::parse(&pipelines::optimization(settings), registry)?.steps;
    let usual: Vec<String> = usual.iter().map(ToString::to_string).chain(["func()".to_owned()]).collect();
    let pipeline = Pipeline::parse(&with_default(&usual.join(",")), registry)?;
    check_last_lowering(&pipeline, &Pipeline::parse(&pipelines::lowering(Level::Mir, settings), registry)?)?;
    Ok(pipeline)
}

/// The last step of `lowering` declares the module lowered. Without the others it would leave ops that the back end
/// does not know, or objects that the collector cannot see.
fn check_last_lowering(pipeline: &Pipeline, lowering: &Pipeline) -> Result<(), Error> {
    let names = |pipeline: &Pipeline| -> Vec<&'static str> {
        let name = |step: &Step| if let Step::Module(invocation) = step { invocation.pass.name } else { "func" };
        pipeline.steps.iter().map(name).collect()
    };
    let (given, needed) = (names(pipeline), names(lowering));
    let Some((last, before)) = needed.split_last() else { return Ok(()) };
    match given.iter().position(|name| name == last) {
        Some(at) if !given[..at].ends_with(before) => {
            Err(Error::new(format!("in the pass pipeline, `{last}` must come right after `{}`", before.join(","))))
        }
        _ => Ok(()),
    }
}

impl PassFlags {
    /// The name and text of each `--rules` file, which is checked here so that a fault shows at any level.
    pub(crate) fn rule_files(&self, inputs: &Inputs) -> Result<Vec<(String, String)>, Diagnostic> {
        self.rules.iter().for_each(|path| inputs.note(path));
        self.rules.iter().map(|path| read_rules(path).map(|(file, _)| (file.name, file.text.to_string()))).collect()
    }

    /// Refuses the names of passes that do not exist.
    pub(crate) fn check(&self, registry: &Registry, settings: &Settings) -> Result<(), Error> {
        for (flag, names) in [("before", &self.print_ir_before), ("after", &self.print_ir_after)] {
            if let Some(name) = names.iter().find(|&name| name != ALL && registry.find(name).is_none()) {
                return Err(Error::new(format!(
                    "there is no pass `{name}`; `asx opt --list-passes` names them, and --print-ir-{flag}=all means all"
                )));
            }
        }
        asx_passes::PassManager::new(registry, settings)?;
        self.pass_pipeline.as_ref().map_or(Ok(()), |text| parse_pipeline(text, registry, settings).map(drop))
    }

    pub(super) fn prints_before(&self, pass: &str) -> bool {
        self.print_ir_before.iter().any(|name| name == ALL || name == pass)
    }

    pub(super) fn prints_after(&self, pass: &str, changed: bool) -> bool {
        let named = self.print_ir_after.iter().any(|name| name == ALL || name == pass);
        if self.print_ir_after_change { changed && (named || self.print_ir_after.is_empty()) } else { named }
    }

    /// Whether anything is printed while passes run.
    pub(crate) fn prints(&self) -> bool {
        self.print_ir_after_change || !self.print_ir_before.is_empty() || !self.print_ir_after.is_empty()
    }

    pub(super) fn wants_name(&self, name: &str) -> bool {
        self.function.is_empty() || self.function.iter().any(|part| name.contains(part))
    }

    pub(crate) fn wants(&self, function: &Function) -> bool {
        !function.body.is_empty() && self.wants_name(&function.name)
    }
}
