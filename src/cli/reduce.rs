//! `asx reduce`.

use super::Terminal;
use crate::project::{Destination, read_text, write_all};
use crate::reduce::Language;
use crate::{Diagnostic, Failed};
use clap::{Args, ValueHint};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

pub const EXAMPLES: &str = "Examples:
  asx reduce bad.ts --test 'asx run -O0 {} && ! asx run -O3 {}'   wrong code at -O3
  asx reduce bad.mir --test 'asx opt {} 2>&1 | grep -q internal'  a fault in a pass
  asx reduce bad.ts --test ./still-fails.sh                       a script, which gets the path";

#[derive(Args)]
pub struct ReduceArgs {
    /// The program, as source or IR text. It is not changed
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A shell command that exits with 0 as long as the program shows the fault. The path of each attempt takes the
    /// place of `{}`, `$1` or FILE in it, or else is added at its end
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString)]
    test: String,
    /// Where the smallest program so far is kept [default: NAME.reduced.ts beside FILE]
    #[arg(long, short = 'o', alias = "outFile", value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// An attempt that takes longer does not show the fault [default: 2, plus 10 times what FILE takes]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
}

/// Runs the user's command on one text after another.
struct Test {
    script: String,
    /// It lies beside the program, so that it finds the same imports.
    attempt: tempfile::NamedTempFile,
    runs: usize,
}

impl Test {
    fn new(command: &str, file: &Path) -> Result<Test, Diagnostic> {
        let name = file.to_string_lossy();
        let is_name = |word: &str| word.trim_end_matches(';').trim_matches(['"', '\'']) == name;
        let words = command.split(' ').map(|word| match is_name(word) {
            true => format!("{{}}{}", if word.ends_with(';') { ";" } else { "" }),
            false => word.into(),
        });
        let script = words.collect::<Vec<_>>().join(" ").replace("'{}'", "{}").replace("\"{}\"", "{}");
        let script = script.replace("{}", "\"$1\"");
        let has_path = ["$1", "${1}", "$@"].iter().any(|parameter| script.contains(parameter));
        let script = if has_path { script } else { format!("{script} \"$1\"") };
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let ending = format!(".{}", file.extension().unwrap_or_default().to_string_lossy());
        let attempt = tempfile::Builder::new().prefix("asx-reduce-").suffix(&ending).tempfile_in(folder);
        Ok(Test { script, attempt: attempt.map_err(|error| Diagnostic::io("write in", folder, &error))?, runs: 0 })
    }

    /// `None` if it runs past the limit.
    fn run(&mut self, text: &str, limit: Duration) -> Result<Option<ExitStatus>, Diagnostic> {
        let path = self.attempt.path();
        std::fs::write(path, text).map_err(|error| Diagnostic::io("write", path, &error))?;
        self.runs += 1;
        let mut command = Command::new("sh");
        command.args(["-c", &self.script, "sh"]).arg(path);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let status = command.spawn().and_then(|child| wait(child, limit));
        status.map_err(|error| Diagnostic::io("run", Path::new("sh"), &error))
    }
}

/// Past the limit, the child's whole process group is ended: it is the shell's children that loop.
fn wait(mut child: Child, limit: Duration) -> std::io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep((start.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(50)));
    }
    Command::new("sh").args(["-c", &format!("kill -KILL -{}", child.id())]).stderr(Stdio::null()).status()?;
    _ = child.kill();
    child.wait().map(|_| None)
}

pub fn reduce(args: &ReduceArgs, terminal: &Terminal) -> Result<(), Failed> {
    let summary = shrink(args, terminal).map_err(|error| terminal.fail(error))?;
    terminal.output(&summary)
}

fn shrink(args: &ReduceArgs, terminal: &Terminal) -> Result<String, Diagnostic> {
    let (text, file) = (read_text(&args.file)?, args.file.display());
    let ending = args.file.extension().unwrap_or_default().to_string_lossy();
    let output = args.output.clone().unwrap_or_else(|| args.file.with_extension(format!("reduced.{ending}")));
    if output.canonicalize().is_ok_and(|output| args.file.canonicalize().is_ok_and(|file| file == output)) {
        return Err(Diagnostic::error(format!("the output would replace {file}")).help("name another file with -o"));
    }
    let mut test = Test::new(&args.test, &args.file)?;
    let (given, start) = (args.timeout.map(|seconds| Duration::from_secs(seconds.into())), Instant::now());
    let first = test.run(&text, given.unwrap_or(Duration::MAX))?;
    if !first.is_some_and(|status| status.success()) {
        let ending = first.map_or("runs past the timeout".into(), |status| format!("ends with {status}"));
        return Err(Diagnostic::error(format!("the test {ending} on {file} itself")).help(
            "it must exit with 0 when the program shows the fault; `!` before a command turns its result round",
        ));
    }
    let limit = given.unwrap_or(Duration::from_secs(2) + 10 * start.elapsed());
    if !text.is_empty() && test.run("", limit)?.is_some_and(|status| status.success()) {
        return Err(Diagnostic::error("the test exits with 0 even on an empty file")
            .help("make it look for the fault itself, in the file that `{}` stands for"));
    }
    let save = |text: &str| write_all(&[(Destination::File(output.clone()), text.as_bytes())]);
    save(&text)?;
    let reduced = crate::reduce::reduce(&text, Language::of(&args.file), &mut |candidate| {
        let is_kept = test.run(candidate, limit)?.is_some_and(|status| status.success());
        if is_kept {
            save(candidate)?;
        }
        if is_kept && terminal.is_interactive() {
            terminal.print(&format!("{} bytes after {} tests\n", candidate.len(), test.runs));
        }
        Ok(is_kept)
    })?;
    let size = |text: &str| format!("{} lines, {} bytes", text.lines().count(), text.len());
    Ok(format!(
        "{file} ({}) is reduced to {} ({}) in {} tests\n",
        size(&text),
        output.display(),
        size(&reduced),
        test.runs
    ))
}
