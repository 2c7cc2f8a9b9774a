//! The options of a build, as the command line and `asconfig.json` spell them. Each is declared once, here.

use crate::Diagnostic;
use crate::workbench::PassFlags;
use asx_ir::Feature;
use clap::builder::PossibleValuesParser;
use clap::{Args, Command, FromArgMatches, ValueHint};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::PathBuf;

const OPTIMIZATION: &str = "Optimization";
const OUTPUT: &str = "Output";
const DEBUGGING: &str = "Debugging";
const FEATURES: &str = "Features";
const MEMORY: &str = "Memory and table";
const PROJECT: &str = "Project";
const MESSAGES: &str = "Messages";
const FOREIGN: &str = "Accepted for asc's sake";

fn features() -> PossibleValuesParser {
    PossibleValuesParser::new(Feature::ALL.iter().map(|feature| feature.name()))
}

/// Every flag of `asc`, and those that asx adds. A flag that was not given is `None`, `false` or empty.
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[command(rename_all = "camelCase", about = None, long_about = None)]
#[serde(rename_all = "camelCase", default)]
pub struct Flags {
    /// Optimize for speed. Also -O0 to -O3, -Os, -Oz, -O3s, -O3z and so on, -Ospeed, -Osize
    #[arg(long, short = 'O', help_heading = OPTIMIZATION)]
    pub optimize: bool,
    /// How much to work on speed: 0 to 3
    #[arg(long, value_name = "N", help_heading = OPTIMIZATION)]
    pub optimize_level: Option<u32>,
    /// How much to work on size: 0 to 2
    #[arg(long, value_name = "N", help_heading = OPTIMIZATION)]
    pub shrink_level: Option<u32>,
    /// Replace each assertion by its value
    #[arg(long, help_heading = OPTIMIZATION)]
    pub no_assert: bool,
    /// Where array accesses go unchecked: inside `unchecked()`, nowhere, or everywhere
    #[arg(long, value_name = "WHEN", value_parser = ["default", "never", "always"], help_heading = OPTIMIZATION)]
    pub unchecked_behavior: Option<String>,
    /// Let floating-point arithmetic be reordered, which may change results
    #[arg(long = "fast-math", alias = "fastMath", help_heading = OPTIMIZATION)]
    pub fast_math: bool,

    /// Write the module (.wasm); without FILE, to the standard output
    #[arg(long, short = 'o', value_name = "FILE", num_args = 0..=1, default_missing_value = "", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub out_file: Option<String>,
    /// Write the module as text (.wat); without FILE, to the standard output
    #[arg(long, short = 't', value_name = "FILE", num_args = 0..=1, default_missing_value = "", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub text_file: Option<String>,
    /// Write JavaScript bindings (.js, .d.ts) beside the module
    #[arg(long, short = 'b', value_name = "KIND", value_delimiter = ',', value_parser = ["esm", "raw"], help_heading = OUTPUT)]
    pub bindings: Vec<String>,
    /// Write this level as text, or drawings for Graphviz, to -o or the standard output, and no module
    #[arg(long, value_name = "LEVEL", value_parser = ["hir", "mir", "lowered", "llvm", "dot"], help_heading = OUTPUT)]
    pub emit: Option<String>,
    /// Compile, but write nothing
    #[arg(long, help_heading = OUTPUT)]
    pub no_emit: bool,

    /// Keep the names of functions and globals in the module
    #[arg(long, help_heading = DEBUGGING)]
    pub debug: bool,
    /// Write a source map beside the module, which refers to it by URL
    #[arg(long, value_name = "URL", num_args = 0..=1, default_missing_value = "", help_heading = DEBUGGING)]
    pub source_map: Option<String>,
    /// Collect at every allocation and poison freed memory
    #[arg(long = "gc-stress", alias = "gcStress", help_heading = DEBUGGING)]
    pub gc_stress: bool,

    // They are for experiments, so a configuration cannot set them.
    #[command(flatten)]
    #[serde(skip)]
    pub passes: PassFlags,

    /// The width of addresses [default: wasm32]
    #[arg(long, value_parser = ["wasm32", "wasm64"], help_heading = FEATURES)]
    pub arch: Option<String>,
    /// Use WebAssembly features that are off by default
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', value_parser = features(), help_heading = FEATURES)]
    pub enable: Vec<String>,
    /// Do without features that are on by default: simd, bulk-memory, sign-extension, nontrapping-f2i, mutable-globals
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', value_parser = features(), hide_possible_values = true, help_heading = FEATURES)]
    pub disable: Vec<String>,
    /// incremental (the default: automatic collection), minimal (the host collects), stub (never frees), or a file
    #[arg(long, value_name = "NAME", help_heading = FEATURES)]
    pub runtime: Option<String>,
    /// Export __new, __pin, __unpin, __collect and __rtti_base
    #[arg(long, help_heading = FEATURES)]
    pub export_runtime: bool,
    /// Export the top-level code as a function, and do not run it on instantiation [default NAME: _start]
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "", help_heading = FEATURES)]
    pub export_start: Option<String>,
    /// Make a global name mean another (Math=JSMath) or an integer (LEVEL=2), or remove it (abort=)
    #[arg(long = "use", short = 'u', value_name = "NAME=OTHER", value_delimiter = ',', help_heading = FEATURES)]
    #[serde(rename = "use")]
    pub aliases: Vec<String>,
    /// Refuse unsafe features outside libraries
    #[arg(long, help_heading = FEATURES)]
    pub no_unsafe: bool,

    /// Import the memory as env.memory
    #[arg(long, help_heading = MEMORY)]
    pub import_memory: bool,
    /// Do not export the memory
    #[arg(long, help_heading = MEMORY)]
    pub no_export_memory: bool,
    /// The memory's first size, in pages of 64 KiB
    #[arg(long, value_name = "PAGES", help_heading = MEMORY)]
    pub initial_memory: Option<u64>,
    /// The memory's largest size
    #[arg(long, value_name = "PAGES", help_heading = MEMORY)]
    pub maximum_memory: Option<u64>,
    /// Make the memory shared; needs --maximumMemory and --enable threads
    #[arg(long, help_heading = MEMORY)]
    pub shared_memory: bool,
    /// Take the imported memory to hold zeros
    #[arg(long, help_heading = MEMORY)]
    pub zero_filled_memory: bool,
    /// The address at which static data starts
    #[arg(long, value_name = "BYTES", help_heading = MEMORY)]
    pub memory_base: Option<u64>,
    /// The size of the stack of references that the collector scans [default: 32768]
    #[arg(long, value_name = "BYTES", help_heading = MEMORY)]
    pub stack_size: Option<u64>,
    /// Keep all data below this address
    #[arg(long, value_name = "BYTES", help_heading = MEMORY)]
    pub low_memory_limit: Option<u64>,
    /// Import the function table as env.table
    #[arg(long, help_heading = MEMORY)]
    pub import_table: bool,
    /// Export the function table as `table`
    #[arg(long, help_heading = MEMORY)]
    pub export_table: bool,
    /// The index of the first function in the table
    #[arg(long, value_name = "N", help_heading = MEMORY)]
    pub table_base: Option<u32>,

    /// The configuration file [default: asconfig.json, if there is one]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = PROJECT)]
    pub config: Option<String>,
    /// The target in the configuration [default: release]
    #[arg(long, value_name = "NAME", help_heading = PROJECT)]
    pub target: Option<String>,
    /// Print the options that result from the command line and the configuration, and stop
    #[arg(long, help_heading = PROJECT)]
    pub show_config: bool,
    /// The folder that input and output paths start from
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = PROJECT)]
    pub base_dir: Option<String>,
    /// Look for packages here too, after node_modules
    #[arg(long, value_name = "DIR,…", value_delimiter = ',', value_hint = ValueHint::DirPath, help_heading = PROJECT)]
    pub path: Vec<String>,
    /// Add a library: the exports of its top-level files are global
    #[arg(long, value_name = "DIR,…", value_delimiter = ',', value_hint = ValueHint::DirPath, help_heading = PROJECT)]
    pub lib: Vec<String>,
    /// Use this standard library in place of the built-in one
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = PROJECT)]
    pub std: Option<String>,

    /// How to print errors and warnings; json is one object a line [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = ["text", "json"], help_heading = MESSAGES)]
    pub diagnostics: Option<String>,
    /// Never use colour
    #[arg(long, help_heading = MESSAGES)]
    pub no_colors: bool,
    /// Hide the warnings with these codes, or all of them
    #[arg(long, value_name = "CODE,…", num_args = 0..=1, value_delimiter = ',', action = clap::ArgAction::Append, help_heading = MESSAGES)]
    pub disable_warning: Option<Vec<u32>>,
    /// Also show pedantic notes
    #[arg(long, help_heading = MESSAGES)]
    pub pedantic: bool,
    /// Print the time of each stage
    #[arg(long, alias = "measure", help_heading = MESSAGES)]
    pub stats: bool,

    /// No effect
    #[arg(long, help_heading = FOREIGN)]
    pub converge: bool,
    /// No effect: every module is validated
    #[arg(long, help_heading = FOREIGN)]
    pub no_validate: bool,
    /// No effect
    #[arg(long, value_name = "FILE", help_heading = FOREIGN)]
    pub wasm: Option<String>,
    /// No effect if the passes only optimize; others are refused
    #[arg(long, value_name = "PASS,…", value_delimiter = ',', help_heading = FOREIGN)]
    pub run_passes: Vec<String>,
    /// Only `allow`, the default; `clamp` and `js` are refused
    #[arg(long, value_name = "MODE", help_heading = FOREIGN)]
    pub trap_mode: Option<String>,
    /// Refused: transforms are programs for asc's own syntax tree
    #[arg(long, value_name = "FILE", value_delimiter = ',', help_heading = FOREIGN)]
    pub transform: Vec<String>,
}

/// The two levels that `-O…` stands for.
fn levels(suffix: &str) -> Option<(char, char)> {
    let (speed, size) = match suffix {
        "speed" => ('3', ""),
        "size" => ('0', "z"),
        _ => match suffix.chars().next()? {
            digit @ '0'..='3' => (digit, &suffix[1..]),
            _ => ('0', suffix),
        },
    };
    Some((speed, ['0', '1', '2'][["", "s", "z"].iter().position(|letter| *letter == size)?]))
}

/// Writes out the shorthands `-O3`, `-Osize` and the like.
pub fn expand_levels(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Vec<OsString>, Diagnostic> {
    let mut args = args.into_iter().map(Into::into);
    let mut expanded: Vec<OsString> = Vec::new();
    while let Some(arg) = args.next() {
        match arg.to_str().and_then(|arg| arg.strip_prefix("-O")).filter(|suffix| !suffix.is_empty()) {
            // `asx bench --against -O1` has a value that looks like a flag.
            Some(_) if expanded.last().is_some_and(|last| last == "--against") => expanded.push(arg),
            Some(suffix) => {
                let (speed, size) = levels(suffix).ok_or_else(|| {
                    Diagnostic::error(format!("there is no optimization level -O{suffix}"))
                        .help("the levels are -O0 to -O3, -Os, -Oz, -Ospeed and -Osize")
                })?;
                expanded.extend([format!("--optimizeLevel={speed}").into(), format!("--shrinkLevel={size}").into()]);
            }
            // These take their value only after `=`, so that a file may follow them.
            None if arg == "json"
                && expanded.last().is_some_and(|last| last == "--timing" || last == "--statistics") =>
            {
                expanded.last_mut().into_iter().for_each(|flag| flag.push("=json"))
            }
            None if arg == "--" => expanded.extend(std::iter::once(arg).chain(&mut args)),
            None => expanded.push(arg),
        }
    }
    Ok(expanded)
}

/// The first paragraph of a message from clap, with its tip as the help.
pub fn usage_error(error: &clap::Error) -> Diagnostic {
    let text = error.to_string();
    let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let tip = text.lines().find_map(|line| line.trim().strip_prefix("tip: ").filter(|tip| tip.contains("similar")));
    Diagnostic::error(message.split_whitespace().collect::<Vec<_>>().join(" "))
        .help(tip.unwrap_or("`asx --help` lists the options"))
}

impl Flags {
    /// The file that bindings lie beside and load: `--outFile`, or else the one that `--textFile` is the text of.
    pub(crate) fn module_path(&self) -> Option<PathBuf> {
        let named =
            |file: &Option<String>| file.as_deref().filter(|file| !matches!(*file, "" | "-")).map(PathBuf::from);
        named(&self.out_file).or_else(|| Some(named(&self.text_file)?.with_extension("wasm")))
    }

    /// Reads flags as the command line does, without entry files.
    pub fn parse(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Flags, Diagnostic> {
        let command = Flags::augment_args(Command::new("asx").no_binary_name(true).args_override_self(true));
        let matches = command.try_get_matches_from(expand_levels(args)?).map_err(|error| usage_error(&error))?;
        Flags::from_arg_matches(&matches).map_err(|error| usage_error(&error))
    }
}

#[cfg(test)]
mod tests {
    use super::Flags;

    #[test]
    fn level_shorthands_mean_what_they_mean_to_asc() {
        let cases = [("-O0", 0, 0), ("-O2", 2, 0), ("-Os", 0, 1), ("-Oz", 0, 2), ("-O3s", 3, 1), ("-O1z", 1, 2)];
        for (flag, speed, size) in cases.into_iter().chain([("-Ospeed", 3, 0), ("-Osize", 0, 2)]) {
            let flags = Flags::parse([flag]).unwrap();
            assert_eq!((flags.optimize_level, flags.shrink_level), (Some(speed), Some(size)), "{flag}");
        }
        assert_eq!(Flags::parse(["-O3", "-O1"]).unwrap().optimize_level, Some(1));
        assert!(Flags::parse(["-O4"]).is_err());
    }

    #[test]
    fn lists_gather_and_values_may_be_left_out() {
        let flags =
            Flags::parse("--enable simd,gc --enable threads --sourceMap --disableWarning -o".split(' ')).unwrap();
        assert_eq!(flags.enable, ["simd", "gc", "threads"]);
        assert_eq!((flags.source_map.as_deref(), flags.out_file.as_deref()), (Some(""), Some("")));
        assert_eq!(flags.disable_warning, Some(vec![]));
    }
}
