//! `format` and `str.format`, whose results have the type of the specification or of the template.

use ophid_runtime::format::template::{self, Field, Key, Step};
use ophid_runtime::format::{Align, Spec};
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::COMPLEX;
use ophid_runtime::types::float::FLOAT;
use ophid_runtime::types::int::{INT, IntRef};
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::{STR, TextBuffer};

use super::convert::{self, decoded, is_unicode, narrow, to_unicode, unicode_of};
use super::template::next_piece;
use crate::patch;

pub(super) fn install() {
    patch::add(&STR, parsing::MEMBERS);
    patch::add(&OBJECT, fallback::MEMBERS);
    patch::wrap(&STR, "__format__", format_text);
    for class in [&INT, &FLOAT, &COMPLEX] {
        patch::wrap(class, "__format__", format_number);
    }
    patch::wrap(&STR, "format", |original, args| match args.positional() {
        [this, rest @ ..]
            if let Some(template) = this.downcast::<Str>()
                && (is_unicode(this) || crate::is_calling()) =>
        {
            let is_wide = is_unicode(this);
            let mut filler =
                Filler { args: rest, keywords: args.keywords(), is_wide, automatic: 0, is_numbered: false };
            filler.fill(template.as_bytes(), 0).map(Value::from)
        }
        _ => ops::call_args(original, args),
    });
}

/// `format(object, spec)`
pub(super) fn value(object: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
    let text = match object.exact::<Str>() {
        Some(text) if spec.is_empty() => text.clone(),
        _ => match crate::classes::find_special(object, name!("__format__"))? {
            None => as_text(object, spec)?,
            Some(method) => ops::call(&method, [spec.as_value()])?.into_obj().map_err(|other| {
                let (class, actual) = (object.type_name(), other.type_name());
                error!(TypeError, "{class}.__format__ must return string or unicode, not {actual}")
            })?,
        },
    };
    Ok(if is_unicode(spec.as_value()) && !is_unicode(text.as_value()) { unicode_of(&*decoded(&text)?) } else { text })
}

/// For an object that has no way of its own.
fn as_text(object: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
    let text = match is_unicode(spec.as_value()) {
        true => convert::unicode(object)?,
        false if crate::is_calling() => convert::str(object)?,
        false => ops::str(object)?,
    };
    if spec.is_empty() {
        Ok(text)
    } else {
        let message = "object.__format__ with a non-empty format string is deprecated";
        exceptions::warn(&exc::PendingDeprecationWarning, message, 1)?;
        value(piece_of(text.as_bytes(), is_unicode(text.as_value())).as_value(), spec)
    }
}

/// Refuses, in Python 2 code, what later versions have added to the language of specifications.
fn parse(text: &Obj<Str>, object: &Value) -> PyResult<Spec> {
    let spec = Spec::parse(text, object, None, Align::Right).map_err(|raised| {
        let is_malformed = |message: &Value| {
            message.downcast::<Str>().is_some_and(|message| message.as_bytes().starts_with(b"Invalid format"))
        };
        if raised.peek().is_some_and(|error| error.args().first().is_some_and(is_malformed)) {
            raised.catch();
            return error!(ValueError, "Invalid conversion specification");
        }
        raised
    })?;
    let is_new = spec.drops_negative_zero || spec.grouping == Some('_') || spec.fraction_grouping.is_some();
    match text.as_bytes().last() {
        _ if !is_new || !crate::is_calling() => Ok(spec),
        Some(kind @ (b'z' | b'_')) => Err(Spec { kind: Some(char::from(*kind)), ..spec }.unknown_kind(object)),
        _ => fail!(ValueError, "Invalid conversion specification"),
    }
}

fn format_text(original: &Value, args: Args) -> PyResult {
    let Some([this, given]) = args.exactly() else { return ops::call_args(original, args) };
    let Some(spec) = given.downcast::<Str>() else { return ops::call_args(original, args) };
    if !crate::is_calling() && !is_unicode(given) {
        return ops::call_args(original, args);
    }
    let is_wide = is_unicode(this);
    if spec.is_empty() {
        return if is_wide { convert::unicode(this) } else { convert::str(this) }.map(Value::from);
    }
    let spec = if is_wide { decoded(spec)? } else { narrow(spec)? };
    match parse(&spec, this)? {
        Spec { kind: None | Some('s'), sign: Some(_), .. } => {
            fail!(ValueError, "Sign not allowed in string format specifier")
        }
        Spec { kind: None | Some('s'), align: Align::AfterSign, .. } => {
            fail!(ValueError, "'=' alignment not allowed in string format specifier")
        }
        _ => {}
    }
    let text = ops::call(original, [this, spec.as_value()])?;
    Ok(text.downcast::<Str>().filter(|_| is_wide).map(|text| to_unicode(text)).unwrap_or(text))
}

fn format_number(original: &Value, args: Args) -> PyResult {
    let Some([this, given]) = args.exactly() else { return ops::call_args(original, args) };
    let Some(text) = given.downcast::<Str>().filter(|text| !text.is_empty()) else {
        return ops::call_args(original, args);
    };
    let (text, int) = (narrow(text)?, IntRef::of(this));
    let spec = parse(&text, this)?;
    let is_real = int.is_none() || spec.kind.is_some_and(|kind| "eEfFgG%".contains(kind));
    if is_real && spec.is_alternate && crate::is_calling() {
        let kind = if this.is_instance(&COMPLEX) { "complex" } else { "float" };
        fail!(ValueError, "Alternate form (#) not allowed in {kind} format specifier");
    } else if spec.kind == Some('c')
        && int.is_some_and(|int| int.is_negative() || int.bit_length() > 8)
        && crate::is_calling()
    {
        fail!(OverflowError, "%c arg not in range(0x100)");
    }
    // Without a type, a float looks as `str` shows it.
    let is_plain = is_real && spec.kind.is_none() && spec.precision.is_none();
    ops::call(original, [this, if is_plain { text.concat(name!(".12"))? } else { text }.as_value()])
}

struct Filler<'a> {
    args: &'a [Value],
    keywords: Keywords<'a>,
    /// Whether the template is a `unicode`.
    is_wide: bool,
    /// How many fields have had no number.
    automatic: usize,
    is_numbered: bool,
}

/// A part of a template, as a string of the same type.
fn piece_of(text: &[u8], is_wide: bool) -> Obj<Str> {
    let text = Str::from_bytes(text);
    if is_wide { unicode_of(&text) } else { text }
}

fn key_of(key: Key, is_wide: bool) -> Value {
    match key {
        Key::Number(number) => number.into(),
        Key::Text(text) => piece_of(text, is_wide).into(),
    }
}

impl Filler<'_> {
    fn fill(&mut self, mut template: &[u8], depth: usize) -> PyResult<Obj<Str>> {
        if depth > 1 {
            fail!(ValueError, "Max string recursion exceeded");
        }
        let mut out = TextBuffer::with_capacity(template.len() + 48);
        while let Some(piece) = next_piece(&mut template)? {
            out.push_bytes(piece.literal);
            if let Some(field) = piece.field {
                let text = self.render(&field, depth)?;
                out.try_push_str(&*if self.is_wide { text } else { narrow(&text)? })?;
            }
        }
        Str::ensure_room(out.as_bytes().len()).map(|()| piece_of(out.as_bytes(), self.is_wide))
    }

    fn render(&mut self, field: &Field, depth: usize) -> PyResult<Obj<Str>> {
        let mut name = field.name;
        let mut object = self.argument(template::first_key(&mut name)?)?;
        while let Some(step) = template::next_step(&mut name)? {
            object = match step {
                Step::Attribute(name) => ops::get_attr(&object, &Str::from_bytes(name))?,
                Step::Item(key) => ops::get_item(&object, &key_of(key, self.is_wide))?,
            };
        }
        match field.conversion.map(|point| (point, char::from_u32(point))) {
            None => {}
            Some((_, Some('r'))) => object = convert::repr(&object)?.into(),
            Some((_, Some('s'))) if self.is_wide => object = convert::unicode(&object)?.into(),
            Some((_, Some('s'))) => object = convert::str(&object)?.into(),
            Some((_, Some(letter @ '!'..='~'))) => fail!(ValueError, "Unknown conversion specifier {letter}"),
            Some((point, _)) => fail!(ValueError, "Unknown conversion specifier \\x{point:x}"),
        }
        let is_nested = field.spec.contains(&b'{');
        value(&object, &if is_nested { self.fill(field.spec, depth + 1)? } else { piece_of(field.spec, self.is_wide) })
    }

    fn argument(&mut self, key: Key) -> PyResult {
        let index = match key {
            Key::Text([]) if self.is_numbered => {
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
                self.is_numbered = true;
                index
            }
            Key::Text(name) => {
                let found = self.keywords.iter().find(|(keyword, _)| keyword.as_bytes() == name);
                let missing = || exceptions::raise_with(&exc::KeyError, &[key_of(key, self.is_wide)]);
                return found.map(|(_, value)| value.clone()).ok_or_else(missing);
            }
        };
        self.args.get(index).cloned().ok_or_else(|| error!(IndexError, "tuple index out of range"))
    }
}

#[builtins("object")]
mod fallback {
    use super::*;

    /// Return the object's text, padded or cut as the specification says.
    #[def("__format__(self, format_spec, /)")]
    fn format(this: &Value, spec: &Value) -> PyResult<Obj<Str>> {
        let spec = spec.downcast::<Str>();
        let spec = spec.ok_or_else(|| error!(TypeError, "argument to __format__ must be unicode or str"))?;
        as_text(this, spec)
    }
}

#[builtins("str")]
mod parsing {
    use super::*;

    /// Return an iterator of the literal text, the name, the specification and the conversion of each field.
    #[def("_formatter_parser(self, /)")]
    fn pieces(this: &Obj<Str>) -> PyResult {
        let (mut rest, mut pieces) = (this.as_bytes(), Vec::new());
        let part = |text: &[u8]| Value::from(piece_of(text, is_unicode(this.as_value())));
        while let Some(piece) = next_piece(&mut rest)? {
            let field = piece.field.as_ref();
            let conversion = field.and_then(|field| Str::from_code_point(field.conversion?));
            let parts = [
                Some(piece.literal),
                field.map(|it| it.name),
                field.map(|it| it.spec),
                conversion.as_ref().map(|it| it.as_bytes()),
            ];
            pieces.push(Tuple::of(parts.map(|text| text.map(part).into())).into());
        }
        ops::iter(&pieces.into())
    }

    /// Return the first part of a field's name, and an iterator of the attributes and items that follow.
    #[def("_formatter_field_name_split(self, /)")]
    fn steps(this: &Obj<Str>) -> PyResult<(Value, Value)> {
        let (mut rest, mut steps, is_wide) = (this.as_bytes(), Vec::<Value>::new(), is_unicode(this.as_value()));
        let first = template::first_key(&mut rest)?;
        while let Some(step) = template::next_step(&mut rest)? {
            steps.push(match step {
                Step::Attribute(name) => (true, piece_of(name, is_wide)).into(),
                Step::Item(key) => (false, key_of(key, is_wide)).into(),
            });
        }
        Ok((key_of(first, is_wide), ops::iter(&steps.into())?))
    }
}
