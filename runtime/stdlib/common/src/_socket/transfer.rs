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
use crate::os::sockets::{self, Address, abi};
use crate::system::{self, Int};

pub(super) fn size(count: i64, function: &str) -> PyResult<usize> {
    usize::try_from(count).map_err(|_| error!(ValueError, "negative buffersize in {function}"))
}

impl Socket {
    fn receive(&self, most: usize, flags: c_int) -> PyResult<(Vec<u8>, Address)> {
        let mut bytes = try_vec(most)?;
        let sender =
            self.operate(abi::POLLIN, self.deadline(), |file| sockets::receive(file, &mut bytes, most, flags))?;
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

    fn send(&self, data: &BytesLike, flags: c_int, to: Option<&Address>) -> PyResult<usize> {
        let bytes = system::stable(data);
        self.operate(abi::POLLOUT, self.deadline(), |file| sockets::send(file, &bytes, flags, to))
    }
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
            rest = &rest[this.operate(abi::POLLOUT, deadline, |file| sockets::send(file, rest, flags, None))?..];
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
}
