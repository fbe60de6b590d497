//! `_multiprocessing`: locks and semaphores between processes.

use std::cell::Cell;
use std::time::Duration;

use ophid_runtime::exec::thread;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;

use crate::os::semaphore::{self, Semaphore};
use crate::system::{self, Deadline, Int, attempt};

pub static MODULE: NativeModule = NativeModule {
    name: "_multiprocessing",
    doc: "Locks between processes. Use them through multiprocessing.",
    functions: &[
        functions::MEMBERS,
        #[cfg(windows)]
        connections::MEMBERS,
    ],
    types: &[&LOCK],
    init: |globals| globals.insert(&"flags".into(), Dict::new().into()),
};

static LOCK: TypeDef = TypeDef::of::<Lock>("_multiprocessing.SemLock")
    .doc("A semaphore, or a lock that its owner may acquire again.")
    .members(&[methods::MEMBERS])
    .fill(|class| class.set_name(name!("SEM_VALUE_MAX"), LARGEST_VALUE.into()))
    .subclassable();

const LARGEST_VALUE: i32 = if cfg!(target_os = "macos") { i16::MAX as i32 } else { i32::MAX };
const REENTRANT: i32 = 0;

#[derive(Trace, Payload)]
#[payload(LOCK)]
struct Lock {
    #[untraced]
    semaphore: Semaphore,
    kind: i32,
    largest: i32,
    /// `None` once the name has been removed from the system.
    name: Value,
    /// How often this process has acquired it and not released it.
    count: Cell<i64>,
    last_thread: Cell<u64>,
}

fn create(class: &Obj<Class>, semaphore: Semaphore, kind: i32, largest: i32, name: Value) -> PyResult<Obj<Lock>> {
    Obj::with_class(class, Lock { semaphore, kind, largest, name, count: 0.into(), last_thread: 0.into() })
}

#[cfg(unix)]
fn reopen(_handle: &Value, name: &Value) -> PyResult<Semaphore> {
    if name.is_none() {
        fail!(RuntimeError, "a semaphore without a name can only be inherited");
    }
    Semaphore::open(&system::encode(name)?, None).map_err(failure)
}

#[cfg(windows)]
fn reopen(handle: &Value, _name: &Value) -> PyResult<Semaphore> {
    crate::os::handles::Raw::of(handle).map(Semaphore::adopt)
}

fn overflow() -> Raised {
    error!(ValueError, "semaphore or lock released too many times")
}

#[builtins("_multiprocessing.SemLock")]
mod methods {
    use super::*;

    #[def("__new__(cls, kind, value, maxvalue, name, unlink)")]
    fn new(
        class: &Obj<Class>,
        kind: Int,
        value: Int,
        largest: Int,
        name: &Value,
        unlinks: bool,
    ) -> PyResult<Obj<Lock>> {
        if !(0..=1).contains(&kind.0) {
            fail!(ValueError, "unrecognized kind");
        }
        let native = system::encode(name)?;
        #[cfg(unix)]
        let semaphore = Semaphore::open(&native, Some(value.0 as u32)).map_err(failure)?;
        #[cfg(windows)]
        let semaphore = Semaphore::new(value.0, largest.0).map_err(failure)?;
        unlinks.then(|| semaphore::unlink(&native)).transpose().map_err(failure)?;
        create(class, semaphore, kind.0, largest.0, if unlinks { Value::NONE } else { name.clone() })
    }

    /// Opens one that another process made: by its name, or on Windows by a handle.
    #[def("_rebuild(cls, handle, kind, maxvalue, name, /)")]
    fn rebuild(class: &Obj<Class>, handle: &Value, kind: Int, largest: Int, name: &Value) -> PyResult<Obj<Lock>> {
        create(class, reopen(handle, name)?, kind.0, largest.0, name.clone())
    }

    /// Takes it, and tells whether that succeeded in time.
    #[def("acquire(self, /, block=True, timeout=None)")]
    #[def("__enter__(self, /, block=True, timeout=None)")]
    fn acquire(this: &Obj<Lock>, blocks: bool, timeout: Option<&Value>) -> PyResult<bool> {
        let timeout = timeout.map(system::nanoseconds).transpose()?.map(|it| Duration::from_nanos(it.max(0) as u64));
        let (semaphore, deadline) = (&this.semaphore, Deadline::after(timeout));
        let is_taken = this.kind == REENTRANT && is_mine(this)
            || semaphore.try_take()
            || blocks && attempt(|| semaphore.take(deadline.left()))?;
        if is_taken {
            this.count.update(|count| count + 1);
            this.last_thread.set(thread::identifier());
        }
        Ok(is_taken)
    }

    /// Undoes one acquire.
    #[def("release(self, /)")]
    fn release(this: &Obj<Lock>) -> PyResult<()> {
        if this.kind == REENTRANT && !is_mine(this) {
            fail!(AssertionError, "attempt to release recursive lock not owned by thread");
        }
        // Windows keeps the limit itself.
        if cfg!(unix) && this.kind != REENTRANT && this.semaphore.value().is_some_and(|value| value >= this.largest) {
            return Err(overflow());
        }
        if this.kind != REENTRANT || this.count.get() == 1 {
            this.semaphore
                .give()
                .map_err(|error| if semaphore::is_overflow(&error) { overflow() } else { failure(error) })?;
        }
        this.count.update(|count| count - 1);
        Ok(())
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Lock>, _: &[Value]) -> PyResult<()> {
        release(this)
    }

    #[def("_count(self, /)")]
    fn count(this: &Obj<Lock>) -> i64 {
        this.count.get()
    }

    #[def("_is_mine(self, /)")]
    fn is_mine(this: &Obj<Lock>) -> bool {
        this.count.get() > 0 && this.last_thread.get() == thread::identifier()
    }

    #[def("_get_value(self, /)")]
    fn value(this: &Obj<Lock>) -> PyResult<i32> {
        this.semaphore.value().ok_or_else(|| exceptions::raise_with(&exc::NotImplementedError, &[]))
    }

    #[def("_is_zero(self, /)")]
    fn is_zero(this: &Obj<Lock>) -> bool {
        let probe = || !(this.semaphore.try_take() && this.semaphore.give().is_ok());
        this.semaphore.value().map_or_else(probe, |value| value == 0)
    }

    #[def("_after_fork(self, /)")]
    fn after_fork(this: &Obj<Lock>) {
        this.count.set(0);
    }

    #[getter("handle")]
    fn handle(this: &Obj<Lock>) -> usize {
        this.semaphore.address()
    }

    #[getter("kind")]
    fn kind(this: &Obj<Lock>) -> i32 {
        this.kind
    }

    #[getter("maxvalue")]
    fn largest(this: &Obj<Lock>) -> i32 {
        this.largest
    }

    #[getter("name")]
    fn name(this: &Obj<Lock>) -> Value {
        this.name.clone()
    }
}

#[builtins("_multiprocessing")]
mod functions {
    use super::*;

    /// Removes a semaphore's name from the system.
    #[def("sem_unlink(name, /)")]
    fn sem_unlink(name: &Value) -> PyResult<()> {
        semaphore::unlink(&system::encode(name)?).map(drop).map_err(failure)
    }
}

/// A socket is no descriptor on Windows, so `os.read` and the like cannot serve a connection.
#[cfg(windows)]
#[builtins("_multiprocessing")]
mod connections {
    use ophid_runtime::buffer::BytesLike;
    use ophid_runtime::memory::try_vec;
    use ophid_runtime::types::bytes::Bytes;

    use super::*;
    use crate::os::sockets;

    /// Closes a socket.
    #[def("closesocket(handle, /)")]
    fn close(Int(socket): Int) -> PyResult<()> {
        attempt(|| sockets::close(socket))
    }

    /// At most so many bytes from a socket.
    #[def("recv(handle, size, /)")]
    fn receive(Int(socket): Int, Int(most): Int) -> PyResult<Obj<Bytes>> {
        let Ok(most) = usize::try_from(most) else { fail!(ValueError, "negative size") };
        let mut bytes = try_vec(most)?;
        attempt(|| sockets::receive(socket, &mut bytes, most, 0))?;
        Ok(Bytes::from_slice(&bytes))
    }

    /// Sends bytes to a socket, and gives how many were taken.
    #[def("send(handle, buf, /)")]
    fn send(Int(socket): Int, data: BytesLike) -> PyResult<usize> {
        let bytes = system::stable(&data);
        attempt(|| sockets::send(socket, &bytes, 0, None))
    }
}
