//! Random programs of calls, objects, closures and errors must behave alike before and after the default pipelines,
//! and after the optimizing passes in any order.
//!
//! `PROGRAM_SEEDS=FROM..TO` runs other programs than the usual ones.

mod generator;

use asx_ir::interpreter::{Interpreter, Limits, NoHost, Reason};
use asx_ir::{Const, Level, Module};
use asx_passes::hooks::Verify;
use asx_passes::{PassManager, Pipeline, Registry, Settings, pipelines};
use fastrand::Rng;

const ARGUMENTS: [[i32; 2]; 6] = [[0, 0], [1, 0], [2, 1], [-1, 3], [0, 255], [1, 1]];

/// How a call ended, and the state that it left.
type Ending = (Result<Vec<Const>, Reason>, Vec<Const>);

/// The calls share one instance.
fn behaviour(module: &Module) -> Vec<Ending> {
    let mut interpreter = Interpreter::new(module, NoHost, Limits::default()).unwrap();
    interpreter.start().unwrap();
    let mut call = |args: [i32; 2]| {
        let end = interpreter.invoke("main", &args.map(Const::I32)).map_err(|stop| stop.reason);
        (end, interpreter.invoke("state", &[]).unwrap())
    };
    ARGUMENTS.map(&mut call).into()
}

fn pipeline(seed: u64, registry: &Registry) -> String {
    let mut random = Rng::with_seed(seed);
    if random.u8(..3) == 0 {
        return pipelines::optimization(&Settings {
            optimize_level: 3,
            shrink_level: random.u8(..2),
            ..Settings::default()
        });
    }
    let optimizing: Vec<_> =
        registry.passes().iter().filter(|pass| !pass.is_lowering && pass.levels.contains(&Level::Mir)).collect();
    (0..16).map(|_| optimizing[random.usize(..optimizing.len())].name).collect::<Vec<_>>().join(",")
}

#[test]
fn no_order_of_passes_changes_behaviour() {
    let seeds = std::env::var("PROGRAM_SEEDS").unwrap_or("0..60".into());
    let (from, to) = seeds.split_once("..").expect("PROGRAM_SEEDS is FROM..TO");
    let (registry, settings, mut verify) = (Registry::default(), Settings::default(), Verify);
    let mut manager = PassManager::new(&registry, &settings).unwrap();
    manager.add_hook(&mut verify);
    let (mut returned, mut stopped) = (0, 0);
    for seed in from.parse::<u64>().unwrap()..to.parse().unwrap() {
        let source = format!("{}\n{}", include_str!("prelude.hir"), generator::functions(seed));
        let mut plain = asx_ir::text::parse(&source).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{source}"));
        manager.lower_to(&mut plain, Level::Mir).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (text, mut optimized) = (pipeline(seed, &registry), plain.clone());
        let outcome = manager.run(&mut optimized, &Pipeline::parse(&text, &registry).unwrap());
        let explain = || format!("seed {seed}, {text}\n{}", asx_ir::text::print(&plain));
        outcome.unwrap_or_else(|error| panic!("{error}: {}", explain()));
        let expected = behaviour(&plain);
        assert_eq!(behaviour(&optimized), expected, "{}", explain());
        returned += expected.iter().filter(|(end, _)| end.is_ok()).count();
        stopped += expected.iter().filter(|(end, _)| end.is_err()).count();
    }
    assert!(returned > 150 && stopped > 20, "{returned} calls returned and {stopped} stopped");
    for pass in ["inline", "load-store", "cse", "specialize", "devirtualize", "guard-calls", "unwinding", "arguments"] {
        assert!(manager.report.statistics.contains_key(pass), "{pass} never changed anything");
    }
}
