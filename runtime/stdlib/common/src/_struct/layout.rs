//! Reads a format, and places its fields.

use ophid_runtime::buffer::{Format, Item};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::ERROR;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Single(Item),
    /// Two of the item.
    Complex(Item),
    Text,
    /// Text after a byte that gives its length.
    CountedText,
}

/// A run of values of one kind.
pub(super) struct Field {
    pub code: char,
    pub kind: Kind,
    pub offset: usize,
    /// Of one value.
    pub size: usize,
    pub count: usize,
}

pub(super) struct Layout {
    pub format: String,
    pub fields: Vec<Field>,
    pub size: usize,
    /// How many values it holds.
    pub count: usize,
    /// Whether the order of bytes is the reverse of the machine's.
    pub is_swapped: bool,
}

fn too_long() -> Raised {
    ERROR.raise("total struct size too long")
}

fn kind_of(code: char, is_native: bool) -> Option<Kind> {
    Some(match code {
        's' | 'x' => Kind::Text,
        'p' => Kind::CountedText,
        'F' => Kind::Complex(Item::F32),
        'D' => Kind::Complex(Item::F64),
        'l' if !is_native => Kind::Single(Item::I32),
        'L' if !is_native => Kind::Single(Item::U32),
        'n' | 'N' | 'P' if !is_native => return None,
        'w' => return None,
        _ => Kind::Single(Format::of(code)?.item),
    })
}

impl Layout {
    pub fn of(format: &Value) -> PyResult<Layout> {
        let encoded;
        let text = match (format.downcast::<Str>(), format.downcast::<Bytes>()) {
            (Some(text), _) if text.is_ascii() => text.as_bytes(),
            (Some(text), _) => {
                encoded = ops::call_method(text.to_exact().as_value(), name!("encode"), [name!("ascii").as_value()])?;
                return Layout::of(&encoded);
            }
            (_, Some(bytes)) => bytes.as_slice(),
            _ => fail!(TypeError, "Struct() argument 1 must be a str or bytes object, not {}", format.type_name()),
        };
        if text.contains(&0) {
            return Err(ERROR.raise("embedded null character"));
        }
        let (order, codes) = match text {
            [order @ (b'@' | b'=' | b'<' | b'>' | b'!'), codes @ ..] => (*order, codes),
            _ => (b'@', text),
        };
        let is_swapped = if cfg!(target_endian = "little") { b">!".contains(&order) } else { order == b'<' };
        let format = String::from_utf8_lossy(text).into_owned();
        let mut layout = Layout { format, fields: Vec::new(), size: 0, count: 0, is_swapped };
        let mut count: Option<isize> = None;
        for &byte in codes {
            match byte {
                b'0'..=b'9' => {
                    let more =
                        count.unwrap_or(0).checked_mul(10).and_then(|tens| tens.checked_add((byte - b'0').into()));
                    count = Some(more.ok_or_else(too_long)?);
                }
                9..=13 | b' ' if count.is_none() => {}
                _ => layout.add(byte.into(), count.take().unwrap_or(1) as usize, order == b'@')?,
            }
        }
        if count.is_some() {
            return Err(ERROR.raise("repeat count given without format specifier"));
        }
        Ok(layout)
    }

    fn add(&mut self, code: char, number: usize, is_native: bool) -> PyResult<()> {
        let kind = kind_of(code, is_native).ok_or_else(|| ERROR.raise("bad char in struct format"))?;
        let (size, alignment, count) = match kind {
            Kind::Single(item) => (item.size(), item.size(), number),
            Kind::Complex(item) => (item.size() * 2, item.size(), number),
            Kind::Text | Kind::CountedText => (number, 1, 1),
        };
        let offset = if is_native { self.size.next_multiple_of(alignment) } else { self.size };
        let end = size.checked_mul(count).and_then(|bytes| bytes.checked_add(offset));
        self.size = end.filter(|end| isize::try_from(*end).is_ok()).ok_or_else(too_long)?;
        if code != 'x' {
            let total = self.count.checked_add(count).filter(|total| isize::try_from(*total).is_ok());
            self.count = total.ok_or_else(too_long)?;
            self.fields.push(Field { code, kind, offset, size, count });
        }
        Ok(())
    }
}
