//! Syntax colours for Python and for the generated Rust.

use super::escape;

pub struct Language {
    keywords: &'static str,
    comment: &'static str,
    /// The longer ones first.
    quotes: &'static [&'static str],
}

pub const PYTHON: Language = Language {
    keywords: "False None True and as assert async await break class continue def del elif else except finally for from \
        global if import in is lambda nonlocal not or pass raise return try while with yield",
    comment: "#",
    quotes: &["\"\"\"", "'''", "\"", "'"],
};

pub const RUST: Language = Language {
    keywords: "break continue else false fn if let loop match mod mut pub return true use while",
    comment: "//",
    quotes: &["\""],
};

/// The length of the string that `text` starts with. One that is not closed ends with its line, unless it is a long one.
fn string_length(text: &str, quote: &str) -> usize {
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((index, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\n' if quote.len() == 1 => return index,
            _ if text[index..].starts_with(quote) => return index + quote.len(),
            _ => {}
        }
    }
    text.len()
}

impl Language {
    /// The length of the token that `text` starts with, and its class.
    fn token(&self, text: &str) -> (usize, Option<&'static str>) {
        let word = &text[..text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len())];
        if text.starts_with(self.comment) {
            (text.find('\n').unwrap_or(text.len()), Some("comment"))
        } else if let Some(quote) = self.quotes.iter().find(|quote| text.starts_with(*quote)) {
            (string_length(text, quote), Some("string"))
        } else if word.starts_with(|it: char| it.is_ascii_digit()) {
            (word.len(), Some("number"))
        } else if word.is_empty() {
            (text.chars().next().map_or(0, char::len_utf8), None)
        } else {
            (word.len(), self.keywords.split_whitespace().any(|keyword| keyword == word).then_some("keyword"))
        }
    }

    /// The HTML of each line.
    pub fn lines(&self, mut text: &str) -> Vec<String> {
        let mut html = String::new();
        while !text.is_empty() {
            let (length, class) = self.token(text);
            let coloured = |part: &str| {
                class.map_or_else(|| escape(part), |class| format!("<span class={class}>{}</span>", escape(part)))
            };
            html += &Vec::from_iter(text[..length].split('\n').map(coloured)).join("\n");
            text = &text[length..];
        }
        html.lines().map(str::to_owned).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_hides_what_is_in_it_even_across_lines() {
        let lines = PYTHON.lines("if x1: '''# <\nif''' # 2");
        let first = "<span class=keyword>if</span> x1: <span class=string>'''# &lt;</span>";
        assert_eq!(lines, [first, "<span class=string>if'''</span> <span class=comment># 2</span>"]);
    }
}
