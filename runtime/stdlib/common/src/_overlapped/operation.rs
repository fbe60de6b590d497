//! `Overlapped`: one operation on a socket or a pipe, which ends at a completion port.

use std::cell::{Cell, RefCell};

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::exec::lock;
use ophid_runtime::memory::try_vec;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use windows_sys::Win32::Foundation::{ERROR_BROKEN_PIPE, ERROR_MORE_DATA, ERROR_PIPE_CONNECTED};

use super::{parse_address, raise};
use crate::_socket::address;
use crate::os::handles::{self, Raw, Word};
use crate::os::overlapped::{Operation, Request};
use crate::system;

pub static OVERLAPPED: TypeDef = TypeDef::of::<Overlapped>("_overlapped.Overlapped")
    .doc("One operation on a socket or a pipe.")
    .members(&[methods::MEMBERS]);

/// What an operation's result is.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Count,
    Bytes,
    CountAndSender,
    BytesAndSender,
}

#[derive(Trace, Payload)]
#[payload(OVERLAPPED)]
pub struct Overlapped {
    #[untraced]
    operation: Operation,
    /// `None` until it has been started.
    #[untraced]
    outcome: Cell<Option<Outcome>>,
    /// Where the bytes go when the result is first asked for.
    #[untraced]
    target: RefCell<Option<Writable>>,
    is_read: Cell<bool>,
    error: Cell<u32>,
}

impl Overlapped {
    /// Gives the error, if the system refused.
    fn attempt(&self, handle: Raw, request: Request, outcome: Outcome) -> PyResult<Option<u32>> {
        let (operation, is_read) = (&self.operation, matches!(request, Request::Read(..) | Request::Receive { .. }));
        let Some(answer) = lock::released(|| operation.start(handle, request)) else {
            fail!(ValueError, "operation already attempted");
        };
        self.outcome.set(Some(outcome));
        self.is_read.set(is_read);
        self.error.set(answer);
        Ok(operation.refusal())
    }

    fn start(&self, handle: Raw, request: Request, outcome: Outcome) -> PyResult<()> {
        self.attempt(handle, request, outcome)?.map_or(Ok(()), |code| Err(raise(code)))
    }

    /// Without flags it reads, as from a pipe.
    fn receive(&self, handle: Raw, most: u32, flags: Option<u32>, outcome: Outcome) -> PyResult<()> {
        let (into, notes_sender) =
            (try_vec(most as usize)?, matches!(outcome, Outcome::CountAndSender | Outcome::BytesAndSender));
        let request = match flags {
            Some(flags) => Request::Receive { into, most, flags, notes_sender },
            None => Request::Read(into, most),
        };
        self.start(handle, request, outcome)
    }

    fn receive_into(
        &self,
        handle: Raw,
        target: Writable,
        most: usize,
        flags: Option<u32>,
        outcome: Outcome,
    ) -> PyResult<()> {
        let Ok(most) = u32::try_from(most) else { fail!(ValueError, "buffer too large") };
        self.receive(handle, most, flags, outcome)?;
        self.target.replace(Some(target));
        Ok(())
    }
}

#[builtins("_overlapped.Overlapped")]
mod methods {
    use super::*;

    #[def("__new__(cls, event=...)")]
    fn new(class: &Obj<Class>, event: Option<Raw>) -> PyResult<Obj<Overlapped>> {
        let event = event.filter(|event| *event != Raw::INVALID).map_or_else(handles::unnamed_event, Ok);
        let (operation, target) = (Operation::new(event.map_err(failure)?), RefCell::new(None));
        Obj::with_class(
            class,
            Overlapped { operation, outcome: None.into(), target, is_read: false.into(), error: 0.into() },
        )
    }

    /// The bytes or their number, and the sender if it was asked for.
    #[def("getresult(self, wait=False, /)")]
    fn result(this: &Obj<Overlapped>, waits: bool) -> PyResult {
        let Some(outcome) = this.outcome.get() else { fail!(ValueError, "operation not yet attempted") };
        let operation = &this.operation;
        let (count, code) = match operation.refusal() {
            Some(ERROR_PIPE_CONNECTED) => (0, 0),
            Some(code) if code != ERROR_BROKEN_PIPE || !this.is_read.get() => {
                fail!(ValueError, "operation failed to start")
            }
            _ if waits => lock::released(|| operation.result(true)),
            _ => operation.result(false),
        };
        this.error.set(code);
        let wants_sender = matches!(outcome, Outcome::CountAndSender | Outcome::BytesAndSender);
        let is_end_of_pipe = code == ERROR_BROKEN_PIPE && this.is_read.get() && !wants_sender;
        if !is_end_of_pipe && !matches!(code, 0 | ERROR_MORE_DATA) {
            return Err(raise(code));
        }
        let (bytes, sender) = operation.received().unzip();
        let (bytes, target) = (bytes.unwrap_or_default(), this.target.take());
        system::scatter(bytes, target.as_slice())?;
        let first = match outcome {
            Outcome::Count | Outcome::CountAndSender => Value::from(count),
            Outcome::Bytes | Outcome::BytesAndSender => Bytes::from_slice(bytes).into(),
        };
        let sender = sender.filter(|_| wants_sender).map(address::describe).transpose()?;
        Ok(if wants_sender { (first, sender).into() } else { first })
    }

    /// Asks the system to stop the operation.
    #[def("cancel(self, /)")]
    fn cancel(this: &Obj<Overlapped>) -> PyResult<()> {
        this.operation.cancel().map_err(failure)
    }

    /// Starts to read from a pipe.
    #[def("ReadFile(self, handle, size, /)")]
    fn read(this: &Obj<Overlapped>, handle: Raw, Word(most): Word) -> PyResult<()> {
        this.receive(handle, most, None, Outcome::Bytes)
    }

    /// Starts to read from a pipe into a buffer, which getresult fills.
    #[def("ReadFileInto(self, handle, buf, /)")]
    fn read_into(this: &Obj<Overlapped>, handle: Raw, target: Writable) -> PyResult<()> {
        let most = target.size();
        this.receive_into(handle, target, most, None, Outcome::Count)
    }

    /// Starts to receive.
    #[def("WSARecv(self, handle, size, flags=0, /)")]
    fn receive(this: &Obj<Overlapped>, socket: Raw, Word(most): Word, Word(flags): Word) -> PyResult<()> {
        this.receive(socket, most, Some(flags), Outcome::Bytes)
    }

    /// Starts to receive into a buffer, which getresult fills.
    #[def("WSARecvInto(self, handle, buf, flags, /)")]
    fn receive_into(this: &Obj<Overlapped>, socket: Raw, target: Writable, Word(flags): Word) -> PyResult<()> {
        let most = target.size();
        this.receive_into(socket, target, most, Some(flags), Outcome::Count)
    }

    /// Starts to receive a datagram.
    #[def("WSARecvFrom(self, handle, size, flags=0, /)")]
    fn receive_from(this: &Obj<Overlapped>, socket: Raw, Word(most): Word, Word(flags): Word) -> PyResult<()> {
        this.receive(socket, most, Some(flags), Outcome::BytesAndSender)
    }

    /// Starts to receive a datagram into a buffer, which getresult fills. A size of 0 means all of it.
    #[def("WSARecvFromInto(self, handle, buf, size, flags=0, /)")]
    fn receive_from_into(
        this: &Obj<Overlapped>,
        socket: Raw,
        target: Writable,
        most: Word,
        flags: Word,
    ) -> PyResult<()> {
        let most = match most.0 as usize {
            0 => target.size(),
            most if most <= target.size() => most,
            _ => fail!(ValueError, "nbytes is greater than the length of the buffer"),
        };
        this.receive_into(socket, target, most, Some(flags.0), Outcome::CountAndSender)
    }

    /// Starts to write to a pipe.
    #[def("WriteFile(self, handle, buf, /)")]
    fn write(this: &Obj<Overlapped>, handle: Raw, data: BytesLike) -> PyResult<()> {
        let bytes = data.bytes().to_vec();
        this.start(handle, Request::Write(bytes), Outcome::Count)
    }

    /// Starts to send.
    #[def("WSASend(self, handle, buf, flags, /)")]
    fn send(this: &Obj<Overlapped>, socket: Raw, data: BytesLike, Word(flags): Word) -> PyResult<()> {
        let bytes = data.bytes().to_vec();
        this.start(socket, Request::Send { bytes, flags, to: None }, Outcome::Count)
    }

    /// Starts to send a datagram.
    #[def("WSASendTo(self, handle, buf, flags, address_as_bytes, /)")]
    fn send_to(
        this: &Obj<Overlapped>,
        socket: Raw,
        data: BytesLike,
        Word(flags): Word,
        to: &Obj<Tuple>,
    ) -> PyResult<()> {
        let (to, bytes) = (Some(parse_address(to)?), data.bytes().to_vec());
        this.start(socket, Request::Send { bytes, flags, to }, Outcome::Count)
    }

    /// Starts to wait for a connection, which the second socket gets.
    #[def("AcceptEx(self, listen_handle, accept_handle, /)")]
    fn accept(this: &Obj<Overlapped>, listener: Raw, socket: Raw) -> PyResult<()> {
        this.start(listener, Request::Accept(socket), Outcome::Count)
    }

    /// Starts to connect a socket that is bound.
    #[def("ConnectEx(self, client_handle, address_as_bytes, /)")]
    fn connect(this: &Obj<Overlapped>, socket: Raw, to: &Obj<Tuple>) -> PyResult<()> {
        this.start(socket, Request::Connect(parse_address(to)?), Outcome::Count)
    }

    /// Starts to end a connection.
    #[def("DisconnectEx(self, handle, flags, /)")]
    fn disconnect(this: &Obj<Overlapped>, socket: Raw, Word(flags): Word) -> PyResult<()> {
        this.start(socket, Request::Disconnect { flags }, Outcome::Count)
    }

    /// Starts to send a part of a file.
    #[def("TransmitFile(self, socket, file, offset, offset_high, count_to_write, count_per_send, flags, /)")]
    #[expect(clippy::too_many_arguments, reason = "Python's method has them")]
    fn transmit(
        this: &Obj<Overlapped>,
        socket: Raw,
        file: Raw,
        Word(low): Word,
        Word(high): Word,
        Word(count): Word,
        Word(count_per_send): Word,
        Word(flags): Word,
    ) -> PyResult<()> {
        this.start(
            socket,
            Request::Transmit { file, offset: [low, high], count, count_per_send, flags },
            Outcome::Count,
        )
    }

    /// Starts to wait for a pipe's client, and tells whether that is there already.
    #[def("ConnectNamedPipe(self, handle, /)")]
    fn wait_for_client(this: &Obj<Overlapped>, pipe: Raw) -> PyResult<bool> {
        match this.attempt(pipe, Request::WaitForClient, Outcome::Count)? {
            None => Ok(false),
            Some(ERROR_PIPE_CONNECTED) => Ok(true),
            Some(code) => Err(raise(code)),
        }
    }

    /// The system's last answer about the operation.
    #[read_only("error")]
    fn error(this: &Obj<Overlapped>) -> u32 {
        this.error.get()
    }

    /// The handle of the event that is set at the end.
    #[read_only("event")]
    fn event(this: &Obj<Overlapped>) -> Raw {
        this.operation.event()
    }

    /// The number by which a completion port names it.
    #[getter("address")]
    fn identity(this: &Obj<Overlapped>) -> Raw {
        this.operation.identity()
    }

    /// Whether it has started and not ended.
    #[getter("pending")]
    fn is_pending(this: &Obj<Overlapped>) -> bool {
        this.operation.is_pending()
    }
}
