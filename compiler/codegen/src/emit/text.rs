//! Lines of Rust, their layout, and the quoting of a user's text in them.

use std::ops::Range;

const WIDTH: usize = 120;
/// Statements share a line only up to this length, which leaves room to indent it.
const SHORT: usize = 100;
const INDENT: usize = 4;
/// Beyond this depth lines are indented no further, so that deep nesting costs no more than its length.
const DEEPEST: usize = 20;

/// Lines with their depths.
#[derive(Default)]
pub struct Lines(Vec<(usize, String)>);

impl Lines {
    pub fn push(&mut self, line: impl Into<String>) {
        self.0.push((0, line.into()));
    }

    /// Puts it on the last line if both end with `ending`, so that a run of like statements reads as one.
    pub fn push_in_run(&mut self, line: String, ending: &str) {
        let joins = |last: &str| {
            !last.starts_with("//")
                && last.ends_with(ending)
                && line.ends_with(ending)
                && last.len() + line.len() < SHORT
        };
        match self.0.last_mut() {
            Some((0, last)) if joins(last) => *last += &format!(" {line}"),
            _ => self.push(line),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn append(&mut self, more: Lines) {
        self.0.extend(more.0);
    }

    pub fn nest(&mut self, inner: Lines) {
        self.0.extend(inner.0.into_iter().map(|(depth, line)| (depth + 1, line)));
    }

    /// `head {`, the body, and `}` with whatever follows it.
    pub fn block(&mut self, head: &str, body: Lines, tail: &str) {
        self.push(format!("{head} {{").trim_start());
        self.nest(body);
        self.push(format!("}}{tail}"));
    }

    /// `head { body }` on one line, if the body is one statement and there is room.
    pub fn beside(&self, head: &str) -> Option<String> {
        let [(_, only)] = &self.0[..] else { return None };
        Some(format!("{head} {{ {only} }}")).filter(|line| !only.starts_with("//") && line.len() <= SHORT)
    }

    /// The number of comments before its one statement, if that is an `if`.
    pub fn sole_branch(&self) -> Option<usize> {
        let comments = self.0.iter().take_while(|(_, line)| line.starts_with("//")).count();
        let mut outer = self.0[comments..].iter().filter(|(depth, line)| *depth == 0 && !line.starts_with("//"));
        let is_sole = outer.next().is_some_and(|(_, line)| line.starts_with("if ") && line.ends_with('{'))
            && outer.all(|(_, line)| line.starts_with('}'))
            && self.0.last().is_some_and(|(_, line)| line == "}");
        is_sole.then_some(comments)
    }

    /// Goes on with `else`, or with `else if`, after the block that has just ended.
    pub fn otherwise(&mut self, mut body: Lines, tail: &str) {
        self.0.pop();
        let Some(comments) = body.sole_branch() else { return self.block("} else", body, tail) };
        body.0[comments].1.insert_str(0, "} else ");
        body.0.last_mut().into_iter().for_each(|(_, line)| line.push_str(tail));
        self.append(body);
    }

    /// Ends a block with its value. If the block has just bound that to an `if`, it becomes the `if` itself.
    pub fn give(&mut self, value: String) {
        let binding = format!("let {value} = if ");
        let start = self.0.iter().rposition(|(depth, line)| *depth == 0 && !line.starts_with('}'));
        let Some(start) =
            start.filter(|start| self.0[*start].1.starts_with(&binding) && self.0[*start].1.ends_with('{'))
        else {
            return self.push(value);
        };
        self.0[start].1.replace_range(..binding.len(), "if ");
        self.0.last_mut().into_iter().for_each(|(_, line)| _ = line.pop());
    }

    /// A last `return` becomes the value of the block.
    pub fn with_tail_expression(mut self) -> Lines {
        if let Some((0, last)) = self.0.last_mut()
            && let Some(value) = last.strip_prefix("return ").and_then(|rest| rest.strip_suffix(';'))
        {
            *last = value.to_owned();
        }
        self
    }

    pub fn into_text(self) -> String {
        let mut text = String::new();
        for (depth, line) in self.0 {
            let (mut indent, mut rest) = (depth.min(DEEPEST) * INDENT, line.as_str());
            let continued = indent + INDENT;
            while let Some(end) = break_in(rest, WIDTH - indent).filter(|_| !line.starts_with("//")) {
                text += &format!("{:indent$}{}\n", "", rest[..end].trim_end());
                (indent, rest) = (continued, &rest[end..]);
            }
            text += if rest.is_empty() { "".into() } else { format!("{:indent$}{rest}", "") }.as_str();
            text.push('\n');
        }
        text
    }
}

impl<T: Into<String>> FromIterator<T> for Lines {
    fn from_iter<I: IntoIterator<Item = T>>(lines: I) -> Self {
        Lines(lines.into_iter().map(|line| (0, line.into())).collect())
    }
}

/// Where to break a line that is too long: as far out of its brackets as the later half of the room allows.
fn break_in(line: &str, room: usize) -> Option<usize> {
    /// So little on a line of its own reads worse than past the margin.
    const SHORTEST_REST: usize = 14;
    if line.len() <= room + SHORTEST_REST {
        return None;
    }
    let (bytes, mut best) = (line.as_bytes(), None);
    let (mut depth, mut is_quoted, mut is_escaped) = (0_i32, false, false);
    for (index, byte) in bytes.iter().enumerate().take(bytes.len() - 2) {
        let follows = |words: &[&str]| words.iter().any(|word| bytes[index..].starts_with(word.as_bytes()));
        let before = &bytes[..index];
        let is_link = *byte == b'.' && (before.ends_with(b")") || before.ends_with(b"?"))
            || follows(&["&& ", "|| ", "+ ", "- ", "* "]);
        let (may_break, outer) = (!is_quoted && (before.ends_with(b", ") || is_link), depth);
        match byte {
            _ if is_quoted => (is_quoted, is_escaped) = (is_escaped || *byte != b'"', !is_escaped && *byte == b'\\'),
            b'"' => is_quoted = true,
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            _ => {}
        }
        if index > room && best.is_some() {
            break;
        } else if may_break && index > room / 2 && best.is_none_or(|(least, _)| outer <= least) {
            best = Some((outer, index));
        }
    }
    best.map(|(_, index)| index)
}

/// Text that is safe inside a line comment: nothing that ends the line or changes its direction.
pub fn tame(line: &str) -> String {
    const MOST_CHARACTERS: usize = 160;
    let mut tamed = String::new();
    for character in line.chars().take(MOST_CHARACTERS) {
        match character {
            '\t' => tamed += "    ",
            '\'' | '"' | '\\' => tamed.push(character),
            _ => tamed.extend(character.escape_debug()),
        }
    }
    if line.chars().nth(MOST_CHARACTERS).is_some() {
        tamed.push('…');
    }
    tamed.trim_end().to_owned()
}

/// Comments that quote `source[span]`.
pub fn quotation(source: &str, span: Range<usize>) -> Lines {
    const MOST_LINES: usize = 8;
    let indent = source[..span.start].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let dedent = |line: &str| tame(&line[line.bytes().take(indent).take_while(u8::is_ascii_whitespace).count()..]);
    let mut lines: Vec<String> = source[span].lines().take(MOST_LINES + 1).map(dedent).collect();
    if let Some(excess) = lines.get_mut(MOST_LINES) {
        *excess = "…".to_owned();
    }
    lines.iter().map(|line| format!("// {line}").trim_end().to_owned()).collect()
}

pub fn list<T: Into<String>>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(Into::into)).join(", ")
}

pub fn tuple(items: Vec<String>) -> String {
    format!("({}{})", items.join(", "), if items.len() == 1 { "," } else { "" })
}
