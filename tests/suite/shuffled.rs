//! The way through that a researcher takes: `hir` as text, every optimizing pass in a random order, `mir` as text.
//!
//! Each text must print the same once it is read, and the IR must be valid after each pass. The order follows from
//! the program's name and from `ASX_SHUFFLE_SEED`, which is 0 unless it is set.

use asx::ir::text::{parse, print};
use asx::passes::Registry;
use asx::project::Project;
use asx::{Compiled, Diagnostic, Emit, Options, Sources};

/// Every optimizing pass once, and some of them again.
fn pipeline(name: &str) -> String {
    let seed = std::env::var("ASX_SHUFFLE_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut rng =
        fastrand::Rng::with_seed(name.bytes().fold(seed, |hash: u64, byte| hash.wrapping_mul(31) ^ u64::from(byte)));
    let registry = Registry::default();
    let mut names: Vec<&str> =
        registry.passes().iter().filter(|pass| !pass.is_lowering).map(|pass| pass.name).collect();
    names.extend(rng.choose_multiple(names.clone(), 6));
    rng.shuffle(&mut names);
    names.join(",")
}

fn failure(message: String) -> Compiled {
    Compiled { artifacts: None, diagnostics: vec![Diagnostic::internal(&message)] }
}

/// The text that was emitted, once it is seen to round-trip.
fn emitted(compiled: Compiled) -> Result<String, Box<Compiled>> {
    let Some(text) = compiled.artifacts.as_ref().and_then(|artifacts| artifacts.emitted.clone()) else {
        return Err(compiled.into());
    };
    let again = print(&parse(&text).map_err(|error| failure(format!("the emitted text is refused: {error}")))?);
    match text.lines().zip(again.lines()).find(|(line, read)| line != read) {
        None if text == again => Ok(text),
        difference => Err(failure(format!("the text changes when it is read: {difference:?}")).into()),
    }
}

pub fn compile(mut project: Project) -> Compiled {
    let pipeline = pipeline(&project.entries[0].name);
    let mut steps = || {
        project.options.emit = Some(Emit::Hir);
        let hir = emitted(project.compile())?;
        let options =
            Options::from_flags(["-O3", "--emit=mir", "--verify-each", "--pass-pipeline", &pipeline]).unwrap();
        let mir = emitted(asx::compile(&Sources::new().entry("emitted.hir", &hir), &options))?;
        Ok(asx::compile(&Sources::new().entry("emitted.mir", &mir), &Options::from_flags(["--verify-each"]).unwrap()))
    };
    let mut compiled = steps().unwrap_or_else(|failed: Box<Compiled>| *failed);
    compiled.diagnostics.push(Diagnostic::new(asx::Severity::Info, format!("the passes were {pipeline}")));
    compiled
}
