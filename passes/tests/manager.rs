//! Pipelines, hooks and the registry, as another crate uses them.

use asx_ir::{Body, Level, Module, OpKind};
use asx_passes::hooks::{Bisect, Verify};
use asx_passes::{
    Analyses, Context, ModuleAnalysis, Pass, PassManager, PassOption, Pipeline, Registry, Settings, Statistic, edit,
    require,
};

fn module() -> Module {
    let function = |name: &str| {
        format!("export func @{name}() -> i32 {{\n%a = mir.const 2 : i32\n%b = mir.add %a, %a\nmir.return %b\n}}\n")
    };
    asx_ir::text::parse(&format!("asx.ir 1 hir\n{}{}", function("f"), function("g"))).unwrap()
}

fn additions(module: &Module) -> usize {
    module.functions.values().flat_map(|f| edit::ops(&f.body)).filter(|op| matches!(op.kind, OpKind::Binary(_))).count()
}

fn run(
    registry: &Registry,
    settings: &Settings,
    text: &str,
    module: &mut Module,
) -> Result<asx_passes::Report, String> {
    let mut verify = Verify;
    let mut manager = PassManager::new(registry, settings).map_err(|error| error.message)?;
    manager.add_hook(&mut verify);
    Pipeline::parse(text, registry)
        .and_then(|pipeline| manager.run(module, &pipeline))
        .map_err(|error| error.message)?;
    Ok(manager.report)
}

#[test]
fn a_pipeline_prints_in_full() {
    let pipeline = Pipeline::parse(
        " inline{ simplify = false, size=40 }, cse , func(dce,egraph{iterations=3})",
        &Registry::default(),
    );
    assert_eq!(pipeline.unwrap().to_string(), "module(inline{simplify=0},func(cse),func(dce,egraph{iterations=3}))");
}

#[test]
fn a_wrong_pipeline_is_refused_at_its_column() {
    for (text, expected) in [
        ("module(nope)", "column 8: there is no pass `nope`"),
        ("func(inline)", "column 6: `inline` works on the whole module"),
        ("cse{x=1}", "column 5: `cse` has no option `x`; it has none"),
        ("inline{size=-1}", "column 13: expected a 32-bit number"),
        ("module(cse", "column 11: expected `,` or `)`"),
        ("module(cse))", "column 12: expected the end"),
        ("cse,,é", "column 5: expected the name of a pass"),
        ("cse,lower-hir", "`lower-hir` cannot run on a module at level mir"),
    ] {
        let error = run(&Registry::default(), &Settings::default(), text, &mut module()).unwrap_err();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn a_disabled_pass_does_not_run_even_inside_another() {
    let disabled = |name: &str| Settings { disabled: vec![name.into()], ..Settings::default() };
    let mut module = module();
    run(&Registry::default(), &disabled("canonicalize"), "inline,canonicalize", &mut module).unwrap();
    assert_eq!((module.level, additions(&module)), (Level::Mir, 2));
    for (name, expected) in [("lower-hir", "no module can be made without it"), ("nope", "no such pass")] {
        assert!(run(&Registry::default(), &disabled(name), "", &mut module).unwrap_err().contains(expected));
    }
}

#[test]
fn bisecting_counts_only_optimizing_passes() {
    let (registry, settings, mut module, mut bisect) =
        (Registry::default(), Settings::default(), module(), Bisect::new(1));
    let mut manager = PassManager::new(&registry, &settings).unwrap();
    manager.add_hook(&mut bisect);
    manager.run(&mut module, &Pipeline::parse("canonicalize", &registry).unwrap()).unwrap();
    assert_eq!(bisect.runs, ["canonicalize on f", "canonicalize on g"]);
    assert_eq!(additions(&module), 1);
}

struct Additions(usize);

impl ModuleAnalysis for Additions {
    fn compute(module: &Module, _: &mut Analyses) -> Additions {
        Additions(additions(module))
    }
}

#[test]
fn another_crate_adds_a_pass_and_an_analysis() {
    fn tally(_: &mut Body, _: &Module, cx: &mut Context) -> bool {
        cx.count("seen", cx.get::<Additions>().0 * cx.option("weight") as usize);
        false
    }
    const TALLY: Pass = Pass::function("tally", "Counts.", tally)
        .options(&[PassOption { name: "weight", default: 1, doc: "The factor." }])
        .statistics(&[Statistic { name: "seen", doc: "The additions." }])
        .requires(&[require::<Additions>]);
    let mut registry = Registry::default();
    registry.add(TALLY);
    let report = run(&registry, &Settings::default(), "tally{weight=10},canonicalize,tally", &mut module()).unwrap();
    // Two functions each see two additions, and after folding none.
    assert_eq!(report.statistics["tally"]["seen"], 40);
}

#[test]
fn a_pass_that_breaks_the_ir_is_named() {
    fn vandal(body: &mut Body, _: &Module, _: &mut Context) -> bool {
        let entry = body.entry();
        body.blocks[entry].ops.pop().is_some()
    }
    let mut registry = Registry::default();
    registry.add(Pass::function("vandal", "Drops a terminator.", vandal));
    let error = run(&registry, &Settings::default(), "vandal", &mut module()).unwrap_err();
    assert!(error.starts_with("the IR is invalid after vandal on f"), "{error}");
}
