//! What the flags mean to each stage.

use crate::workbench::PassFlags;
use crate::{Diagnostic, Flags, Severity};
use asx_backend::{BindingsKind, SourceMapOptions};
use asx_frontend::{Runtime, UncheckedBehavior};
use asx_ir::{Arch, Feature, Features, Target};
use std::ffi::OsString;

/// The Binaryen passes that only optimize or strip, so that leaving them out changes no result.
const OPTIMIZING_PASSES: &str = "coalesce-locals code-folding code-pushing const-hoisting dae dae-optimizing dce \
    directize duplicate-function-elimination duplicate-import-elimination flatten gufa gufa-optimizing heap2local \
    inlining inlining-optimizing licm local-cse memory-packing merge-blocks merge-locals merge-similar-functions \
    once-reduction optimize-added-constants optimize-instructions pick-load-signs precompute precompute-propagate \
    remove-unused-brs remove-unused-module-elements remove-unused-names reorder-functions reorder-globals \
    reorder-locals rereloop rse simplify-globals simplify-globals-optimizing simplify-locals ssa ssa-nomerge strip \
    strip-debug strip-dwarf strip-producers untee vacuum";

/// A level to write as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Hir,
    Mir,
    Lowered,
    Llvm,
    /// Drawings of `mir`.
    Dot,
}

/// The settings of every stage. The default is that of the command line with no flags.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub frontend: asx_frontend::Options,
    pub passes: asx_passes::Settings,
    /// The passes to run in place of the default ones, as `--pass-pipeline` writes them.
    pub pipeline: Option<String>,
    /// What to print, time and verify around passes.
    pub pass_flags: PassFlags,
    pub backend: asx_backend::Options,
    /// The kind of bindings to generate, and the name of the `.wasm` file that will lie beside them.
    pub bindings: Option<(BindingsKind, String)>,
    pub emit: Option<Emit>,
    pub pedantic: bool,
    /// The codes of the warnings to hide. An empty list hides them all.
    pub hidden_warnings: Option<Vec<u32>>,
}

fn choice<T: Copy>(flag: &str, value: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    choices.iter().find(|(name, _)| *name == value).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        Diagnostic::error(format!("--{flag} cannot be `{value}`")).help(format!("it takes {}", names.join(", ")))
    })
}

fn features(flags: &Flags, arch: Arch) -> Result<Features, Diagnostic> {
    let known: Vec<(&str, Feature)> = Feature::ALL.iter().map(|&feature| (feature.name(), feature)).collect();
    let mut features = Features::default();
    for name in &flags.disable {
        features.set(choice("disable", name.trim(), &known)?, false);
    }
    for name in &flags.enable {
        features.set(choice("enable", name.trim(), &known)?, true);
    }
    let needs = [
        (Feature::RelaxedSimd, Feature::Simd),
        (Feature::Gc, Feature::ReferenceTypes),
        (Feature::Stringref, Feature::ReferenceTypes),
    ];
    let wanted =
        needs.iter().filter(|(feature, _)| features.has(*feature)).map(|&(feature, base)| (feature.name(), base));
    for (user, base) in
        wanted.chain((arch == Arch::Wasm64).then_some(("wasm64", Feature::Memory64))).collect::<Vec<_>>()
    {
        if !features.has(base) && flags.disable.iter().any(|name| name == base.name()) {
            return Err(Diagnostic::error(format!("{user} needs the feature {}, which is disabled", base.name())));
        }
        features.set(base, true);
    }
    Ok(features)
}

fn target(flags: &Flags) -> Result<Target, Diagnostic> {
    let architectures = [("wasm32", Arch::Wasm32), ("wasm64", Arch::Wasm64)];
    let arch = choice("arch", flags.arch.as_deref().unwrap_or("wasm32"), &architectures)?;
    let defaults = Target::default();
    let target = Target {
        arch,
        features: features(flags, arch)?,
        import_memory: flags.import_memory,
        export_memory: !flags.no_export_memory,
        shared_memory: flags.shared_memory,
        zero_filled_memory: flags.zero_filled_memory,
        initial_memory: flags.initial_memory.unwrap_or(0),
        maximum_memory: flags.maximum_memory.filter(|&pages| pages != 0),
        import_table: flags.import_table,
        export_table: flags.export_table,
        table_base: flags.table_base.filter(|&base| base != 0).unwrap_or(defaults.table_base),
        stack_size: flags.stack_size.filter(|&size| size != 0).unwrap_or(defaults.stack_size),
    };
    let pages: u64 = if arch == Arch::Wasm64 { 1 << 32 } else { 1 << 16 };
    let amounts = [
        ("initialMemory", flags.initial_memory, pages),
        ("maximumMemory", flags.maximum_memory, pages),
        ("memoryBase", flags.memory_base, (pages << 16) - 1),
        ("stackSize", flags.stack_size, (pages << 16) - 1),
        ("tableBase", flags.table_base.map(u64::from), 10_000_000),
    ];
    let fault = match amounts.iter().find(|(_, amount, limit)| amount.is_some_and(|amount| amount > *limit)) {
        Some((flag, _, limit)) => &format!("--{flag} can be at most {limit} on {}", arch.name()),
        None if target.maximum_memory.is_some_and(|maximum| maximum < target.initial_memory) => {
            "--maximumMemory is less than --initialMemory"
        }
        None if target.shared_memory && target.maximum_memory.is_none() => "--sharedMemory needs --maximumMemory",
        None if target.shared_memory && !target.features.has(Feature::Threads) => {
            "--sharedMemory needs --enable threads"
        }
        None => return Ok(target),
    };
    Err(Diagnostic::error(fault))
}

/// Of two aliases for one name, the later holds.
fn aliases(flags: &Flags) -> Result<Vec<(String, String)>, Diagnostic> {
    let mut aliases = indexmap::IndexMap::new();
    for alias in &flags.aliases {
        match alias.split_once('=') {
            Some((name, other)) if !name.trim().is_empty() => aliases.insert(name.trim().into(), other.trim().into()),
            _ => return Err(Diagnostic::error(format!("--use takes NAME=OTHER, not `{alias}`"))),
        };
    }
    Ok(aliases.into_iter().collect())
}

/// Warns of list items that lose to others. Lists add up, so one from the command line may lose to a configuration's.
pub fn overruled_flags(flags: &Flags) -> Result<Vec<Diagnostic>, Diagnostic> {
    let winners = aliases(flags)?;
    let mut warnings = Vec::new();
    for (name, other) in flags.aliases.iter().filter_map(|alias| alias.split_once('=')) {
        if let Some((name, winner)) = winners.iter().find(|pair| pair.0 == name.trim() && pair.1 != other.trim()) {
            warnings.push((
                format!("--use {name}={other} has no effect: {name}={winner} comes later"),
                "as with asc, the list goes on with the target, the options and what the configuration extends",
            ));
        }
    }
    if ["esm", "raw"].iter().all(|kind| flags.bindings.iter().any(|given| given == kind)) {
        warnings.push((
            "--bindings raw has no effect beside esm".to_string(),
            "as with asc, the kinds from the command line and the configuration add up",
        ));
    }
    Ok(warnings.into_iter().map(|(message, help)| Diagnostic::new(Severity::Warning, message).help(help)).collect())
}

/// Refuses the flags for Binaryen and Node that would change results, and notes those that have no effect.
pub fn foreign_flags(flags: &Flags) -> Result<Vec<Diagnostic>, Diagnostic> {
    if let Some(transform) = flags.transform.first() {
        return Err(Diagnostic::error(format!(
            "--transform {transform} is not supported: a transform is JavaScript that works on asc's own syntax tree"
        ))
        .help("have the transform write its result as source files and compile those, or build this target with asc"));
    }
    if let Some(mode) = flags.trap_mode.as_ref().filter(|mode| *mode != "allow") {
        return Err(Diagnostic::error(format!(
            "--trapMode {mode} is not supported: it is a Binaryen pass that changes what division and conversion give"
        ))
        .help("remove the flag, or run wasm-opt with --trap-mode-clamp or --trap-mode-js on the module"));
    }
    let only_optimizes =
        |pass: &&String| pass.is_empty() || OPTIMIZING_PASSES.split(' ').any(|known| known == pass.trim());
    if let Some(pass) = flags.run_passes.iter().find(|pass| !only_optimizes(pass)) {
        return Err(Diagnostic::error(format!(
            "--runPasses {pass} is not supported: asx has no Binaryen, and without this pass the module may behave differently"
        ))
        .help(format!("run `wasm-opt --{pass}` on the module")));
    }
    let idle = [
        (flags.converge, "--converge has no effect: it repeats Binaryen's passes, and asx has its own"),
        (!flags.run_passes.is_empty(), "--runPasses has no effect: asx has its own passes in place of Binaryen's"),
        (flags.no_validate, "--noValidate has no effect: every module is validated"),
        (flags.wasm.is_some(), "--wasm has no effect: it picks a build of asc"),
    ];
    Ok(idle.into_iter().filter(|(given, _)| *given).map(|(_, note)| Diagnostic::new(Severity::Info, note)).collect())
}

impl Options {
    /// The options that command-line flags stand for: `["-O3", "--arch", "wasm64"]`. Flags that name input files need a
    /// [`crate::project::Project`].
    pub fn from_flags(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Options, Diagnostic> {
        let flags = Flags::parse(args)?;
        foreign_flags(&flags)?;
        let reads_files =
            flags.config.is_some() || flags.std.is_some() || !flags.lib.is_empty() || !flags.path.is_empty();
        if reads_files || !flags.passes.rules.is_empty() || built_in_runtime(&flags).is_none() {
            return Err(Diagnostic::error(
                "--config, --std, --lib, --path, --rules and a custom --runtime need a project on disk",
            ));
        }
        Options::new(&flags)
    }

    /// All that follows from the flags without reading a file.
    pub fn new(flags: &Flags) -> Result<Options, Diagnostic> {
        let optimize_level = flags.optimize_level.unwrap_or(if flags.optimize { 3 } else { 0 }).min(3) as u8;
        let shrink_level = flags.shrink_level.unwrap_or(0).min(2) as u8;
        // `-Os` alone is level 0 to the program, as with asc, but shrinking takes the optimizer.
        let effort = if optimize_level == 0 && shrink_level > 0 { 2 } else { optimize_level };
        let behaviors = [
            ("default", UncheckedBehavior::Default),
            ("never", UncheckedBehavior::Never),
            ("always", UncheckedBehavior::Always),
        ];
        let levels = [
            ("hir", Emit::Hir),
            ("mir", Emit::Mir),
            ("lowered", Emit::Lowered),
            ("llvm", Emit::Llvm),
            ("dot", Emit::Dot),
        ];
        let kinds = [("esm", BindingsKind::Esm), ("raw", BindingsKind::Raw)];
        let wasm_path = flags.module_path().unwrap_or("module.wasm".into());
        let wasm_file = wasm_path.file_name().unwrap_or_default().to_string_lossy();
        let asked: Vec<BindingsKind> =
            flags.bindings.iter().map(|kind| choice("bindings", kind, &kinds)).collect::<Result<_, _>>()?;
        let bindings = [BindingsKind::Esm, BindingsKind::Raw].into_iter().find(|kind| asked.contains(kind));
        let or = |given: &String, default: String| if given.is_empty() { default } else { given.clone() };
        Ok(Options {
            frontend: asx_frontend::Options {
                target: target(flags)?,
                runtime: built_in_runtime(flags).unwrap_or(Runtime::Incremental),
                gc_stress: flags.gc_stress,
                export_runtime: flags.export_runtime,
                bindings: bindings.is_some(),
                export_start: flags.export_start.as_ref().map(|name| or(name, "_start".into())),
                memory_base: flags.memory_base.unwrap_or(0),
                low_memory_limit: flags.low_memory_limit.unwrap_or(0),
                optimize_level,
                shrink_level,
                no_assert: flags.no_assert,
                no_unsafe: flags.no_unsafe,
                unchecked: choice(
                    "uncheckedBehavior",
                    flags.unchecked_behavior.as_deref().unwrap_or("default"),
                    &behaviors,
                )?,
                aliases: aliases(flags)?,
                ..Default::default()
            },
            passes: asx_passes::Settings {
                optimize_level: effort,
                shrink_level,
                fast_math: flags.fast_math,
                disabled: flags.passes.disable_pass.clone(),
                ..Default::default()
            },
            pipeline: flags.passes.pass_pipeline.clone(),
            pass_flags: flags.passes.clone(),
            backend: asx_backend::Options {
                optimize_level: effort,
                shrink_level,
                fast_math: flags.fast_math,
                debug_names: flags.debug,
                source_map: flags.source_map.as_ref().map(|url| SourceMapOptions {
                    url: Some(or(url, format!("./{wasm_file}.map"))),
                    source_root: format!("./{}", wasm_path.file_stem().unwrap_or_default().to_string_lossy()),
                    contents: Vec::new(),
                }),
                wat: flags.text_file.is_some(),
                ..Default::default()
            },
            bindings: bindings.map(|kind| (kind, wasm_file.into_owned())),
            emit: flags.emit.as_deref().map(|level| choice("emit", level, &levels)).transpose()?,
            pedantic: flags.pedantic,
            hidden_warnings: flags.disable_warning.clone(),
        })
    }

    pub(crate) fn hides_warning(&self, diagnostic: &asx_frontend::Diagnostic) -> bool {
        let listed = |codes: &Vec<u32>| codes.is_empty() || diagnostic.code.is_some_and(|code| codes.contains(&code));
        self.hidden_warnings.as_ref().is_some_and(listed)
    }
}

/// `None` if `--runtime` names a file.
pub fn built_in_runtime(flags: &Flags) -> Option<Runtime> {
    match flags.runtime.as_deref() {
        None | Some("incremental") => Some(Runtime::Incremental),
        Some("minimal") => Some(Runtime::Minimal),
        Some("stub") => Some(Runtime::Stub),
        Some(_) => None,
    }
}
