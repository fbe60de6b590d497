//! `select.epoll`

use std::cell::Cell;
use std::ffi::c_int;

use ophid_runtime::memory::try_vec;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;

use crate::os::{calls, readiness};
use crate::system::{File, Int, attempt};

pub static EPOLL: TypeDef = TypeDef::of::<Epoll>("select.epoll")
    .doc("A set of descriptors to wait for, which the kernel keeps.")
    .members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(EPOLL)]
struct Epoll(Cell<Option<c_int>>);

impl Epoll {
    fn close(&self) -> std::io::Result<()> {
        self.0.take().map_or(Ok(()), file::close)
    }

    fn descriptor(&self) -> PyResult<c_int> {
        self.0.get().ok_or_else(|| error!(ValueError, "I/O operation on closed epoll object"))
    }

    fn change(&self, operation: c_int, File(file): File, events: i64) -> PyResult<()> {
        readiness::change_epoll(self.descriptor()?, operation, file, events as u32).map(drop).map_err(failure)
    }
}

impl Drop for Epoll {
    fn drop(&mut self) {
        _ = self.close();
    }
}

#[builtins("select.epoll")]
mod methods {
    use super::*;

    #[def("__new__(cls, sizehint=-1, flags=0)")]
    fn new(_: &Value, Int(size_hint): Int, Int(flags): Int) -> PyResult {
        if size_hint <= 0 && size_hint != -1 {
            fail!(ValueError, "negative sizehint");
        }
        if flags != 0 && flags != libc::EPOLL_CLOEXEC {
            fail!(OSError, "invalid flags");
        }
        let file = calls::epoll_create1(libc::EPOLL_CLOEXEC).map_err(failure)?;
        Ok(Value::new(Epoll(Some(file as c_int).into())))
    }

    /// Takes over an existing descriptor.
    #[def("fromfd(cls, fd, /)")]
    fn from_descriptor(_: &Value, Int(file): Int) -> Value {
        Value::new(Epoll(Some(file).into()))
    }

    /// Closes the descriptor.
    #[def("close(self, /)")]
    fn close(this: &Obj<Epoll>) -> PyResult<()> {
        this.close().map_err(failure)
    }

    /// Whether it has been closed.
    #[getter("closed")]
    fn is_closed(this: &Obj<Epoll>) -> bool {
        this.0.get().is_none()
    }

    /// Its own descriptor.
    #[def("fileno(self, /)")]
    fn fileno(this: &Obj<Epoll>) -> PyResult<c_int> {
        this.descriptor()
    }

    /// Adds a descriptor.
    #[def("register(self, /, fd, eventmask=7)")]
    fn register(this: &Obj<Epoll>, file: File, events: i64) -> PyResult<()> {
        this.change(libc::EPOLL_CTL_ADD, file, events)
    }

    /// Changes the events of a descriptor.
    #[def("modify(self, /, fd, eventmask)")]
    fn modify(this: &Obj<Epoll>, file: File, events: i64) -> PyResult<()> {
        this.change(libc::EPOLL_CTL_MOD, file, events)
    }

    /// Removes a descriptor.
    #[def("unregister(self, /, fd)")]
    fn unregister(this: &Obj<Epoll>, file: File) -> PyResult<()> {
        this.change(libc::EPOLL_CTL_DEL, file, 0)
    }

    /// The descriptors that are ready, each with its events. The timeout is in seconds.
    #[def("poll(self, /, timeout=None, maxevents=-1)")]
    fn poll(this: &Obj<Epoll>, timeout: Option<&Value>, Int(most): Int) -> PyResult<Vec<Value>> {
        let (epoll, deadline) = (this.descriptor()?, crate::select::deadline(timeout, 1000)?);
        let mut events = match most {
            -1 => try_vec(libc::FD_SETSIZE - 1)?,
            ..1 => fail!(ValueError, "maxevents must be greater than 0, got {most}"),
            _ => try_vec(most as usize)?,
        };
        attempt(|| readiness::wait_epoll(epoll, &mut events, deadline.milliseconds()))?;
        Ok(events.into_iter().map(|event| (event.u64 as c_int, event.events).into()).collect())
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Epoll>) -> PyResult {
        this.descriptor().map(|_| this.to_value())
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Epoll>, _: &[Value]) -> PyResult<()> {
        close(this)
    }
}
