//! Proves rewrite rules with z3: `asx opt --verify-rules`.

use asx_passes::rules::Rule;
use asx_passes::rules::proof::{self, Verdict};
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The seconds that z3 gets for one rule at one type, unless `ASX_PROOF_SECONDS` says otherwise.
const SECONDS: u32 = 120;

/// Returns a line for each rule that is wrong or unproved, in the order of the rules. It fails if z3 cannot be run.
pub fn verify(rules: &[Rule]) -> io::Result<Vec<String>> {
    let seconds = match std::env::var("ASX_PROOF_SECONDS") {
        Ok(text) => {
            text.parse().map_err(|_| io::Error::other(format!("ASX_PROOF_SECONDS is `{text}`, not a number")))?
        }
        Err(_) => SECONDS,
    };
    let next = AtomicUsize::new(0);
    let work = || -> io::Result<Vec<(usize, Verdict)>> {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        numbers
            .take_while(|&number| number < rules.len())
            .map(|number| Ok((number, prove(&rules[number], seconds)?)))
            .collect()
    };
    let mut verdicts = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().expect("a worker does not panic"))
            .collect::<io::Result<Vec<_>>>()
    })?
    .concat();
    verdicts.sort_by_key(|&(number, _)| number);
    Ok(verdicts.into_iter().filter_map(|(number, verdict)| complaint(&rules[number], verdict)).collect())
}

fn prove(rule: &Rule, seconds: u32) -> io::Result<Verdict> {
    let mut command = Command::new("z3");
    command.args(["-in", &format!("-T:{seconds}")]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut z3 = command.spawn().map_err(|error| {
        io::Error::other(format!("cannot run z3, which proves rules (Debian and Ubuntu: apt install z3): {error}"))
    })?;
    z3.stdin.take().expect("it is piped").write_all(proof::script(rule).as_bytes())?;
    Ok(proof::verdict(rule, &String::from_utf8_lossy(&z3.wait_with_output()?.stdout)))
}

fn complaint(rule: &Rule, verdict: Verdict) -> Option<String> {
    let (state, detail) = match verdict {
        Verdict::Proved => return None,
        Verdict::Refuted(counterexample) => ("wrong", counterexample),
        Verdict::Unknown(answer) => ("unproved", format!("z3 says `{answer}`")),
    };
    Some(format!("{}:{}: `{}` is {state} for {}: {detail}", rule.file, rule.line, rule.name, rule.sort.name()))
}
