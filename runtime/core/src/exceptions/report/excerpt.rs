//! Shows the source of the operation at which a frame stands, with marks beneath it.

use std::collections::BTreeSet;
use std::ops::Range;

use ophid_bytecode::Position;
use unicode_width::UnicodeWidthChar;

use super::anchors;
use super::colors::Colors;

/// What stands beneath a character.
const NONE: char = ' ';
const AROUND: char = '~';
const STRESSED: char = '^';

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// What the lines that are not blank all start with.
fn margin<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    let mut margins = lines.filter(|line| !line.trim().is_empty()).map(|line| &line.as_bytes()[..indentation(line)]);
    let first = margins.next().unwrap_or_default();
    margins.map(|other| first.iter().zip(other).take_while(|(a, b)| a == b).count()).fold(first.len(), usize::min)
}

/// The lines of an operation, without their margin. Places are counted in bytes of `text`.
struct Excerpt {
    text: String,
    operation: Range<usize>,
    anchor: Option<Range<usize>>,
}

impl Excerpt {
    fn new(lines: &[String], position: Position) -> Excerpt {
        let margin = margin(lines.iter().map(String::as_str));
        let lines = Vec::from_iter(lines.iter().map(|line| line.trim_end().get(margin..).unwrap_or_default()));
        let text = lines.join("\n");
        let within =
            |line: &str, column: u32| line.ceil_char_boundary((column as usize).saturating_sub(margin).min(line.len()));
        let (first, last) = (lines.first().unwrap_or(&""), lines.last().unwrap_or(&""));
        let start = within(first, position.column);
        let operation = start..(text.len() - last.len() + within(last, position.end_column)).max(start);
        let anchor = anchors::find(&text[operation.clone()]).map(|span| start + span.start..start + span.end);
        Excerpt { text, operation, anchor }
    }

    /// Marks that would add nothing are left out.
    fn needs_marks(&self) -> bool {
        let (before, after) = (&self.text[..self.operation.start], self.text[self.operation.end..].trim());
        let is_last = after.is_empty() || after.starts_with(['#', ';']);
        let is_plain_call = is_last && anchors::is_plain_call(before, &self.text[self.operation.clone()]);
        let is_everything = self.anchor.is_none() && before.trim().is_empty() && after.is_empty();
        !is_plain_call && !is_everything
    }

    /// The first, the last, and those around the ends of the anchor.
    fn lines_of_note(&self) -> BTreeSet<usize> {
        let line_at = |place: usize| self.text[..place].matches('\n').count();
        let (last, ends) = (line_at(self.text.len()), self.anchor.iter().flat_map(|anchor| [anchor.start, anchor.end]));
        let around = ends.map(line_at).flat_map(|line| line.saturating_sub(1)..=(line + 1).min(last));
        around.chain([0, last]).collect()
    }

    fn mark(&self, place: usize) -> char {
        match &self.anchor {
            _ if !self.operation.contains(&place) => NONE,
            Some(anchor) if !anchor.contains(&place) => AROUND,
            _ => STRESSED,
        }
    }

    /// The line that begins at `start`, and its marks.
    fn marked(&self, line: &str, start: usize, colors: Colors) -> [String; 2] {
        let lead = line.len() - line.trim_start().len();
        let mark = |(offset, character)| (if offset < lead { NONE } else { self.mark(start + offset) }, character);
        let (mut code, mut marks) = (String::new(), String::new());
        for run in Vec::from_iter(line.char_indices().map(mark)).chunk_by(|left, right| left.0 == right.0) {
            let width = run.iter().map(|(_, character)| if character.width() == Some(2) { 2 } else { 1 }).sum();
            let paint = |text: String| match run[0].0 {
                STRESSED => colors.mistake(&text),
                AROUND => colors.surroundings(&text),
                _ => text,
            };
            code += &paint(run.iter().map(|(_, character)| character).collect());
            marks += &paint(run[0].0.to_string().repeat(width));
        }
        [code, marks.trim_end().to_owned()]
    }
}

/// `lines` are those from the position's first to its last.
pub fn render(lines: &[String], position: Position, colors: Colors) -> String {
    let excerpt = Excerpt::new(lines, position);
    let (noted, needs_marks, mut start, mut shown) = (excerpt.lines_of_note(), excerpt.needs_marks(), 0, Vec::new());
    for (number, line) in excerpt.text.split('\n').enumerate() {
        let (earlier, later) =
            (noted.range(..=number).next_back().unwrap_or(&0), noted.range(number..).next().unwrap_or(&number));
        match later - earlier {
            ..=2 if needs_marks => shown.extend(excerpt.marked(line, start, colors)),
            ..=2 => shown.push(line.to_owned()),
            gap if number == earlier + 1 => shown.push(format!("...<{} lines>...", gap - 1)),
            _ => {}
        }
        start += line.len() + 1;
    }
    let margin = margin(shown.iter().map(String::as_str));
    shown.iter().map(|line| format!("    {}\n", line.get(margin..).unwrap_or_default())).collect()
}
