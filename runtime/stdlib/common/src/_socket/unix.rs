//! What only Unix has: its constants, pairs of sockets, and messages with ancillary data.

use std::ffi::c_int;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::address;
use super::socket::{Socket, private};
use super::transfer::size;
use crate::os::calls;
use crate::os::sockets::{self, Ancillary, Message, abi};
use crate::system::{self, Constants, Int, constants};

pub const CONSTANTS: &[Constants] = &[
    constants!(
        AF_INET AF_INET6 AF_UNIX AF_UNSPEC AI_ADDRCONFIG AI_ALL AI_CANONNAME AI_NUMERICHOST AI_NUMERICSERV AI_PASSIVE
        AI_V4MAPPED EAI_AGAIN EAI_BADFLAGS EAI_FAIL EAI_FAMILY EAI_MEMORY EAI_NODATA EAI_NONAME EAI_OVERFLOW EAI_SERVICE
        EAI_SOCKTYPE EAI_SYSTEM INADDR_ANY INADDR_BROADCAST INADDR_LOOPBACK INADDR_NONE IPPROTO_AH IPPROTO_ESP IPPROTO_GRE
        IPPROTO_ICMP IPPROTO_ICMPV6 IPPROTO_IGMP IPPROTO_IP IPPROTO_IPV6 IPPROTO_RAW IPPROTO_SCTP IPPROTO_TCP IPPROTO_UDP
        IPV6_CHECKSUM IPV6_HOPLIMIT IPV6_MULTICAST_HOPS IPV6_MULTICAST_IF IPV6_MULTICAST_LOOP IPV6_PKTINFO
        IPV6_RECVHOPLIMIT IPV6_RECVPKTINFO IPV6_RECVTCLASS IPV6_TCLASS IPV6_UNICAST_HOPS IPV6_V6ONLY IP_ADD_MEMBERSHIP
        IP_ADD_SOURCE_MEMBERSHIP IP_DROP_MEMBERSHIP IP_DROP_SOURCE_MEMBERSHIP IP_HDRINCL IP_MULTICAST_IF IP_MULTICAST_LOOP
        IP_MULTICAST_TTL IP_PKTINFO IP_RECVTOS IP_TOS IP_TTL MSG_CTRUNC MSG_DONTROUTE MSG_DONTWAIT MSG_EOR MSG_NOSIGNAL
        MSG_OOB MSG_PEEK MSG_TRUNC MSG_WAITALL NI_DGRAM NI_MAXHOST NI_NAMEREQD NI_NOFQDN NI_NUMERICHOST NI_NUMERICSERV
        SCM_RIGHTS SHUT_RD SHUT_RDWR SHUT_WR SOCK_DGRAM SOCK_RAW SOCK_RDM SOCK_SEQPACKET SOCK_STREAM SOL_SOCKET SOMAXCONN
        SO_ACCEPTCONN SO_BROADCAST SO_DEBUG SO_DONTROUTE SO_ERROR SO_KEEPALIVE SO_LINGER SO_OOBINLINE SO_RCVBUF
        SO_RCVLOWAT SO_RCVTIMEO SO_REUSEADDR SO_REUSEPORT SO_SNDBUF SO_SNDLOWAT SO_SNDTIMEO SO_TYPE TCP_FASTOPEN
        TCP_KEEPCNT TCP_KEEPINTVL TCP_MAXSEG TCP_NODELAY
    ),
    #[cfg(target_os = "linux")]
    constants!(
        AF_NETLINK AF_PACKET IPPROTO_MPTCP IP_BIND_ADDRESS_NO_PORT IP_FREEBIND IP_OPTIONS IP_RECVERR IP_TRANSPARENT MSG_CMSG_CLOEXEC MSG_CONFIRM
        MSG_ERRQUEUE MSG_FASTOPEN MSG_MORE SCM_CREDENTIALS SOCK_CLOEXEC SOCK_NONBLOCK SO_BINDTODEVICE SO_DOMAIN SO_MARK
        SO_PASSCRED SO_PEERCRED SO_PRIORITY SO_PROTOCOL TCP_CONGESTION TCP_CORK TCP_DEFER_ACCEPT TCP_INFO TCP_KEEPIDLE
        TCP_LINGER2 TCP_NOTSENT_LOWAT TCP_QUICKACK TCP_SYNCNT TCP_USER_TIMEOUT TCP_WINDOW_CLAMP
    ),
    #[cfg(target_os = "linux")]
    ("IPV6_JOIN_GROUP IPV6_LEAVE_GROUP", &[libc::IPV6_ADD_MEMBERSHIP as i64, libc::IPV6_DROP_MEMBERSHIP as i64]),
    #[cfg(target_os = "macos")]
    constants!(IPV6_JOIN_GROUP IPV6_LEAVE_GROUP TCP_KEEPALIVE),
    ("SOL_IP SOL_TCP SOL_UDP NI_MAXSERV IPPORT_RESERVED IPPORT_USERRESERVED", &[0, 6, 17, 32, 1024, 5000]),
];

impl Socket {
    /// Gives the bytes, and the three items that follow them in the result.
    fn receive_message(&self, most: usize, room: i64, flags: c_int) -> PyResult<(Vec<u8>, [Value; 3])> {
        let Ok(room @ 0..) = c_int::try_from(room) else { fail!(ValueError, "invalid ancillary data buffer length") };
        exceptions::check_allocation(most)?;
        let receive = |file| sockets::receive_message(file, most, room as usize, flags);
        let Message { bytes, ancillary, flags, address } = self.operate(abi::POLLIN, self.deadline(), receive)?;
        let items = ancillary.into_iter().map(|(level, kind, data)| (level, kind, Bytes::from_vec(data)).into());
        let sender = address.as_ref().map_or(Ok(Value::NONE), address::describe)?;
        Ok((bytes, [items.collect::<Vec<_>>().into(), flags.into(), sender]))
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

fn ancillary_sizes(length: i64, function: &str) -> PyResult<(usize, usize)> {
    let length = u32::try_from(length).ok().filter(|length| *length < i32::MAX as u32 - 32);
    length.map(sockets::ancillary_sizes).ok_or_else(|| error!(OverflowError, "{function}() argument out of range"))
}

#[builtins("_socket.socket")]
pub(super) mod methods {
    use super::*;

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
        this.operate(abi::POLLOUT, this.deadline(), |file| sockets::send_message(file, &message))
    }
}

#[builtins("_socket")]
pub(super) mod functions {
    use super::*;

    /// Two sockets that are connected to each other.
    #[def("socketpair(family=1, type=1, proto=0, /)")]
    fn socketpair(Int(family): Int, Int(kind): Int, Int(protocol): Int) -> PyResult<(Obj<Socket>, Obj<Socket>)> {
        let mut ends = [0; 2];
        calls::socketpair(family, kind, protocol, &mut ends).map_err(failure)?;
        let pair = [(); 2].map(|()| Obj::new(Socket::default()));
        for (socket, file) in pair.iter().zip(ends) {
            socket.adopt(private(file).map_err(failure)?, family, kind, protocol)?;
        }
        Ok(pair.into())
    }

    /// The size of an item of ancillary data that holds so many bytes.
    #[def("CMSG_LEN(length, /)")]
    fn ancillary_length(length: i64) -> PyResult<usize> {
        ancillary_sizes(length, "CMSG_LEN").map(|sizes| sizes.0)
    }

    /// The room to leave for an item of ancillary data that holds so many bytes.
    #[def("CMSG_SPACE(length, /)")]
    fn ancillary_space(length: i64) -> PyResult<usize> {
        ancillary_sizes(length, "CMSG_SPACE").map(|sizes| sizes.1)
    }
}
