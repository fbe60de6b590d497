//! The functions that `ctypes` reaches by address rather than by name, such as `cast`.
//!
//! Their addresses are those of the rows of a table, which a call recognises. Nothing crosses into C, so their
//! arguments need no mirrors.

use ophid_runtime::buffer::Format;

use super::argument::Argument;
use crate::prelude::*;
use crate::text;
use crate::types::pointer;

pub struct Helper {
    /// The module's attribute that holds the address.
    pub name: &'static str,
    /// `None` if the arguments are of the wrong kinds.
    body: fn(Address, &[Argument]) -> Option<PyResult>,
}

pub static HELPERS: [Helper; 4] = [
    Helper {
        name: "_cast_addr",
        body: |at, all| Some(pointer::cast(at, all.get(1)?.object()?, &all.first()?.keep, all.get(2)?.object()?)),
    },
    Helper { name: "_string_at_addr", body: |at, all| Some(string_at(at, all.get(1)?.word()? as i32)) },
    Helper { name: "_wstring_at_addr", body: |at, all| Some(wide_string_at(at, all.get(1)?.word()? as i32)) },
    Helper {
        name: "_memoryview_at_addr",
        body: |at, all| Some(view_at(at, all.get(1)?.word()?.cast_signed(), all.get(2)?.word()? != 0)),
    },
];

impl Helper {
    pub fn address(&'static self) -> Address {
        Address::of(self)
    }

    pub fn at(address: Address) -> Option<&'static Helper> {
        HELPERS.iter().find(|helper| helper.address() == address)
    }

    pub fn call(&self, arguments: &[Argument]) -> PyResult {
        let first = arguments.first().and_then(Argument::word);
        let result = first.and_then(|address| (self.body)(Address(address as usize), arguments));
        result.unwrap_or_else(|| fail!(TypeError, "wrong prototype for the function at _ctypes.{}", self.name))
    }
}

fn string_at(start: Address, size: i32) -> PyResult {
    audit("ctypes.string_at", &[start.into(), size.into()])?;
    match usize::try_from(size) {
        Ok(size) => text::bytes_at(start, size),
        Err(_) if size == -1 => text::terminated_bytes(start, None),
        Err(_) => fail!(SystemError, "Negative size passed to PyBytes_FromStringAndSize"),
    }
}

fn wide_string_at(start: Address, size: i32) -> PyResult {
    audit("ctypes.wstring_at", &[start.into(), size.into()])?;
    match usize::try_from(size) {
        Ok(size) => text::from_wide(text::wide_chars(start, size)),
        Err(_) if size == -1 => text::terminated_wide(start, None),
        Err(_) => fail!(SystemError, "Negative size passed to PyUnicode_New"),
    }
}

fn view_at(start: Address, size: i64, is_readonly: bool) -> PyResult {
    audit("ctypes.memoryview_at", &[start.into(), size.into(), i64::from(is_readonly).into()])?;
    let Ok(size) = usize::try_from(size) else {
        fail!(ValueError, "memoryview_at: size is negative (or overflowed): {size}")
    };
    Ok(start.lend(&[size], Format::BYTE, Value::NONE, is_readonly).into())
}
