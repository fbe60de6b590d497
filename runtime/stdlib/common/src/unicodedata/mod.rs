//! `unicodedata`

mod names;
mod normalize;
mod property;
#[rustfmt::skip]
mod tables;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::unicode;
use property::Version::{Current, Old};

pub static MODULE: NativeModule = NativeModule {
    name: "unicodedata",
    doc: "The Unicode Character Database.",
    functions: &[functions::MEMBERS],
    types: &[&UCD],
    init: |globals| {
        globals.set_name(name!("unidata_version"), "16.0.0".into());
        globals.set_name(name!("ucd_3_2_0"), Obj::new(OldDatabase).into());
        Ok(())
    },
};

static UCD: TypeDef = TypeDef::of::<OldDatabase>("unicodedata.UCD").members(&[old_database::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(UCD)]
struct OldDatabase;

struct Character(u32);

impl FromArg<'_> for Character {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        let text = value.downcast::<Str>().ok_or_else(|| place.wrong_type("a unicode character", value))?;
        let wrong_length =
            || error!(TypeError, "argument must be a unicode character, not a string of length {}", text.len());
        text.as_code_point().map(Character).ok_or_else(wrong_length)
    }
}

/// Given as text or as bytes.
struct Name(String);

impl FromArg<'_> for Name {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        Ok(Name(match value.downcast::<Str>() {
            Some(text) => text.to_utf8()?.to_owned(),
            None => String::from_utf8_lossy(&BytesLike::from_arg(value, place)?.bytes()).into_owned(),
        }))
    }
}

fn or_default(found: Option<impl Into<Value>>, default: Option<&Value>, complaint: &str) -> PyResult {
    found.map(Into::into).or_else(|| default.cloned()).ok_or_else(|| error!(ValueError, "{complaint}"))
}

fn digit_value(point: u32) -> Option<i64> {
    property::numeric(point, Current).filter(|_| unicode::is_digit(point)).map(|value| value as i64)
}

#[builtins("unicodedata")]
mod functions {
    use super::*;

    /// The general category, such as 'Lu'.
    #[def("category(chr, /)")]
    fn category(character: Character) -> Obj<Str> {
        tables::CATEGORY.of(character.0, Current).clone()
    }

    /// The bidirectional class, or '' if there is none.
    #[def("bidirectional(chr, /)")]
    fn bidirectional(character: Character) -> Obj<Str> {
        tables::BIDIRECTIONAL.of(character.0, Current).clone()
    }

    /// The width in East Asian text, such as 'W' or 'Na'.
    #[def("east_asian_width(chr, /)")]
    fn east_asian_width(character: Character) -> Obj<Str> {
        tables::WIDTH.of(character.0, Current).clone()
    }

    /// The canonical combining class.
    #[def("combining(chr, /)")]
    fn combining(character: Character) -> i64 {
        property::combining(character.0, Current)
    }

    /// 1 if the character is mirrored in right-to-left text, else 0.
    #[def("mirrored(chr, /)")]
    fn mirrored(character: Character) -> i64 {
        tables::MIRRORED.holds(character.0, Current).into()
    }

    /// The code points that the character decomposes into, in hexadecimal.
    #[def("decomposition(chr, /)")]
    fn decomposition(character: Character) -> String {
        normalize::decomposition(character.0, Current)
    }

    /// The value of a decimal digit.
    #[def("decimal(chr, default=..., /)")]
    fn decimal(character: Character, default: Option<&Value>) -> PyResult {
        or_default(property::decimal(character.0, Current), default, "not a decimal")
    }

    /// The value of a digit of any kind.
    #[def("digit(chr, default=..., /)")]
    fn digit(character: Character, default: Option<&Value>) -> PyResult {
        or_default(digit_value(character.0), default, "not a digit")
    }

    /// The number that the character stands for, as a float.
    #[def("numeric(chr, default=..., /)")]
    fn numeric(character: Character, default: Option<&Value>) -> PyResult {
        or_default(property::numeric(character.0, Current), default, "not a numeric character")
    }

    /// The name of the character.
    #[def("name(chr, default=..., /)")]
    fn name(character: Character, default: Option<&Value>) -> PyResult {
        or_default(names::name(character.0, Current), default, "no such name")
    }

    /// The character that has this name.
    #[def("lookup(name, /)")]
    fn lookup(name: Name) -> PyResult<Option<Obj<Str>>> {
        names::lookup(&name.0, Current)
    }

    /// The text in the normal form 'NFC', 'NFD', 'NFKC' or 'NFKD'.
    #[def("normalize(form, unistr, /)")]
    fn normalize(form: &Obj<Str>, text: &Obj<Str>) -> PyResult<Obj<Str>> {
        normalize::normalize(form, text, Current)
    }

    /// Whether the text is in this normal form.
    #[def("is_normalized(form, unistr, /)")]
    fn is_normalized(form: &Obj<Str>, text: &Obj<Str>) -> PyResult<bool> {
        Ok(normalize::normalize(form, text, Current)?.as_bytes() == text.as_bytes())
    }
}

#[builtins("unicodedata.UCD")]
mod old_database {
    use super::*;

    #[getter("unidata_version")]
    fn version(_: &Obj<OldDatabase>) -> &'static str {
        "3.2.0"
    }

    #[def("category(self, chr, /)")]
    fn category(_: &Obj<OldDatabase>, character: Character) -> Obj<Str> {
        tables::CATEGORY.of(character.0, Old).clone()
    }

    #[def("bidirectional(self, chr, /)")]
    fn bidirectional(_: &Obj<OldDatabase>, character: Character) -> Obj<Str> {
        tables::BIDIRECTIONAL.of(character.0, Old).clone()
    }

    #[def("east_asian_width(self, chr, /)")]
    fn east_asian_width(_: &Obj<OldDatabase>, character: Character) -> Obj<Str> {
        tables::WIDTH.of(character.0, Old).clone()
    }

    #[def("combining(self, chr, /)")]
    fn combining(_: &Obj<OldDatabase>, character: Character) -> i64 {
        property::combining(character.0, Old)
    }

    #[def("mirrored(self, chr, /)")]
    fn mirrored(_: &Obj<OldDatabase>, character: Character) -> i64 {
        tables::MIRRORED.holds(character.0, Old).into()
    }

    #[def("decomposition(self, chr, /)")]
    fn decomposition(_: &Obj<OldDatabase>, character: Character) -> String {
        normalize::decomposition(character.0, Old)
    }

    #[def("decimal(self, chr, default=..., /)")]
    fn decimal(_: &Obj<OldDatabase>, character: Character, default: Option<&Value>) -> PyResult {
        or_default(property::decimal(character.0, Old), default, "not a decimal")
    }

    #[def("digit(self, chr, default=..., /)")]
    fn digit(_: &Obj<OldDatabase>, character: Character, default: Option<&Value>) -> PyResult {
        or_default(digit_value(character.0), default, "not a digit")
    }

    #[def("numeric(self, chr, default=..., /)")]
    fn numeric(_: &Obj<OldDatabase>, character: Character, default: Option<&Value>) -> PyResult {
        or_default(property::numeric(character.0, Old), default, "not a numeric character")
    }

    #[def("name(self, chr, default=..., /)")]
    fn name(_: &Obj<OldDatabase>, character: Character, default: Option<&Value>) -> PyResult {
        or_default(names::name(character.0, Old), default, "no such name")
    }

    #[def("lookup(self, name, /)")]
    fn lookup(_: &Obj<OldDatabase>, name: Name) -> PyResult<Option<Obj<Str>>> {
        names::lookup(&name.0, Old)
    }

    #[def("normalize(self, form, unistr, /)")]
    fn normalize(_: &Obj<OldDatabase>, form: &Obj<Str>, text: &Obj<Str>) -> PyResult<Obj<Str>> {
        normalize::normalize(form, text, Old)
    }

    #[def("is_normalized(self, form, unistr, /)")]
    fn is_normalized(_: &Obj<OldDatabase>, form: &Obj<Str>, text: &Obj<Str>) -> PyResult<bool> {
        Ok(normalize::normalize(form, text, Old)?.as_bytes() == text.as_bytes())
    }
}
