//! From tokens to text. Tokens cannot carry comments, so each is a marker statement until the text is laid out.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

const MARKER: &str = "__comment!(";
const MOST_LINES: usize = 8;
const MOST_CHARACTERS: usize = 160;

#[derive(Default)]
pub struct Printer {
    comments: Vec<Vec<String>>,
}

/// Text that is safe inside a line comment: nothing that ends the line or changes its direction.
pub fn tame(line: &str) -> String {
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

impl Printer {
    /// A statement that prints as a comment which quotes `source[span]`.
    pub fn quote_source(&mut self, source: &str, span: std::ops::Range<usize>) -> TokenStream {
        let indent = source[..span.start].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let dedent = |line: &str| tame(&line[line.bytes().take(indent).take_while(u8::is_ascii_whitespace).count()..]);
        let mut lines: Vec<String> = source[span].lines().take(MOST_LINES + 1).map(dedent).collect();
        if let Some(excess) = lines.get_mut(MOST_LINES) {
            *excess = "…".to_owned();
        }
        let index = Literal::usize_unsuffixed(self.comments.len());
        self.comments.push(lines);
        quote!(__comment!(#index);)
    }

    /// Lays out items. Tokens that are not Rust are a bug in the emitter.
    pub fn print(&self, items: TokenStream) -> String {
        let file =
            syn::parse2(items).unwrap_or_else(|error| panic!("the emitter wrote something that is not Rust: {error}"));
        let mut text = String::new();
        for line in super::tidy::lines(&prettyplease::unparse(&file)) {
            let code = line.trim_start();
            let index = code.strip_prefix(MARKER).and_then(|rest| rest.strip_suffix(");")?.parse::<usize>().ok());
            match index {
                Some(index) => {
                    let indent = &line[..line.len() - code.len()];
                    self.comments[index]
                        .iter()
                        .for_each(|comment| text += &format!("{}\n", format!("{indent}// {comment}").trim_end()));
                }
                None => text.extend([&line, "\n"]),
            }
        }
        text
    }
}
