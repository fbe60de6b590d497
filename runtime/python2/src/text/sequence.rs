//! Making, showing, indexing and joining strings of both types.

use ophid_runtime::buffer::{Buffer, flags};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::{STR, TextBuffer};
use ophid_runtime::types::strings;

use super::convert::{self, decoded, is_unicode, to_unicode, widen};
use super::methods::{promoted, quickly};
use super::{UNICODE, call_with};
use crate::patch;

static NEW: Lazy<Value> = Lazy::new();

pub(super) fn install() {
    NEW.get(|| patch::original(&STR, "__new__"));
    patch::add(&STR, methods::MEMBERS);
    patch::converter(&STR, |object| construct(object).map(Value::from));
    for name in ["__getitem__", "__mul__", "__rmul__"] {
        patch::wrap(&STR, name, keeping_type);
    }
    patch::wrap(&STR, "join", join);
}

fn construct(object: &Value) -> PyResult<Obj<Str>> {
    if object.is_heap() && object.exact::<Str>().is_none() && crate::is_calling() {
        return convert::str(object);
    }
    ops::str(object)
}

/// A literal in which all but printable ASCII is escaped.
pub(super) fn quoted(prefix: &str, text: &Str) -> PyResult<Obj<Str>> {
    let (mut output, quote) = (TextBuffer::default(), TextBuffer::quote_for(text.as_bytes()));
    output.try_reserve(text.as_bytes().len())?;
    output.push_text(prefix);
    output.push(quote.into());
    text.code_points().for_each(|point| output.push_quoted(point, Some(quote), false));
    output.push(quote.into());
    output.try_finish()
}

fn keeping_type(original: &Value, args: Args) -> PyResult {
    let Some(this) = args.positional().first().filter(|this| is_unicode(this)).cloned() else {
        return quickly(original, args);
    };
    quickly(original, args).map(|result| promoted(result, &this))
}

fn join(original: &Value, args: Args) -> PyResult {
    let Some([this, iterable]) = args.exactly() else { return quickly(original, args) };
    let is_plain = |value: &Value| value.exact::<Str>().is_some();
    if is_plain(this) && iterable.exact::<List>().is_some_and(|list| list.iter().all(|item| is_plain(&item))) {
        return quickly(original, args);
    }
    if !ops::is_iterable(iterable) {
        fail!(TypeError, "can only join an iterable");
    }
    let mut items = ops::to_vec(iterable)?;
    let mut is_wide = is_unicode(this);
    for (index, item) in items.iter().enumerate() {
        if item.downcast::<Str>().is_none() {
            let wanted = if is_wide { "string or Unicode" } else { "string" };
            fail!(TypeError, "sequence item {index}: expected {wanted}, {} found", item.type_name());
        }
        is_wide |= is_unicode(item);
    }
    if !is_wide {
        return call_with(original, &[this.clone(), items.into()], &args);
    }
    for item in &mut items {
        *item = widen(item)?.into();
    }
    let (first, separator) = (items.first().cloned(), if items.len() > 1 { widen(this)?.into() } else { this.clone() });
    Ok(promoted(call_with(original, &[separator, items.into()], &args)?, first.as_ref().unwrap_or(this)))
}

#[builtins("str")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        let count = args.len() + keywords.iter().count();
        if count > 1 && crate::is_calling() {
            fail!(TypeError, "str() takes at most 1 argument ({count} given)");
        } else if let (1, Some(object)) = (count, args.first().or(keywords.get("object"))) {
            let text = construct(object)?;
            return Ok(if class.is(STR.class()) { text } else { Str::with_class(class, &text)? }.into());
        }
        let positional = [&[class.to_value()], args].concat();
        let original = NEW.get(Value::default);
        ophid_runtime::memory::ArgBuffer::from_parts(&positional, keywords).pass(|args| ops::call_args(original, args))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Str>) -> PyResult<Obj<Str>> {
        quoted("", this)
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Str>, other: &Value) -> PyResult {
        if is_unicode(this.as_value()) || is_unicode(other) {
            return Ok(to_unicode(&*decoded(this)?.concat(&widen(other)?)?));
        } else if let Some(array) = other.downcast::<ByteArray>() {
            return Ok(ByteArray::from_vec([&*convert::narrow_bytes(this), &*array.read()].concat()).into());
        }
        let refuse = || error!(TypeError, "cannot concatenate 'str' and '{}' objects", other.type_name());
        this.concat(other.downcast().ok_or_else(refuse)?).map(Value::from)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Str>, key: &Value) -> PyResult<bool> {
        if is_unicode(this.as_value()) || is_unicode(key) {
            return Ok(strings::find(decoded(this)?.as_bytes(), widen(key)?.as_bytes()).is_some());
        }
        let Some(needle) = key.downcast::<Str>() else {
            fail!(TypeError, "'in <string>' requires string as left operand, not {}", key.type_name());
        };
        Ok(strings::find(this.as_bytes(), needle.as_bytes()).is_some())
    }

    /// Return the part from i to j. A negative index counts as zero.
    #[def("__getslice__(self, i, j, /)")]
    fn get_slice(this: &Obj<Str>, start: &Value, end: &Value) -> PyResult {
        let bound = |index| ops::to_index(index, None).map(|index| (index.max(0) as usize).min(this.len()));
        let (start, end) = (bound(start)?, bound(end)?);
        let part = match end.saturating_sub(start) {
            count if count == this.len() => this.to_exact(),
            count => this.part(&this.as_bytes()[this.byte_offset(start)..this.byte_offset(start + count)]),
        };
        Ok(if this.as_value().is_instance(&UNICODE) { promoted(part.into(), this.as_value()) } else { part.into() })
    }

    /// Return a view of a copy of the bytes.
    #[def("__buffer__(self, flags, /)")]
    fn buffer(this: &Value, wanted: i64) -> PyResult<Buffer> {
        if wanted & flags::WRITABLE != 0 {
            fail!(BufferError, "Object is not writable.");
        }
        Ok(Buffer::of_bytes(&Bytes::from_vec(convert::to_bytes(this)?)))
    }
}
