//! What `_ctypes` has only on Windows.

use std::io;

use ophid_runtime::os::{c_int, failure};

use crate::function::argument::Argument;
use crate::function::call;
use crate::function::signature::Signature;
use crate::os;
use crate::prelude::*;

pub static COM_ERROR: TypeDef = TypeDef::of::<Exception>("_ctypes.COMError")
    .doc("A method of a COM object failed.")
    .base(&exc::Exception)
    .members(&[com_error::MEMBERS])
    .subclassable();

pub fn init(globals: &Obj<Dict>) {
    globals.set_name(name!("FUNCFLAG_STDCALL"), 0.into());
    globals.set_name(name!("FUNCFLAG_HRESULT"), 2.into());
}

#[builtins("_ctypes.COMError")]
mod com_error {
    use super::*;

    #[def("__init__(self, hresult, text, details, /)")]
    fn init(this: &Value, code: &Value, text: &Value, details: &Value) -> PyResult<()> {
        let attributes = [(name!("hresult"), code), (name!("text"), text), (name!("details"), details)];
        attributes.into_iter().try_for_each(|(name, value)| ops::set_attr(this, name, value))
    }
}

#[builtins("_ctypes")]
pub mod functions {
    use super::*;

    /// Loads a DLL, and gives its handle.
    #[def("LoadLibrary(name, load_flags=0, /)")]
    fn open(name: &Obj<Str>, flags: i64) -> PyResult<Address> {
        audit("ctypes.dlopen", &[name.to_value()])?;
        os::open(name, c_int(flags)?.cast_unsigned())
    }

    /// Lets go of a DLL.
    #[def("FreeLibrary(handle, /)")]
    fn close(handle: Address) -> PyResult<()> {
        os::close(handle)
    }

    /// The system's words for an error, by default the last one.
    #[def("FormatError(code=0, /)")]
    fn describe(code: i64) -> PyResult<String> {
        Ok(os::describe(if code == 0 { os::PLAIN_ERROR.get().cast_signed() } else { c_int(code)? }))
    }

    /// This thread's private copy of the last error.
    #[def("get_last_error()")]
    fn get_last_error() -> PyResult<i32> {
        audit("ctypes.get_last_error", &[])?;
        Ok(os::PRIVATE_ERROR.get().cast_signed())
    }

    /// Sets this thread's private copy of the last error, and gives what it was.
    #[def("set_last_error(value, /)")]
    fn set_last_error(value: i64) -> PyResult<i32> {
        let value = c_int(value)?;
        audit("ctypes.set_last_error", &[value.into()])?;
        Ok(os::PRIVATE_ERROR.replace(value.cast_unsigned()).cast_signed())
    }

    #[def("_check_HRESULT(result, /)")]
    fn check_result(result: i64) -> PyResult<i32> {
        match c_int(result)? {
            failed @ ..0 => Err(failure(io::Error::from_raw_os_error(failed))),
            result => Ok(result),
        }
    }

    /// Stores a pointer to a COM object, adds a reference to that, and gives an HRESULT.
    #[def("CopyComPointer(src, dst, /)")]
    fn copy_com_pointer(source: &Value, destination: &Value) -> PyResult<i32> {
        const INVALID_POINTER: u32 = 0x8000_4003;
        let address = |value, number| Argument::new(value, number).map(|it| Address(it.word().unwrap_or(0) as usize));
        let (object, place) = (address(source, 1)?, address(destination, 2)?);
        if place == Address::NULL {
            return Ok(INVALID_POINTER.cast_signed());
        }
        if object != Address::NULL {
            // `AddRef` is the second method of every interface.
            let add_reference = object.follow().plus(size_of::<Address>()).follow();
            call::call(add_reference, &Signature::default(), &Tuple::of([source.clone()]))?;
        }
        place.point_to(object);
        Ok(0)
    }
}
