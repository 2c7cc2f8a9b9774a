//! The measurements, as a table and as JSON.

use serde_json::{Value, json};

pub struct Report {
    pub source: String,
    /// `run(3)`, or `None` for the top-level code.
    pub call: Option<String>,
    pub warmup: u32,
    /// The first is the one that the others are held against.
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Row {
    pub name: String,
    /// In milliseconds, in the order of the runs. Never empty in a report.
    pub times: Vec<f64>,
    /// Of the module, in bytes.
    pub size: usize,
    /// The size that linear memory reached, in bytes; 0 if it could not be seen.
    pub memory: usize,
    pub result: Option<String>,
    pub printed: String,
}

impl Row {
    /// The time below which this fraction of the runs lies.
    pub fn quantile(&self, fraction: f64) -> f64 {
        let mut sorted = self.times.clone();
        sorted.sort_by(f64::total_cmp);
        let at = fraction * (sorted.len() - 1) as f64;
        let (below, above) = (sorted[at.floor() as usize], sorted[at.ceil() as usize]);
        below + (above - below) * at.fract()
    }

    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// Half the interquartile range.
    fn spread(&self) -> f64 {
        (self.quantile(0.75) - self.quantile(0.25)) / 2.0
    }
}

pub fn time_text(milliseconds: f64) -> String {
    match milliseconds {
        1000.0.. => format!("{:.2} s", milliseconds / 1e3),
        100.0.. => format!("{milliseconds:.0} ms"),
        10.0.. => format!("{milliseconds:.1} ms"),
        1.0.. => format!("{milliseconds:.2} ms"),
        _ => format!("{:.1} µs", milliseconds * 1e3),
    }
}

pub fn size_text(bytes: usize) -> String {
    match bytes {
        0 => "-".to_string(),
        1..1024 => format!("{bytes} B"),
        1024..0x100000 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1048576.0),
    }
}

impl Report {
    pub fn method(&self) -> String {
        let call = self.call.as_deref().unwrap_or("the top-level code");
        format!(
            "{call} of {} on wasmtime: {} runs, after {} to warm up",
            self.source,
            self.rows[0].times.len(),
            self.warmup
        )
    }

    /// A build that returns or prints something else than the first.
    pub fn dissenter(&self) -> Option<&Row> {
        self.rows.iter().find(|row| (&row.result, &row.printed) != (&self.rows[0].result, &self.rows[0].printed))
    }

    /// The heading, then a line for each build.
    pub fn cells(&self) -> Vec<[String; 7]> {
        let heading = ["build", "median", "spread", "fastest", "size", "peak memory", "result"].map(String::from);
        let line = |row: &Row| {
            [
                row.name.clone(),
                time_text(row.median()),
                format!("± {:.1}%", 100.0 * row.spread() / row.median()),
                time_text(row.quantile(0.0)),
                size_text(row.size),
                size_text(row.memory),
                row.result.as_deref().unwrap_or("-").escape_debug().take(32).collect(),
            ]
        };
        std::iter::once(heading).chain(self.rows.iter().map(line)).collect()
    }

    /// The comparisons, in words.
    pub fn verdicts(&self) -> Vec<String> {
        let first = &self.rows[0];
        let verdict = |other: &Row| {
            let ratio = other.median() / first.median();
            let is_noise = (other.median() - first.median()).abs() <= other.spread() + first.spread();
            let doubt = if is_noise { ", which is within the spread" } else { "" };
            format!("{} is {ratio:.2} times as fast as {}{doubt}.", first.name, other.name)
        };
        let mut verdicts: Vec<String> = self.rows[1..].iter().map(verdict).collect();
        if !verdicts.is_empty() {
            verdicts.push(if self.dissenter().is_none() { "The results agree." } else { "The results differ." }.into());
        }
        verdicts
    }

    pub fn table(&self) -> String {
        let cells = self.cells();
        let width = |column: usize| cells.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let mut text = format!("{}\n\n", self.method());
        for line in &cells {
            text += &format!("{:1$}", line[0], width(0));
            text.extend((1..line.len()).map(|column| format!("  {:>1$}", line[column], width(column))));
            text.push('\n');
        }
        self.verdicts()
            .iter()
            .enumerate()
            .fold(text, |text, (index, line)| text + if index == 0 { "\n" } else { "" } + line + "\n")
    }

    pub fn json(&self) -> Value {
        let build = |row: &Row| {
            json!({
                "name": row.name,
                "medianMs": row.median(),
                "spreadMs": row.spread(),
                "fastestMs": row.quantile(0.0),
                "timesMs": row.times,
                "sizeBytes": row.size,
                "peakMemoryBytes": row.memory,
                "result": row.result,
            })
        };
        let builds: Vec<Value> = self.rows.iter().map(build).collect();
        json!({ "source": self.source, "call": self.call, "warmup": self.warmup, "agree": self.dissenter().is_none(), "builds": builds })
    }
}

#[cfg(test)]
mod tests {
    use super::Row;

    #[test]
    fn median_and_spread_ignore_an_outlier() {
        let row = Row { times: vec![12.0, 500.0, 10.0, 11.0, 13.0], ..Row::default() };
        assert_eq!((row.median(), row.spread(), row.quantile(0.0)), (12.0, 1.0, 10.0));
        assert_eq!(Row { times: vec![1.0, 2.0], ..Row::default() }.median(), 1.5);
    }
}
