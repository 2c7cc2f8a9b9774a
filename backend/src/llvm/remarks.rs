//! Reads what LLVM's loop vectorizer reports.

use crate::Remark;
use crate::lines::Lines;

/// Each message has the form `file:line:column: text`.
pub fn read(messages: &[String], lines: &Lines) -> Vec<Remark> {
    let read = |message: &String| {
        let mut parts = message.splitn(4, ':').skip(1);
        let location = lines.location(parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let text = parts.next()?.trim();
        let vectorized = text.starts_with("vectorized loop");
        let reason = if vectorized {
            text
        } else if text.contains("cost-model indicates that vectorization") {
            "LLVM's cost model expects no gain"
        } else {
            // After the first sentence comes advice on the pragmas of C.
            text.strip_prefix("loop not vectorized: ")?.split(['\n', ';']).next()?.split(". ").next()?
        };
        location.is_known().then(|| Remark { location, vectorized, message: reason.to_owned() })
    };
    messages.iter().filter_map(read).collect()
}
