//! Sending and receiving.

use std::ffi::c_int;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::exec::interrupt;
use ophid_runtime::memory::try_vec;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::address;
use super::socket::Socket;
use crate::os::sockets::{self, Address, Ancillary, Message};
use crate::system::{self, Int};

fn size(count: i64, function: &str) -> PyResult<usize> {
    usize::try_from(count).map_err(|_| error!(ValueError, "negative buffersize in {function}"))
}

impl Socket {
    fn receive(&self, most: usize, flags: c_int) -> PyResult<(Vec<u8>, Address)> {
        let mut bytes = try_vec(most)?;
        let sender =
            self.operate(libc::POLLIN, self.deadline(), |file| sockets::receive(file, &mut bytes, most, flags))?;
        Ok((bytes, sender))
    }

    fn receive_into(&self, buffer: Writable, most: i64, flags: c_int, function: &str) -> PyResult<(usize, Address)> {
        let most = match size(most, function)? {
            0 => buffer.size(),
            most if most <= buffer.size() => most,
            _ if function == "recv_into" => fail!(ValueError, "buffer too small for requested bytes"),
            _ => fail!(ValueError, "nbytes is greater than the length of the buffer"),
        };
        let (bytes, sender) = self.receive(most, flags)?;
        Ok((system::scatter(&bytes, &[buffer])?, sender))
    }

    /// Gives the bytes, and the three items that follow them in the result.
    fn receive_message(&self, most: usize, room: i64, flags: c_int) -> PyResult<(Vec<u8>, [Value; 3])> {
        let Ok(room @ 0..) = c_int::try_from(room) else { fail!(ValueError, "invalid ancillary data buffer length") };
        exceptions::check_allocation(most)?;
        let receive = |file| sockets::receive_message(file, most, room as usize, flags);
        let Message { bytes, ancillary, flags, address } = self.operate(libc::POLLIN, self.deadline(), receive)?;
        let items = ancillary.into_iter().map(|(level, kind, data)| (level, kind, Bytes::from_vec(data)).into());
        let sender = address.as_ref().map_or(Ok(Value::NONE), address::describe)?;
        Ok((bytes, [items.collect::<Vec<_>>().into(), flags.into(), sender]))
    }

    fn send(&self, data: &BytesLike, flags: c_int, to: Option<&Address>) -> PyResult<usize> {
        let bytes = system::stable(data);
        self.operate(libc::POLLOUT, self.deadline(), |file| sockets::send(file, &bytes, flags, to))
    }
}

fn ancillary_item(item: &Value) -> PyResult<Ancillary> {
    let [level, kind, data] = &ops::to_vec(item)?[..] else {
        fail!(TypeError, "[sendmsg ancillary data items]() argument must be sequence of length 3");
    };
    let data = BytesLike::of(data)?.bytes().to_vec();
    if data.len() > 1 << 30 {
        fail!(OSError, "ancillary data item too large");
    }
    Ok((Int::of(level)?, Int::of(kind)?, data))
}

#[builtins("_socket.socket")]
pub(super) mod methods {
    use super::*;

    /// At most so many bytes. Empty when the other end has finished.
    #[def("recv(self, buffersize, flags=0, /)")]
    fn recv(this: &Obj<Socket>, most: i64, Int(flags): Int) -> PyResult<Obj<Bytes>> {
        match size(most, "recv")? {
            0 => Ok(Bytes::from_slice(&[])),
            most => this.receive(most, flags).map(|(bytes, _)| Bytes::from_slice(&bytes)),
        }
    }

    /// At most so many bytes, and their sender.
    #[def("recvfrom(self, buffersize, flags=0, /)")]
    fn recvfrom(this: &Obj<Socket>, most: i64, Int(flags): Int) -> PyResult<(Obj<Bytes>, Value)> {
        let (bytes, sender) = this.receive(size(most, "recvfrom")?, flags)?;
        Ok((Bytes::from_slice(&bytes), address::describe(&sender)?))
    }

    /// Receives into a buffer, and gives the number of bytes.
    #[def("recv_into(self, /, buffer, nbytes=0, flags=0)")]
    fn recv_into(this: &Obj<Socket>, buffer: Writable, most: i64, Int(flags): Int) -> PyResult<usize> {
        if buffer.size() == 0 && most == 0 {
            return Ok(0);
        }
        this.receive_into(buffer, most, flags, "recv_into").map(|(count, _)| count)
    }

    /// Receives into a buffer, and gives the number of bytes and their sender.
    #[def("recvfrom_into(self, /, buffer, nbytes=0, flags=0)")]
    fn recvfrom_into(this: &Obj<Socket>, buffer: Writable, most: i64, Int(flags): Int) -> PyResult<(usize, Value)> {
        let (count, sender) = this.receive_into(buffer, most, flags, "recvfrom_into")?;
        Ok((count, address::describe(&sender)?))
    }

    /// A message as (data, ancdata, msg_flags, address).
    #[def("recvmsg(self, bufsize, ancbufsize=0, flags=0, /)")]
    fn recvmsg(this: &Obj<Socket>, most: i64, room: i64, Int(flags): Int) -> PyResult<Obj<Tuple>> {
        let (bytes, [ancillary, flags, sender]) = this.receive_message(size(most, "recvmsg()")?, room, flags)?;
        Ok(Tuple::of([Bytes::from_slice(&bytes).into(), ancillary, flags, sender]))
    }

    /// Receives a message into several buffers, and gives (nbytes, ancdata, msg_flags, address).
    #[def("recvmsg_into(self, buffers, ancbufsize=0, flags=0, /)")]
    fn recvmsg_into(this: &Obj<Socket>, buffers: &Value, room: i64, Int(flags): Int) -> PyResult<Obj<Tuple>> {
        let buffers = system::writables(buffers)?;
        let most = buffers.iter().map(Writable::size).sum();
        let (bytes, [ancillary, flags, sender]) = this.receive_message(most, room, flags)?;
        Ok(Tuple::of([system::scatter(&bytes, &buffers)?.into(), ancillary, flags, sender]))
    }

    /// Sends bytes, and gives how many were taken.
    #[def("send(self, data, flags=0, /)")]
    fn send(this: &Obj<Socket>, data: BytesLike, Int(flags): Int) -> PyResult<usize> {
        this.send(&data, flags, None)
    }

    /// Sends all of the bytes. The timeout is for the whole.
    #[def("sendall(self, data, flags=0, /)")]
    fn sendall(this: &Obj<Socket>, data: BytesLike, Int(flags): Int) -> PyResult<()> {
        let (bytes, deadline) = (system::stable(&data), this.deadline());
        let mut rest = &bytes[..];
        loop {
            rest = &rest[this.operate(libc::POLLOUT, deadline, |file| sockets::send(file, rest, flags, None))?..];
            if rest.is_empty() {
                return Ok(());
            }
            interrupt::poll()?;
        }
    }

    /// sendto(data[, flags], address) sends bytes to an address, and gives how many were taken.
    #[def("sendto(self, /, *args)")]
    fn sendto(this: &Obj<Socket>, arguments: &[Value]) -> PyResult<usize> {
        let (data, flags, to) = match arguments {
            [data, to] => (BytesLike::of(data)?, 0, to),
            [data, flags, to] => (BytesLike::of(data)?, Int::of(flags)?, to),
            _ => fail!(TypeError, "sendto() takes 2 or 3 arguments ({} given)", arguments.len()),
        };
        let address = this.address(to, "sendto")?;
        audit("socket.sendto", &[this.to_value(), to.clone()])?;
        this.send(&data, flags, Some(&address))
    }

    /// Sends several buffers as one message, with ancillary data, and gives how many bytes were taken.
    #[def("sendmsg(self, buffers, ancdata=..., flags=0, address=None, /)")]
    fn sendmsg(
        this: &Obj<Socket>,
        buffers: &Value,
        items: Option<&Value>,
        flags: Int,
        to: Option<&Value>,
    ) -> PyResult<usize> {
        let address = to.map(|to| this.address(to, "sendmsg")).transpose()?;
        let items = items.map(ops::to_vec).transpose()?.unwrap_or_default();
        let ancillary = items.iter().map(ancillary_item).collect::<PyResult<_>>()?;
        let message = Message { bytes: system::gather(buffers)?, ancillary, flags: flags.0, address };
        this.operate(libc::POLLOUT, this.deadline(), |file| sockets::send_message(file, &message))
    }
}
