//! The hooks that the pass flags ask for, and what they report at the end.

use super::page::Changes;
use super::{Format, PassFlags, functions_of};
use asx_ir::text::Printer;
use asx_passes::hooks::{Bisect, Timing, Verify};
use asx_passes::{Error, Event, Hook, Report};
use serde_json::{Map, Value, json};
use std::io::Write;
use std::time::Duration;

/// Bisects, prints, verifies and times passes, as the flags say.
pub struct Instruments<'a> {
    flags: &'a PassFlags,
    bisect: Option<Bisect>,
    timing: Timing,
    /// Set by `asx explain --html`.
    pub(super) changes: Option<Changes>,
}

impl Hook for Instruments<'_> {
    fn allows(&mut self, event: &Event) -> bool {
        self.bisect.as_mut().is_none_or(|bisect| bisect.allows(event))
    }

    fn before(&mut self, event: &Event) {
        if self.flags.prints_before(event.pass.name) {
            self.print("before", event);
        }
        self.timing.before(event);
    }

    fn after(&mut self, event: &Event, changed: bool) -> Result<(), Error> {
        self.timing.after(event, changed)?;
        self.changes.iter_mut().try_for_each(|changes| changes.after(event, changed))?;
        if self.flags.prints_after(event.pass.name, changed) {
            self.print("after", event);
        }
        if self.flags.verify_each { Verify.after(event, changed) } else { Ok(()) }
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

/// The most memory that this process has had, where the system tells.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? << 10)
}

impl<'a> Instruments<'a> {
    pub fn new(flags: &'a PassFlags) -> Instruments<'a> {
        Instruments { flags, bisect: flags.opt_bisect_limit.map(Bisect::new), timing: Timing::default(), changes: None }
    }

    /// Prints at once, so that the last print is there even if the next pass does not end.
    fn print(&self, when: &str, event: &Event) {
        let printer = Printer::new(event.module).with_ids();
        let text = if event.function.is_none() && self.flags.function.is_empty() {
            printer.module().text
        } else {
            let functions = functions_of(event).map(|function| &event.module.functions[function]);
            functions.filter(|function| self.flags.wants(function)).map(|it| printer.function(it).text).collect()
        };
        if !text.is_empty() {
            // If the standard error is closed, there is nowhere left to say so.
            _ = std::io::stderr().write_all(format!("// IR {when} {}\n{text}\n", event.title()).as_bytes());
        }
    }

    /// What is printed when compiling is done. All that is asked for as JSON is one object on one line.
    pub fn summary(&self, stages: &[(&str, Duration)], report: &Report) -> String {
        let (mut text, mut object) = (self.bisection().unwrap_or_default(), Map::new());
        let mut passes: Vec<(&str, Duration)> = self.timing.totals.iter().map(|(&name, &time)| (name, time)).collect();
        passes.sort_by_key(|&(_, time)| std::cmp::Reverse(time));
        match self.flags.timing {
            Some(Format::Text) => text += &timing_table(stages, &passes),
            Some(Format::Json) => {
                let times = |times: &[(&str, Duration)]| -> Value {
                    times.iter().map(|&(name, time)| (name, milliseconds(time))).collect()
                };
                let timing =
                    json!({ "stagesMs": times(stages), "passesMs": times(&passes), "peakBytes": peak_memory() });
                object.insert("timing".to_owned(), timing);
            }
            None => {}
        }
        match self.flags.statistics {
            Some(Format::Text) => text += &statistics_table(report),
            Some(Format::Json) => _ = object.insert("statistics".to_owned(), json!(report.statistics)),
            None => {}
        }
        if object.is_empty() { text } else { format!("{text}{}\n", Value::Object(object)) }
    }

    fn bisection(&self) -> Option<String> {
        let (runs, limit) = (&self.bisect.as_ref()?.runs, self.flags.opt_bisect_limit?);
        let ran = limit.min(runs.len());
        let last = runs[..ran].last().map(|title| format!("bisect: run {ran} was the last: {title}\n"));
        let next = runs.get(ran).map(|title| format!("bisect: run {} was skipped: {title}\n", ran + 1));
        Some(format!(
            "bisect: {ran} of {} runs of passes\n{}{}",
            runs.len(),
            last.unwrap_or_default(),
            next.unwrap_or_default()
        ))
    }
}

fn timing_table(stages: &[(&str, Duration)], passes: &[(&str, Duration)]) -> String {
    let total: Duration = stages.iter().map(|&(_, time)| time).sum();
    let rows = |times: &[(&str, Duration)]| -> String {
        let share = |time: Duration| 100.0 * time.div_duration_f64(total.max(Duration::from_nanos(1)));
        times
            .iter()
            .map(|&(name, time)| format!("{:>10.2} {:>5.1}%  {name}\n", milliseconds(time), share(time)))
            .collect()
    };
    let passes = if passes.is_empty() { String::new() } else { format!("        ms  share  pass\n{}", rows(passes)) };
    let memory = peak_memory().map(|bytes| format!("peak memory: {:.1} MiB\n", bytes as f64 / f64::from(1 << 20)));
    format!(
        "        ms  share  stage\n{}{}{passes}{}",
        rows(stages),
        rows(&[("in all", total)]),
        memory.unwrap_or_default()
    )
}

fn statistics_table(report: &Report) -> String {
    let width = report.statistics.keys().map(|pass| pass.len()).max().unwrap_or(0).max("pass".len());
    let mut text = format!("     count  {:width$}  statistic\n", "pass");
    for (pass, counts) in &report.statistics {
        text.extend(counts.iter().map(|(name, count)| format!("{count:>10}  {pass:width$}  {name}\n")));
    }
    text
}
