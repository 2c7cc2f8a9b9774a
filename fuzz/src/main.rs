//! The command line of the fuzzer.

use asx::reduce::{Language, reduce};
use asx_fuzz::campaign::Campaign;
use asx_fuzz::compare::compare;
use asx_fuzz::generate::{Batch, Dialect, Program};
use asx_fuzz::parsers::Target;
use asx_fuzz::variants::{Engine, REFERENCE, Runner, VARIANTS, Variant};
use clap::Parser;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

/// Compares what generated programs do on asx's interpreter, compiled in several ways, with asc and as JavaScript.
#[derive(Parser)]
enum Command {
    /// Generate and compare programs, and print the counts
    Run(Campaign),
    /// Print the file of programs for a seed
    Generate {
        dialect: Dialect,
        seed: u64,
        /// How many programs it has
        #[arg(default_value_t = 1)]
        size: usize,
    },
    /// Compare the variants on a file that a run has saved
    Check(Finding),
    /// Shrink a saved file while its first difference stays, and write it as NAME.reduced.ts
    Reduce(Finding),
    /// Fill a folder with the project's own inputs for a parser
    Seeds { target: Target, folder: PathBuf },
}

#[derive(clap::Args)]
struct Finding {
    /// Its name starts with its dialect
    file: PathBuf,
    /// What to compare with the interpreter [default: all]
    #[arg(long, value_delimiter = ',', value_parser = Variant::named)]
    variants: Vec<Variant>,
    /// The passes of the variant `shuffled`
    #[arg(long)]
    pass_pipeline: Option<String>,
}

fn main() -> ExitCode {
    // A panic of the compiler is reported as a difference, which lacks only its place.
    std::panic::set_hook(Box::new(|panic| panic.location().into_iter().for_each(|at| eprintln!("panic at {at}"))));
    let succeeded = match Command::parse() {
        Command::Run(campaign) => run(&campaign),
        Command::Generate { dialect, seed, size } => {
            print!("{}", Batch::generate(dialect, seed, size).joined().source);
            Ok(true)
        }
        Command::Check(finding) => examine(finding, false),
        Command::Reduce(finding) => examine(finding, true),
        Command::Seeds { target, folder } => write_seeds(target, &folder),
    };
    let succeeded = succeeded.inspect_err(|error| eprintln!("error: {error}")).unwrap_or(false);
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn about(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

fn run(campaign: &Campaign) -> Result<bool, String> {
    println!("seed {}", campaign.seed);
    let counts = campaign.run(&mut |path, differences| {
        let names: Vec<&str> = differences.iter().map(|difference| difference.variant.name).collect();
        println!("{} differs in {}\n{}", path.display(), names.join(", "), differences[0]);
    });
    let counts = counts.map_err(about(&campaign.findings))?;
    println!("{counts}");
    Ok(counts.differences == 0)
}

fn examine(Finding { file, variants, pass_pipeline }: Finding, reduces: bool) -> Result<bool, String> {
    let source = fs::read_to_string(&file).map_err(about(&file))?;
    let program = Program { source, model: fs::read_to_string(file.with_extension("js")).unwrap_or_default() };
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let dialect = <Dialect as clap::ValueEnum>::from_str(name.split(['-', '.']).next().unwrap_or_default(), false);
    let dialect = dialect.map_err(|_| format!("the name of {} does not start with a dialect", file.display()))?;
    let mut runner = Runner::default();
    runner.pipeline = Some(pass_pipeline.unwrap_or_else(|| runner.shuffled_passes(&program.source)));
    let variants = if variants.is_empty() { VARIANTS.to_vec() } else { variants };
    let differences = compare(&mut runner, dialect, &program, &variants).differences;
    differences.iter().for_each(|difference| println!("{difference}"));
    if !reduces {
        return Ok(differences.is_empty());
    }
    // The interpreter is the quickest witness.
    let first = differences.iter().min_by_key(|difference| difference.variant.engine != Engine::Interpreter);
    let first = first.ok_or("there is no difference to keep")?;
    if dialect == Dialect::Strict && first.variant.engine == Engine::Script {
        return Err("a strict program cannot be reduced against its model, which would not change with it".into());
    }
    let variants = if first.variant == REFERENCE { Vec::new() } else { vec![first.variant] };
    let path = file.with_extension(format!("reduced.{}", dialect.extension()));
    let mut keeps = |source: &str| {
        let candidate = Program { source: source.into(), model: String::new() };
        let differences = compare(&mut runner, dialect, &candidate, &variants).differences;
        let is_kept = differences.iter().any(|other| other.variant == first.variant && other.kind == first.kind);
        if is_kept { fs::write(&path, source).map(|()| true) } else { Ok(false) }
    };
    let reduced = reduce(&program.source, Language::of(&file), &mut keeps).map_err(about(&path))?;
    fs::write(&path, &reduced).map_err(about(&path))?;
    print!("{reduced}");
    Ok(true)
}

fn write_seeds(target: Target, folder: &Path) -> Result<bool, String> {
    fs::create_dir_all(folder).map_err(about(folder))?;
    for (index, seed) in target.seeds().map_err(|error| format!("cannot read the tests: {error}"))?.iter().enumerate() {
        fs::write(folder.join(format!("seed-{index}")), seed).map_err(about(folder))?;
    }
    Ok(true)
}
