//! Formats with `%` directives, and reads by them.

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::calendar::Day;
use crate::clock::Clock;
use crate::text::{self, Precision};
use crate::{arguments, tzinfo};

/// The directives that need no locale.
const PLAIN: &[u8] = b"%CFGHMSTYZdfjmyz";

/// A `date`, `time` or `datetime` that is being formatted.
pub struct Subject<'a> {
    pub day: Day,
    pub clock: Clock,
    pub zone: &'a Value,
    /// What the zone is asked about.
    pub when: &'a Value,
}

/// Splits off the text before the next directive, and that directive without its `%`.
fn next_directive<'a>(format: &mut &'a [u8]) -> (&'a [u8], Option<&'a [u8]>) {
    let Some(start) = format.iter().position(|byte| *byte == b'%').filter(|start| start + 1 < format.len()) else {
        return (std::mem::take(format), None);
    };
    let (before, rest) = (&format[..start], &format[start + 1..]);
    let (directive, rest) = rest.split_at(if rest.starts_with(b":z") { 2 } else { 1 });
    *format = rest;
    (before, Some(directive))
}

fn is_plain(mut format: &[u8]) -> bool {
    std::iter::from_fn(|| next_directive(&mut format).1)
        .all(|directive| directive == b":z" || PLAIN.contains(&directive[0]))
}

impl Subject<'_> {
    /// Writes what the C library would not know, or would not pad. Gives whether the directive is such a one.
    fn write_own(&self, text: &mut TextBuffer, directive: &[u8], is_final: bool) -> PyResult<bool> {
        let is_padded = is_final || self.day.year < 1000;
        match directive {
            b"f" => text::digits::<6>(text, self.clock.microsecond),
            b"z" => text::offset(text, tzinfo::offset_micros(self.zone, self.when)?, ""),
            b":z" => text::offset(text, tzinfo::offset_micros(self.zone, self.when)?, ":"),
            b"Z" => match tzinfo::name(self.zone, self.when)? {
                Some(name) if is_final => text.push_str(&name),
                Some(name) => text.push_str(&*escaped(&name)?),
                None => {}
            },
            b"Y" if is_padded => text::digits::<4>(text, self.day.year),
            b"C" if is_padded => text::digits::<2>(text, self.day.year / 100),
            b"F" if is_padded => text::iso_day(text, self.day),
            b"G" if is_padded || self.day.year == 1000 => write!(text, "{:04}", self.day.week_date()[0]),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn write_plain(&self, text: &mut TextBuffer, directive: &[u8]) {
        match directive {
            b"y" => text::digits::<2>(text, self.day.year % 100),
            b"m" => text::digits::<2>(text, self.day.month),
            b"d" => text::digits::<2>(text, self.day.day),
            b"j" => text::digits::<3>(text, self.day.of_year() as u32),
            b"H" => text::digits::<2>(text, self.clock.hour),
            b"M" => text::digits::<2>(text, self.clock.minute),
            b"S" => text::digits::<2>(text, self.clock.second),
            b"T" => text::iso_clock(text, self.clock, Precision::Seconds),
            _ => text.push_bytes(directive),
        }
    }

    /// Unless `is_final`, the result is a format for `time.strftime`.
    fn expand(&self, mut format: &[u8], is_final: bool) -> PyResult<TextBuffer> {
        let mut text = TextBuffer::with_capacity(format.len() + text::ROOM);
        loop {
            let (before, directive) = next_directive(&mut format);
            text.push_bytes(before);
            match directive {
                None => return Ok(text),
                Some(directive) if self.write_own(&mut text, directive, is_final)? => {}
                Some(directive) if is_final => self.write_plain(&mut text, directive),
                Some(directive) => {
                    text.push_text("%");
                    text.push_bytes(directive);
                }
            }
        }
    }

    /// `fields` gives the time tuple. A subclass may have its own, so only an exact type goes without.
    pub fn format(&self, format: &Value, is_exact: bool, fields: impl FnOnce() -> PyResult) -> PyResult {
        let format = arguments::numbered::<Str>(format, "strftime", 1)?.as_bytes();
        // The name from a zone of the program's may be a string with its own `replace`.
        if is_exact && is_plain(format) && (self.zone.class().is_native() || !format.contains(&b'Z')) {
            if !self.when.is_none() {
                // A zone that cannot tell its summer time fails whatever the format.
                tzinfo::dst(self.zone, self.when)?;
            }
            return Ok(self.expand(format, true)?.into());
        }
        let fields = fields()?;
        ops::call_method(&time_module()?, name!("strftime"), [&self.expand(format, false)?.into(), &fields])
    }

    pub fn time_tuple(&self, is_dst: i64) -> PyResult {
        let Subject { day, clock, .. } = *self;
        let [month, number, hour, minute, second] =
            [day.month, day.day, clock.hour, clock.minute, clock.second].map(i64::from);
        let fields = [day.year.into(), month, number, hour, minute, second, day.weekday(), day.of_year(), is_dst];
        ops::call_method(&time_module()?, name!("struct_time"), [Tuple::of(fields.map(Value::from)).as_value()])
    }
}

pub fn time_module() -> PyResult {
    import::absolute(name!("time"))
}

fn escaped(name: &Obj<Str>) -> PyResult<Obj<Str>> {
    let escaped = ops::call_method(name.as_value(), name!("replace"), [&"%".into(), &"%%".into()])?;
    escaped.into_obj().map_err(|_| error!(TypeError, "tzname.replace() did not return a string"))
}

/// `__format__`
pub fn by_spec(object: &Value, spec: &Value) -> PyResult {
    if arguments::numbered::<Str>(spec, "__format__", 1)?.is_empty() {
        return ops::str(object).map(Value::from);
    }
    ops::call_method(object, name!("strftime"), [spec])
}

/// `strptime`, which is this function of `_strptime`.
pub fn parse(function: &Obj<Str>, class: &Obj<Class>, text: &Obj<Str>, format: &Obj<Str>) -> PyResult {
    let arguments = [class.as_value(), text.as_value(), format.as_value()];
    ops::call_method(&import::absolute(name!("_strptime"))?, function, arguments)
}
