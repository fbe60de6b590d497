//! The functions about pipes, and the object for an operation that goes on meanwhile.

use std::cell::Cell;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::lock;
use ophid_runtime::memory::try_vec;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use windows_sys::Win32::Foundation::{
    ERROR_IO_INCOMPLETE, ERROR_MORE_DATA, ERROR_OPERATION_ABORTED, ERROR_PIPE_CONNECTED,
};

use super::DefaultSecurity;
use crate::os::handles::{self, Raw, Word, unless_code, whole_text};
use crate::os::overlapped::{Operation, Request};
use crate::os::pipes;
use crate::os::wide::Wide;
use crate::system::{self, Int, attempt};

pub static OVERLAPPED: TypeDef =
    TypeDef::of::<Overlapped>("_winapi.Overlapped").doc("An operation on a pipe.").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(OVERLAPPED)]
pub struct Overlapped {
    #[untraced]
    operation: Operation,
    is_read: bool,
    /// Whether the program has been told of the end.
    has_ended: Cell<bool>,
}

/// Gives the system's first answer too.
fn start(handle: Raw, request: Request) -> PyResult<(Obj<Overlapped>, u32)> {
    let is_read = matches!(request, Request::Read(..));
    let operation = Operation::new(handles::unnamed_event().map_err(failure)?);
    let answer = lock::released(|| operation.start(handle, request)).unwrap_or_default();
    let outcome = match operation.refusal() {
        // The client came first.
        Some(ERROR_PIPE_CONNECTED) => handles::set_event(operation.event()),
        refusal => unless_code(refusal.unwrap_or_default()),
    };
    outcome.map_err(failure)?;
    Ok((Obj::new(Overlapped { operation, is_read, has_ended: Cell::new(false) }), answer))
}

fn zeros(size: usize) -> PyResult<Vec<u8>> {
    let mut bytes = try_vec(size)?;
    bytes.resize(size, 0);
    Ok(bytes)
}

#[builtins("_winapi.Overlapped")]
mod methods {
    use super::*;

    /// The number of bytes, and an error that is not raised, or 0.
    #[def("GetOverlappedResult(self, wait, /)")]
    fn result(this: &Obj<Overlapped>, waits: bool) -> PyResult<(u32, u32)> {
        let operation = &this.operation;
        let (count, code) =
            if operation.refusal().is_some() { (0, 0) } else { lock::released(|| operation.result(waits)) };
        match code {
            0 | ERROR_MORE_DATA | ERROR_OPERATION_ABORTED => this.has_ended.set(true),
            ERROR_IO_INCOMPLETE => {}
            code => unless_code(code).map_err(failure)?,
        }
        Ok((count, code))
    }

    /// The bytes that were read, or None for another operation.
    #[def("getbuffer(self, /)")]
    fn buffer(this: &Obj<Overlapped>) -> PyResult<Option<Obj<Bytes>>> {
        if !this.has_ended.get() {
            fail!(ValueError, "can't get read buffer before GetOverlappedResult() signals the operation completed");
        }
        Ok(this.operation.received().filter(|_| this.is_read).map(|(bytes, _)| Bytes::from_slice(bytes)))
    }

    /// Asks the system to stop the operation.
    #[def("cancel(self, /)")]
    fn cancel(this: &Obj<Overlapped>) -> PyResult<()> {
        this.operation.cancel().map_err(failure)
    }

    /// The handle of the event that is set at the end.
    #[read_only("event")]
    fn event(this: &Obj<Overlapped>) -> Raw {
        this.operation.event()
    }
}

#[builtins("_winapi")]
pub(super) mod functions {
    use super::*;

    /// The handles of a new pipe, to read and to write. The attributes are ignored.
    #[def("CreatePipe(pipe_attrs, size, /)")]
    fn create(_: &Value, Word(size): Word) -> PyResult<(Raw, Raw)> {
        audit("_winapi.CreatePipe", &[])?;
        pipes::create(size).map_err(failure)
    }

    /// The server's end of a pipe that has a name.
    #[def(
        "CreateNamedPipe(name, open_mode, pipe_mode, max_instances, out_buffer_size, in_buffer_size, default_timeout, security_attributes, /)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's function has them")]
    fn create_named(
        name: &Obj<Str>,
        Word(access): Word,
        Word(mode): Word,
        Word(instances): Word,
        Word(output): Word,
        Word(input): Word,
        Word(timeout): Word,
        _: DefaultSecurity,
    ) -> PyResult<Raw> {
        audit("_winapi.CreateNamedPipe", &[name.to_value(), access.into(), mode.into()])?;
        pipes::create_named(&whole_text(name.as_bytes())?, [access, mode, instances, output, input, timeout])
            .map_err(failure)
    }

    /// Waits for a client, or gives an Overlapped that does.
    #[def("ConnectNamedPipe(handle, overlapped=False)")]
    fn connect(pipe: Raw, is_overlapped: bool) -> PyResult<Option<Obj<Overlapped>>> {
        match is_overlapped {
            true => start(pipe, Request::WaitForClient).map(|(started, _)| Some(started)),
            false => attempt(|| pipes::wait_for_client(pipe)).map(|()| None),
        }
    }

    /// Waits until the server can take a client.
    #[def("WaitNamedPipe(name, timeout, /)")]
    fn wait_for_server(name: Wide, Word(milliseconds): Word) -> PyResult<()> {
        attempt(|| pipes::wait_for_server(&name, milliseconds))
    }

    /// Changes those of a pipe's settings that are not None.
    #[def("SetNamedPipeHandleState(named_pipe, mode, max_collection_count, collect_data_timeout, /)")]
    fn set_state(pipe: Raw, mode: &Value, count: &Value, timeout: &Value) -> PyResult<()> {
        let given = |value: &Value| (!value.is_none()).then(|| Word::of(value)).transpose();
        let state = [given(mode)?, given(count)?, given(timeout)?];
        attempt(|| pipes::set_state(pipe, &state))
    }

    /// How many bytes are waiting, in all and in this message. With a size, some of them come first.
    #[def("PeekNamedPipe(handle, size=0, /)")]
    fn peek(pipe: Raw, Int(size): Int) -> PyResult {
        let Ok(size) = usize::try_from(size) else { fail!(ValueError, "negative size") };
        let mut bytes = zeros(size)?;
        let (all, rest) = attempt(|| pipes::peek(pipe, &mut bytes))?;
        Ok(if size == 0 { (all, rest).into() } else { (Bytes::from_slice(&bytes), all, rest).into() })
    }

    /// The bytes or an Overlapped, and an error that is not raised, or 0.
    #[def("ReadFile(handle, size, overlapped=False)")]
    fn read(handle: Raw, Word(size): Word, is_overlapped: bool) -> PyResult {
        if is_overlapped {
            return start(handle, Request::Read(try_vec(size as usize)?, size)).map(Value::from);
        }
        let mut bytes = zeros(size as usize)?;
        let code = attempt(|| pipes::read(handle, &mut bytes))?;
        Ok((Bytes::from_slice(&bytes), code).into())
    }

    /// The number of bytes written or an Overlapped, and an error that is not raised, or 0.
    #[def("WriteFile(handle, buffer, overlapped=False)")]
    fn write(handle: Raw, data: BytesLike, is_overlapped: bool) -> PyResult {
        let bytes = system::stable(&data);
        match is_overlapped {
            true => start(handle, Request::Write(bytes.into_owned())).map(Value::from),
            false => attempt(|| pipes::write(handle, &bytes)).map(|count| (count, 0).into()),
        }
    }
}
