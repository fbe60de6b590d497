//! `# type:` comments.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::{Ranged, TextSize};

use super::{Exporter, int, list, unplaced};
use crate::tree::Item;

impl Exporter<'_> {
    /// What follows `type:`, if the token is such a comment and they are wanted.
    fn type_text(&self, token: &Token) -> Option<&str> {
        let is_wanted = self.source.options.type_comments && token.kind() == TokenKind::Comment;
        let comment = is_wanted.then(|| &self.source.slice(token)[1..])?;
        Some(comment.trim_start_matches([' ', '\t']).strip_prefix("type:")?.trim_start_matches([' ', '\t']))
    }

    pub fn type_ignores(&self) -> Item {
        let tags = self.source.tokens().iter().filter_map(|token| Some((token, ignore_tag(self.type_text(token)?)?)));
        list(tags, |(token, tag)| {
            unplaced("TypeIgnore", vec![int(self.source.line(token)), Item::Name(tag.to_owned())])
        })
    }

    /// The one after `offset`, with only tokens of these kinds in between.
    pub fn type_comment(&self, offset: TextSize, between: &[TokenKind]) -> Item {
        if !self.source.options.type_comments {
            return Item::Missing;
        }
        let after = self.source.tokens_around(offset).1.iter();
        let mut near = after.take_while(|token| token.kind() == TokenKind::Comment || between.contains(&token.kind()));
        let text = near.find_map(|token| self.type_text(token).filter(|text| ignore_tag(text).is_none()));
        text.map_or(Item::Missing, |text| Item::Name(text.to_owned()))
    }

    /// The one after the colon of a compound statement.
    pub fn header_comment(&self, whole: impl Ranged, first: Option<impl Ranged>, between: &[TokenKind]) -> Item {
        self.type_comment(TextSize::new(self.source.header(whole, first).end as u32), between)
    }
}

fn ignore_tag(text: &str) -> Option<&str> {
    text.strip_prefix("ignore")
        .filter(|tag| !tag.starts_with(|next: char| next.is_ascii_alphanumeric() || !next.is_ascii()))
}
