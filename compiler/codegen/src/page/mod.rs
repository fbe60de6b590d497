//! One web page that shows each compiled module beside its Rust, linked by line.

mod colours;
mod origins;

use std::collections::BTreeMap;

use crate::emit;
use ophid_bundle::program::{Program, SourceModule};
use ophid_optimiser::explain::{self, FunctionReport, Verdict};

/// The page fetches nothing, and says so to the browser.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn program(program: &Program) -> String {
    let (rust, reports) = (emit::program(program), explain::program(program));
    let files = rust
        .files
        .iter()
        .chain(rust.libraries.iter().flat_map(|library| &library.files))
        .filter(|file| file.is_module());
    let modules: Vec<_> =
        program.packages().into_values().flatten().filter(|module| module.has_rust()).zip(files).collect();
    let title = modules.first().map_or_else(|| "No modules of its own".to_owned(), |(module, _)| escape(&module.path));
    let (mut choices, mut sections) = (String::new(), String::new());
    for (index, (module, file)) in modules.iter().enumerate() {
        let (python_path, rust_path) = (escape(&module.path), escape(&file.path));
        let (python, rust) = (python(module, &reports), rust_lines(&String::from_utf8_lossy(&file.content), module));
        let hidden = if index > 0 { " hidden" } else { "" };
        choices += &format!("<option>{python_path}</option>");
        sections += &format!(
            "<section{hidden}>\n<ol class=python tabindex=0 aria-label=\"{python_path}\">\n{python}</ol>\n\
             <ol class=rust tabindex=0 aria-label=\"{rust_path}\">\n{rust}</ol>\n</section>\n"
        );
    }
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n\
         <meta name=viewport content=\"width=device-width\">\n<title>{title} as Rust</title>\n<style>\n{style}</style>\n\
         <header><select aria-label=Module>{choices}</select>\
         <span>Click a line on either side to find it on the other.</span>\
         <span class=native>native</span><span class=dynamic>dynamic</span></header>\n\
         {sections}<script>\n{script}</script>\n</html>\n"
    )
}

/// Each line, with what `explain` says of it.
fn python(module: &SourceModule, reports: &[FunctionReport]) -> String {
    let mut notes: BTreeMap<u32, (Option<Verdict>, String)> = BTreeMap::new();
    let mut shares: BTreeMap<u32, f64> = BTreeMap::new();
    for report in reports.iter().filter(|report| report.path == module.path) {
        let types: Vec<_> = report.variables.iter().map(|(name, guess)| format!("{name}: {guess}")).collect();
        let expects = if types.is_empty() { String::new() } else { format!("; expects {}", types.join(", ")) };
        let heat = report.heat.as_ref().map(|heat| format!("; {heat}")).unwrap_or_default();
        let summary = escape(&format!("{}: {}{expects}{heat}", report.name, report.summary));
        report
            .heat
            .iter()
            .flat_map(|heat| &heat.lines)
            .for_each(|(line, share)| *shares.entry(*line).or_default() += share);
        notes.entry(report.line).or_default().1 += &format!("<small>{summary}</small>");
        for (line, verdict, text) in &report.notes {
            let (worst, html) = notes.entry(*line).or_default();
            *worst = Some(*verdict).max(*worst);
            *html += &format!("<small>{verdict}: {}</small>", escape(text));
        }
    }
    let row = |(line, html): (u32, String)| {
        let (verdict, notes) = notes.remove(&line).unwrap_or_default();
        let class = verdict.map(|verdict| format!(" class={verdict}")).unwrap_or_default();
        let share = shares
            .get(&line)
            .filter(|share| **share >= 0.1)
            .map(|share| format!("<b style=\"--heat:{share:.0}\">{share:.1}%</b>"));
        let share = share.unwrap_or_default();
        format!("<li data-line={line}{class}>{share}<code>{html}</code>{notes}</li>\n")
    };
    (1..).zip(colours::PYTHON.lines(&module.text)).map(row).collect()
}

fn rust_lines(rust: &str, module: &SourceModule) -> String {
    let row = |(html, origin): (String, Option<usize>)| {
        let line = origin.map(|line| format!(" data-line={line}")).unwrap_or_default();
        format!("<li{line}><code>{html}</code></li>\n")
    };
    colours::RUST.lines(rust).into_iter().zip(origins::find(rust, &module.path, &module.text)).map(row).collect()
}

/// Also spells out the characters that would hide or reorder the text around them.
fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '"' => html += "&quot;",
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => html.extend(character.escape_unicode()),
            _ if character.is_control() && character != '\t' => html.extend(character.escape_unicode()),
            _ => html.push(character),
        }
    }
    html
}
