//! The options of a reader or a writer.

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::TextBuffer;

pub(super) static DIALECT: TypeDef = TypeDef::of::<Dialect>("_csv.Dialect")
    .doc("The conventions of a CSV file.")
    .members(&[members::MEMBERS])
    .subclassable();

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    Minimal,
    All,
    NonNumeric,
    Never,
    Strings,
    NotNull,
}

impl Quoting {
    pub const NAMED: [(Quoting, &str); 6] = [
        (Quoting::Minimal, "QUOTE_MINIMAL"),
        (Quoting::All, "QUOTE_ALL"),
        (Quoting::NonNumeric, "QUOTE_NONNUMERIC"),
        (Quoting::Never, "QUOTE_NONE"),
        (Quoting::Strings, "QUOTE_STRINGS"),
        (Quoting::NotNull, "QUOTE_NOTNULL"),
    ];

    fn of(number: &Value) -> PyResult<Quoting> {
        if IntRef::exact(number).is_none() {
            fail!(TypeError, "\"quoting\" must be an integer, not {}", number.type_name());
        }
        let named = Quoting::NAMED.get(ops::to_i64(number)? as usize);
        named.map(|(quoting, _)| *quoting).ok_or_else(|| error!(TypeError, "bad \"quoting\" value"))
    }

    /// Whether an empty field without quotes stands for `None`.
    pub fn has_nulls(self) -> bool {
        matches!(self, Quoting::Strings | Quoting::NotNull)
    }
}

#[derive(Trace, Payload)]
#[payload(DIALECT)]
pub(super) struct Dialect {
    pub delimiter: u32,
    pub quote: Option<u32>,
    pub escape: Option<u32>,
    pub terminator: Obj<Str>,
    #[untraced]
    pub quoting: Quoting,
    pub doubles_quotes: bool,
    pub skips_spaces: bool,
    pub is_strict: bool,
    /// For each byte, whether a character that means something may start with it.
    #[untraced]
    marks: [bool; 256],
}

const OPTIONS: [&str; 8] =
    ["delimiter", "doublequote", "escapechar", "lineterminator", "quotechar", "quoting", "skipinitialspace", "strict"];

fn character(option: &str, value: &Value, alternative: &str) -> PyResult<u32> {
    let actual = match value.downcast::<Str>() {
        Some(text) if let Some(point) = text.as_code_point() => return Ok(point),
        Some(text) => format!("a string of length {}", text.len()),
        None => value.type_name(),
    };
    fail!(TypeError, "\"{option}\" must be a unicode character{alternative}, not {actual}")
}

fn optional_character(option: &str, value: &Value) -> PyResult<Option<u32>> {
    (!value.is_none()).then(|| character(option, value, " or None")).transpose()
}

impl Dialect {
    pub fn derive(base: Option<&Value>, options: Keywords) -> PyResult<Obj<Dialect>> {
        Dialect::create(DIALECT.class(), base, options)
    }

    /// `base` is a name, or any object with the options as attributes.
    fn create(class: &Obj<Class>, base: Option<&Value>, options: Keywords) -> PyResult<Obj<Dialect>> {
        for (name, _) in options.iter() {
            if **name == *"dialect" && base.is_some() {
                fail!(TypeError, "argument for function given by name ('dialect') and position (1)");
            } else if **name != *"dialect" && !OPTIONS.iter().any(|option| **name == **option) {
                fail!(TypeError, "this function got an unexpected keyword argument '{name}'");
            }
        }
        let base = match base.or(options.get("dialect")) {
            Some(name) if name.downcast::<Str>().is_some() => super::registered(name)?,
            base => base.cloned().unwrap_or_default(),
        };
        if let Some(same) = base.downcast::<Dialect>().filter(|_| options.iter().all(|(name, _)| **name == *"dialect"))
        {
            return Ok(same.clone());
        }
        let mut given = [const { None }; OPTIONS.len()];
        for (value, name) in given.iter_mut().zip(OPTIONS) {
            *value = match options.get(name) {
                None if !base.is_none() => ops::find_attr(&base, &Str::from_text(name))?,
                option => option.cloned(),
            };
        }
        Obj::with_class(class, Dialect::from_options(given)?)
    }

    fn from_options(given: [Option<Value>; OPTIONS.len()]) -> PyResult<Dialect> {
        let [delimiter, doubles_quotes, escape, terminator, quote, quoting, skips_spaces, is_strict] = given;
        let flag = |value: Option<Value>, default| value.map_or(Ok(default), |value| ops::truth(&value));
        let delimiter = delimiter.map_or(Ok(b','.into()), |value| character("delimiter", &value, ""))?;
        let escape = optional_character("escapechar", &escape.unwrap_or_default())?;
        let terminator = (terminator.unwrap_or_else(|| "\r\n".into()).into_obj::<Str>())
            .map_err(|other| error!(TypeError, "\"lineterminator\" must be a string, not {}", other.type_name()))?;
        let quote = quote.map_or(Ok(Some(b'"'.into())), |value| optional_character("quotechar", &value))?;
        let usual_quoting = if quote.is_some() { Quoting::Minimal } else { Quoting::Never };
        let mut dialect = Dialect {
            delimiter,
            quote,
            escape,
            terminator,
            quoting: quoting.map_or(Ok(usual_quoting), |number| Quoting::of(&number))?,
            doubles_quotes: flag(doubles_quotes, true)?,
            skips_spaces: flag(skips_spaces, false)?,
            is_strict: flag(is_strict, false)?,
            marks: [false; 256],
        };
        dialect.check()?;
        let others = [delimiter, b'\r'.into(), b'\n'.into()].into_iter().chain(quote).chain(escape);
        for point in dialect.terminator.code_points().chain(others) {
            let mut encoded = TextBuffer::default();
            encoded.push(point);
            dialect.marks[usize::from(encoded.as_bytes()[0])] = true;
        }
        Ok(dialect)
    }

    fn check(&self) -> PyResult<()> {
        if self.quote.is_none() && self.quoting != Quoting::Never {
            fail!(TypeError, "quotechar must be set if quoting enabled");
        }
        let named = [("delimiter", Some(self.delimiter)), ("escapechar", self.escape), ("quotechar", self.quote)];
        for (index, (name, point)) in named.into_iter().enumerate() {
            let Some(point) = point else { continue };
            if matches!(point, 0x0A | 0x0D) || point == 0x20 && self.skips_spaces && index > 0 {
                fail!(ValueError, "bad {name} value");
            } else if self.terminator.code_points().any(|other| other == point) {
                fail!(ValueError, "bad {name} or lineterminator value");
            } else if let Some((earlier, _)) = named[..index].iter().find(|(_, other)| *other == Some(point)) {
                fail!(ValueError, "bad {earlier} or {name} value");
            }
        }
        Ok(())
    }

    /// Splits off the longest start that surely means only itself.
    #[inline]
    pub fn split_plain<'a>(&self, text: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        text.split_at(text.iter().position(|byte| self.marks[usize::from(*byte)]).unwrap_or(text.len()))
    }
}

#[builtins("Dialect")]
mod members {
    use super::*;

    #[def("__new__(cls, dialect=..., /, **options)")]
    fn new(class: &Obj<Class>, base: Option<&Value>, options: Keywords) -> PyResult<Obj<Dialect>> {
        Dialect::create(class, base, options)
    }

    #[def("__reduce__(self, /, *args)")]
    #[def("__reduce_ex__(self, /, *args)")]
    fn reduce(this: &Value, _: &[Value]) -> PyResult {
        fail!(TypeError, "cannot pickle '{}' instances", this.class().name())
    }

    /// The character between fields.
    #[getter("delimiter")]
    fn delimiter(this: &Obj<Dialect>) -> Option<Obj<Str>> {
        Str::from_code_point(this.delimiter)
    }

    /// The character around a quoted field.
    #[getter("quotechar")]
    fn quotechar(this: &Obj<Dialect>) -> Option<Obj<Str>> {
        this.quote.and_then(Str::from_code_point)
    }

    /// The character that takes the meaning from the next.
    #[getter("escapechar")]
    fn escapechar(this: &Obj<Dialect>) -> Option<Obj<Str>> {
        this.escape.and_then(Str::from_code_point)
    }

    /// What a writer ends each row with.
    #[getter("lineterminator")]
    fn lineterminator(this: &Obj<Dialect>) -> Obj<Str> {
        this.terminator.clone()
    }

    /// Which fields are quoted.
    #[getter("quoting")]
    fn quoting(this: &Obj<Dialect>) -> i64 {
        this.quoting as i64
    }

    /// Whether a quote within a field is written twice.
    #[getter("doublequote")]
    fn doublequote(this: &Obj<Dialect>) -> bool {
        this.doubles_quotes
    }

    /// Whether spaces at the start of a field are ignored.
    #[getter("skipinitialspace")]
    fn skipinitialspace(this: &Obj<Dialect>) -> bool {
        this.skips_spaces
    }

    /// Whether malformed input is an error.
    #[getter("strict")]
    fn strict(this: &Obj<Dialect>) -> bool {
        this.is_strict
    }
}
