//! The lines of a traceback that say where each frame was.

use crate::exceptions::traceback::{Traceback, entries};
use crate::modules::sys;
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::int::IntRef;

/// Further entries for the same line are only counted.
const MOST_REPEATS: usize = 3;

/// The innermost `sys.tracebacklimit` entries, outermost first.
pub fn render(traceback: Option<Obj<Traceback>>) -> String {
    let places: Vec<(Obj<Code>, i32)> = entries(traceback).map(|entry| (entry.frame.code(), entry.line)).collect();
    let limit = sys::get("tracebacklimit").filter(|limit| IntRef::of(limit).is_some());
    let limit = limit.and_then(|limit| super::quietly(ops::to_index(&limit, None))).unwrap_or(i64::MAX).max(0);
    let shown = &places[places.len().saturating_sub(limit as usize)..];
    let mut text = String::new();
    for run in
        shown.chunk_by(|(a, line_a), (b, line_b)| line_a == line_b && *a.name == *b.name && *a.filename == *b.filename)
    {
        let (code, line) = &run[0];
        let mut entry = format!("  File \"{}\", line {line}, in {}\n", code.filename, code.name);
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

/// Without its indentation. `None` if it is blank, or the program does not carry it.
pub fn source_line(code: &Code, line: usize) -> Option<String> {
    let text = crate::import::source_text(&code.filename)?;
    Some(text.lines().nth(line.checked_sub(1)?)?.trim().to_owned()).filter(|source| !source.is_empty())
}
