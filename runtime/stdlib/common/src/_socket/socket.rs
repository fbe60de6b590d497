//! A socket's life: making, connecting, configuring and closing it.

use std::cell::Cell;
use std::ffi::c_int;
use std::io;
use std::time::Duration;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::{interrupt, lock};
use ophid_runtime::memory::{Hooks, Locked};
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{self, failure};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::{address, platform, transfer};
use crate::os::readiness;
use crate::os::sockets::{self, Address, abi};
use crate::system::{self, Deadline, Int, attempt};

pub static SOCKET: TypeDef = TypeDef::of::<Socket>("_socket.socket")
    .doc("One end of a connection.")
    .members(&[methods::MEMBERS, transfer::methods::MEMBERS, platform::methods::MEMBERS])
    .subclassable();

static DEFAULT_TIMEOUT: Locked<Cell<Option<Duration>>> = Locked::new(Cell::new(None));

/// What may be added to a socket's type when it is made.
#[cfg(target_os = "linux")]
const TYPE_FLAGS: [c_int; 2] = [abi::SOCK_NONBLOCK, abi::SOCK_CLOEXEC];
#[cfg(not(target_os = "linux"))]
const TYPE_FLAGS: [c_int; 2] = [0, 0];

#[derive(Default, Trace, Payload)]
#[payload(SOCKET, hooks)]
pub struct Socket {
    file: Cell<Option<c_int>>,
    family: Cell<c_int>,
    kind: Cell<c_int>,
    protocol: Cell<c_int>,
    /// With one, the descriptor does not block, and each call first waits until it is ready.
    timeout: Cell<Option<Duration>>,
}

impl Hooks for Socket {
    fn needs_finalizing(&self) -> bool {
        self.file.get().is_some()
    }

    fn finalize(this: &Value) {
        let warn = |text| exceptions::warn(&exc::ResourceWarning, format!("unclosed {text}"), 1);
        if let Err(raised) = ops::repr(this).and_then(warn) {
            exceptions::report_unraisable(raised, "while finalizing socket", this);
        }
        this.downcast::<Socket>().and_then(|this| this.file.take()).inspect(|file| _ = sockets::close(*file));
    }
}

impl Socket {
    pub fn descriptor(&self) -> c_int {
        self.file.get().unwrap_or(-1)
    }

    pub fn adopt(&self, file: c_int, family: c_int, kind: c_int, protocol: c_int) -> PyResult<()> {
        self.file.set(Some(file));
        self.family.set(family);
        self.kind.set(kind & !TYPE_FLAGS[0] & !TYPE_FLAGS[1]);
        self.protocol.set(protocol);
        self.timeout.set(if kind & TYPE_FLAGS[0] != 0 { Some(Duration::ZERO) } else { DEFAULT_TIMEOUT.get() });
        if self.timeout.get().is_some() { self.set_timeout(self.timeout.get()) } else { Ok(()) }
    }

    fn set_timeout(&self, timeout: Option<Duration>) -> PyResult<()> {
        self.timeout.set(timeout);
        sockets::set_blocking(self.descriptor(), timeout.is_none()).map_err(failure)
    }

    pub fn address(&self, given: &Value, function: &str) -> PyResult<Address> {
        address::parse(given, self.family.get(), function)
    }

    /// For an operation that starts now. `None` if the socket itself blocks, or must not wait at all.
    pub fn deadline(&self) -> Option<Deadline> {
        self.timeout.get().filter(|timeout| !timeout.is_zero()).map(|timeout| Deadline::after(Some(timeout)))
    }

    /// Whether the socket became ready in time.
    fn wait(&self, events: i16, deadline: Deadline) -> PyResult<bool> {
        self.file.get().map_or(Ok(true), |file| attempt(|| readiness::wait(file, events, deadline.milliseconds())))
    }

    /// Makes a call on the descriptor, and again whenever one of `events` may have made it possible.
    pub fn operate<T>(
        &self,
        events: i16,
        deadline: Option<Deadline>,
        mut call: impl FnMut(c_int) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        loop {
            let file = self.descriptor();
            match (os::blocking(|| call(file))?, deadline) {
                (Err(error), Some(deadline)) if error.kind() == io::ErrorKind::WouldBlock => {
                    if !self.wait(events, deadline)? {
                        fail!(TimeoutError, "timed out");
                    }
                }
                (outcome, _) => return outcome.map_err(failure),
            }
        }
    }
}

/// The number of the error, zero for none, and `None` if the time ran out.
fn connect_to(this: &Obj<Socket>, given: &Value, function: &str) -> PyResult<Option<c_int>> {
    let (address, file) = (this.address(given, function)?, this.descriptor());
    audit("socket.connect", &[this.to_value(), given.clone()])?;
    let code = |error: io::Error| error.raw_os_error().unwrap_or(0);
    let deadline = match (lock::released(|| sockets::connect(file, &address)).err().map_or(0, code), this.deadline()) {
        (sockets::CONNECTING | abi::EINTR, Some(deadline)) => deadline,
        (abi::EINTR, None) if this.timeout.get().is_none() => Deadline::after(None),
        (code, _) => return Ok(Some(code)),
    };
    interrupt::poll()?;
    let outcome = || sockets::number_option(file, abi::SOL_SOCKET, abi::SO_ERROR).unwrap_or_else(code);
    Ok(this.wait(abi::POLLOUT, deadline)?.then(outcome))
}

fn duration(timeout: &Value) -> PyResult<Option<Duration>> {
    match (!timeout.is_none()).then(|| system::nanoseconds(timeout)).transpose()? {
        Some(..0) => fail!(ValueError, "Timeout value out of range"),
        timeout => Ok(timeout.map(|timeout| Duration::from_nanos(timeout as u64))),
    }
}

/// A connection that the other end has reset is closed all the same.
fn close_descriptor(file: c_int) -> PyResult<()> {
    let outcome = lock::released(|| sockets::close(file));
    outcome.or_else(|error| if error.kind() == io::ErrorKind::ConnectionReset { Ok(()) } else { Err(failure(error)) })
}

/// Raises the `OSError` that has this number, which on Windows is no `errno`.
pub fn refusal(code: c_int) -> Raised {
    failure(io::Error::from_raw_os_error(code))
}

pub fn private(file: c_int) -> io::Result<c_int> {
    sockets::keep_private(file).map(|()| file)
}

#[builtins("_socket.socket")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Socket>> {
        Obj::with_class(class, Socket::default())
    }

    #[def("__init__(self, /, family=-1, type=-1, proto=-1, fileno=None)")]
    fn init(
        this: &Obj<Socket>,
        Int(family): Int,
        Int(kind): Int,
        Int(protocol): Int,
        file: Option<&Value>,
    ) -> PyResult<()> {
        #[cfg(windows)]
        if let Some(shared) = file.and_then(Value::downcast::<Bytes>) {
            return platform::adopt_shared(this, shared.as_slice());
        }
        let file = file.map(Int::of).transpose()?;
        audit("socket.__new__", &[this.to_value(), family.into(), kind.into(), protocol.into()])?;
        let or = |given, default| if given == -1 { default } else { given };
        let Some(file) = file else {
            let (family, kind, protocol) = (or(family, abi::AF_INET), or(kind, abi::SOCK_STREAM), or(protocol, 0));
            let file = sockets::open(family, kind, protocol).and_then(private).map_err(failure)?;
            return this.adopt(file, family, kind, protocol);
        };
        if file < 0 {
            fail!(ValueError, "negative file descriptor");
        }
        let option = |name| sockets::number_option(file, abi::SOL_SOCKET, name).map_err(failure);
        let kind = or(kind, option(abi::SO_TYPE)?);
        let family = or(family, sockets::own_address(file).ok().and_then(|own| own.family()).unwrap_or(0));
        #[cfg(target_os = "linux")]
        let protocol = or(protocol, option(abi::SO_PROTOCOL)?);
        this.adopt(file, family, kind, or(protocol, 0))
    }

    /// Waits for a connection, and gives its descriptor and the address of its other end.
    #[def("_accept(self, /)")]
    fn accept(this: &Obj<Socket>) -> PyResult<(c_int, Value)> {
        let (file, peer) = this.operate(abi::POLLIN, this.deadline(), sockets::accept)?;
        Ok((private(file).map_err(failure)?, address::describe(&peer)?))
    }

    /// Gives the socket an address.
    #[def("bind(self, address, /)")]
    fn bind(this: &Obj<Socket>, given: &Value) -> PyResult<()> {
        let address = this.address(given, "bind")?;
        audit("socket.bind", &[this.to_value(), given.clone()])?;
        sockets::bind(this.descriptor(), &address).map(drop).map_err(failure)
    }

    /// Starts to take connections, of which so many may wait to be accepted.
    #[def("listen(self, backlog=128, /)")]
    fn listen(this: &Obj<Socket>, Int(backlog): Int) -> PyResult<()> {
        sockets::listen(this.descriptor(), backlog.max(0)).map(drop).map_err(failure)
    }

    /// Connects to an address.
    #[def("connect(self, address, /)")]
    fn connect(this: &Obj<Socket>, address: &Value) -> PyResult<()> {
        match connect_to(this, address, "connect")? {
            Some(0) => Ok(()),
            Some(code) => Err(refusal(code)),
            None => fail!(TimeoutError, "timed out"),
        }
    }

    /// Connects to an address, and gives the number of the error, or 0.
    #[def("connect_ex(self, address, /)")]
    fn connect_ex(this: &Obj<Socket>, address: &Value) -> PyResult<c_int> {
        connect_to(this, address, "connect_ex").map(|code| code.unwrap_or(abi::EWOULDBLOCK))
    }

    /// Ends reading, writing or both.
    #[def("shutdown(self, flag, /)")]
    fn shutdown(this: &Obj<Socket>, Int(how): Int) -> PyResult<()> {
        sockets::shutdown(this.descriptor(), how).map(drop).map_err(failure)
    }

    /// Closes the descriptor.
    #[def("close(self, /)")]
    fn close(this: &Obj<Socket>) -> PyResult<()> {
        this.file.take().map_or(Ok(()), close_descriptor)
    }

    /// Gives the descriptor away, still open.
    #[def("detach(self, /)")]
    fn detach(this: &Obj<Socket>) -> c_int {
        this.file.take().unwrap_or(-1)
    }

    /// The descriptor, or -1 once it is closed.
    #[def("fileno(self, /)")]
    fn fileno(this: &Obj<Socket>) -> c_int {
        this.descriptor()
    }

    /// The address of this end.
    #[def("getsockname(self, /)")]
    fn getsockname(this: &Obj<Socket>) -> PyResult {
        address::describe(&sockets::own_address(this.descriptor()).map_err(failure)?)
    }

    /// The address of the other end.
    #[def("getpeername(self, /)")]
    fn getpeername(this: &Obj<Socket>) -> PyResult {
        address::describe(&sockets::peer_address(this.descriptor()).map_err(failure)?)
    }

    /// An option as an integer, or as bytes if a size is given.
    #[def("getsockopt(self, level, option, buffersize=0, /)")]
    fn getsockopt(this: &Obj<Socket>, Int(level): Int, Int(name): Int, Int(size): Int) -> PyResult {
        let value = match size {
            0 => sockets::number_option(this.descriptor(), level, name).map(Value::from),
            1..=1024 => {
                sockets::option(this.descriptor(), level, name, size as usize).map(|it| Bytes::from_vec(it).into())
            }
            _ => fail!(OSError, "getsockopt buflen out of range"),
        };
        value.map_err(failure)
    }

    /// Sets an option to an integer or to bytes.
    #[def("setsockopt(self, level, option, value, /)")]
    fn setsockopt(this: &Obj<Socket>, Int(level): Int, Int(name): Int, value: &Value) -> PyResult<()> {
        let bytes = match ops::find_index(value)? {
            Some(number) => Int::of(&number)?.to_ne_bytes().to_vec(),
            None => BytesLike::of(value)?.bytes().to_vec(),
        };
        sockets::set_option(this.descriptor(), level, name, &bytes).map(drop).map_err(failure)
    }

    /// Whether calls wait at all.
    #[def("getblocking(self, /)")]
    fn getblocking(this: &Obj<Socket>) -> bool {
        this.timeout.get() != Some(Duration::ZERO)
    }

    /// Makes calls wait for ever, or not at all.
    #[def("setblocking(self, flag, /)")]
    fn setblocking(this: &Obj<Socket>, blocks: bool) -> PyResult<()> {
        this.set_timeout((!blocks).then_some(Duration::ZERO))
    }

    /// The seconds that a call may wait, or None for ever.
    #[def("gettimeout(self, /)")]
    fn gettimeout(this: &Obj<Socket>) -> Option<f64> {
        this.timeout.get().map(|timeout| timeout.as_nanos() as f64 / 1e9)
    }

    /// Sets the seconds that a call may wait. None is for ever.
    #[def("settimeout(self, timeout, /)")]
    fn settimeout(this: &Obj<Socket>, timeout: &Value) -> PyResult<()> {
        this.set_timeout(duration(timeout)?)
    }

    /// The seconds that a call may wait, or None for ever.
    #[getter("timeout")]
    fn timeout(this: &Obj<Socket>) -> Option<f64> {
        gettimeout(this)
    }

    /// One of the AF_ constants.
    #[getter("family")]
    fn family(this: &Obj<Socket>) -> c_int {
        this.family.get()
    }

    /// One of the SOCK_ constants.
    #[getter("type")]
    fn kind(this: &Obj<Socket>) -> c_int {
        this.kind.get()
    }

    /// The number of the protocol.
    #[getter("proto")]
    fn protocol(this: &Obj<Socket>) -> c_int {
        this.protocol.get()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Socket>) -> String {
        let (file, family, kind, protocol) = (this.descriptor(), family(this), kind(this), protocol(this));
        format!("<socket object, fd={file}, family={family}, type={kind}, proto={protocol}>")
    }
}

#[builtins("_socket")]
pub(super) mod functions {
    use super::*;

    /// Closes a socket's descriptor.
    #[def("close(fd, /)")]
    fn close(Int(file): Int) -> PyResult<()> {
        close_descriptor(file)
    }

    /// A copy of a socket's descriptor.
    #[def("dup(fd, /)")]
    fn dup(Int(file): Int) -> PyResult<c_int> {
        sockets::duplicate(file).map_err(failure)
    }

    /// The timeout that new sockets get.
    #[def("getdefaulttimeout()")]
    fn getdefaulttimeout() -> Option<f64> {
        DEFAULT_TIMEOUT.get().map(|timeout| timeout.as_nanos() as f64 / 1e9)
    }

    /// Sets the timeout that new sockets get.
    #[def("setdefaulttimeout(timeout, /)")]
    fn setdefaulttimeout(timeout: &Value) -> PyResult<()> {
        duration(timeout).map(|timeout| DEFAULT_TIMEOUT.set(timeout))
    }
}
