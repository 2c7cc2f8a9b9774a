//! Random programs over objects must give the same result with escape analysis, and under a collector that runs at
//! each allocation and poisons whatever rooting did not show it. They are compared with a run that has no collector.
//!
//! `OBJECT_SEEDS=FROM..TO` runs other programs than the usual ones.

mod generator;

use asx_ir::interpreter::{Interpreter, Limits, NoHost};
use asx_ir::text::{parse, print};
use asx_ir::{Const, Level, Module};
use asx_passes::hooks::Verify;
use asx_passes::{PassManager, Pipeline, Registry, Settings};

fn result(module: &Module, bits: i32) -> Result<Vec<Const>, String> {
    let mut interpreter = Interpreter::new(module, NoHost, Limits::default()).unwrap();
    interpreter.invoke("main", &[Const::I32(bits)]).map_err(|stop| format!("{stop:?}"))
}

#[test]
fn escape_analysis_and_rooting_keep_results() {
    let seeds = std::env::var("OBJECT_SEEDS").unwrap_or("0..200".into());
    let (from, to) = seeds.split_once("..").expect("OBJECT_SEEDS is FROM..TO");
    let registry = Registry::default();
    let escape = Pipeline::parse("func(escape)", &registry).unwrap();
    let (mut delayed, mut pushes) = (0, 0);
    for seed in from.parse::<u64>().unwrap()..to.parse().unwrap() {
        let settings = Settings { optimize_level: 3, shrink_level: (seed % 5 == 0).into(), ..Settings::default() };
        let mut verify = Verify;
        let mut manager = PassManager::new(&registry, &settings).unwrap();
        manager.add_hook(&mut verify);
        let source = format!("{}\n{}", include_str!("prelude.hir"), generator::program(seed));
        let mut lowered = parse(&source).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{source}"));
        manager.lower_to(&mut lowered, Level::Mir).unwrap();
        let mut plain = lowered.clone();
        plain.runtime.clear();
        if seed % 4 != 0 {
            manager.run(&mut lowered, &escape).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        }
        if seed % 7 == 0 {
            // A custom runtime gets frames whose dead slots are cleared.
            lowered.runtime.insert("__rt_unzeroed".into(), lowered.runtime["__rt_allocate"]);
        }
        manager.lower_to(&mut lowered, Level::Lowered).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let mut random = fastrand::Rng::with_seed(seed);
        for bits in (0..6).map(|_| random.i32(0..1 << 12) | random.i32(0..1 << 10)) {
            let (expected, actual) = (result(&plain, bits).unwrap(), result(&lowered, bits));
            assert_eq!(actual, Ok(expected), "seed {seed}, main({bits})\n{}\n{}", print(&plain), print(&lowered));
        }
        let count =
            |pass, name| manager.report.statistics.get(pass).and_then(|counts| counts.get(name)).map_or(0, |n| *n);
        delayed += count("escape", "delayed");
        pushes += count("rooting", "pushes");
    }
    assert!(delayed > 20 && pushes > 20, "{delayed} allocations delayed, {pushes} calls with pushes");
}
