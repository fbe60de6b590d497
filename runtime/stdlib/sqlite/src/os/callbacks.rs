//! Python code that SQLite calls: functions, aggregates, collations and hooks.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use libsqlite3_sys::{self as sys, sqlite3_context as Context};
use ophid_runtime::exec::lock;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use super::Datum;
use super::database::{Database, Turn};
use crate::{errors, values};

static REPORTS_ERRORS: AtomicBool = AtomicBool::new(false);
const BUSY_PAUSE: Duration = Duration::from_millis(5);

type Arguments = *mut *mut sys::sqlite3_value;

#[derive(Clone, Copy)]
pub enum Hook {
    Authorizer,
    /// Called after this many instructions.
    Progress(i32),
    Trace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FunctionKind {
    Scalar { is_deterministic: bool },
    Aggregate,
    Window,
}

const AUTHORIZER: usize = 0;
const PROGRESS: usize = 1;
const TRACE: usize = 2;
const HOOKS: usize = 3;

/// SQLite holds only their places, so that the collector can find them all here.
pub struct Callbacks {
    pub callables: RefCell<Vec<Value>>,
    /// The places that SQLite has no more use for.
    vacant: RefCell<Vec<usize>>,
    are_in_use: Cell<bool>,
    timeout: Duration,
}

/// What SQLite holds for a function or a collation.
struct Ticket(*const Callbacks, usize);

pub fn report_callback_errors(is_on: bool) {
    REPORTS_ERRORS.store(is_on, Relaxed);
}

impl Callbacks {
    pub(super) fn new(timeout: Duration) -> Self {
        Callbacks {
            callables: vec![Value::NONE; HOOKS].into(),
            vacant: RefCell::default(),
            are_in_use: false.into(),
            timeout,
        }
    }

    pub(super) fn are_in_use(&self) -> bool {
        self.are_in_use.get()
    }

    fn as_pointer(&self) -> *mut c_void {
        (&raw const *self).cast_mut().cast()
    }

    fn store(&self, turn: &Turn, place: usize, callable: &Value) {
        if !callable.is_none() && !self.are_in_use.replace(true) {
            // SAFETY: the callbacks outlive the open database.
            unsafe { sys::sqlite3_busy_handler(turn.raw, Some(wait), self.as_pointer()) };
        }
        let mut callables = self.callables.borrow_mut();
        if place >= callables.len() {
            callables.resize(place + 1, Value::NONE);
        }
        let replaced = std::mem::replace(&mut callables[place], callable.clone());
        drop((callables, replaced));
    }

    fn ticket(&self, turn: &Turn, callable: &Value) -> *mut c_void {
        let place = self.vacant.borrow_mut().pop().unwrap_or(self.callables.borrow().len());
        self.store(turn, place, callable);
        Box::into_raw(Box::new(Ticket(self, place))).cast()
    }

    /// Lets go of replaced callables, which could not be done inside SQLite.
    fn sweep(&self, turn: &Turn) {
        for place in self.vacant.take() {
            self.store(turn, place, &Value::NONE);
            self.vacant.borrow_mut().push(place);
        }
    }

    /// Runs `call` with a callable, apart from any exception in flight. An error is reported if the program wants that.
    fn run<T>(&self, place: usize, call: impl FnOnce(&Value) -> PyResult<T>) -> Result<T, Obj<Exception>> {
        let callable = self.callables.borrow().get(place).cloned().unwrap_or(Value::NONE);
        exceptions::keeping_pending(|| {
            call(&callable).map_err(Raised::catch).inspect_err(|exception| {
                if REPORTS_ERRORS.load(Relaxed) {
                    exceptions::report_unraisable(
                        exceptions::restore(exception.clone()),
                        "on sqlite3 callback",
                        &callable,
                    );
                }
            })
        })
    }
}

impl Database {
    /// `None` removes it.
    pub fn set_hook(&self, hook: Hook, callable: &Value) -> PyResult<()> {
        let (turn, data, is_set) = (self.enter()?, self.callbacks.as_pointer(), !callable.is_none());
        // SAFETY: the callbacks outlive the open database.
        let (place, ()) = unsafe {
            match hook {
                Hook::Authorizer => {
                    (AUTHORIZER, turn.check(sys::sqlite3_set_authorizer(turn.raw, is_set.then_some(authorize), data))?)
                }
                Hook::Progress(steps) => {
                    (PROGRESS, sys::sqlite3_progress_handler(turn.raw, steps, is_set.then_some(progress), data))
                }
                Hook::Trace => (
                    TRACE,
                    turn.check(sys::sqlite3_trace_v2(turn.raw, sys::SQLITE_TRACE_STMT, is_set.then_some(trace), data))?,
                ),
            }
        };
        self.callbacks.store(&turn, place, callable);
        Ok(())
    }

    pub fn define_function(&self, name: &CStr, arity: i32, kind: FunctionKind, callable: &Value) -> PyResult<()> {
        let turn = self.enter()?;
        let (raw, name, ticket, utf8) =
            (turn.raw, name.as_ptr(), self.callbacks.ticket(&turn, callable), sys::SQLITE_UTF8);
        // SAFETY: the callbacks outlive the open database. SQLite gives the ticket to `retire`, even if it fails.
        let code = unsafe {
            match kind {
                FunctionKind::Scalar { is_deterministic } => {
                    let flags = if is_deterministic { utf8 | sys::SQLITE_DETERMINISTIC } else { utf8 };
                    sys::sqlite3_create_function_v2(
                        raw,
                        name,
                        arity,
                        flags,
                        ticket,
                        Some(scalar),
                        None,
                        None,
                        Some(retire),
                    )
                }
                FunctionKind::Aggregate => sys::sqlite3_create_function_v2(
                    raw,
                    name,
                    arity,
                    utf8,
                    ticket,
                    None,
                    Some(step),
                    Some(finalize),
                    Some(retire),
                ),
                FunctionKind::Window => {
                    let is_set = !callable.is_none();
                    let (step, finalize) = (is_set.then_some(step as _), is_set.then_some(finalize as _));
                    let (value, inverse) = (is_set.then_some(value as _), is_set.then_some(inverse as _));
                    sys::sqlite3_create_window_function(
                        raw,
                        name,
                        arity,
                        utf8,
                        ticket,
                        step,
                        finalize,
                        value,
                        inverse,
                        Some(retire),
                    )
                }
            }
        };
        self.callbacks.sweep(&turn);
        if code == sys::SQLITE_OK { Ok(()) } else { errors::raise(&errors::OPERATIONAL, "Error creating function") }
    }

    /// `None` removes it.
    pub fn define_collation(&self, name: &CStr, callable: &Value) -> PyResult<()> {
        let turn = self.enter()?;
        let (ticket, compare) = (self.callbacks.ticket(&turn, callable), (!callable.is_none()).then_some(collate as _));
        // SAFETY: the callbacks outlive the open database. SQLite takes the ticket only if it succeeds.
        let outcome = unsafe {
            let code = sys::sqlite3_create_collation_v2(
                turn.raw,
                name.as_ptr(),
                sys::SQLITE_UTF8,
                ticket,
                compare,
                Some(retire),
            );
            turn.check(code).inspect_err(|_| retire(ticket))
        };
        self.callbacks.sweep(&turn);
        outcome
    }
}

unsafe extern "C" fn retire(ticket: *mut c_void) {
    // SAFETY: each ticket comes back once, while its callbacks exist.
    unsafe {
        let ticket = Box::from_raw(ticket.cast::<Ticket>());
        (*ticket.0).vacant.borrow_mut().push(ticket.1);
    }
}

/// Waits for a locked database as SQLite would, but lets other threads run.
unsafe extern "C" fn wait(callbacks: *mut c_void, attempts: c_int) -> c_int {
    // SAFETY: it was installed with the callbacks.
    let goes_on = BUSY_PAUSE * (attempts as u32) < unsafe { (*callbacks.cast::<Callbacks>()).timeout };
    if goes_on {
        lock::released(|| std::thread::sleep(BUSY_PAUSE));
    }
    goes_on.into()
}

unsafe extern "C" fn authorize(
    callbacks: *mut c_void,
    action: c_int,
    first: *const c_char,
    second: *const c_char,
    schema: *const c_char,
    source: *const c_char,
) -> c_int {
    // SAFETY: it was installed with the callbacks, and each detail is a C string or null.
    let (callbacks, details) =
        unsafe { (&*callbacks.cast::<Callbacks>(), [first, second, schema, source].map(|text| super::string(text))) };
    let [first, second, schema, source] = details.map(Value::from);
    let verdict = callbacks.run(AUTHORIZER, |authorizer| {
        let answer = ops::call(authorizer, [&action.into(), &first, &second, &schema, &source])?;
        if IntRef::of(&answer).is_some() { crate::arguments::c_int(&answer) } else { Ok(sys::SQLITE_DENY) }
    });
    verdict.unwrap_or(sys::SQLITE_DENY)
}

unsafe extern "C" fn progress(callbacks: *mut c_void) -> c_int {
    // SAFETY: it was installed with the callbacks.
    let callbacks = unsafe { &*callbacks.cast::<Callbacks>() };
    callbacks.run(PROGRESS, |handler| ops::truth(&ops::call(handler, [])?)).unwrap_or(true).into()
}

unsafe extern "C" fn trace(_: c_uint, callbacks: *mut c_void, statement: *mut c_void, written: *mut c_void) -> c_int {
    // SAFETY: it was installed with the callbacks, for the event that has a statement and its text.
    let (callbacks, sql, written) = unsafe {
        let expanded = sys::sqlite3_expanded_sql(statement.cast());
        let sql = super::string(expanded);
        sys::sqlite3_free(expanded.cast());
        (&*callbacks.cast::<Callbacks>(), sql, super::string(written.cast()))
    };
    if sql.is_none() {
        _ = callbacks.run(TRACE, |_| {
            errors::raise::<()>(&errors::DATA, "Expanded SQL string exceeds the maximum string length")
        });
    }
    _ = callbacks.run(TRACE, |tracer| ops::call(tracer, [&sql.or(written).into()]));
    0
}

unsafe extern "C" fn collate(
    ticket: *mut c_void,
    left_size: c_int,
    left: *const c_void,
    right_size: c_int,
    right: *const c_void,
) -> c_int {
    // SAFETY: it was installed with a ticket, and gets two texts with their sizes.
    let (callbacks, place, left, right) = unsafe {
        let Ticket(callbacks, place) = *ticket.cast();
        (&*callbacks, place, super::bytes(left, left_size), super::bytes(right, right_size))
    };
    let order = callbacks.run(place, |compare| {
        let answer = ops::call(compare, [&values::plain(Datum::Text(left))?, &values::plain(Datum::Text(right))?])?;
        Ok(ops::to_index(&answer, None)?.signum() as c_int)
    });
    order.unwrap_or(0)
}

/// One call of a function that the program has defined.
struct Call<'a> {
    context: *mut Context,
    arguments: &'a [*mut sys::sqlite3_value],
    /// The method of an aggregate that is being called, and whether it has been found.
    method: Cell<Option<(&'static str, bool)>>,
}

impl Call<'_> {
    /// # Safety
    /// SQLite must have passed these to a function that was defined with a ticket.
    unsafe fn run(
        context: *mut Context,
        count: c_int,
        arguments: Arguments,
        body: impl FnOnce(&Call, &Value) -> PyResult<()>,
    ) {
        // SAFETY: the caller's promise.
        unsafe {
            let arguments = if count == 0 { &[] } else { std::slice::from_raw_parts(arguments, count as usize) };
            let (call, Ticket(callbacks, place)) =
                (Call { context, arguments, method: None.into() }, &*sys::sqlite3_user_data(context).cast::<Ticket>());
            let Err(exception) = (**callbacks).run(*place, |callable| body(&call, callable)) else { return };
            let message = match call.method.get() {
                _ if exception.as_value().is_instance(&exc::MemoryError) => {
                    return sys::sqlite3_result_error_nomem(context);
                }
                _ if exception.as_value().is_instance(&exc::OverflowError) => {
                    return sys::sqlite3_result_error_toobig(context);
                }
                None => "user-defined function raised exception".into(),
                Some((method, true)) => format!("user-defined aggregate's '{method}' method raised error"),
                Some((method, false)) => format!("user-defined aggregate's '{method}' method not defined"),
            };
            sys::sqlite3_result_error(context, message.as_ptr().cast(), message.len() as c_int);
        }
    }

    fn apply(&self, callable: &Value) -> PyResult {
        // SAFETY: the arguments last for the call.
        let arguments = self.arguments.iter().map(|&argument| values::plain(unsafe { super::datum(argument, false) }));
        ops::call_args(callable, Args::new(&arguments.collect::<PyResult<Vec<_>>>()?))
    }

    fn apply_method(&self, aggregate: &Value, name: &'static Obj<Str>) -> PyResult {
        let text = name.as_str().unwrap_or_default();
        self.method.set(Some((text, false)));
        let method = ops::get_attr(aggregate, name)?;
        self.method.set(Some((text, true)));
        self.apply(&method)
    }

    fn answer(&self, result: &Value) -> PyResult<()> {
        let context = self.context;
        // SAFETY: the context lasts for the call, and SQLite copies the bytes.
        let stored = values::lend(result, |datum| unsafe {
            match datum {
                Datum::Null => sys::sqlite3_result_null(context),
                Datum::Integer(integer) => sys::sqlite3_result_int64(context, integer),
                Datum::Real(real) => sys::sqlite3_result_double(context, real),
                Datum::Text(text) => {
                    let (start, size) = (text.as_ptr().cast(), text.len() as u64);
                    sys::sqlite3_result_text64(context, start, size, sys::SQLITE_TRANSIENT(), sys::SQLITE_UTF8 as u8)
                }
                Datum::Blob(blob) => sys::sqlite3_result_blob64(
                    context,
                    blob.as_ptr().cast(),
                    blob.len() as u64,
                    sys::SQLITE_TRANSIENT(),
                ),
            }
        })?;
        let refuse = || {
            errors::misuse(&format!("User-defined functions cannot return '{}' values to SQLite", result.type_name()))
        };
        stored.map_or_else(refuse, Ok)
    }

    /// Where an aggregate keeps its instance.
    fn cell(&self) -> PyResult<&Cell<Option<Box<Value>>>> {
        // SAFETY: SQLite keeps one zeroed word for each group, until that has been finalized.
        let cell = unsafe {
            sys::sqlite3_aggregate_context(self.context, size_of::<usize>() as c_int).cast::<Cell<_>>().as_ref()
        };
        cell.ok_or_else(exceptions::memory_error)
    }

    fn aggregate(&self, class: &Value) -> PyResult {
        self.method.set(Some(("__init__", true)));
        let instance = self.cell()?.take().map_or_else(|| ops::call(class, []).map(Box::new), Ok)?;
        let shared = (*instance).clone();
        self.cell()?.set(Some(instance));
        Ok(shared)
    }
}

unsafe extern "C" fn scalar(context: *mut Context, count: c_int, arguments: Arguments) {
    // SAFETY: it was defined with a ticket.
    unsafe { Call::run(context, count, arguments, |call, function| call.answer(&call.apply(function)?)) }
}

unsafe extern "C" fn step(context: *mut Context, count: c_int, arguments: Arguments) {
    let body = |call: &Call, class: &Value| call.apply_method(&call.aggregate(class)?, name!("step")).map(drop);
    // SAFETY: it was defined with a ticket.
    unsafe { Call::run(context, count, arguments, body) }
}

unsafe extern "C" fn inverse(context: *mut Context, count: c_int, arguments: Arguments) {
    let body = |call: &Call, class: &Value| call.apply_method(&call.aggregate(class)?, name!("inverse")).map(drop);
    // SAFETY: it was defined with a ticket.
    unsafe { Call::run(context, count, arguments, body) }
}

unsafe extern "C" fn value(context: *mut Context) {
    let body = |call: &Call, class: &Value| call.answer(&call.apply_method(&call.aggregate(class)?, name!("value"))?);
    // SAFETY: it was defined with a ticket.
    unsafe { Call::run(context, 0, null_mut(), body) }
}

unsafe extern "C" fn finalize(context: *mut Context) {
    let body = |call: &Call, _: &Value| match call.cell()?.take() {
        Some(aggregate) => call.answer(&call.apply_method(&aggregate, name!("finalize"))?),
        None => Ok(()),
    };
    // SAFETY: it was defined with a ticket.
    unsafe { Call::run(context, 0, null_mut(), body) }
}
