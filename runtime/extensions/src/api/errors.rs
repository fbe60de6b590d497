//! Exceptions and warnings.

use std::io;

use ophid_runtime::exceptions::Traceback;
use ophid_runtime::exec::{interrupt, thread};
use ophid_runtime::os::path;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::class::TYPE;

use super::{construct, family, formatting, imported};
use crate::abi::{ThreadState, Variadic};
use crate::boundary::{bad_argument, failure, handled_in_c};
use crate::prelude::*;

/// The result of a function that always fails, and gives null.
type Never = Option<Owned>;

fn pending() -> &'static Field {
    &ThreadState::current().exception
}

/// The exception that a class and a value stand for. A tuple gives the arguments.
fn instance(class: &Value, value: Option<&Value>) -> PyResult<Obj<Exception>> {
    let Some(kind) = class.downcast::<Class>().filter(|class| class.is_subclass(exc::BaseException.class())) else {
        fail!(SystemError, "_PyErr_SetObject: exception {} is not a BaseException subclass", ops::repr(class)?)
    };
    let args = match value.filter(|value| !value.is_none()) {
        Some(value) if let Some(exception) = value.downcast().filter(|_| value.class().is_subclass(kind)) => {
            return Ok(Obj::clone(exception));
        }
        Some(value) => value.downcast::<Tuple>().map_or(std::slice::from_ref(value), |tuple| tuple.as_slice()),
        None => &[],
    };
    exceptions::instantiate(class, args)?.ok_or_else(bad_call)
}

fn raise<T>(class: &Value, value: Option<&Value>) -> PyResult<T> {
    pending().take();
    Err(exceptions::raise(instance(class, value)?))
}

fn matches(given: &Object, wanted: &Object) -> bool {
    if let Some(tuple) = wanted.as_tuple() {
        return tuple.items().iter().filter_map(Field::peek).any(|wanted| matches(given, wanted));
    }
    let given = if given.as_exception().is_some() { &given.class().head } else { given };
    let both = given.as_type().zip(wanted.as_type()).filter(|(given, _)| given.kind.get() == Kind::Exception);
    both.map_or(std::ptr::eq(given, wanted), |(given, wanted)| given.is_subtype(wanted))
}

/// Gives its class, itself and its traceback.
fn spread(exception: Option<Owned>, outs: [Out<Option<Owned>>; 3]) -> PyResult<Void> {
    let value = exception.as_deref().map(value_of).transpose()?;
    let traceback =
        value.and_then(|value| value.downcast::<Exception>()?.traceback.get()).map(|it| mirror_of(it.as_value()));
    let parts = [exception.as_ref().map(|it| it.class().head.to_owned()), exception, traceback];
    outs.into_iter().zip(parts).for_each(|(mut out, part)| out.put(part));
    Ok(Void)
}

fn handled() -> Option<Owned> {
    handled_in_c(ThreadState::current()).or_else(thread::handled_exception).map(|it| mirror_of(it.as_value()))
}

fn set_handled(exception: Option<Owned>) {
    ThreadState::current().handling().next().map(|level| level.exception.replace(exception));
}

fn from_errno(class: &Value, filenames: &[Option<&Value>]) -> PyResult<Never> {
    let error = io::Error::last_os_error();
    if error.kind() == io::ErrorKind::Interrupted {
        interrupt::poll()?;
    }
    let text = error.to_string();
    let text =
        if error.raw_os_error() == Some(0) { "Error" } else { text.split(" (os error ").next().unwrap_or_default() };
    let mut args = vec![error.raw_os_error().into(), text.into()];
    match filenames {
        [Some(first), Some(second)] => args.extend([Value::clone(first), 0.into(), Value::clone(second)]),
        [Some(only), ..] => args.push(Value::clone(only)),
        _ => {}
    }
    Err(exceptions::raise_value(class, &args))
}

fn new_class(name: &str, doc: Option<&str>, base: Option<&Value>, dict: Option<&Obj<Dict>>) -> PyResult {
    let Some((module, name)) = name.rsplit_once('.') else {
        fail!(SystemError, "PyErr_NewException: name must be module.class")
    };
    let (base, dict) = (base.unwrap_or(exc::Exception.class().as_value()), dict.cloned().unwrap_or_else(Dict::new));
    dict.get_or_insert(name!("__module__").as_value(), &module.into())?;
    doc.inspect(|doc| dict.set_name(name!("__doc__"), (*doc).into()));
    let bases = base.downcast::<Tuple>().cloned().unwrap_or_else(|| Tuple::of([base.clone()]));
    construct(&TYPE, [&name.into(), bases.as_value(), dict.as_value()])
}

fn warn(category: Option<&Value>, message: Value, level: i64) -> PyResult<()> {
    let category = category.unwrap_or(exc::RuntimeWarning.class().as_value());
    ops::call(&imported("warnings", name!("warn"))?, [&message, category, &level.into()]).map(drop)
}

fn print((): ()) -> PyResult<Void> {
    let exception = failure().catch();
    if exception.as_value().is_instance(&exc::SystemExit) {
        return Err(exceptions::restore(exception));
    }
    exceptions::report_uncaught(&exception);
    Ok(Void)
}

family! {
    fn() -> PyResult<Void> = print();
    PyErr_Print => (),
    PyErr_PrintEx => (),
}

fn link(exception: Option<Owned>) -> PyResult<Option<Obj<Exception>>> {
    Ok(exception.map(take).transpose()?.and_then(|exception| exception.into_obj().ok()))
}

#[exported]
mod functions {
    use super::*;

    fn PyErr_Occurred() -> Lent {
        pending().peek().map(|exception| &exception.class().head).into()
    }

    fn PyErr_Clear() {
        pending().take();
    }

    fn PyErr_SetObject(class: &Value, value: Option<&Value>) -> PyResult<Void> {
        raise(class, value)
    }

    fn PyErr_SetNone(class: &Value) -> PyResult<Void> {
        raise(class, None)
    }

    fn PyErr_SetString(class: &Value, message: &str) -> PyResult<Void> {
        raise(class, Some(&message.into()))
    }

    fn ophid_format_error(class: &Value, format: &CStr, mut rest: Variadic) -> PyResult<Never> {
        // The format may name the exception that is set.
        let _earlier = pending().take();
        raise(class, Some(formatting::text(format, &mut rest)?.as_value()))
    }

    fn PyErr_NoMemory() -> PyResult<Never> {
        Err(exceptions::memory_error())
    }

    fn PyErr_BadArgument() -> PyResult<crate::boundary::Success> {
        Err(bad_argument())
    }

    fn PyErr_BadInternalCall() -> PyResult<Void> {
        Err(bad_call())
    }

    fn _PyErr_BadInternalCall(file: &str, line: c_int) -> PyResult<Void> {
        fail!(SystemError, "{file}:{line}: bad argument to internal function")
    }

    fn PyErr_SetFromErrno(class: &Value) -> PyResult<Never> {
        from_errno(class, &[])
    }

    fn PyErr_SetFromErrnoWithFilename(class: &Value, filename: Option<&CStr>) -> PyResult<Never> {
        let decode =
            |name: &CStr| ophid_runtime::codecs::decode(name.to_bytes(), "utf-8", path::ERRORS).map(Value::from);
        from_errno(class, &[filename.map(decode).transpose()?.as_ref()])
    }

    fn PyErr_SetFromErrnoWithFilenameObject(class: &Value, filename: Option<&Value>) -> PyResult<Never> {
        from_errno(class, &[filename])
    }

    fn PyErr_SetFromErrnoWithFilenameObjects(
        class: &Value,
        first: Option<&Value>,
        second: Option<&Value>,
    ) -> PyResult<Never> {
        from_errno(class, &[first, second])
    }

    fn PyErr_SetImportError(message: &Value, name: Option<&Value>, path: Option<&Value>) -> PyResult<Never> {
        let error = Exception::new(&exc::ImportError, std::slice::from_ref(message));
        ops::set_attr(error.as_value(), name!("name"), &name.cloned().into())?;
        ops::set_attr(error.as_value(), name!("path"), &path.cloned().into())?;
        Err(exceptions::raise(error))
    }

    fn PyErr_GivenExceptionMatches(given: Option<&Object>, wanted: Option<&Object>) -> c_int {
        given.zip(wanted).is_some_and(|(given, wanted)| matches(given, wanted)).into()
    }

    fn PyErr_ExceptionMatches(wanted: Option<&Object>) -> c_int {
        PyErr_GivenExceptionMatches(pending().peek(), wanted)
    }

    fn PyErr_GetRaisedException() -> Option<Owned> {
        pending().take()
    }

    fn PyErr_SetRaisedException(exception: Option<Owned>) {
        pending().replace(exception);
    }

    fn PyErr_Fetch(
        class: Out<Option<Owned>>,
        value: Out<Option<Owned>>,
        traceback: Out<Option<Owned>>,
    ) -> PyResult<Void> {
        spread(pending().take(), [class, value, traceback])
    }

    fn PyErr_Restore(class: Option<Owned>, value: Option<Owned>, traceback: Option<Owned>) -> PyResult<Void> {
        pending().take();
        if let Some(class) = class {
            let exception = instance(&take(class)?, value.map(take).transpose()?.as_ref())?;
            exception.traceback.set(traceback.map(take).transpose()?.and_then(|traceback| traceback.into_obj().ok()));
            pending().set(mirror_of(exception.as_value()));
        }
        Ok(Void)
    }

    fn PyErr_NormalizeException(class: &Field, value: &Field, _: &Field) -> PyResult<Void> {
        let Some(kind) = class.peek().map(value_of).transpose()? else { return Ok(Void) };
        let exception = instance(&kind, value.peek().map(value_of).transpose()?.as_ref()).unwrap_or_else(Raised::catch);
        class.set(mirror_of(exception.as_value().class().as_value()));
        value.set(mirror_of(exception.as_value()));
        Ok(Void)
    }

    fn _PyErr_ChainExceptions1(earlier: Option<Owned>) -> PyResult<Void> {
        match (pending().get(), earlier) {
            (Some(later), earlier @ Some(_)) => PyException_SetContext(Some(&later), earlier),
            (None, earlier) => drop(pending().replace(earlier)),
            _ => {}
        }
        Ok(Void)
    }

    fn PyErr_GetHandledException() -> Option<Owned> {
        handled()
    }

    fn PyErr_SetHandledException(exception: Option<&Object>) {
        set_handled(exception.map(Object::to_owned));
    }

    fn PyErr_GetExcInfo(
        class: Out<Option<Owned>>,
        value: Out<Option<Owned>>,
        traceback: Out<Option<Owned>>,
    ) -> PyResult<Void> {
        spread(handled(), [class, value, traceback])
    }

    fn PyErr_SetExcInfo(_class: Option<Owned>, value: Option<Owned>, _traceback: Option<Owned>) -> PyResult<Void> {
        // C puts back what it has found, and what Python is handling must not outlast that.
        let own = thread::handled_exception().map(|it| mirror_of(it.as_value()));
        set_handled(value.filter(|value| own.as_deref().is_none_or(|own| !std::ptr::eq(own, &**value))));
        Ok(Void)
    }

    fn PyErr_CheckSignals() -> PyResult<()> {
        interrupt::poll()
    }

    fn PyErr_NewException(name: &str, base: Option<&Value>, dict: Option<&Obj<Dict>>) -> PyResult {
        new_class(name, None, base, dict)
    }

    fn PyErr_NewExceptionWithDoc(
        name: &str,
        doc: Option<&str>,
        base: Option<&Value>,
        dict: Option<&Obj<Dict>>,
    ) -> PyResult {
        new_class(name, doc, base, dict)
    }

    fn PyExceptionClass_Name(class: &Type) -> CText {
        class.name.get()
    }

    fn PyException_GetTraceback(exception: &Obj<Exception>) -> PyResult<Option<Value>> {
        Ok(exception.traceback.get().map(Value::from))
    }

    fn PyException_SetTraceback(exception: &Obj<Exception>, traceback: Option<&Value>) -> PyResult<()> {
        let refuse = || error!(TypeError, "__traceback__ must be a traceback or None");
        let traceback =
            traceback.filter(|it| !it.is_none()).map(|it| it.downcast::<Traceback>().cloned().ok_or_else(refuse));
        exception.traceback.set(traceback.transpose()?);
        Ok(())
    }

    fn PyException_GetCause(exception: &Obj<Exception>) -> PyResult<Option<Value>> {
        Ok(exception.cause.get().map(Value::from))
    }

    fn PyException_SetCause(exception: &Obj<Exception>, cause: Option<Owned>) -> PyResult<Void> {
        exception.set_cause(link(cause)?);
        Ok(Void)
    }

    fn PyException_GetContext(exception: &Obj<Exception>) -> PyResult<Option<Value>> {
        Ok(exception.context.get().map(Value::from))
    }

    fn PyException_SetContext(exception: &Obj<Exception>, context: Option<Owned>) -> PyResult<Void> {
        exception.context.set(link(context)?);
        Ok(Void)
    }

    fn PyException_GetArgs(exception: &Obj<Exception>) -> PyResult<Obj<Tuple>> {
        Ok(exception.args())
    }

    fn PyException_SetArgs(exception: &Obj<Exception>, args: &Obj<Tuple>) -> PyResult<Void> {
        exception.args.set(Some(args.clone()));
        Ok(Void)
    }

    fn PyUnicodeDecodeError_Create(encoding: &str, bytes: &[u8], start: i64, end: i64, reason: &str) -> PyResult {
        let (encoding, bytes, reason) = (encoding.into(), Bytes::from_slice(bytes).into(), reason.into());
        construct(&exc::UnicodeDecodeError, [&encoding, &bytes, &start.into(), &end.into(), &reason])
    }

    fn PyErr_WriteUnraisable(object: Option<&Value>) -> PyResult<Void> {
        exceptions::report_unraisable(failure(), "in:", object.unwrap_or(Value::none_ref()));
        Ok(Void)
    }

    fn ophid_format_unraisable(format: Option<&CStr>, mut rest: Variadic) -> PyResult<()> {
        let exception = failure().catch();
        let heading = formatting::text(format.unwrap_or_default(), &mut rest)?.to_string();
        let context = heading.trim_start_matches("Exception ignored ").trim_end_matches(':');
        exceptions::report_unraisable(exceptions::restore(exception), context, &Value::NONE);
        Ok(())
    }

    fn PyErr_DisplayException(exception: &Value) -> PyResult<Void> {
        ops::call(&imported("traceback", name!("print_exception"))?, [exception]).map(|_| Void)
    }

    fn PyErr_WarnEx(category: Option<&Value>, message: &str, level: i64) -> PyResult<()> {
        warn(category, message.into(), level)
    }

    fn ophid_format_warning(category: Option<&Value>, level: i64, format: &CStr, mut rest: Variadic) -> PyResult<()> {
        warn(category, formatting::text(format, &mut rest)?.into(), level)
    }

    fn PyErr_WarnExplicit(
        category: &Value,
        message: &str,
        file: &str,
        line: c_int,
        module: Option<&str>,
        registry: Option<&Value>,
    ) -> PyResult<()> {
        let args = [
            &message.into(),
            category,
            &file.into(),
            &line.into(),
            &module.into(),
            registry.unwrap_or(Value::none_ref()),
        ];
        ops::call(&imported("warnings", name!("warn_explicit"))?, args).map(drop)
    }

    fn _Py_FatalErrorFunc(function: CText, message: CText) {
        let function = function.text().map(|name| format!("{name}: ")).unwrap_or_default();
        eprintln!("Fatal Python error: {function}{}", message.text().unwrap_or_default());
        std::process::abort()
    }

    fn Py_FatalError(message: CText) {
        _Py_FatalErrorFunc(CText::NULL, message);
    }
}
