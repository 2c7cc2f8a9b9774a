//! Escape analysis: an object is made only if and when something needs its address. Until then its fields are values.
//!
//! ```text
//! %p = mir.alloc Point                 mir.branch %rare, ^keep, ^go_on
//! mir.store x %p, %x                 ^keep:
//! mir.branch %rare, ^keep, ^go_on      %p = mir.alloc Point
//! ^keep:                               mir.store x %p, %x
//!   mir.call remember(%p)              mir.call remember(%p)
//! ^go_on:                            ^go_on:
//!   %y = mir.load x %p                 (%y is %x)
//! ```
//!
//! A *name* is the result of an allocation, or a block parameter that a name is passed to; names that are passed to one
//! another form a *web*. An object that has not been made is *virtual*, and only ever has one live name: passing on a
//! name that stays live makes the object. So identity and mutation need no further thought. Where a name may be either
//! virtual or real, a flag says which.
//!
//! Each round frees the objects that were stored only into those of the round before.

mod rewrite;
mod states;
mod webs;

use super::FINALIZE;
pub use super::Tracers;
use crate::analysis::Cfg;
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic, edit, require};
use asx_ir::{Body, ClassId, Module, OpKind};
use webs::{Reason, Webs};

pub const PASS: Pass = Pass::function("escape", "Replaces objects that do not escape by their fields", run)
    .options(&[PassOption { name: "rounds", default: 4, doc: "How deeply nested objects are taken apart" }])
    .statistics(&[
        Statistic { name: "removed", doc: "Allocations removed" },
        Statistic { name: "delayed", doc: "Allocations moved to the paths on which the object escapes" },
    ])
    .requires(&[require::<Tracers>]);

fn analyze(body: &Body, module: &Module, tracers: &Tracers, cx: &Context) -> (Cfg, Webs) {
    let cfg = Cfg::new(body);
    let mut webs = Webs::new(body, module, &cfg, tracers);
    states::decide(&mut webs, body, module, &cfg, cx.settings.shrink_level > 0);
    (cfg, webs)
}

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let tracers = cx.get::<Tracers>();
    let mut changed = false;
    for _ in 0..cx.option("rounds") {
        if module.runtime.contains_key(FINALIZE) || !edit::ops(body).any(|op| matches!(op.kind, OpKind::Alloc(_))) {
            break;
        }
        let (cfg, webs) = analyze(body, module, &tracers, cx);
        let mut any = false;
        for web in webs.list.iter().filter(|web| web.refusal.is_none()) {
            any = true;
            cx.count(if web.made_at == 0 { "removed" } else { "delayed" }, web.allocations.len());
            for &op in &web.allocations {
                cx.remark(Topic::Allocation, Outcome::Optimized, body.ops[op].location, || {
                    let class = short_name(module, web.class);
                    match web.made_at {
                        0 => format!("allocation of {class} removed: it does not escape"),
                        _ => format!("allocation of {class} moved to the paths on which it escapes"),
                    }
                });
            }
        }
        if !any {
            break;
        }
        rewrite::rewrite(body, module, &cfg, &webs);
        changed = true;
    }
    changed
}

/// Says of each allocation that is left why it is.
pub fn explain(body: &Body, module: &Module, tracers: &Tracers, cx: &mut Context) {
    let (_, webs) = analyze(body, module, tracers, cx);
    for op in edit::ops(body) {
        let (what, reason) = match op.kind {
            OpKind::Alloc(class) => {
                let web = webs.of(op.results[0]).map(|place| &webs.list[webs.names[place.name].web]);
                let reason = web.map_or(Some(Reason::Size), |web| web.refusal);
                (format!("allocation of {}", short_name(module, class)), reason)
            }
            OpKind::AllocDynamic => ("allocation".into(), Some(Reason::Class)),
            _ => continue,
        };
        let why = match reason {
            _ if module.runtime.contains_key(FINALIZE) => "the program has a finalizer".into(),
            Some(reason) => reason.describe(body, module),
            None => "escape analysis has not run on it".into(),
        };
        cx.remark(Topic::Allocation, Outcome::Kept, op.location, || format!("{what} kept: {why}"));
    }
}

fn short_name(module: &Module, class: ClassId) -> &str {
    without_path(&module.classes[class].name)
}

/// `Array<lib/a/Point>` for `~lib/array/Array<lib/a/Point>`.
fn without_path(name: &str) -> &str {
    let head = name.split('<').next().unwrap_or(name);
    &name[head.rfind('/').map_or(0, |slash| slash + 1)..]
}
