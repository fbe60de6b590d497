//! Crossing between Python and C in either direction: arguments, results and exceptions.

use std::mem::MaybeUninit;

use ophid_runtime::exec::{foreign_threads, thread};
use ophid_runtime::memory::Payload;

use crate::abi::ThreadState;
use crate::mirror::{self, Loan, containers};
use crate::prelude::*;

/// What a C function returns, of which some values say that it has failed.
pub trait Returned {
    type Python;

    /// `None` for a failure, if an exception is set.
    fn into_python(self) -> Option<PyResult<Self::Python>>;
}

impl Returned for Option<Owned> {
    type Python = Value;

    #[inline(always)]
    fn into_python(self) -> Option<PyResult> {
        self.map(take)
    }
}

impl Returned for () {
    type Python = ();

    fn into_python(self) -> Option<PyResult<()>> {
        Some(Ok(()))
    }
}

macro_rules! negative_fails {
    ($($number:ty),*) => {$(
        impl Returned for $number {
            type Python = $number;

            #[inline(always)]
            fn into_python(self) -> Option<PyResult<$number>> {
                (self >= 0).then_some(Ok(self))
            }
        }
    )*};
}

negative_fails!(c_int, isize);

/// A result of which only a set exception tells that it is a failure.
pub struct Unchecked<T>(pub T);

impl<T> Returned for Unchecked<T> {
    type Python = T;

    #[inline(always)]
    fn into_python(self) -> Option<PyResult<T>> {
        Some(Ok(self.0))
    }
}

/// Calls into C. The closure also makes the mirrors of the arguments.
#[inline(always)]
pub fn call_c<R: Returned>(call: impl FnOnce() -> R) -> PyResult<R::Python> {
    let state = ThreadState::current();
    let (earlier, outer) = (state.exception.take(), enter(state));
    let returned = call();
    // What fails gives its exception, and anything else its result before the lists in that are let go.
    let outcome = match state.exception.take() {
        Some(exception) => Err(Some(exception)),
        None => returned.into_python().ok_or(None),
    };
    let outcome = outcome.unwrap_or_else(|exception| Err(raise_from_c(exception)));
    leave(state, outer);
    if earlier.is_some() {
        state.exception.replace(earlier);
    }
    outcome
}

/// [`call_c`] for a result that only C's caller can judge.
pub fn finish_with<T>(call: impl FnOnce() -> T) -> PyResult<T> {
    call_c(|| Unchecked(call()))
}

#[inline(always)]
fn enter(state: &ThreadState) -> usize {
    containers::catch_up();
    state.depth.set(state.depth.get() + 1);
    state.handed_earlier.replace(state.handed.borrow().len())
}

#[inline(always)]
fn leave(state: &ThreadState, outer: usize) {
    state.depth.set(state.depth.get() - 1);
    containers::take_back(state);
    state.handed_earlier.set(outer);
}

#[cold]
fn raise_from_c(exception: Option<Owned>) -> Raised {
    match exception.map(take).map(|exception| exception.map(Value::into_obj)) {
        Some(Ok(Ok(exception))) => exceptions::restore(exception),
        Some(Err(raised)) => raised,
        _ => error!(SystemError, "error return without exception set"),
    }
}

/// Puts the exception that C has set back in flight on Python's side.
pub fn failure() -> Raised {
    raise_from_c(ThreadState::current().exception.take())
}

/// Hands the exception in flight over to C.
#[cold]
pub fn set_error(raised: Raised) {
    let (state, exception) = (ThreadState::current(), raised.catch());
    if let Some(handled) =
        handled_in_c(state).filter(|_| !exception.context.is_some() && !exception.traceback.is_some())
    {
        exception.chain_to(handled);
    }
    state.exception.set(mirror_of(exception.as_value()));
}

/// What the innermost `except` of Cython's is handling.
#[inline]
pub fn handled_in_c(state: &ThreadState) -> Option<Obj<Exception>> {
    let exception =
        state.handling().find_map(|level| level.exception.peek().filter(|it| it.as_exception().is_some()))?;
    value_of(exception).map_err(Raised::catch).ok()?.into_obj().ok()
}

/// Runs Python code for C.
#[inline]
pub fn call_python<R>(run: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
    let state = ThreadState::current();
    containers::look_over(state);
    let Some(handled) = handled_in_c(state) else { return run() };
    let outer = thread::begin_handling(handled);
    let result = run();
    thread::end_handling(outer);
    result
}

/// The result of a function that has none in C, not even for a failure.
pub struct Void;

/// What a function of the API gives when it succeeds.
pub trait Outcome {
    type C;

    fn into_c(self) -> Self::C;

    fn failure() -> Self::C;
}

macro_rules! outcomes {
    ($([$($generics:tt)*] $rust:ty: $c:ty = |$this:pat_param| $success:expr, $failure:expr;)*) => {$(
        impl<$($generics)*> Outcome for $rust {
            type C = $c;

            #[inline(always)]
            fn into_c(self) -> $c {
                let $this = self;
                $success
            }

            #[inline(always)]
            fn failure() -> $c {
                $failure
            }
        }
    )*};
}

outcomes! {
    [] Value: Option<Owned> = |value| Some(mirror::give(value)), None;
    [T: Payload] Obj<T>: Option<Owned> = |object| Some(mirror::give(object.into())), None;
    [] Option<Value>: Option<Owned> = |value| value.map(mirror::give), None;
    [] Owned: Option<Owned> = |object| Some(object), None;
    [] Option<Owned>: Option<Owned> = |object| object, None;
    [] Lent: Lent = |object| object, Lent::NULL;
    [] CText: CText = |text| text, CText::NULL;
    [T] *mut T: *mut T = |pointer| pointer, std::ptr::null_mut();
    [] (): c_int = |()| 0, -1;
    [] bool: c_int = |truth| truth.into(), -1;
    [] Success: c_int = |Success| 1, 0;
    [] i32: i32 = |number| number, -1;
    [] u32: u32 = |number| number, u32::MAX;
    [] i64: i64 = |number| number, -1;
    [] u64: u64 = |number| number, u64::MAX;
    [] isize: isize = |number| number, -1;
    [] usize: isize = |number| number as isize, -1;
    [] f64: f64 = |number| number, -1.0;
    [] Void: () = |Void| (), ();
}

/// The result of a function that gives zero for a failure.
pub struct Success;

pub trait Finish {
    type C;

    fn finish(self) -> Self::C;
}

impl<T: Outcome> Finish for PyResult<T> {
    type C = T::C;

    #[inline(always)]
    fn finish(self) -> T::C {
        let result = self.map_or_else(
            |raised| {
                set_error(raised);
                T::failure()
            },
            T::into_c,
        );
        containers::catch_up();
        result
    }
}

#[cold]
pub fn bad_call() -> Raised {
    error!(SystemError, "bad argument to internal function")
}

#[cold]
pub fn bad_argument() -> Raised {
    error!(TypeError, "bad argument type for built-in operation")
}

/// C often passes on the null that an earlier failure has given it.
#[inline(always)]
pub fn required<T>(argument: Option<T>) -> PyResult<T> {
    #[cold]
    fn missing() -> Raised {
        let has_failed = ThreadState::current().exception.peek().is_some();
        if has_failed { failure() } else { error!(SystemError, "null argument to internal routine") }
    }
    argument.ok_or_else(missing)
}

#[inline(always)]
pub fn loan(object: Option<&Object>) -> PyResult<Option<Loan<'_>>> {
    object.map(mirror::borrow).transpose()
}

#[inline(always)]
pub fn typed<T: Payload>(value: Option<&Value>) -> PyResult<Option<&Obj<T>>> {
    let refuse = if T::CORE == Some(Core::Str) { bad_argument } else { bad_call };
    value.map(|value| value.downcast().ok_or_else(refuse)).transpose()
}

pub fn utf8(text: &CText) -> PyResult<Option<&str>> {
    let refuse =
        |text: &CStr| ophid_runtime::codecs::decode(text.to_bytes(), "utf-8", "strict").err().unwrap_or_else(bad_call);
    text.get().map(|text| text.to_str().map_err(|_| refuse(text))).transpose()
}

/// # Safety
/// There are that many items for `'a`, unless the pointer is null.
#[allow(unsafe_code)]
#[inline]
pub unsafe fn slice<'a, T>(start: *const T, length: isize) -> PyResult<&'a [T]> {
    match length {
        0 => Ok(&[]),
        // SAFETY: the caller's promise.
        1.. if !start.is_null() => Ok(unsafe { std::slice::from_raw_parts(start, length as usize) }),
        _ => Err(bad_call()),
    }
}

/// Room that C has given for results.
pub type Room<T> = std::cell::Cell<MaybeUninit<T>>;

/// Lets other threads run during `wait`, if this one holds the lock.
pub fn without_lock<T>(wait: impl FnOnce() -> T + Send) -> T {
    if !foreign_threads::holds_lock() {
        return wait();
    }
    let result = ophid_runtime::exec::lock::released(wait);
    containers::catch_up();
    result
}
