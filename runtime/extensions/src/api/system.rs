//! `sys`, files, and the process.
#![allow(unsafe_code)]

use std::sync::Mutex;

use ophid_runtime::exec::thread;
use ophid_runtime::io::write_text;
use ophid_runtime::modules::sys;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::intern;

use super::{building, formatting};
use crate::abi::{Variadic, allocation};
use crate::prelude::*;

type Exit = extern "C" fn();

/// What C has asked to be called as the process ends.
static AT_EXIT: Mutex<Vec<Exit>> = Mutex::new(Vec::new());

extern "C" fn run_at_exit() {
    AT_EXIT
        .lock()
        .map(|mut functions| std::mem::take(&mut *functions))
        .unwrap_or_default()
        .iter()
        .rev()
        .for_each(|function| function());
}

fn compare_without_case(left: CText, right: CText, most: usize) -> c_int {
    let [left, right] = [&left, &right].map(|text| text.bytes().iter().take(most).map(u8::to_ascii_lowercase));
    left.cmp(right) as c_int
}

#[exported]
mod functions {
    use super::*;

    fn PySys_GetObject(name: &str) -> PyResult<Lent> {
        Ok(sys::get(name).map_or(Lent::NULL, |value| lend(&value)))
    }

    fn PySys_SetObject(name: &str, value: Option<&Value>) -> PyResult<()> {
        value.map_or_else(|| drop(sys::dict().remove_name(&intern::text(name))), |value| sys::set(name, value.clone()));
        Ok(())
    }

    fn ophid_audit(event: &str, format: Option<&CStr>, mut rest: Variadic) -> PyResult<()> {
        let args: PyResult<Vec<Value>> =
            building::build_all(format.unwrap_or_default().to_bytes(), &mut rest)?.into_iter().map(take).collect();
        match &args?[..] {
            [only] if let Some(tuple) = only.downcast::<Tuple>() => sys::audit(event, tuple),
            args => sys::audit(event, args),
        }
    }

    fn ophid_format_to_stream(name: &str, format: &CStr, mut rest: Variadic) -> PyResult<()> {
        super::super::quietly(
            formatting::text(format, &mut rest).and_then(|text| write_text(&sys::get(name).into(), &text)),
        )
    }

    fn PyFile_WriteObject(object: &Value, file: &Value, is_raw: c_int) -> PyResult<()> {
        write_text(file, &if is_raw & 1 != 0 { ops::str(object)? } else { ops::repr(object)? })
    }

    fn PyFile_WriteString(text: &str, file: &Value) -> PyResult<()> {
        write_text(file, &Str::from_text(text))
    }

    fn PyObject_AsFileDescriptor(object: &Value) -> PyResult<c_int> {
        let method = if IntRef::of(object).is_some() { None } else { ops::find_attr(object, name!("fileno"))? };
        let number = method.as_ref().map_or_else(|| Ok(object.clone()), |method| ops::call(method, []))?;
        match IntRef::of(&number) {
            None if method.is_some() => fail!(TypeError, "fileno() returned a non-integer"),
            None => fail!(TypeError, "argument must be an int, or have a fileno() method."),
            Some(int) if int.is_negative() => {
                fail!(ValueError, "file descriptor cannot be a negative integer ({})", int.to_text()?)
            }
            Some(_) => ophid_runtime::os::c_int(ops::to_i64(&number)?),
        }
    }

    fn Py_GetVersion() -> CText {
        static VERSION: Lazy<CText> = Lazy::new();
        *VERSION.get(|| {
            let version = sys::get("version").and_then(|version| version.into_obj::<Str>().ok());
            CText::at(allocation::copy_text(version.as_deref().map_or(&[], Str::as_bytes)))
        })
    }

    fn Py_IsInitialized() -> c_int {
        1
    }

    fn Py_IsFinalizing() -> c_int {
        thread::is_finalizing().into()
    }

    fn Py_GetRecursionLimit() -> c_int {
        thread::recursion_limit() as c_int
    }

    fn Py_SetRecursionLimit(limit: c_int) {
        thread::set_recursion_limit(limit as isize);
    }

    fn Py_AtExit(function: Exit) -> c_int {
        let Ok(mut functions) = AT_EXIT.lock() else { return -1 };
        if functions.is_empty() {
            // SAFETY: the function is there for as long as the process is.
            unsafe { libc::atexit(run_at_exit) };
        }
        functions.push(function);
        0
    }

    fn PyOS_strtol(text: *const c_char, end: *mut *mut c_char, base: c_int) -> c_long {
        // SAFETY: they come from C.
        unsafe { libc::strtol(text, end, base) }
    }

    fn PyOS_strtoul(text: *const c_char, end: *mut *mut c_char, base: c_int) -> c_ulong {
        // SAFETY: they come from C.
        unsafe { libc::strtoul(text, end, base) }
    }

    fn PyOS_mystricmp(left: CText, right: CText) -> c_int {
        compare_without_case(left, right, usize::MAX)
    }

    fn PyOS_mystrnicmp(left: CText, right: CText, most: usize) -> c_int {
        compare_without_case(left, right, most)
    }
}
