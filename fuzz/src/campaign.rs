//! A run of the fuzzer: batch after batch, until its time or its number of programs is reached.

use crate::compare::{Difference, compare};
use crate::generate::{Batch, Dialect, PRELUDE, Program};
use crate::outcome::Outcome;
use crate::variants::{Engine, Runner, VARIANTS, Variant};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fmt, fs, io};

#[derive(Clone, Debug, clap::Args)]
pub struct Campaign {
    /// The seed of the first batch; each batch has the next one
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Start no batch after this many seconds
    #[arg(long, default_value_t = 60)]
    pub seconds: u64,
    /// Stop after this many programs
    #[arg(long)]
    pub programs: Option<usize>,
    /// Stop after this many files with a difference
    #[arg(long, default_value_t = 10)]
    pub differences: usize,
    /// How many programs share a file
    #[arg(long, default_value_t = 16, value_parser = clap::value_parser!(u16).range(1..))]
    pub batch: u16,
    /// The dialects, in turn
    #[arg(long, value_delimiter = ',', default_value = "plain,extended,plain,portable,plain,extended,strict")]
    pub dialects: Vec<Dialect>,
    /// What to compare with the interpreter [default: all]
    #[arg(long, value_delimiter = ',', value_parser = Variant::named)]
    pub variants: Vec<Variant>,
    /// Give each batch only one of the variants that need LLVM, in turn
    #[arg(long)]
    pub sample: bool,
    /// The folder for programs that differ
    #[arg(long, default_value = "target/fuzz")]
    pub findings: PathBuf,
}

#[derive(Debug, Default)]
pub struct Counts {
    pub files: usize,
    /// By dialect.
    pub programs: BTreeMap<&'static str, usize>,
    /// How many programs each variant ran.
    pub compared: BTreeMap<&'static str, usize>,
    pub calls: usize,
    /// Calls that aborted or trapped.
    pub stopped: usize,
    /// Files with a difference.
    pub differences: usize,
    pub time: Duration,
}

impl Counts {
    pub fn total(&self) -> usize {
        self.programs.values().sum()
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |counts: &BTreeMap<&str, usize>| {
            counts.iter().map(|(name, count)| format!("{name} {count}")).collect::<Vec<_>>().join(", ")
        };
        let Counts { files, calls, stopped, differences, .. } = self;
        writeln!(
            formatter,
            "dialects: {}\ncompared with the interpreter: {}",
            list(&self.programs),
            list(&self.compared)
        )?;
        let (programs, seconds) = (self.total(), self.time.as_secs());
        write!(formatter, "{programs} programs in {files} files, {calls} calls of which {stopped} stopped, ")?;
        write!(formatter, "{seconds} s, {differences} differences")
    }
}

impl Campaign {
    /// `report` is told of each difference as it is found, and of the file that shows it.
    pub fn run(&self, report: &mut dyn FnMut(&Path, &[Difference])) -> io::Result<Counts> {
        let (mut runner, mut counts, start) = (Runner::default(), Counts::default(), Instant::now());
        let programs = self.programs.unwrap_or(usize::MAX);
        while counts.total() < programs
            && start.elapsed().as_secs() < self.seconds
            && counts.differences < self.differences
        {
            let seed = self.seed.wrapping_add(counts.files as u64);
            let dialect = self.dialects[(seed % self.dialects.len() as u64) as usize];
            let batch = Batch::generate(dialect, seed, usize::from(self.batch).min(programs - counts.total()));
            let (whole, variants) = (batch.joined(), self.variants_for(seed, dialect));
            // It is there to look at if the compiler takes the process down.
            let current = self.save(&format!("{seed}"), dialect, &whole)?;
            let comparison = compare(&mut runner, dialect, &whole, &variants);
            counts.files += 1;
            *counts.programs.entry(dialect.name()).or_default() += batch.programs.len();
            for variant in variants {
                *counts.compared.entry(variant.name).or_default() += batch.programs.len();
            }
            counts.calls += comparison.outcomes.len();
            counts.stopped +=
                comparison.outcomes.iter().filter(|outcome| !matches!(outcome, Outcome::Value(_))).count();
            let Some(first) = comparison.differences.first() else {
                remove(&current)?;
                continue;
            };
            counts.differences += 1;
            let path = match isolate(&mut runner, &batch, first) {
                Some((number, alone)) => {
                    remove(&current)?;
                    self.save(&format!("{seed}-{number}"), dialect, &alone)?
                }
                None => current,
            };
            report(&path, &comparison.differences);
        }
        counts.time = start.elapsed();
        Ok(counts)
    }

    fn variants_for(&self, seed: u64, dialect: Dialect) -> Vec<Variant> {
        let mut variants = if self.variants.is_empty() { VARIANTS.to_vec() } else { self.variants.clone() };
        variants.retain(|variant| variant.applies_to(dialect));
        let compiled: Vec<Variant> = variants.iter().copied().filter(|it| it.engine == Engine::Compiled).collect();
        if self.sample && !compiled.is_empty() {
            let chosen = compiled[(seed / self.dialects.len() as u64 % compiled.len() as u64) as usize];
            variants.retain(|&variant| variant.engine != Engine::Compiled || variant == chosen);
        }
        variants
    }

    /// Writes the program, with its prelude and model beside it.
    fn save(&self, name: &str, dialect: Dialect, program: &Program) -> io::Result<PathBuf> {
        let path = self.findings.join(format!("{}-{name}.{}", dialect.name(), dialect.extension()));
        fs::create_dir_all(&self.findings)?;
        fs::write(self.findings.join("prelude.ts"), PRELUDE)?;
        fs::write(&path, &program.source)?;
        if !program.model.is_empty() {
            fs::write(path.with_extension("js"), &program.model)?;
        }
        Ok(path)
    }
}

fn remove(path: &Path) -> io::Result<()> {
    let model = path.with_extension("js");
    fs::remove_file(path).and_then(|()| if model.exists() { fs::remove_file(model) } else { Ok(()) })
}

/// The program of the batch that shows the difference alone, if it is known and does.
fn isolate(runner: &mut Runner, batch: &Batch, difference: &Difference) -> Option<(usize, Program)> {
    let number = difference.program?;
    let alone = batch.only(number).joined();
    runner.pipeline = Some(runner.shuffled_passes(&batch.joined().source));
    let again = compare(runner, batch.dialect, &alone, &[difference.variant]);
    runner.pipeline = None;
    (!again.differences.is_empty()).then_some((number, alone))
}
