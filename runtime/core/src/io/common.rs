//! The arguments and errors that all kinds of stream share.

use crate::ops::ReprGuard;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::class::TYPE;

/// How much to read. `None` or a negative number is no limit, and becomes `usize::MAX`.
#[derive(Clone, Copy)]
pub struct Limit(pub usize);

pub const UNLIMITED: usize = usize::MAX;

impl FromArg<'_> for Limit {
    #[inline]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        Ok(Limit(optional_integer(value)?.and_then(|size| size.try_into().ok()).unwrap_or(UNLIMITED)))
    }
}

#[inline]
pub fn optional_integer(value: &Value) -> PyResult<Option<i64>> {
    match value.as_small_int() {
        None if value.is_none() => Ok(None),
        None if value.special(Special::Index).is_none() => {
            fail!(TypeError, "argument should be integer or None, not '{}'", value.type_name())
        }
        None => ops::to_index(value, Some(&exc::OverflowError)).map(Some),
        small => Ok(small),
    }
}

/// Where a layer is between its creation and `detach()`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Uninitialized,
    Ready,
    Detached,
}

impl Stage {
    /// The error for a layer that is not ready. `below` says what it has been detached from.
    #[cold]
    pub fn refuse(self, below: &str) -> Raised {
        match self {
            Stage::Detached => error!(ValueError, "{below} has been detached"),
            _ => error!(ValueError, "I/O operation on uninitialized object"),
        }
    }
}

pub fn unsupported_class() -> PyResult<&'static Value> {
    static CLASS: Lazy<Value> = Lazy::new();
    if let Some(class) = CLASS.peek() {
        return Ok(class);
    }
    let bases = Value::from((exc::OSError.class().to_value(), exc::ValueError.class().to_value()));
    let namespace = Dict::new();
    namespace.set_name(name!("__module__"), "io".into());
    let class = ops::call(TYPE.class().as_value(), [&"UnsupportedOperation".into(), &bases, namespace.as_value()])?;
    Ok(CLASS.get(|| class))
}

/// Raises `io.UnsupportedOperation`.
#[cold]
pub fn unsupported(message: &str) -> Raised {
    unsupported_class().map_or_else(|raised| raised, |class| exceptions::raise_value(class, &[message.into()]))
}

#[cold]
pub fn closed_error() -> Raised {
    error!(ValueError, "I/O operation on closed file.")
}

/// `try: first finally: second()`
pub fn finally<T>(first: PyResult<T>, second: impl FnOnce() -> PyResult<()>) -> PyResult<T> {
    let first = first.map_err(Raised::catch);
    match (first, second()) {
        (Err(earlier), Err(raised)) => {
            let later = raised.catch();
            later.chain_to(earlier);
            Err(exceptions::restore(later))
        }
        (first, second) => second.and_then(|()| first.map_err(exceptions::restore)),
    }
}

/// Calls a method written in Python again for as long as a signal interrupts it.
pub fn retrying(mut call: impl FnMut() -> PyResult) -> PyResult {
    loop {
        if let Some(result) = call().unless(&exc::InterruptedError)? {
            return Ok(result);
        }
        crate::exec::interrupt::poll()?;
    }
}

/// `None` where a stream that does not block has nothing to give. `complaint` words the error for any other type.
pub fn optional_bytes(data: Value, complaint: impl FnOnce(String) -> Raised) -> PyResult<Option<Obj<Bytes>>> {
    if data.is_none() { Ok(None) } else { data.into_obj().map(Some).map_err(|other| complaint(other.type_name())) }
}

/// ` name=repr`, or nothing if the stream has no such attribute, or no longer.
pub fn shown_attribute(stream: &Value, name: &Obj<Str>) -> PyResult<String> {
    let Some(value) = ops::find_attr(stream, name).unless(&exc::ValueError)?.flatten() else {
        return Ok(String::new());
    };
    let Some(_guard) = ReprGuard::enter(stream) else {
        fail!(RuntimeError, "reentrant call inside {}.__repr__", stream.type_name());
    };
    Ok(format!(" {name}={}", ops::repr(&value)?))
}

/// What the finaliser of a stream does. That of a class written in Python comes here through `__del__`.
pub fn close_at_end(stream: &Value) {
    let is_closed = super::layer::is_closed(stream).map_err(Raised::catch);
    if is_closed.is_ok_and(|is_closed| !is_closed) {
        let warned = super::layer::warn_unclosed(stream, stream);
        if let Err(raised) = finally(warned, || super::layer::close(stream)) {
            exceptions::report_unraisable(raised, "while finalizing file", stream);
        }
    }
}

/// The hook of a payload: a subclass has `__del__`, which it may have overridden.
pub fn finalize_native(stream: &Value) {
    if stream.class().is_native() {
        close_at_end(stream);
    }
}

#[builtins]
pub(super) mod unpicklable {
    use crate::prelude::*;

    /// Refuses: an open file cannot be pickled or copied.
    #[def("__getstate__(self, /)")]
    fn state(this: &Value) -> PyResult {
        fail!(TypeError, "cannot pickle '{}' instances", this.class().name())
    }
}
