//! Random loops over arrays must give the same result or abort, and leave the same memory, after the loop passes.
//! The interpreter also stops at any `in_bounds`, range or no-wrap claim that is false.
//!
//! `LOOP_SEEDS=FROM..TO` runs other programs than the usual ones.

mod generator;

use asx_ir::interpreter::{Interpreter, Limits, NoHost, Reason};
use asx_ir::{Const, Level, Location, Module};
use asx_passes::{PassManager, Pipeline, Registry, Settings};
use fastrand::Rng;

const FUEL: u64 = 6000;
const PASSES: [&str; 12] = [
    "sccp",
    "remove-checks",
    "licm",
    "promote",
    "version-loops{ops-per-check=1000}",
    "egraph",
    "unroll",
    "divisors",
    "narrow",
    "cse",
    "canonicalize",
    "vectorize",
];

#[derive(Debug, PartialEq)]
struct Run {
    end: Result<Vec<Const>, (Reason, Option<Location>)>,
    globals: Vec<Const>,
}

fn run(module: &Module, args: &[Const], fuel: u64) -> (Run, Vec<u8>) {
    let mut interpreter = Interpreter::new(module, NoHost, Limits { fuel, ..Limits::default() }).unwrap();
    let end = interpreter.invoke("main", args).map_err(|stop| (stop.reason, stop.trace.first().map(|frame| frame.1)));
    let globals = module.globals.keys().map(|global| interpreter.global(global)).collect();
    (Run { end, globals }, interpreter.memory.bytes().to_vec())
}

fn arguments(random: &mut Rng) -> Vec<Const> {
    let mut number = |usual: i32| match random.u8(..24) {
        0 => i32::MAX - random.i32(0..3),
        1 => i32::MIN + random.i32(0..3),
        2 => random.i32(-3..0),
        _ => random.i32(0..usual),
    };
    let numbers = [number(8), number(4), number(5)];
    let mut length = || if random.bool() { random.i32(0..10) } else { random.i32(0..64) };
    let lengths = [length(), length()];
    let switches = [random.u8(..4) == 0, random.u8(..8) != 0].map(i32::from);
    numbers.into_iter().chain(lengths).chain(switches).map(Const::I32).collect()
}

#[test]
fn the_loop_passes_keep_results_aborts_and_memory() {
    let seeds = std::env::var("LOOP_SEEDS").unwrap_or("0..150".into());
    let (from, to) = seeds.split_once("..").expect("LOOP_SEEDS is FROM..TO");
    let (registry, settings) = (Registry::default(), Settings::default());
    let mut manager = PassManager::new(&registry, &settings).unwrap();
    let (mut returned, mut aborted) = (0, 0);
    for seed in from.parse::<u64>().unwrap()..to.parse().unwrap() {
        let source = format!("{}\n{}", include_str!("prelude.hir"), generator::kernel(seed));
        let mut plain = asx_ir::text::parse(&source).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{source}"));
        manager.lower_to(&mut plain, Level::Mir).unwrap();
        let mut random = Rng::with_seed(seed);
        let mut passes = vec![PASSES[2], PASSES[8], PASSES[1], PASSES[4]];
        (0..random.usize(..8))
            .for_each(|_| passes.insert(random.usize(..=passes.len()), PASSES[random.usize(..PASSES.len())]));
        let mut optimized = plain.clone();
        manager
            .run(&mut optimized, &Pipeline::parse(&format!("func({})", passes.join(",")), &registry).unwrap())
            .unwrap();
        let explain =
            || format!("seed {seed}, {passes:?}\n{}\n{}", asx_ir::text::print(&plain), asx_ir::text::print(&optimized));
        asx_ir::verify(&optimized).unwrap_or_else(|error| panic!("{error}: {}", explain()));
        for args in (0..24).map(|_| arguments(&mut random)) {
            let (expected, memory) = run(&plain, &args, FUEL);
            match expected.end {
                Err((Reason::OutOfFuel, _)) => continue,
                Err(_) => aborted += 1,
                Ok(_) => returned += 1,
            }
            let (actual, actual_memory) = run(&optimized, &args, 20 * FUEL);
            assert_eq!(actual, expected, "{args:?}, {}", explain());
            assert!(actual_memory == memory, "the memory differs for {args:?}, {}", explain());
        }
    }
    let versioned = manager.report.statistics["version-loops"]["loops"];
    assert!(
        versioned > 50 && returned > 500 && aborted > 200,
        "{versioned} versioned, {returned} returned, {aborted} aborted"
    );
}
