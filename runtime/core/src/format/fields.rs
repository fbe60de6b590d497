//! Fills the fields of a template, for `str.format` and `str.format_map`.

use super::spec::shown;
use super::template::{self, Field, Key, Step};
use crate::prelude::*;
use crate::types::str::TextBuffer;

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Arguments(&'a [Value], Keywords<'a>),
    Mapping(&'a Value),
}

struct Filler<'a> {
    source: Source<'a>,
    /// How many fields have had no number.
    automatic: usize,
    has_numbered_field: bool,
}

pub(super) fn fill(template: &Str, source: Source) -> PyResult<Obj<Str>> {
    Filler { source, automatic: 0, has_numbered_field: false }.fill(template.as_bytes(), 0)
}

impl Filler<'_> {
    fn fill(&mut self, mut template: &[u8], depth: usize) -> PyResult<Obj<Str>> {
        if depth > 1 {
            fail!(ValueError, "Max string recursion exceeded");
        }
        let mut out = TextBuffer::with_capacity(template.len() + 48);
        while let Some(piece) = template::next_piece(&mut template)? {
            out.push_bytes(piece.literal);
            if let Some(field) = piece.field {
                let text = self.render(&field, depth)?;
                if template.is_empty() && out.as_bytes().is_empty() {
                    return Ok(text.to_exact());
                }
                out.try_push_str(&text)?;
            }
        }
        out.try_finish()
    }

    fn render(&mut self, field: &Field, depth: usize) -> PyResult<Obj<Str>> {
        let mut name = field.name;
        let mut value = self.argument(template::first_key(&mut name)?)?;
        while let Some(step) = template::next_step(&mut name)? {
            value = match step {
                Step::Attribute(name) => ops::get_attr(&value, &Str::from_bytes(name))?,
                Step::Item(key) => ops::get_item(&value, &key.into())?,
            };
        }
        if let Some(conversion) = field.conversion {
            value = Value::from(match char::from_u32(conversion) {
                Some('r') => ops::repr(&value)?,
                Some('s') => ops::str(&value)?,
                Some('a') => ops::ascii(&value)?,
                _ => fail!(ValueError, "Unknown conversion specifier {}", shown(conversion)),
            });
        }
        let spec =
            if field.spec.contains(&b'{') { self.fill(field.spec, depth + 1)? } else { Str::from_bytes(field.spec) };
        ops::format(&value, &spec)
    }

    fn argument(&mut self, key: Key) -> PyResult {
        let index = match key {
            Key::Text([]) if self.has_numbered_field => {
                fail!(ValueError, "cannot switch from manual field specification to automatic field numbering")
            }
            Key::Number(_) if self.automatic > 0 => {
                fail!(ValueError, "cannot switch from automatic field numbering to manual field specification")
            }
            Key::Text([]) => {
                self.automatic += 1;
                self.automatic - 1
            }
            Key::Number(index) => {
                self.has_numbered_field = true;
                index
            }
            Key::Text(name) => return self.named(name),
        };
        let Source::Arguments(args, _) = self.source else {
            fail!(ValueError, "Format string contains positional fields")
        };
        let missing = || error!(IndexError, "Replacement index {index} out of range for positional args tuple");
        args.get(index).cloned().ok_or_else(missing)
    }

    fn named(&self, name: &[u8]) -> PyResult {
        let key = || Value::from(Str::from_bytes(name));
        match self.source {
            Source::Mapping(mapping) => ops::get_item(mapping, &key()),
            Source::Arguments(_, keywords) => {
                let found = keywords.iter().find(|(keyword, _)| keyword.as_bytes() == name);
                found.map(|(_, value)| value.clone()).ok_or_else(|| exceptions::raise_with(&exc::KeyError, &[key()]))
            }
        }
    }
}
