//! The object for an open key, which closes it when it dies.

use std::cell::Cell;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use crate::os::registry::Key;

pub static OPEN_KEY: TypeDef =
    TypeDef::of::<OpenKey>("winreg.PyHKEY").doc("An open key of the registry.").members(&[methods::MEMBERS]);

/// Zero once it is closed.
#[derive(Trace, Payload)]
#[payload(OPEN_KEY)]
pub struct OpenKey(Cell<usize>);

impl OpenKey {
    pub fn close(&self) -> std::io::Result<()> {
        match self.0.take() {
            0 => Ok(()),
            handle => Key(handle).close(),
        }
    }
}

impl Drop for OpenKey {
    fn drop(&mut self) {
        _ = self.close();
    }
}

/// Takes over a key that has just been opened.
pub fn adopt(Key(handle): Key) -> PyResult {
    let key = Value::new(OpenKey(handle.into()));
    audit("winreg.OpenKey/result", &[handle.into()]).map(|()| key)
}

impl FromArg<'_> for Key {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        match (value.downcast::<OpenKey>(), IntRef::of(value)) {
            (Some(key), _) => Ok(Key(key.0.get())),
            (_, Some(number)) if number.bit_length() <= 64 => Ok(Key(number.low_bits() as usize)),
            (_, Some(_)) => fail!(OverflowError, "int too big to convert"),
            _ if value.is_none() => fail!(TypeError, "None is not a valid HKEY in this context"),
            _ => fail!(TypeError, "The object is not a PyHKEY object"),
        }
    }
}

#[builtins("winreg.PyHKEY")]
mod methods {
    use super::*;

    /// The system's handle.
    #[read_only("handle")]
    #[def("__int__(self, /)")]
    fn handle(this: &Obj<OpenKey>) -> usize {
        this.0.get()
    }

    /// Closes the key, if it is still open.
    #[def("Close(self, /)")]
    fn close(this: &Obj<OpenKey>) -> PyResult<()> {
        this.close().map_err(failure)
    }

    /// Gives the handle away, so that it stays open.
    #[def("Detach(self, /)")]
    fn detach(this: &Obj<OpenKey>) -> PyResult<usize> {
        audit("winreg.PyHKEY.Detach", &[this.0.get().into()]).map(|()| this.0.take())
    }

    #[def("__bool__(self, /)")]
    fn is_open(this: &Obj<OpenKey>) -> bool {
        this.0.get() != 0
    }

    #[def("__str__(self, /)")]
    fn text(this: &Obj<OpenKey>) -> String {
        format!("<PyHKEY:0x{:016X}>", this.0.get())
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<OpenKey>) -> Value {
        this.to_value()
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<OpenKey>, _: &[Value]) -> PyResult<()> {
        close(this)
    }
}
