//! Takes the measurements. Every run has a fresh instance, and the builds take turns, so that a change in the
//! machine's load falls on all alike.

use super::BenchArgs;
use super::contenders::Contender;
use super::report::{Report, Row};
use crate::Diagnostic;
use crate::cli::invocation::Invocation;
use crate::cli::run::STACK;
use asx_runner::{Host, Program, Settings, Stop};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::Instant;

/// Runs once, and returns the time in milliseconds.
fn run(program: &Program, invocation: Option<&Invocation>, row: &mut Row) -> Result<f64, Stop> {
    let mut start = Instant::now();
    let mut instance = match program.start(Host { seed: Some(1), ..Host::default() }) {
        Err((Stop::Exit(0), streams)) if invocation.is_none() => {
            row.printed = streams.output();
            return Ok(start.elapsed().as_secs_f64() * 1e3);
        }
        started => started.map_err(|(stop, _)| stop)?,
    };
    let mut results = Vec::new();
    if let Some(invocation) = invocation {
        let arguments = invocation.arguments(&mut instance)?;
        start = Instant::now();
        results = instance.call(invocation.name, &arguments)?;
    }
    let elapsed = start.elapsed();
    row.result = invocation.zip(results.first()).map(|(invocation, &result)| invocation.show(result, &mut instance));
    row.printed = instance.streams().output();
    row.memory = row.memory.max(instance.memory().len());
    Ok(elapsed.as_secs_f64() * 1e3)
}

pub fn measure(args: &BenchArgs, contenders: &[Contender], shows_progress: bool) -> Result<Report, Diagnostic> {
    let failure = |contender: &Contender, stop: Stop| Diagnostic::error(format!("{}: {stop}", contender.name));
    let load = |contender: &Contender| {
        Program::new(&contender.wasm, Settings { stack: STACK, ..Settings::default() })
            .map_err(|stop| failure(contender, stop))
    };
    let programs: Vec<Program> = contenders.iter().map(load).collect::<Result<_, _>>()?;
    let words = match programs[0].parameters("run").filter(|_| args.invoke.is_empty()) {
        Some(parameters) => std::iter::once("run").chain(parameters.iter().map(|_| "1")).map(String::from).collect(),
        None => args.invoke.clone(),
    };
    let mut entrants = Vec::new();
    for (contender, program) in contenders.iter().zip(&programs) {
        // All are builds of one source, so the first one's types serve for all.
        let invocation =
            words.split_first().map(|(name, words)| Invocation::new(program, &contenders[0].exports, name, words));
        let row = Row { name: contender.name.clone(), size: contender.wasm.len(), ..Row::default() };
        entrants.push((contender, program, invocation.transpose().map_err(|stop| failure(contender, stop))?, row));
    }
    let rounds = u64::from(args.warmup) + u64::from(args.runs);
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}").expect("the template is valid");
    let bar = if shows_progress { ProgressBar::new(rounds * entrants.len() as u64) } else { ProgressBar::hidden() };
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    for round in 0..rounds {
        for (contender, program, invocation, row) in &mut entrants {
            bar.set_message(contender.name.clone());
            let time = run(program, invocation.as_ref(), row).map_err(|stop| failure(contender, stop))?;
            row.times.extend((round >= args.warmup.into()).then_some(time));
            bar.inc(1);
        }
    }
    Ok(Report {
        source: contenders[0].source.clone(),
        call: words.split_first().map(|(name, words)| format!("{name}({})", words.join(", "))),
        warmup: args.warmup,
        rows: entrants.into_iter().map(|(.., row)| row).collect(),
    })
}
