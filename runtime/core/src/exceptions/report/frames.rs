//! The lines of a traceback that say where each frame was.

use super::colors::Colors;
use super::{excerpt, quietly};
use crate::exceptions::traceback::{Traceback, entries};
use crate::modules::sys;
use crate::prelude::*;
use crate::types::code::{Code, Spot};
use crate::types::int::IntRef;

/// Further entries for the same line are only counted.
const MOST_REPEATS: usize = 3;

/// The innermost `sys.tracebacklimit` entries, outermost first.
pub fn render(traceback: Option<Obj<Traceback>>, colors: Colors) -> String {
    let places: Vec<(Obj<Code>, Spot)> = entries(traceback).map(|entry| (entry.frame.code(), entry.spot)).collect();
    let limit = sys::get("tracebacklimit").filter(|limit| IntRef::of(limit).is_some());
    let limit = limit.and_then(|limit| quietly(ops::to_index(&limit, None))).unwrap_or(i64::MAX).max(0);
    let shown = &places[places.len().saturating_sub(limit as usize)..];
    let mut text = String::new();
    for run in shown
        .chunk_by(|(a, at_a), (b, at_b)| at_a.line == at_b.line && *a.name == *b.name && *a.filename == *b.filename)
    {
        text.extend(run.iter().take(MOST_REPEATS).map(|(code, spot)| entry(code, *spot, colors)));
        if let more @ 1.. = run.len().saturating_sub(MOST_REPEATS) {
            text += &format!("  [Previous line repeated {more} more time{}]\n", if more == 1 { "" } else { "s" });
        }
    }
    text
}

fn entry(code: &Code, spot: Spot, colors: Colors) -> String {
    let position = code.position_of(spot);
    let line = position.map_or(spot.line, |position| position.line);
    let source = match (source_line(code, line as usize), position) {
        (None, _) => String::new(),
        (Some(source), None) => format!("    {source}\n"),
        (Some(_), Some(position)) => {
            excerpt::render(&source_lines(code, line as usize..=position.end_line.max(line) as usize), position, colors)
        }
    };
    format!("{}, in {}\n{source}", colors.place(&code.filename, &line.cast_signed()), colors.detail(&code.name))
}

/// Without its indentation. `None` if it is blank, or cannot be found.
pub fn source_line(code: &Code, line: usize) -> Option<String> {
    Some(source_lines(code, line..=line).first()?.trim().to_owned()).filter(|source| !source.is_empty())
}

/// Those that can be found.
fn source_lines(code: &Code, lines: std::ops::RangeInclusive<usize>) -> Vec<String> {
    let pick = |text: String| {
        let wanted = text.lines().zip(1..).skip_while(|(_, number)| number < lines.start());
        wanted.take_while(|(_, number)| lines.contains(number)).map(|(line, _)| line.to_owned()).collect()
    };
    let cached = || {
        let cached = Vec::from_iter(
            lines.clone().map_while(|line| cached_line(&code.filename, line).filter(|it| !it.is_empty())),
        );
        (!cached.is_empty()).then_some(cached)
    };
    let embedded = crate::import::source_text(&code.filename).map(pick);
    embedded.or_else(cached).or_else(|| read_source(&code.filename).map(pick)).unwrap_or_default()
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
