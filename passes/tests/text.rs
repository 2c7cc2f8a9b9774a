//! Runs each IR file under `tests/ir/` through a pipeline, and compares the outcome with the snapshot beside it.
//!
//! A file's comments say what to do:
//! - `// pipeline: func(cse)` is required. The IR is verified after each pass.
//! - `// flags: -Os` optimizes for size.
//! - `// unchanged: f, g` names functions in which the pipeline must not fire. `// unchanged: *` means the whole module,
//!   and such a file has no snapshot.
//! - `// run: f(1, 2) = 3` calls an export on the interpreter, before the pipeline (with `hir` lowered) and after it.
//!   The outcome is the results between commas, or `trap`. The runs of a file share one instance.

use asx_ir::interpreter::{Interpreter, Limits, NoHost, Reason};
use asx_ir::text::{Printer, parse};
use asx_ir::{Const, ExportItem, Level, Module, Type};
use asx_passes::hooks::Verify;
use asx_passes::{PassManager, Pipeline, Registry, Report, Settings};
use libtest_mimic::{Arguments, Failed, Trial};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ir");
    let files = entries(&root).into_iter().flat_map(|folder| entries(&folder));
    let trials =
        files.filter(|file| file.extension().is_some_and(|ending| ending == "hir" || ending == "mir")).map(|file| {
            let name = file.strip_prefix(&root).unwrap().display().to_string();
            Trial::test(name, move || check(&file))
        });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn directives<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| Some(line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(':')?.trim()))
}

fn check(file: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(file)?;
    let mut module = parse(&text)?;
    let registry = Registry::default();
    let pipeline = Pipeline::parse(directives(&text, "pipeline").next().ok_or("no `// pipeline:` line")?, &registry)?;
    let shrink_level = directives(&text, "flags").any(|flags| flags == "-Os").into();
    let settings = Settings { optimize_level: 3, shrink_level, remarks: true, ..Settings::default() };
    let mut before = module.clone();
    PassManager::new(&registry, &settings)?.lower_to(&mut before, Level::Mir)?;
    run_all(&before, &text).map_err(|error| format!("before the pipeline: {error}"))?;
    let mut verify = Verify;
    let mut manager = PassManager::new(&registry, &settings)?;
    manager.add_hook(&mut verify);
    manager.run(&mut module, &pipeline)?;
    run_all(&module, &text).map_err(|error| format!("after the pipeline: {error}"))?;
    for name in directives(&text, "unchanged").flat_map(|names| names.split(", ")) {
        let (old, new) = (printed(&before, name)?, printed(&module, name)?);
        if old != new {
            return Err(format!("{name} should be unchanged, but\n{old}became\n{new}").into());
        } else if name == "*" {
            return Ok(());
        }
    }
    let mut snapshots = insta::Settings::clone_current();
    snapshots.set_snapshot_path(file.parent().unwrap());
    snapshots.set_prepend_module_to_snapshot(false);
    snapshots.set_omit_expression(true);
    snapshots.bind(|| insta::assert_snapshot!(file.file_stem().unwrap().to_str(), describe(&module, &manager.report)));
    Ok(())
}

fn printed(module: &Module, name: &str) -> Result<String, Failed> {
    let printer = Printer::new(module);
    if name == "*" {
        return Ok(printer.module().text);
    }
    let function = module.functions.values().find(|function| function.name == name);
    Ok(printer.function(function.ok_or_else(|| format!("there is no function {name}"))?).text)
}

fn describe(module: &Module, report: &Report) -> String {
    let mut text = Printer::new(module).without_locations().module().text;
    for (pass, counts) in &report.statistics {
        let counts: Vec<_> = counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
        write!(text, "\n// {pass}: {}", counts.join(", ")).unwrap();
    }
    for remark in &report.remarks {
        write!(text, "\n// line {}: {}", remark.location.line, remark.message).unwrap();
    }
    text
}

fn run_all(module: &Module, text: &str) -> Result<(), String> {
    if directives(text, "run").next().is_none() {
        return Ok(());
    }
    let mut interpreter = Interpreter::new(module, NoHost, Limits::default()).map_err(|stop| format!("{stop:?}"))?;
    interpreter.start().map_err(|stop| format!("{stop:?}"))?;
    for line in directives(text, "run") {
        let (call, expected) = line.split_once(" = ").ok_or("a run is `f(args) = results`")?;
        let (name, args) = call.trim_end_matches(')').split_once('(').ok_or("a run is `f(args) = results`")?;
        let export = module.exports.iter().find(|export| export.name == name).map(|export| export.item);
        let Some(ExportItem::Function(function)) = export else { return Err(format!("no export {name}")) };
        let signature = &module.functions[function].signature;
        let agrees = match interpreter.invoke(name, &constants(args, &signature.params)) {
            Ok(results) if expected != "trap" && results == constants(expected, &signature.results) => Ok(()),
            Err(stop) if expected == "trap" && is_trap(&stop.reason) => Ok(()),
            outcome => Err(format!("{call} should give {expected}, not {outcome:?}")),
        };
        agrees?;
    }
    Ok(())
}

fn is_trap(reason: &Reason) -> bool {
    matches!(
        reason,
        Reason::Unreachable
            | Reason::Check(_)
            | Reason::DivisionByZero
            | Reason::IntegerOverflow
            | Reason::OutOfBounds
            | Reason::BadIndirectCall
    )
}

fn constants(list: &str, types: &[Type]) -> Vec<Const> {
    let constant = |(text, &ty): (&str, &Type)| match ty {
        Type::F32 => Const::f32(text.trim().parse().unwrap()),
        Type::F64 => Const::f64(text.trim().parse().unwrap()),
        Type::Ref => Const::Ref(text.trim().parse().unwrap()),
        _ => Const::int(ty, text.trim().parse().unwrap()),
    };
    list.split(',').zip(types).map(constant).collect()
}
