//! `Decimal.__format__`

use ophid_runtime::format::{Align, Spec, group_fraction, write_groups};
use ophid_runtime::os::numeric_locale::NumericLocale;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::{TextBuffer, code_points};

use crate::arithmetic::{MAX_PREC, Number, Rounding};
use crate::{current, text};

/// The specification, and whether it has the flag `0`. Unlike for floats, that differs from the fill `0=`.
fn parse(text: &Str, default_kind: char) -> PyResult<(Spec, bool)> {
    let is_alignment = |point| u8::try_from(point).is_ok_and(|byte| b"<>^=".contains(&byte));
    let alignment_end = [2, 1].into_iter().find(|end| text.code_points().nth(end - 1).is_some_and(is_alignment));
    let rest = &text.as_bytes()[text.byte_offset(alignment_end.unwrap_or(0))..];
    let pads_with_zeros = rest.iter().find(|byte| !b"+- z#".contains(byte)) == Some(&b'0');
    let is_valid = |spec: &Spec| {
        spec.kind.is_some_and(|kind| "eEfFgGnN%".contains(kind))
            && !(pads_with_zeros && alignment_end.is_some())
            && spec.width.max(spec.precision.unwrap_or(0)) <= MAX_PREC as usize
    };
    let spec = Spec::parse(text, Value::none_ref(), Some(default_kind), Align::Right).unless(&exc::ValueError)?;
    Ok((spec.filter(is_valid).ok_or_else(|| error!(ValueError, "invalid format string"))?, pads_with_zeros))
}

/// The decimal point, the separator of groups, and their sizes.
fn own_punctuation(spec: &Spec) -> (&'static str, &'static str, &'static [usize]) {
    match spec.grouping {
        Some(separator) => (".", if separator == ',' { "," } else { "_" }, &[3]),
        None => (".", "", &[]),
    }
}

/// What takes the place of the specification's own punctuation, if anything does.
fn locale(spec: &Spec, overrides: Option<&Value>) -> PyResult<Option<NumericLocale>> {
    let current = matches!(spec.kind, Some('n' | 'N')).then(NumericLocale::current);
    let Some(overrides) = overrides else { return Ok(current) };
    let (point, separator, sizes) = own_punctuation(spec);
    let own = || NumericLocale { point: point.into(), separator: separator.into(), group_sizes: sizes.into() };
    let mut locale = current.unwrap_or_else(own);
    let Some(overrides) = overrides.downcast::<Dict>() else { fail!(TypeError, "optional argument must be a dict") };
    let entry = |name: &Obj<Str>| {
        let text = |value: Value| <&str>::from_arg(&value, Place::Attribute("override")).map(String::from);
        overrides.get_name(name).map(text).transpose()
    };
    locale.point = entry(name!("decimal_point"))?.unwrap_or(locale.point);
    locale.separator = entry(name!("thousands_sep"))?.unwrap_or(locale.separator);
    let sizes: Option<String> = entry(name!("grouping"))?;
    if sizes.as_ref().is_some_and(|sizes| !sizes.is_ascii())
        || !(1..=char::MAX.len_utf8()).contains(&locale.point.len())
        || locale.separator.len() > char::MAX.len_utf8()
    {
        fail!(ValueError, "invalid override dict");
    } else if let Some(sizes) = sizes {
        let size = |size: u8| if size == i8::MAX as u8 { usize::MAX } else { size.into() };
        locale.group_sizes = sizes.bytes().take_while(|size| *size != 0).map(size).collect();
    }
    Ok(Some(locale))
}

/// A finite number in the notation that a specification asks for.
struct Layout {
    number: Number,
    /// To follow the digits, so that the precision is met.
    zeros: i64,
    shown_exponent: Option<i64>,
}

fn lay_out(mut number: Number, kind: char, precision: Option<i64>, rounding: Rounding) -> PyResult<Layout> {
    let mut zeros = 0;
    let shown_exponent = match kind.to_ascii_lowercase() {
        'e' => {
            if let Some(places) = precision {
                number = number.shortened(places + 1, rounding)?;
                zeros = places + 1 - number.coefficient.digits();
            }
            Some(number.adjusted() + if number.is_zero() { zeros } else { 0 })
        }
        'f' | '%' => {
            number.exponent += if kind == '%' { 2 } else { 0 };
            if number.is_zero() {
                number.exponent = number.exponent.min(0);
            }
            if let Some(places) = precision {
                number = number.rescaled(number.exponent.max(-places), rounding)?.0;
                zeros = number.exponent + places;
            }
            None
        }
        _ => {
            if let Some(digits) = precision {
                number = number.shortened(digits.max(1), rounding)?;
            }
            let adjusted = number.adjusted();
            (adjusted != 0 && (number.exponent > 0 || adjusted < text::LOWEST_PLAIN_PLACE)).then_some(adjusted)
        }
    };
    Ok(Layout { number, zeros, shown_exponent })
}

pub fn format(number: &Number, spec: &Str, overrides: Option<&Value>) -> PyResult<Obj<Str>> {
    let context = current::get()?;
    let (spec, pads_with_zeros) = parse(spec, if context.capitals.get() { 'G' } else { 'g' })?;
    let (kind, locale) = (spec.kind.unwrap_or_default(), locale(&spec, overrides)?);
    let (point, separator, sizes) = match &locale {
        Some(locale) => (locale.point.as_str(), locale.separator.as_str(), locale.group_sizes.as_slice()),
        None => own_punctuation(&spec),
    };
    if kind == 'N' {
        exceptions::warn(&exc::DeprecationWarning, "Format specifier 'N' is deprecated", 1)?;
    }
    let (mut out, suffix) = (TextBuffer::with_capacity(32), if kind == '%' { "%" } else { "" });
    if let Some(special) = text::write_special(number).map(|special| special + suffix) {
        let spec = if pads_with_zeros { Spec { fill: None, align: Align::Right, ..spec } } else { spec };
        spec.pad(&mut out, spec.sign_for(number.is_negative), special.as_bytes(), special.len())?;
        return Ok(out.finish());
    }
    let precision = spec.precision.map(|precision| precision as i64);
    let Layout { number, zeros, shown_exponent } =
        lay_out(number.clone(), kind, precision, context.calculator.get().rounding)?;
    let whole_digits = number.adjusted() + 1 - shown_exponent.unwrap_or(0);
    exceptions::check_allocation(((whole_digits.abs() + zeros) as usize).saturating_mul(16))?;
    let mut digits = number.coefficient.to_string();
    if shown_exponent.is_none() || !number.is_zero() {
        digits.extend((0..zeros).map(|_| '0'));
    }
    let (whole, mut fraction) = text::place_point(&digits, whole_digits);
    if let Some(separator) = spec.fraction_grouping {
        fraction = group_fraction(&fraction, separator).into();
    }
    let point = if spec.is_alternate || !fraction.is_empty() { point } else { "" };
    let mark = if kind.is_ascii_uppercase() { 'E' } else { 'e' };
    let exponent = shown_exponent.map(|exponent| format!("{mark}{exponent:+}")).unwrap_or_default();
    let rest = [point, &fraction, &exponent, suffix].concat();
    let sign = spec.sign_for(number.is_negative && !(spec.drops_negative_zero && number.is_zero()));
    let mut body = TextBuffer::with_capacity(32);
    if pads_with_zeros || !separator.is_empty() && whole.len() > sizes.first().copied().unwrap_or(usize::MAX) {
        let width = if pads_with_zeros { spec.width.saturating_sub(sign.len()) } else { 0 };
        write_groups(&mut body, &Spec { width, ..spec }, "", (&whole, &rest), separator, sizes)?;
    } else {
        body.push_text(&whole);
        body.push_text(&rest);
    }
    spec.pad(&mut out, sign, body.as_bytes(), code_points(body.as_bytes()).count())?;
    Ok(out.finish())
}
