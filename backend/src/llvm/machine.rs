//! How LLVM is set up: its target, its process-wide options and its passes.

use super::raw;
use crate::{Error, Options};
use asx_ir::{Feature, Target};
use inkwell::OptimizationLevel;
use inkwell::targets::{self, InitializationConfig, TargetMachine, TargetMachineOptions, TargetTriple};
use std::sync::{Once, PoisonError, RwLock, RwLockReadGuard};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Compile fast.
    Quick,
    /// Good code for what the IR says, but no search for better.
    Clean,
    Speed,
    /// Speed, where it costs little size.
    Balance,
    Size,
}

impl Goal {
    pub fn of(options: &Options) -> Goal {
        match (options.optimize_level, options.shrink_level) {
            (0, 0) => Goal::Quick,
            (2.., 0) => Goal::Speed,
            (1.., 0..=1) => Goal::Balance,
            _ => Goal::Size,
        }
    }
}

/// Readies LLVM. Its options belong to the process, so they stay as they are while any result of this is held.
pub fn settings(remarks: bool) -> RwLockReadGuard<'static, ()> {
    static IN_USE: RwLock<()> = RwLock::new(());
    static START: Once = Once::new();
    static REMARKS: Once = Once::new();
    START.call_once(|| {
        targets::Target::initialize_webassembly(&InitializationConfig::default());
        raw::set_options(&[
            // See `reducible`. Merging and duplicating tails could give a loop a second entry after that test.
            c"-wasm-disable-fix-irreducible-control-flow-pass",
            c"-enable-tail-merge=false",
            c"-disable-tail-duplicate",
            c"-disable-early-taildup",
            // The pipeline runs it, so that `offsets` comes after it.
            c"-disable-lsr",
            // V8 takes no larger `br_table`.
            c"-max-jump-table-size=65000",
        ]);
    });
    if remarks {
        REMARKS.call_once(|| {
            let _alone = IN_USE.write().unwrap_or_else(PoisonError::into_inner);
            raw::set_options(&[
                c"-pass-remarks=loop-vectorize",
                c"-pass-remarks-missed=loop-vectorize",
                c"-pass-remarks-analysis=loop-vectorize",
            ]);
        });
    }
    IN_USE.read().unwrap_or_else(PoisonError::into_inner)
}

pub fn create(target: &Target, goal: Goal) -> Result<TargetMachine, Error> {
    // Several results never go through memory. If the target lacks multi-value, finishing rewrites them.
    let mut features = String::from("+multivalue,+reference-types");
    let optional = [
        (Feature::SignExtension, ",+sign-ext"),
        (Feature::NontrappingF2I, ",+nontrapping-fptoint"),
        (Feature::Simd, ",+simd128"),
    ];
    features.extend(optional.iter().filter(|&&(feature, _)| target.features.has(feature)).map(|&(_, name)| name));
    let level = if goal == Goal::Quick { OptimizationLevel::None } else { OptimizationLevel::Default };
    let options =
        TargetMachineOptions::new().set_cpu("mvp").set_features(&features).set_abi("experimental-mv").set_level(level);
    let triple = TargetTriple::create(&format!("{}-unknown-unknown", target.arch.name()));
    targets::Target::from_triple(&triple)
        .ok()
        .and_then(|target| target.create_target_machine_from_options(&triple, options))
        .ok_or_else(|| Error::refused("the installed LLVM cannot generate WebAssembly"))
}

/// The passes, in the syntax of `opt -passes`. They are far fewer than `default<O3>`: the IR arrives in SSA form and
/// inlined, and none may make lookup tables or call a library. Engines unroll small loops themselves.
pub fn pipeline(target: &Target, goal: Goal) -> Option<String> {
    if goal == Goal::Quick {
        return None;
    }
    if goal == Goal::Clean {
        return Some("function(early-cse,simplifycfg,adce)".into());
    }
    const COMBINE: &str = "instcombine<no-verify-fixpoint>";
    let speed = goal == Goal::Speed;
    let only = |wanted: bool, passes: &str| if wanted { format!("{passes},") } else { String::new() };
    let rotate = if goal == Goal::Size { "loop-rotate<no-header-duplication>" } else { "loop-rotate" };
    let unswitch = if speed { "simple-loop-unswitch<nontrivial>" } else { "simple-loop-unswitch" };
    let unroll_fully = only(speed, "loop-unroll-full");
    let simplify = format!(
        "early-cse<memssa>,simplifycfg,{COMBINE},jump-threading,correlated-propagation,tailcallelim,simplifycfg,\
         reassociate,loop-mssa(licm<no-allowspeculation>,{rotate},licm,{unswitch}),simplifycfg,\
         {COMBINE},loop(indvars,{unroll_fully}loop-deletion),gvn,sccp,bdce,{COMBINE},jump-threading,\
         correlated-propagation,adce,dse,loop-mssa(licm),simplifycfg"
    );
    let simd = target.features.has(Feature::Simd) && goal != Goal::Size;
    let vectorize = only(simd, &format!("loop({rotate}),loop-vectorize,{COMBINE},simplifycfg<no-keep-loops>"));
    let pack = only(simd, "slp-vectorizer,vector-combine");
    let reduce = if speed { ",loop(canon-freeze,loop-reduce)" } else { "" };
    Some(format!(
        "function(simplifycfg),ipsccp<no-func-spec>,cgscc(inline,function-attrs,function({simplify}),function-attrs),\
         deadargelim,globaldce,function({vectorize}{pack}{COMBINE},loop-mssa(licm),instsimplify,\
         simplifycfg<switch-range-to-icmp;no-keep-loops>{reduce})"
    ))
}
