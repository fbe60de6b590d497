//! `PickleBuffer`

use std::cell::RefCell;

use ophid_runtime::buffer::{Buffer, flags};
use ophid_runtime::prelude::*;
use ophid_runtime::types::memoryview::MemoryView;

pub static PICKLE_BUFFER: TypeDef = TypeDef::of::<PickleBuffer>("pickle.PickleBuffer")
    .doc("Marks the bytes of an object as ones that may travel beside a pickle.")
    .members(&[methods::MEMBERS])
    .has_weakrefs();

/// Empty once it is released.
#[derive(Trace, Payload)]
#[payload(PICKLE_BUFFER)]
pub struct PickleBuffer(RefCell<Option<Buffer>>);

impl PickleBuffer {
    pub fn buffer(&self) -> PyResult<Buffer> {
        let buffer = self.0.borrow().clone();
        buffer.ok_or_else(|| error!(ValueError, "operation forbidden on released PickleBuffer object"))
    }
}

pub fn is_readonly(view: &Value) -> PyResult<bool> {
    ops::truth(&ops::get_attr(view, name!("readonly"))?)
}

#[builtins("pickle.PickleBuffer")]
mod methods {
    use super::*;

    #[def("__new__(cls, buffer, /)")]
    fn new(_class: &Obj<Class>, object: &Value) -> PyResult {
        let Some(buffer) = Buffer::find(object, flags::FULL_READONLY)? else {
            fail!(TypeError, "a bytes-like object is required, not '{}'", object.type_name())
        };
        Ok(Value::new(PickleBuffer(RefCell::new(Some(buffer)))))
    }

    /// A view of the bytes in one dimension. They must be contiguous.
    #[def("raw(self, /)")]
    fn raw(this: &Obj<PickleBuffer>) -> PyResult {
        let raw = this.buffer()?.into_raw().map(Value::from);
        raw.ok_or_else(|| error!(BufferError, "cannot extract raw buffer from non-contiguous buffer"))
    }

    /// Lets go of the bytes.
    #[def("release(self, /)")]
    fn release(this: &Obj<PickleBuffer>) {
        drop(this.0.take());
    }

    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<PickleBuffer>, wanted: &Value) -> PyResult {
        ops::call_method(&this.buffer()?.into(), name!("__buffer__"), [wanted])
    }

    /// Releases a view that came from it.
    #[def("__release_buffer__(self, buffer, /)")]
    fn release_view(_this: &Value, view: &Obj<MemoryView>) {
        view.release();
    }
}
