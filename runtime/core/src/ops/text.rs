//! From any object to text.

use crate::exec::stack;
use crate::exec::thread::THREAD;
use crate::prelude::*;
use crate::types::str::TextBuffer;

fn text_from(object: &Value, special: Special, doing: &str) -> PyResult<Obj<Str>> {
    stack::check(doing)?;
    let text = ops::call_special(object, special, [])?.unwrap_or_default();
    text.into_obj()
        .map_err(|other| error!(TypeError, "{} returned non-string (type {})", special.name(), other.type_name()))
}

pub fn repr(object: &Value) -> PyResult<Obj<Str>> {
    text_from(object, Special::Repr, " while getting the repr of an object")
}

#[inline]
pub fn str(object: &Value) -> PyResult<Obj<Str>> {
    object.exact().cloned().map_or_else(|| text_from(object, Special::Str, " while getting the str of an object"), Ok)
}

pub fn ascii(object: &Value) -> PyResult<Obj<Str>> {
    let text = repr(object)?;
    if text.is_ascii() {
        return Ok(text);
    }
    let mut escaped = TextBuffer::default();
    text.code_points().for_each(|point| if point < 0x80 { escaped.push(point) } else { escaped.push_escape(point) });
    Ok(escaped.finish())
}

pub fn format(object: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
    if spec.is_empty() && (object.exact::<Str>().is_some() || object.as_small_int().is_some()) {
        return str(object);
    }
    let text = ops::call_special(object, Special::Format, [spec.as_value()])?.unwrap_or_default();
    text.into_obj().map_err(|other| error!(TypeError, "__format__ must return a str, not {}", other.type_name()))
}

/// Marks a container while its `repr` is made, so that one which contains itself can show `...`.
pub struct ReprGuard(u64);

impl ReprGuard {
    /// `None` if the container is being shown already.
    pub fn enter(container: &Value) -> Option<ReprGuard> {
        let (mut shown, identity) = (THREAD.being_shown.borrow_mut(), container.identity());
        (!shown.contains(&identity)).then(|| {
            shown.push(identity);
            ReprGuard(identity)
        })
    }
}

impl Drop for ReprGuard {
    fn drop(&mut self) {
        let mut shown = THREAD.being_shown.borrow_mut();
        if let Some(position) = shown.iter().rposition(|identity| *identity == self.0) {
            shown.remove(position);
        }
    }
}
