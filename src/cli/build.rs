//! Compiling from the command line: the steps that every subcommand shares.

use super::Terminal;
use super::progress::with_spinner;
use crate::project::{Configuration, Inputs, Project};
use crate::{Artifacts, Compilation, Diagnostic, Failed, Flags, Severity};
use asx_passes::Registry;
use clap::{Args, ValueHint};
use std::path::PathBuf;

#[derive(Args, Clone, Debug)]
pub struct BuildArgs {
    /// Source files (.ts, .x) whose exports become the module's, or one file of IR text (.hir, .mir)
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub entries: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: Flags,
}

impl BuildArgs {
    fn configure(&self, inputs: Inputs, terminal: &Terminal) -> Result<Configuration, Failed> {
        terminal.configure(&self.flags);
        let configuration =
            Configuration::read(&self.entries, &self.flags, inputs).map_err(|error| terminal.fail(error))?;
        terminal.configure(&configuration.flags);
        Ok(configuration)
    }

    /// Reads the configuration and the entry files.
    pub fn open(&self, terminal: &Terminal) -> Result<Project, Failed> {
        Project::new(self.configure(Inputs::default(), terminal)?).map_err(|error| terminal.fail(error))
    }

    /// Runs the whole pipeline, and prints its diagnostics.
    pub fn compile(&self, project: &Project, registry: &Registry, terminal: &Terminal) -> Result<Artifacts, Failed> {
        self.with_compilation(project, registry, terminal, |compilation| {
            compilation.run(&project.entries, &project.loader)
        })
    }

    /// Calls `work` to run stages of the pipeline. Shows its progress, then its diagnostics and what `--stats` asks for.
    pub fn with_compilation<T>(
        &self,
        project: &Project,
        registry: &Registry,
        terminal: &Terminal,
        work: impl FnOnce(&mut Compilation) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        terminal.report_all(&project.notes);
        let spins = terminal.is_interactive() && !project.flags.passes.prints();
        let (result, summary, mut diagnostics, times) = with_spinner(spins, &project.entries[0].path, |progress| {
            let mut compilation = Compilation { progress, ..Compilation::new(&project.options, registry) };
            let result = work(&mut compilation);
            let summary = compilation.instruments.summary(&compilation.times, &compilation.report);
            (result, summary, compilation.diagnostics, compilation.times)
        });
        if !times.is_empty() {
            terminal.print(&summary);
        }
        if project.flags.stats {
            let total = ("in all", times.iter().map(|(_, time)| *time).sum());
            let parts =
                times.iter().chain([&total]).map(|(stage, time)| format!("{stage} {:.1} ms", time.as_secs_f64() * 1e3));
            diagnostics.push(Diagnostic::new(Severity::Info, parts.collect::<Vec<_>>().join(", ")));
        }
        terminal.report_all(&diagnostics);
        result
    }

    /// What `asx` does without a subcommand.
    pub(super) fn build(&self, inputs: Inputs, registry: &Registry, terminal: &Terminal) -> Result<(), Failed> {
        let configuration = self.configure(inputs, terminal)?;
        if configuration.flags.show_config {
            // asc prints this to the standard error too.
            terminal.print(&format!("{:#}\n", configuration.shown));
            return Ok(());
        }
        let mut project = Project::new(configuration).map_err(|error| terminal.fail(error))?;
        project.plan_outputs();
        let artifacts = self.compile(&project, registry, terminal)?;
        project.write(&artifacts).map_err(|error| terminal.fail(error))
    }
}
