//! The methods that only `str` has, or has in its own way.

use super::{STR, TextBuffer, unicode};
use crate::buffer::BytesLike;
use crate::codecs::{self, Name};
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::int::IntRef;
use crate::types::strings::{Text, replace};

fn decode(object: &Value, encoding: Option<Name>, errors: Option<Name>) -> PyResult<Obj<Str>> {
    if object.downcast::<Str>().is_some() {
        fail!(TypeError, "decoding str is not supported");
    }
    let Some(data) = BytesLike::find(object)? else {
        fail!(TypeError, "decoding to str: need a bytes-like object, {} found", object.type_name());
    };
    codecs::decode(&data.bytes(), Name::or_utf8(encoding), Name::or_strict(errors))
}

/// Appends what a translation table has for a character.
fn translate_one(point: u32, table: &Value, output: &mut TextBuffer) -> PyResult<()> {
    let found = match table.exact::<Dict>() {
        Some(dict) => dict.get(&point.into())?,
        None => ops::get_item(table, &point.into()).unless(&exc::LookupError)?,
    };
    match found {
        None => output.push(point),
        Some(found) if found.is_none() => {}
        Some(found) => match (found.downcast::<Str>(), IntRef::of(&found).map(IntRef::to_i64)) {
            (Some(text), _) => output.try_push_str(text)?,
            (_, Some(Some(point @ 0..0x11_0000))) => output.push(point as u32),
            (_, Some(_)) => fail!(ValueError, "character mapping must be in range(0x110000)"),
            (_, None) => fail!(TypeError, "character mapping must return integer, None or str"),
        },
    }
    Ok(())
}

/// In the place of an ASCII character's translation.
const DELETED: u8 = 0x80;
const UNKNOWN: u8 = 0xFF;

/// Appends the translation up to the first character that is not known, and gives the offset of that.
fn translate_known(text: &[u8], known: &[u8; 256], output: &mut TextBuffer) -> usize {
    const CHUNK: usize = 64;
    for (index, chunk) in text.chunks(CHUNK).enumerate() {
        let (mut translated, mut size) = ([0; CHUNK], 0);
        let is_unknown = |byte: &u8| {
            let new = known[usize::from(*byte)];
            translated[size % CHUNK] = new;
            size += usize::from(new < DELETED);
            new == UNKNOWN
        };
        let stop = chunk.iter().position(is_unknown);
        output.push_bytes(&translated[..size]);
        if let Some(stop) = stop {
            return index * CHUNK + stop;
        }
    }
    text.len()
}

fn table_from_dict(source: &Value) -> PyResult<Obj<Dict>> {
    let Some(source) = source.exact::<Dict>() else {
        fail!(TypeError, "if you give only one argument to maketrans it must be a dict");
    };
    let table = Dict::new();
    for item in source.items() {
        let key = match item.key.downcast::<Str>().map(|text| text.as_code_point()) {
            Some(Some(point)) => point.into(),
            // CPython has no space there either.
            Some(None) => fail!(ValueError, "string keys in translatetable must be of length 1"),
            None if IntRef::of(&item.key).is_some() => item.key,
            None => fail!(TypeError, "keys in translate table must be strings or integers"),
        };
        table.insert(&key, item.value)?;
    }
    Ok(table)
}

#[builtins("str")]
pub(super) mod own {
    use super::*;

    #[def("__new__(cls, object=..., encoding=..., errors=...)")]
    fn new(
        class: &Obj<Class>,
        object: Option<&Value>,
        encoding: Option<Name>,
        errors: Option<Name>,
    ) -> PyResult<Obj<Str>> {
        let text = match object {
            None => Str::empty().clone(),
            Some(object) if encoding.is_none() && errors.is_none() => ops::str(object)?,
            Some(object) => decode(object, encoding, errors)?,
        };
        if class.is(STR.class()) { Ok(text) } else { Str::with_class(class, &text) }
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Str>) -> Obj<Str> {
        this.to_exact()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Str>) -> PyResult<Obj<Str>> {
        let mut output = TextBuffer::default();
        output.try_reserve(this.as_bytes().len())?;
        let quote = TextBuffer::quote_for(this.as_bytes());
        output.push(quote.into());
        this.code_points().for_each(|point| output.push_quoted(point, Some(quote), true));
        output.push(quote.into());
        output.try_finish()
    }

    /// Return the table for translate that a dict, or two strings and the characters to delete, describe.
    #[def("maketrans(x, y=..., z=..., /)")]
    fn maketrans(from: &Value, to: Option<&Obj<Str>>, deleted: Option<&Obj<Str>>) -> PyResult<Obj<Dict>> {
        let Some(to) = to else { return table_from_dict(from) };
        let Some(from) = from.downcast::<Str>() else {
            fail!(TypeError, "first maketrans argument must be a string if there is a second argument");
        };
        if from.len() != to.len() {
            fail!(ValueError, "the first two maketrans arguments must have equal length");
        }
        let (table, deleted) = (Dict::new(), deleted.unwrap_or(Str::empty()).code_points().map(|point| (point, None)));
        for (old, new) in from.code_points().zip(to.code_points().map(Some)).chain(deleted) {
            table.insert(&old.into(), new.into())?;
        }
        Ok(table)
    }

    /// Replace each character with what the table has for its code point.
    #[def("translate(self, table, /)")]
    fn translate(this: &Obj<Str>, table: &Value) -> PyResult<Obj<Str>> {
        let mut output = TextBuffer::default();
        output.try_reserve(this.as_bytes().len())?;
        // Each ASCII character that becomes another, or nothing, is looked up only once.
        let (mut known, mut rest) = ([UNKNOWN; 256], this.as_bytes());
        loop {
            rest = &rest[translate_known(rest, &known, &mut output)..];
            let Some(point) = super::super::code_points(rest).next() else { return output.try_finish() };
            let start = output.as_bytes().len();
            translate_one(point, table, &mut output)?;
            match output.as_bytes()[start..] {
                [] if point < 0x80 => known[point as usize] = DELETED,
                [byte] if point < 0x80 => known[point as usize] = byte,
                _ => {}
            }
            rest = &rest[unicode::utf8_size(point)..];
        }
    }

    /// Return the string as bytes in an encoding.
    #[def("encode(self, /, encoding=..., errors=...)")]
    fn encode(this: &Obj<Str>, encoding: Option<Name>, errors: Option<Name>) -> PyResult<Obj<Bytes>> {
        codecs::encode(this, Name::or_utf8(encoding), Name::or_strict(errors))
    }

    /// Put new in place of old, at most count times.
    #[def("replace(self, old, new, /, count=-1)")]
    fn replace(this: &Obj<Str>, old: &Obj<Str>, new: &Obj<Str>, count: i64) -> PyResult {
        replace::replace(Text::Str(this), old.as_bytes(), new.as_bytes(), count)
    }

    /// Return the form for comparing without regard to case.
    #[def("casefold(self, /)")]
    fn casefold(this: &Obj<Str>) -> Obj<Str> {
        if this.is_ascii() {
            return Str::from_counted(&this.as_bytes().to_ascii_lowercase(), this.len());
        }
        let mut output = TextBuffer::with_capacity(this.as_bytes().len());
        this.code_points().for_each(|point| unicode::push_folded(point, &mut output));
        output.finish()
    }

    /// Tell whether it holds only decimal digits, and is not empty.
    #[def("isdecimal(self, /)")]
    fn isdecimal(this: &Obj<Str>) -> bool {
        !this.is_empty() && this.code_points().all(unicode::is_decimal)
    }

    /// Tell whether it holds only characters that stand for numbers, and is not empty.
    #[def("isnumeric(self, /)")]
    fn isnumeric(this: &Obj<Str>) -> bool {
        !this.is_empty() && this.code_points().all(unicode::is_numeric)
    }

    /// Tell whether repr would show each character as itself.
    #[def("isprintable(self, /)")]
    fn isprintable(this: &Obj<Str>) -> bool {
        this.code_points().all(unicode::is_printable)
    }

    /// Tell whether it is a name or a keyword in Python.
    #[def("isidentifier(self, /)")]
    fn isidentifier(this: &Obj<Str>) -> bool {
        unicode::is_identifier(this)
    }

    /// Return the arguments that make it again.
    #[def("__getnewargs__(self, /)")]
    fn new_args(this: &Obj<Str>) -> Obj<Tuple> {
        Tuple::of([Str::from_bytes(this.as_bytes()).into()])
    }

    /// Return its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Str>) -> usize {
        size_of::<Value>() + size_of::<Str>() + this.as_bytes().len()
    }
}
