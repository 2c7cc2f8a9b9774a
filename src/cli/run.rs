//! `asx run`.

use super::invocation::Invocation;
use super::stopped::SourceLines;
use super::{BuildArgs, Guest, Signatures, Terminal};
use crate::workbench::Interpreted;
use crate::{Artifacts, Diagnostic, Failed};
use asx_ir::Export;
use asx_passes::Registry;
use asx_runner::{Backtrace, Host, Program, Settings, Stop, Streams};
use clap::Args;
use std::process::ExitCode;

/// The stack of the running program. Deep recursion that passes in a browser passes here.
pub const STACK: usize = 8 << 20;

#[derive(Args)]
#[command(args_override_self = true)]
pub struct RunArgs {
    /// After the top-level code, call this export with these numbers, booleans or strings, and print its result
    #[arg(long, value_names = ["NAME", "ARGS"], num_args = 1.., allow_negative_numbers = true)]
    invoke: Vec<String>,
    /// Execute the optimized mir with the interpreter, without LLVM
    #[arg(long)]
    interpret: bool,
    #[command(flatten)]
    build: BuildArgs,
    /// The arguments of a WASI program
    #[arg(last = true, value_name = "ARGS")]
    args: Vec<String>,
}

/// A module, and what is known of its source.
#[derive(Default)]
struct Built {
    name: String,
    wasm: Vec<u8>,
    /// With `--interpret`, in place of `wasm`.
    ir: Option<asx_ir::Module>,
    exports: Vec<Export>,
    lines: SourceLines,
}

fn build(args: &RunArgs, registry: &Registry, terminal: &Terminal) -> Result<Built, Failed> {
    if let [path] = &args.build.entries[..]
        && path.extension().is_some_and(|extension| extension == "wasm")
    {
        if args.interpret {
            return Err(terminal.fail(Diagnostic::error("--interpret runs source files or IR, not WebAssembly")));
        }
        let wasm = std::fs::read(path).map_err(|error| terminal.fail(Diagnostic::io("read", path, &error)))?;
        return Ok(Built { name: path.to_string_lossy().into_owned(), wasm, ..Built::default() });
    }
    let mut project = args.build.open(terminal)?;
    project.prepare_to_run();
    project.options.frontend.bindings |= args.invoke.len() > 1;
    let name = project.entries[0].path.clone();
    if args.interpret {
        let module = args.build.with_compilation(&project, registry, terminal, |compilation| {
            let mut module = compilation.check(&project.entries, &project.loader)?;
            compilation.optimize(&mut module).map(|()| module)
        })?;
        return Ok(Built { name, exports: module.exports.clone(), ir: Some(module), ..Built::default() });
    }
    project.options.backend.positions = true;
    args.build.with_compilation(&project, registry, terminal, |compilation| {
        let Artifacts { output, exports, .. } = compilation.run(&project.entries, &project.loader)?;
        let lines = SourceLines { positions: output.positions, sources: compilation.sources.clone() };
        Ok(Built { name, wasm: output.wasm, exports, lines, ir: None })
    })
}

pub fn run(args: &RunArgs, registry: &Registry, terminal: &Terminal) -> Result<ExitCode, Failed> {
    let built = build(args, registry, terminal)?;
    let backtrace = Backtrace::default();
    match execute(args, &built, backtrace.clone()) {
        Ok(Some(result)) => terminal.output(&format!("{result}\n")).map(|()| ExitCode::SUCCESS),
        Ok(None) => Ok(ExitCode::SUCCESS),
        Err(Stop::Exit(code)) => Ok(ExitCode::from(code as u8)),
        Err(stop) => Err(terminal.fail(built.lines.explain(&stop, &backtrace.offsets()))),
    }
}

/// The result to print, if there is one.
fn execute(args: &RunArgs, built: &Built, backtrace: Backtrace) -> Result<Option<String>, Stop> {
    let variables = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let host = Host {
        args: std::iter::once(&built.name).chain(&args.args).cloned().collect(),
        environment: variables.collect(),
        streams: Streams::Inherited,
        backtrace,
        ..Host::default()
    };
    let invocation = |program: &dyn Signatures| {
        args.invoke.split_first().map(|(name, words)| Invocation::new(program, &built.exports, name, words)).transpose()
    };
    if let Some(module) = &built.ir {
        let mut instance = Interpreted::new(module, host, Default::default())?;
        let invocation = invocation(&instance)?;
        instance.start()?;
        return invoke(invocation, &mut instance);
    }
    let program = Program::new(&built.wasm, Settings { stack: STACK, ..Settings::default() })?;
    invoke(invocation(&program)?, &mut program.start(host).map_err(|(stop, _)| stop)?)
}

fn invoke(invocation: Option<Invocation>, instance: &mut dyn Guest) -> Result<Option<String>, Stop> {
    let Some(invocation) = invocation else { return Ok(None) };
    let values = invocation.arguments(instance)?;
    let results = instance.call(invocation.name, &values)?;
    Ok(results.first().map(|&result| invocation.show(result, instance)))
}
