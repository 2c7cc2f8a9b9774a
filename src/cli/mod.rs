//! The command line.

mod bench;
mod build;
mod guest;
mod init;
mod invocation;
mod progress;
mod reduce;
mod run;
mod stopped;
mod terminal;
mod watch;

pub use build::BuildArgs;
pub use guest::{Guest, Signatures};
pub use terminal::Terminal;

use crate::flags::{expand_levels, usage_error};
use crate::project::{Destination, write_all};
use crate::workbench::{explain, opt};
use crate::{Diagnostic, Failed, Flags, Severity, guarded};
use asx_passes::Registry;
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// The exit code after a fault of the compiler. A fault of the user's gives 1.
const INTERNAL_ERROR: u8 = 70;

const EXAMPLES: &str = "Examples:
  asx hello.ts -o hello.wasm -O3           compile one file
  asx assembly/index.ts --target release   build a target of asconfig.json
  asx run hello.ts                         compile and run";

/// An optimizing compiler from AssemblyScript to WebAssembly. It takes the flags and projects of asc.
#[derive(Parser)]
#[command(name = "asx", version, after_help = EXAMPLES, max_term_width = 120)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true, disable_version_flag = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Build again whenever an input changes
    #[arg(long, short = 'w')]
    watch: bool,
    /// Print the version
    #[arg(long, short = 'v', short_alias = 'V', action = clap::ArgAction::Version)]
    version: (),
    #[command(flatten)]
    build: BuildArgs,
    /// Options for Node, which have no effect
    #[arg(last = true, hide = true)]
    node_options: Vec<String>,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program and run it on wasmtime
    Run(Box<run::RunArgs>),
    /// Say which checks, allocations and calls were removed or kept, and which loops were vectorized
    #[command(after_help = explain::EXAMPLES)]
    Explain(Box<explain::ExplainArgs>),
    /// Read IR or source, run passes on it, and print the IR
    #[command(after_help = opt::EXAMPLES)]
    Opt(Box<opt::OptArgs>),
    /// Time a program, alone or against other builds of it
    Bench(Box<bench::BenchArgs>),
    /// Shrink a program for as long as a command finds a fault in it
    #[command(after_help = reduce::EXAMPLES)]
    Reduce(reduce::ReduceArgs),
    /// Start a project
    Init(init::InitArgs),
    /// Print the script that completes asx's command line in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command line of this process, with the passes of `registry`.
pub fn main(registry: Registry) -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        if let Some(location) = panic.location() {
            Terminal::default().print(&format!("note: the compiler stopped at {location}\n"));
        }
        if std::env::var_os("RUST_BACKTRACE").is_some() {
            Terminal::default().print(&std::backtrace::Backtrace::capture().to_string());
        }
    }));
    let terminal = Terminal::default();
    let result = guarded(|| {
        parse(std::env::args_os(), &terminal).and_then(|arguments| dispatch(arguments, &registry, &terminal))
    });
    match result.unwrap_or_else(|internal| Err(terminal.fail(internal))) {
        Ok(code) => code,
        Err(Failed) if terminal.saw_internal_error() => ExitCode::from(INTERNAL_ERROR),
        Err(Failed) => ExitCode::FAILURE,
    }
}

fn parse(args: impl Iterator<Item = std::ffi::OsString>, terminal: &Terminal) -> Result<Arguments, Failed> {
    let args: Vec<_> = args.collect();
    // An editor reads a mistake in the command line as JSON too.
    if args.iter().any(|arg| arg == "--diagnostics=json")
        || args.windows(2).any(|pair| pair == ["--diagnostics", "json"])
    {
        terminal.configure(&Flags { diagnostics: Some("json".into()), ..Flags::default() });
    }
    let args = expand_levels(args).map_err(|error| terminal.fail(error))?;
    Arguments::try_parse_from(args).map_err(|error| match error.use_stderr() {
        true => terminal.fail(usage_error(&error)),
        false => error.exit(),
    })
}

fn dispatch(arguments: Arguments, registry: &Registry, terminal: &Terminal) -> Result<ExitCode, Failed> {
    match arguments.command {
        Some(Command::Run(args)) => return run::run(&args, registry, terminal),
        Some(Command::Explain(args)) => explain::run(*args, registry, terminal)?,
        Some(Command::Opt(args)) => opt::run(*args, registry, terminal)?,
        Some(Command::Bench(args)) => bench::bench(&args, registry, terminal)?,
        Some(Command::Reduce(args)) => reduce::reduce(&args, terminal)?,
        Some(Command::Init(args)) => init::init(&args, terminal)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "asx", &mut script);
            write_all(&[(Destination::StandardOutput, &script)]).map_err(|error| terminal.fail(error))?;
        }
        None if std::env::args_os().len() == 1 && !std::path::Path::new("asconfig.json").exists() => {
            terminal.print(&Arguments::command().render_help().to_string());
            return Err(Failed);
        }
        None => {
            terminal.configure(&arguments.build.flags);
            if !arguments.node_options.is_empty() {
                let note = "the options after `--` have no effect: they are for Node, which asx does not use";
                terminal.report(&Diagnostic::new(Severity::Info, note));
            }
            if arguments.watch {
                watch::watch(&arguments.build, registry, terminal);
            }
            arguments.build.build(Default::default(), registry, terminal)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
