//! The measurements as one HTML page, with no script and nothing to fetch.

use super::report::{Report, Row, size_text, time_text};

const STYLE: &str = include_str!("page.css");

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A bar for each build. `dots` are further values to mark on it.
fn chart(title: &str, rows: &[Row], bar: impl Fn(&Row) -> (f64, String), dots: impl Fn(&Row) -> &[f64]) -> String {
    let values = rows.iter().flat_map(|row| dots(row).iter().copied().chain([bar(row).0]));
    let largest = values.fold(f64::MIN_POSITIVE, f64::max);
    let percent = |value: f64| format!("{:.2}%", 100.0 * value / largest);
    let mut html = format!("<h2>{title}</h2>\n<div class=\"chart\">\n");
    for row in rows {
        let (value, label) = bar(row);
        let marks: String = dots(row).iter().map(|&dot| format!("<i style=\"left:{}\"></i>", percent(dot))).collect();
        let (name, width) = (escape(&row.name), percent(value));
        html +=
            &format!("<span>{name}</span><div><b style=\"width:{width}\"></b>{marks}</div><output>{label}</output>\n");
    }
    html + "</div>\n"
}

pub fn render(report: &Report) -> String {
    let title = escape(&report.source);
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}: asx bench</title>\n\
         <style>\n{STYLE}</style>\n<h1>{title}</h1>\n<p class=\"method\">{}.</p>\n",
        escape(&report.method())
    );
    html.extend(report.verdicts().iter().map(|verdict| format!("<p>{}</p>\n", escape(verdict))));
    let rows = &report.rows;
    html += &chart(
        "Time: the median, and a dot for each run",
        rows,
        |row| (row.median(), time_text(row.median())),
        |row| &row.times,
    );
    html += &chart("Size of the module", rows, |row| (row.size as f64, size_text(row.size)), |_| &[]);
    html += &chart("Peak memory", rows, |row| (row.memory as f64, size_text(row.memory)), |_| &[]);
    html += "<table>\n";
    for (index, line) in report.cells().iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        html += &format!(
            "<tr>{}</tr>\n",
            line.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
        );
    }
    html + "</table>\n</html>\n"
}
