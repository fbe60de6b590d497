//! The lines of a traceback that say where each frame was.

use super::colors::Colors;
use super::quietly;
use crate::exceptions::traceback::{Traceback, entries};
use crate::modules::sys;
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::int::IntRef;

/// Further entries for the same line are only counted.
const MOST_REPEATS: usize = 3;

/// The innermost `sys.tracebacklimit` entries, outermost first.
pub fn render(traceback: Option<Obj<Traceback>>, colors: Colors) -> String {
    let places: Vec<(Obj<Code>, i32)> = entries(traceback).map(|entry| (entry.frame.code(), entry.line)).collect();
    let limit = sys::get("tracebacklimit").filter(|limit| IntRef::of(limit).is_some());
    let limit = limit.and_then(|limit| quietly(ops::to_index(&limit, None))).unwrap_or(i64::MAX).max(0);
    let shown = &places[places.len().saturating_sub(limit as usize)..];
    let mut text = String::new();
    for run in
        shown.chunk_by(|(a, line_a), (b, line_b)| line_a == line_b && *a.name == *b.name && *a.filename == *b.filename)
    {
        let (code, line) = &run[0];
        let mut entry = format!("{}, in {}\n", colors.place(&code.filename, line), colors.detail(&code.name));
        if let Some(source) = source_line(code, *line as usize) {
            entry += &format!("    {source}\n");
        }
        text += &entry.repeat(run.len().min(MOST_REPEATS));
        if let more @ 1.. = run.len().saturating_sub(MOST_REPEATS) {
            text += &format!("  [Previous line repeated {more} more time{}]\n", if more == 1 { "" } else { "s" });
        }
    }
    text
}

/// Without its indentation. `None` if it is blank, or cannot be found.
pub fn source_line(code: &Code, line: usize) -> Option<String> {
    let pick = |text: String| Some(text.lines().nth(line.checked_sub(1)?)?.to_owned());
    let found = match crate::import::source_text(&code.filename) {
        Some(text) => pick(text),
        None => cached_line(&code.filename, line).or_else(|| pick(read_source(&code.filename)?)),
    };
    Some(found?.trim().to_owned()).filter(|source| !source.is_empty())
}

/// Programs that generate code put its source in `linecache`, which also knows how a file is encoded.
fn cached_line(filename: &Obj<Str>, line: usize) -> Option<String> {
    let cache = crate::import::modules().get_name(name!("linecache"))?;
    let text = quietly(ops::call_method(&cache, name!("getline"), [filename.as_value(), &line.into()]))?;
    text.downcast::<Str>().map(ToString::to_string)
}

fn read_source(filename: &Obj<Str>) -> Option<String> {
    let path = std::path::Path::new(filename.as_str().filter(|name| !name.starts_with('<'))?);
    let bytes = path.is_file().then(|| std::fs::read(path))?.ok()?;
    Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
}
