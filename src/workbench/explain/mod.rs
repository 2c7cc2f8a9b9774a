//! `asx explain`: what became of each line's checks, allocations, calls and loops.

mod checks;
mod loops;
mod notes;
mod vectorizer;

pub use notes::Note;

use super::Format;
use super::page::{self, Changes};
use crate::cli::{BuildArgs, Terminal};
use crate::{Artifacts, Compilation, Diagnostic, Failed};
use asx_frontend::SourceFile;
use asx_ir::Module;
use asx_ir::text::Printer;
use asx_passes::{Outcome, Registry, Topic};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

pub const EXAMPLES: &str =
    "It compiles at -O3 unless the command line or the configuration gives another level, and writes no module.

Examples:
  asx explain blur.ts
  asx explain blur.ts --kept --topic check,loop
  asx explain blur.ts --html blur.html";

#[derive(Args)]
#[command(args_override_self = true)]
pub struct ExplainArgs {
    /// Write one page with the source, every level and each pass's change, in place of the remarks
    #[arg(long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    html: Option<String>,
    /// Show only what stayed
    #[arg(long)]
    kept: bool,
    /// Show only remarks on these [default: all but inlining]
    #[arg(long, value_name = "TOPIC,…", value_delimiter = ',', value_parser = topics())]
    topic: Vec<Topic>,
    /// Show the remarks on the standard library at its own lines, and not at the calls that it is inlined at
    #[arg(long)]
    all_files: bool,
    /// How to print the remarks; json is one object a line
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
    #[command(flatten)]
    build: BuildArgs,
}

fn topics() -> impl TypedValueParser<Value = Topic> {
    let names = PossibleValuesParser::new(Topic::ALL.iter().map(|topic| topic.name()));
    names.try_map(|name| Topic::from_name(&name).ok_or("there is no such topic"))
}

pub fn run(mut args: ExplainArgs, registry: &Registry, terminal: &Terminal) -> Result<(), Failed> {
    let flags = &mut args.build.flags;
    if let Some(flag) =
        [("--outFile", &flags.out_file), ("--emit", &flags.emit)].iter().find(|(_, given)| given.is_some())
    {
        return Err(terminal
            .fail(Diagnostic::error(format!("`asx explain` takes no {}", flag.0)).help("--html OUT writes a page")));
    }
    flags.optimize |= flags.shrink_level.is_none();
    flags.out_file = Some(args.html.clone().unwrap_or_default());
    let mut project = args.build.open(terminal)?;
    let (options, is_page) = (&mut project.options, args.html.is_some());
    let backend = &mut options.backend;
    (options.passes.remarks, backend.remarks, options.emit) = (true, true, None);
    options.passes.library_at_calls = !args.all_files;
    (backend.wat, backend.llvm, backend.listing_locations) = (is_page, is_page, is_page);
    (backend.source_map, options.bindings) = (None, None);
    let work = |compilation: &mut Compilation| {
        let module = compilation.check(&project.entries, &project.loader)?;
        if compilation.sources.is_empty() {
            let error = Diagnostic::error("`asx explain` speaks of source lines, so it takes source files and not IR");
            return Err(compilation.fail(error.help("`asx opt --print-ir-after-change` shows what passes do to IR")));
        }
        explain(&args, compilation, module, &project.entries[0])
    };
    let text = args.build.with_compilation(&project, registry, terminal, work)?;
    project.write(&Artifacts::text(text)).map_err(|error| terminal.fail(error))
}

fn explain(
    args: &ExplainArgs,
    compilation: &mut Compilation,
    mut module: Module,
    entry: &SourceFile,
) -> Result<String, Failed> {
    let listing = |module: &Module| args.html.as_ref().map(|_| Printer::new(module).without_locations().functions());
    compilation.instruments.changes = args.html.as_ref().map(|_| Changes::new(&module));
    let (hir, library) = (listing(&module), module.library_files());
    let statements = loops::Statements::new(&module);
    compilation.optimize(&mut module)?;
    let (mir, checks, loops) = (listing(&module), checks::Left::new(&module), loops::find(&module, &statements));
    compilation.lower(&mut module)?;
    let output = compilation.generate(&module)?.output;

    let (flags, sources) = (&compilation.options.pass_flags, &compilation.sources);
    let mut remarks = checks.settle(&compilation.report.remarks);
    // Such a test at a call is one of the library's own.
    remarks.retain(|remark| !(remark.message.starts_with("test for") && statements.is_call(remark.location)));
    remarks.extend(loops.iter().flat_map(|found| found.remarks(&module, &output.remarks, compilation.options)));
    let mut notes = notes::gather(remarks);
    notes.retain(|note| {
        (if args.topic.is_empty() { note.topic != Topic::Inlining } else { args.topic.contains(&note.topic) })
            && (!args.kept || note.outcome == Outcome::Kept)
            && (args.all_files || args.html.is_some() || !library.contains(&note.location.file))
            && note.functions.iter().any(|name| flags.wants_name(name))
    });
    let (Some(hir), Some(mir), Some(llvm), Some(wat)) = (hir, mir, output.llvm, output.wat) else {
        return Ok(if args.format == Format::Json {
            notes::json(&notes, sources)
        } else {
            notes::text(&notes, sources)
        });
    };
    let levels = [
        ("hir", "hir", &*hir.text, &*hir.locations),
        ("mir", "mir", &mir.text, &mir.locations),
        ("llvm", "LLVM IR", &llvm.text, &llvm.locations),
        ("wat", "wat", &wat.text, &wat.locations),
    ];
    let entry = sources.iter().position(|source| source.name == entry.name);
    Ok(page::render(
        sources,
        entry,
        &library,
        &levels,
        &notes,
        &compilation.instruments.changes.take().unwrap_or_default(),
    ))
}
