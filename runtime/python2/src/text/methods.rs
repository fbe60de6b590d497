//! The named methods of `str` and `unicode`, as wrappers around those of Python 3.

use std::ops::Range;

use ophid_runtime::call::MethodDescriptor;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::{BYTES, Bytes};
use ophid_runtime::types::str::{STR, intern};

use super::convert::{self, is_exact_unicode, is_unicode, is_wide, narrow_operand, to_unicode, widen};
use super::{call_with, unicode};
use crate::patch::{self, Wrapper};

pub(super) fn install() {
    let groups: [(&[&'static str], Wrapper); 9] = [
        (&["lower", "upper", "swapcase", "capitalize", "title"], by_letters),
        (&["isalpha", "isalnum", "isdigit", "islower", "isupper", "istitle"], by_letters),
        (&["isspace", "splitlines"], by_spaces),
        (&["split", "rsplit", "strip", "lstrip", "rstrip"], by_spaces_or_operand),
        (&["find", "rfind", "index", "rindex", "count", "partition", "rpartition"], with_operand),
        (&["startswith", "endswith", "removeprefix", "removesuffix"], with_operand),
        (&["ljust", "rjust", "center", "zfill", "expandtabs"], with_width),
        (&["replace"], |original, args| with_operands(original, args, 1..3)),
        (&["translate"], translate),
    ];
    for (names, wrapper) in groups {
        names.iter().for_each(|name| patch::wrap(&STR, name, wrapper));
    }
}

/// Calls a built-in method whose receiver has been checked already.
#[inline]
pub(super) fn quickly(original: &Value, args: Args) -> PyResult {
    match original.downcast::<MethodDescriptor>() {
        Some(method) => (method.native.call)(method.native, args),
        None => ops::call_args(original, args),
    }
}

fn name_of(original: &Value) -> &'static str {
    original.downcast::<MethodDescriptor>().map_or("", |method| method.native.name)
}

fn receiver<'a>(args: &'a Args) -> &'a Obj<Str> {
    args.positional().first().and_then(Value::downcast).unwrap_or(Str::empty())
}

/// Changes a result, or each item if it is a list or a tuple.
fn map_result(result: Value, change: impl Fn(Value) -> Value) -> Value {
    if let Some(list) = result.exact::<List>() {
        list.iter().map(change).collect::<Vec<_>>().into()
    } else if let Some(tuple) = result.exact::<Tuple>() {
        Tuple::from_vec(tuple.iter().cloned().map(change).collect()).into()
    } else {
        change(result)
    }
}

/// A result with `unicode` for each string. One that equals an exact `unicode` source is that very object.
pub(super) fn promoted(result: Value, source: &Value) -> Value {
    map_result(result, |item| match item.downcast::<Str>() {
        Some(text) if source.downcast::<Str>().is_some_and(|own| **own == **text) && is_exact_unicode(source) => {
            source.clone()
        }
        Some(text) => to_unicode(text),
        None => item,
    })
}

/// Runs the method of `bytes` on the string's own storage. That only ever changes or cuts at ASCII.
fn on_bytes(original: &Value, args: Args) -> PyResult {
    let (this, mut positional) = (receiver(&args), args.positional().to_vec());
    positional[0] = Bytes::from_slice(this.as_bytes()).into();
    let method = BYTES.class().lookup(&intern::text(name_of(original))).unwrap_or_default();
    Ok(map_result(call_with(&method, &positional, &args)?, |item| match item.exact::<Bytes>() {
        Some(bytes) if bytes.as_slice() == this.as_bytes() => this.to_exact().into(),
        Some(bytes) => Str::from_bytes(bytes.as_slice()).into(),
        None => item,
    }))
}

fn on_unicode(original: &Value, args: Args) -> PyResult {
    let this = receiver(&args).to_value();
    quickly(original, args).map(|result| promoted(result, &this))
}

fn by_letters(original: &Value, args: Args) -> PyResult {
    let this = receiver(&args);
    if is_unicode(this.as_value()) {
        let is_special = !this.is_ascii() && args.exactly::<1>().is_some();
        match is_special.then(|| unicode::recase(name_of(original), this)).flatten() {
            Some(result) => Ok(promoted(result.into(), this.as_value())),
            None => on_unicode(original, args),
        }
    } else if this.is_ascii() || is_wide(this) {
        quickly(original, args)
    } else {
        on_bytes(original, args)
    }
}

/// Whether the bytes hold something that only Python 3 takes for a space or for the end of a line.
#[inline]
fn has_odd_spaces(bytes: &[u8]) -> bool {
    // 0xC2 starts both the no-break space and the next-line character. A fold has no branch, and so is vectorised.
    bytes.iter().fold(false, |found, byte| found | matches!(byte, 0x0B | 0x0C | 0x1C..=0x1F | 0xC2))
}

fn by_spaces(original: &Value, args: Args) -> PyResult {
    let this = receiver(&args);
    if is_unicode(this.as_value()) {
        on_unicode(original, args)
    } else if !has_odd_spaces(this.as_bytes()) || is_wide(this) {
        quickly(original, args)
    } else {
        on_bytes(original, args)
    }
}

fn by_spaces_or_operand(original: &Value, args: Args) -> PyResult {
    match args.positional().get(1).or_else(|| args.keywords().get("sep")) {
        Some(operand) if !operand.is_none() => with_operand(original, args),
        _ => by_spaces(original, args),
    }
}

fn with_operand(original: &Value, args: Args) -> PyResult {
    with_operands(original, args, 1..2)
}

/// `places` are those of the arguments that are strings.
#[inline]
fn with_operands(original: &Value, args: Args, places: Range<usize>) -> PyResult {
    if args.positional().len() > 4 {
        let name = name_of(original);
        let most = match name {
            "partition" | "rpartition" | "strip" | "lstrip" | "rstrip" => "1 argument",
            "split" | "rsplit" => "2 arguments",
            _ => "3 arguments",
        };
        fail!(TypeError, "{name}() takes at most {most} ({} given)", args.positional().len() - 1);
    } else if args.positional().iter().take(places.end).all(|value| value.exact::<Str>().is_some()) {
        return quickly(original, args);
    }
    with_mixed_operands(original, args, places)
}

#[inline(never)]
fn with_mixed_operands(original: &Value, args: Args, places: Range<usize>) -> PyResult {
    let (name, mut positional) = (name_of(original), args.positional().to_vec());
    let places = 0..places.end.min(positional.len());
    let choices = |value: &Value| value.downcast::<Tuple>().filter(|_| name.ends_with("swith")).cloned();
    let has_unicode = |value: &Value| is_unicode(value) || choices(value).is_some_and(|all| all.iter().any(is_unicode));
    let is_wide = positional[places.clone()].iter().any(has_unicode);
    let coerce = |value: &Value| if is_wide { widen(value) } else { narrow_operand(value) }.map(Value::from);
    for operand in &mut positional[places] {
        *operand = match choices(operand) {
            Some(all) => Tuple::from_vec(all.iter().map(coerce).collect::<PyResult<_>>()?).into(),
            None if name.ends_with("strip") && operand.downcast::<Str>().is_none() => {
                let types = if is_wide { "unicode or str" } else { "str or unicode" };
                fail!(TypeError, "{name} arg must be None, {types}")
            }
            None if name.ends_with("swith") => coerce(operand).unless(&exc::TypeError)?.ok_or_else(|| {
                error!(TypeError, "{name} first arg must be str, unicode, or tuple, not {}", operand.type_name())
            })?,
            None => coerce(operand)?,
        };
    }
    let result = call_with(original, &positional, &args)?;
    Ok(if is_wide { promoted(result, &positional[0]) } else { result })
}

/// The second argument, if there is one, is the character that fills.
fn with_width(original: &Value, args: Args) -> PyResult {
    let is_wide = is_unicode(receiver(&args).as_value());
    match args.positional() {
        [this, width, fill] if is_wide => {
            let Ok(fill) = widen(fill).map_err(Raised::catch) else {
                fail!(TypeError, "The fill character cannot be converted to Unicode")
            };
            Ok(promoted(call_with(original, &[this.clone(), width.clone(), fill.into()], &args)?, this))
        }
        [_, _, fill] if convert::as_narrow(fill).is_none_or(|fill| fill.len() != 1) => {
            fail!(TypeError, "{}() argument 2 must be char, not {}", name_of(original), fill.type_name())
        }
        _ if is_wide => on_unicode(original, args),
        _ => quickly(original, args),
    }
}

fn translate(original: &Value, args: Args) -> PyResult {
    let this = receiver(&args);
    let (table, deleted) = match args.positional() {
        [_, table] if is_unicode(this.as_value()) => return unicode::translate(this, table),
        [_, table, ..] if is_unicode(this.as_value()) || table.downcast::<Dict>().is_some() && !crate::is_calling() => {
            return quickly(original, args);
        }
        [_, table] => (table, None),
        [_, table, deleted] => (table, Some(deleted)),
        _ => return quickly(original, args),
    };
    if deleted.is_some_and(|deleted| is_unicode(deleted) || is_unicode(table)) {
        fail!(TypeError, "deletions are implemented differently for unicode");
    } else if is_unicode(table) {
        return unicode::translate(&*convert::decoded(this)?, table);
    }
    let table = if table.is_none() { None } else { Some(narrow_operand(table)?) };
    let table = table.as_ref().map(|table| convert::narrow_bytes(table));
    if table.as_ref().is_some_and(|table| table.len() != 256) {
        fail!(ValueError, "translation table must be 256 characters long");
    }
    let mut is_kept = [true; 256];
    if let Some(deleted) = deleted {
        convert::narrow_bytes(&*narrow_operand(deleted)?).iter().for_each(|byte| is_kept[usize::from(*byte)] = false);
    }
    let bytes = convert::narrow_bytes(this);
    let kept = bytes.iter().filter(|byte| is_kept[usize::from(**byte)]);
    let result: Vec<u8> = kept.map(|byte| table.as_ref().map_or(*byte, |table| table[usize::from(*byte)])).collect();
    Ok(if result == *bytes { this.to_exact() } else { convert::from_bytes(&result) }.into())
}
