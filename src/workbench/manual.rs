//! The parts of the manual that follow from the declarations of ops and passes, and `--list-passes`.

use asx_ir::{BinaryOp, Compare, Conversion, Effect, Fault, Feature, Level, OpInfo, OpKind, UnaryOp, wasm};
use asx_passes::{Pass, Registry, Settings, pipelines};

fn quoted<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" ")
}

fn table(head: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let row = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|it| it.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
    };
    let body: String = rows.into_iter().map(row).collect();
    format!("| {} |\n|{}\n{body}", head.join(" | "), "---|".repeat(head.len()))
}

fn sentence(text: &str) -> String {
    format!("{}.", text.trim().trim_end_matches('.'))
}

fn op_row(info: &OpInfo) -> Vec<String> {
    let family = |names: Vec<&str>| format!("`mir.`+ {}", quoted(names));
    let is = |kind: OpKind| kind.info().doc == info.doc;
    let names = if is(OpKind::Unary(UnaryOp::Clz)) {
        family(UnaryOp::ALL.iter().map(|op| op.name()).collect())
    } else if is(OpKind::Binary(BinaryOp::Add)) {
        family(BinaryOp::ALL.iter().map(|op| op.name()).collect())
    } else if is(OpKind::Compare(Compare::Eq)) {
        family(Compare::ALL.iter().map(|op| op.name()).collect())
    } else if is(OpKind::Convert(Conversion::Wrap)) {
        family(Conversion::ALL.iter().map(|op| op.name()).collect())
    } else {
        quoted([info.name])
    };
    let levels: Vec<_> = Level::ALL.iter().filter(|&&level| info.exists_at(level)).map(|level| level.name()).collect();
    let levels = if levels.len() == Level::ALL.len() { "all".to_owned() } else { levels.join(", ") };
    vec![names, quoted([info.signature]), levels, effect(info.effect), info.doc.concat().trim().to_owned()]
}

fn effect(effect: Effect) -> String {
    format!("{effect:?}").to_lowercase()
}

/// The reference part of `docs/ir.md`.
pub fn ops() -> String {
    let mut text = String::new();
    for dialect in ["hir", "mir", "wasm"] {
        let rows = OpKind::ALL.iter().filter(|info| info.name.split('.').next() == Some(dialect)).map(op_row);
        text += &format!(
            "## The `{dialect}` dialect\n\n{}\n",
            table(&["Op", "Signature", "Levels", "Effect", "Meaning"], rows)
        );
    }
    let features = [None, Some(Feature::Simd), Some(Feature::RelaxedSimd), Some(Feature::Threads)];
    let rows = features.map(|feature| {
        let mut names: Vec<_> = wasm::all().iter().filter(|it| it.feature == feature).map(|it| it.name).collect();
        names.sort_unstable();
        vec![feature.map_or("none".to_owned(), |feature| quoted([feature.name()])), quoted(names)]
    });
    text += &format!("### Instructions\n\n{}\n", table(&["Feature", "`wasm.`+"], rows));
    let rows = Fault::ALL.iter().map(|fault| {
        vec![
            quoted([fault.name()]),
            fault.message().to_owned(),
            if fault.is_thrown() { "yes" } else { "no" }.to_owned(),
        ]
    });
    text + "## Faults of `mir.check`\n\n" + &table(&["Fault", "Message", "`try` catches it"], rows)
}

fn kind(pass: &Pass) -> String {
    let scope = if pass.is_function_pass() { "function" } else { "module" };
    let levels: Vec<_> = pass.levels.iter().map(|level| level.name()).collect();
    format!("{scope} {} on {}", if pass.is_lowering { "lowering" } else { "pass" }, levels.join(", "))
}

/// The reference part of `docs/passes.md`.
pub fn passes(registry: &Registry) -> String {
    let mut text = String::from("## Reference\n");
    for pass in registry.passes() {
        text += &format!("\n### `{}` ({})\n\n{}\n", pass.name, kind(pass), sentence(pass.doc));
        let options = pass
            .options
            .iter()
            .map(|it| format!("- Option `{}` (default {}): {}\n", it.name, it.default, sentence(it.doc)));
        let statistics = pass.statistics.iter().map(|it| format!("- Statistic `{}`: {}\n", it.name, sentence(it.doc)));
        let items: String = options.chain(statistics).collect();
        if !items.is_empty() {
            text += &format!("\n{items}");
        }
    }
    text
}

/// What `--list-passes` prints.
pub fn pass_list(registry: &Registry) -> String {
    let mut text = String::new();
    for pass in registry.passes() {
        text += &format!("{} ({})\n    {}\n", pass.name, kind(pass), sentence(pass.doc));
        for option in pass.options {
            text += &format!("    {{{}={}}}  {}\n", option.name, option.default, sentence(option.doc));
        }
    }
    let settings = |optimize_level, shrink_level| Settings { optimize_level, shrink_level, ..Settings::default() };
    for (flags, settings) in [("-O1", settings(1, 0)), ("-O3", settings(3, 0)), ("-Oz", settings(2, 2))] {
        text += &format!("\nThe default pipeline at {flags}:\n{}\n", pipelines::optimization(&settings));
    }
    text + &format!("\nAfter any pipeline:\n{}\n", pipelines::lowering(Level::Mir, &settings(3, 0)))
}
