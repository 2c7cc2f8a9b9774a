//! `load-store`: reuses the value that a place is known to hold, and drops stores that nothing can see.
//!
//! ```text
//! store %p.x, %a                    call @log()
//! call @log()        (writes no x)  store %p.x, (add %a, 1)
//! %b = load %p.x                →
//! store %p.x, (add %b, 1)
//! ```

mod cells;
mod loads;
mod stores;

use crate::analysis::Effects;
use crate::{Context, Pass, PassOption, Statistic, require};
use asx_ir::{Body, Module};

pub const PASS: Pass = Pass::function(
    "load-store",
    "Replaces a load from memory or a global by the value last stored or loaded there, or by the zero of a new \
     object, also across calls that cannot write the place. Drops a store that changes nothing or is overwritten \
     unseen.",
    run,
)
.requires(&[require::<Effects>])
.options(&[PassOption { name: "reach", default: 64, doc: "The most writes that a load looks back over." }])
.statistics(&[
    Statistic { name: "loads", doc: "Loads replaced by a known value." },
    Statistic { name: "stores", doc: "Stores dropped." },
]);

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let effects = cx.get::<Effects>();
    let (loads, unchanged) = loads::forward(body, module, &effects, cx.option("reach") as usize);
    let stores = unchanged + stores::remove_overwritten(body, module, &effects);
    cx.count("loads", loads);
    cx.count("stores", stores);
    loads + stores > 0
}
