//! What `select.poll()` returns.

use std::cell::{Cell, RefCell};

use ophid_runtime::prelude::*;

use crate::os::readiness;
use crate::system::{self, File, attempt};

static POLL: TypeDef =
    TypeDef::of::<Poll>("select.poll").doc("A set of descriptors to wait for.").members(&[methods::MEMBERS]);

#[derive(Default, Trace, Payload)]
#[payload(POLL)]
pub struct Poll {
    #[untraced]
    watched: RefCell<Vec<libc::pollfd>>,
    is_waiting: Cell<bool>,
}

impl Poll {
    fn position(&self, file: i32) -> Option<usize> {
        self.watched.borrow().iter().position(|entry| entry.fd == file)
    }
}

fn events(mask: &Value) -> PyResult<i16> {
    match ops::to_index(mask, None)? {
        ..0 => fail!(ValueError, "Cannot convert negative int"),
        0x1_0000.. => fail!(OverflowError, "Python int too large for C unsigned short"),
        mask => Ok(mask as i16),
    }
}

#[builtins("select.poll")]
mod methods {
    use super::*;

    /// Adds a descriptor, or changes its events.
    #[def("register(self, fd, eventmask=7, /)")]
    fn register(this: &Obj<Poll>, File(file): File, mask: &Value) -> PyResult<()> {
        let entry = libc::pollfd { fd: file, events: events(mask)?, revents: 0 };
        match this.position(file) {
            Some(position) => this.watched.borrow_mut()[position] = entry,
            None => this.watched.borrow_mut().push(entry),
        }
        Ok(())
    }

    /// Changes the events of a descriptor.
    #[def("modify(self, fd, eventmask, /)")]
    fn modify(this: &Obj<Poll>, file: File, mask: &Value) -> PyResult<()> {
        this.position(file.0).ok_or_else(|| system::numbered_error(libc::ENOENT))?;
        register(this, file, mask)
    }

    /// Removes a descriptor.
    #[def("unregister(self, fd, /)")]
    fn unregister(this: &Obj<Poll>, File(file): File) -> PyResult<()> {
        let position = this.position(file).ok_or_else(|| exceptions::raise_with(&exc::KeyError, &[file.into()]))?;
        this.watched.borrow_mut().remove(position);
        Ok(())
    }

    /// The descriptors that are ready, each with its events. The timeout is in milliseconds.
    #[def("poll(self, timeout=None, /)")]
    fn poll(this: &Obj<Poll>, timeout: Option<&Value>) -> PyResult<Vec<Value>> {
        let deadline = crate::select::deadline(timeout, 1)?;
        if this.is_waiting.replace(true) {
            fail!(RuntimeError, "concurrent poll() invocation");
        }
        let mut watched = this.watched.borrow().clone();
        let outcome = attempt(|| readiness::poll(&mut watched, deadline.milliseconds()));
        this.is_waiting.set(false);
        outcome?;
        let ready = watched.iter().filter(|entry| entry.revents != 0);
        Ok(ready.map(|entry| (entry.fd, i32::from(entry.revents as u16)).into()).collect())
    }
}

#[builtins("select")]
pub(super) mod functions {
    use super::*;

    /// A new set of descriptors to wait for.
    #[def("poll()")]
    fn poll() -> Value {
        Value::new(Poll::default())
    }
}
