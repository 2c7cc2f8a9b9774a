//! The `ts` and `x` examples of the manual, each checked like a file of `tests/programs`.
//!
//! An example whose first line is a file name, such as `// shapes.x`, can be imported by the others on its page.

use crate::programs;
use crate::tools::{O0, O3};
use asx::{Options, Sources};
use libtest_mimic::Trial;

const PAGES: [&str; 2] = ["language.md", "strict-mode.md"];

struct Example {
    /// The line of the page that opens it.
    line: usize,
    name: String,
    text: String,
}

fn examples(page: &str) -> Vec<Example> {
    let mut lines = (1..).zip(page.lines());
    let mut examples = Vec::new();
    while let Some((line, fence)) = lines.find(|(_, line)| matches!(line.trim(), "```ts" | "```x")) {
        let body = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
        let text: String = body.map(|line| format!("{line}\n")).collect();
        let extension = fence.trim().trim_start_matches('`');
        let title = text.lines().next().and_then(|first| first.strip_prefix("// "));
        let title = title.filter(|title| !title.contains(' ') && title.ends_with(&format!(".{extension}")));
        examples.push(Example {
            line,
            name: title.map_or(format!("example-{line}.{extension}"), str::to_string),
            text,
        });
    }
    examples
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for page in PAGES {
        let examples = examples(&std::fs::read_to_string(format!("docs/{page}")).unwrap_or_default());
        if examples.is_empty() {
            trials.push(Trial::test(format!("manual/{page}"), || Err("the page has no examples".into())));
        }
        let files = examples.iter().fold(Sources::new(), |files, example| files.file(&example.name, &example.text));
        for Example { line, name, text } in examples {
            for (variant, flags) in programs::variants_for(&text, &[O0, O3]) {
                let (sources, name, text) = (files.clone().entry(&name, &text), name.clone(), text.clone());
                trials.push(Trial::test(format!("manual/{page}:{line}::{variant}"), move || {
                    let options =
                        Options::from_flags(format!("{flags} {}", programs::flags_of(&text)).split_whitespace())?;
                    programs::check(&name, &text, asx::compile(&sources, &options))
                }));
            }
        }
    }
    trials
}
