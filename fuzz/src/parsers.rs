//! What coverage-guided fuzzing feeds, and the inputs that it starts from. Each target panics on a fault.

use asx::project::{Configuration, Inputs};
use asx::{Compilation, Diagnostic, Flags, Options, Sources, Style};
use asx_frontend::syntax::{self, Mode};
use asx_passes::Registry;
use std::path::{Path, PathBuf};
use std::{fs, io};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// The parser of `.ts` and `.x` files.
    Source,
    /// The checker and its diagnostics, on what that parser accepts.
    Checker,
    /// The parser, verifier and printer of IR text.
    Ir,
    /// Rewrite rules and pass pipelines.
    Rules,
    /// `asconfig.json`, in any encoding.
    Config,
}

impl Target {
    pub fn feed(self, bytes: &[u8]) {
        match (self, std::str::from_utf8(bytes)) {
            (Target::Config, _) => configuration(bytes),
            (_, Err(_)) => {}
            (Target::Source, Ok(text)) => {
                [Mode::TypeScript, Mode::Strict].into_iter().for_each(|mode| source(text, mode))
            }
            (Target::Checker, Ok(text)) => checker(text),
            (Target::Ir, Ok(text)) => ir(text),
            (Target::Rules, Ok(text)) => rules(text),
        }
    }

    /// Small inputs from the project's own tests.
    pub fn seeds(self) -> io::Result<Vec<String>> {
        let lines =
            |texts: Vec<String>| texts.iter().flat_map(|text| text.lines()).map(String::from).collect::<Vec<_>>();
        Ok(match self {
            Target::Source | Target::Checker => {
                [texts("tests", &["ts", "x"])?, lines(texts("frontend/syntax/tests/forms", &["txt"])?)].concat()
            }
            Target::Ir => {
                let refused = texts("ir/tests", &["txt"])?.concat();
                let mut seeds: Vec<String> = refused.split("\n\n").map(String::from).collect();
                for folder in ["ir/tests", "passes/tests", "backend/tests"] {
                    seeds.extend(texts(folder, &["hir", "mir"])?);
                }
                seeds
            }
            Target::Rules => {
                let rules = lines(texts("passes/rules", &["rules"])?).into_iter().filter(|line| line.contains("=>"));
                let pipeline = asx_passes::pipelines::optimization(&asx_passes::Settings {
                    optimize_level: 3,
                    ..Default::default()
                });
                rules.map(|rule| format!("asx.rules 1\n{rule}\n")).chain([pipeline]).collect()
            }
            Target::Config => {
                let tests = texts("tests/cli", &["rs"])?.concat();
                let raw_strings = tests.split("r#\"").skip(1).filter_map(|rest| rest.split("\"#").next());
                let objects = raw_strings.filter(|text| text.trim_start().starts_with('{')).map(String::from);
                objects.chain(texts("src/cli/template", &["json"])?).collect()
            }
        })
    }
}

/// The files in and below a folder of the project that have one of these extensions, in order.
fn texts(folder: &str, extensions: &[&str]) -> io::Result<Vec<String>> {
    let (mut folders, mut paths) = (vec![Path::new(ROOT).join(folder)], Vec::<PathBuf>::new());
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extensions.iter().any(|wanted| extension == *wanted)) {
                paths.push(path);
            }
        }
    }
    paths.sort();
    paths.iter().map(|path| Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned())).collect()
}

fn show(diagnostic: &Diagnostic) {
    assert!(!diagnostic.internal, "{}", diagnostic.message);
    assert!(!diagnostic.render(Style::Plain).is_empty());
}

fn source(text: &str, mode: Mode) {
    for comment in syntax::comments(text, mode) {
        assert!(text.get(comment).is_some(), "a comment lies outside the text");
    }
    for error in syntax::parse(text, mode).err().into_iter().flatten() {
        let place = text.get(error.span.start as usize..error.span.end as usize);
        assert!(place.is_some(), "`{}` is at {:?}, which is no part of the text", error.message, error.span);
    }
}

/// What the checker accepts must be valid `hir`.
fn checker(text: &str) {
    let modes = [(Mode::TypeScript, "main.ts"), (Mode::Strict, "main.x")];
    let Some((_, name)) = modes.into_iter().find(|&(mode, _)| syntax::parse(text, mode).is_ok()) else { return };
    let (sources, options, registry) = (Sources::new().entry(name, text), Options::default(), Registry::default());
    let mut compilation = Compilation::new(&options, &registry);
    if let Ok(module) = compilation.check(sources.entries(), &sources) {
        asx_ir::verify(&module).expect("the checker makes valid IR");
    }
    compilation.diagnostics.iter().for_each(show);
}

fn ir(text: &str) {
    match asx_ir::text::parse(text) {
        Err(error) => assert!(text.get(error.offset..error.offset + error.length).is_some(), "{error} has no place"),
        Ok(module) => {
            let printed = asx_ir::text::print(&module);
            let again = asx_ir::text::parse(&printed).expect("what is printed can be read");
            assert_eq!(asx_ir::text::print(&again), printed);
        }
    }
}

fn rules(text: &str) {
    if let Err(error) = asx_passes::rules::parse("input.rules", text) {
        assert!((1..=text.lines().count().max(1)).contains(&error.line), "{error} has no place");
    }
    _ = asx::workbench::parse_pipeline(text, &Registry::default(), &Default::default());
}

fn configuration(bytes: &[u8]) {
    thread_local! {
        static FOLDER: tempfile::TempDir = tempfile::tempdir().expect("there is a temporary folder");
    }
    let folder = FOLDER.with(|folder| folder.path().to_owned());
    fs::write(folder.join("asconfig.json"), bytes).expect("the temporary folder can be written");
    let flags = Flags { base_dir: Some(folder.to_string_lossy().into_owned()), ..Flags::default() };
    match Configuration::read(&[], &flags, Inputs::default()) {
        Err(error) => show(&error),
        Ok(configuration) => {
            configuration.notes.iter().for_each(show);
            Options::new(&configuration.flags).err().iter().for_each(show);
        }
    }
}
