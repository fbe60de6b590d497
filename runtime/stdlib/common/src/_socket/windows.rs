//! What only Windows has: its constants, `ioctl`, and the sharing of a socket with another process.

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use windows_sys::Win32::Networking::WinSock as winsock;

use super::socket::Socket;
use crate::os::handles::Word;
use crate::os::sockets::{self, Shared};
use crate::system::{Constants, named};

pub const CONSTANTS: &[Constants] = &[
    {
        use winsock::*;
        named!(
            AF_APPLETALK AF_DECnet AF_INET AF_INET6 AF_IPX AF_IRDA AF_LINK AF_SNA AF_UNSPEC AI_ADDRCONFIG AI_ALL
            AI_CANONNAME AI_NUMERICHOST AI_NUMERICSERV AI_PASSIVE AI_V4MAPPED INADDR_ANY INADDR_LOOPBACK IPPORT_RESERVED
            IPPROTO_AH IPPROTO_CBT IPPROTO_DSTOPTS IPPROTO_EGP IPPROTO_ESP IPPROTO_FRAGMENT IPPROTO_GGP IPPROTO_HOPOPTS
            IPPROTO_ICLFXBM IPPROTO_ICMP IPPROTO_ICMPV6 IPPROTO_IDP IPPROTO_IGMP IPPROTO_IGP IPPROTO_IP IPPROTO_IPV4
            IPPROTO_IPV6 IPPROTO_L2TP IPPROTO_MAX IPPROTO_ND IPPROTO_NONE IPPROTO_PGM IPPROTO_PIM IPPROTO_PUP
            IPPROTO_RAW IPPROTO_RDP IPPROTO_ROUTING IPPROTO_SCTP IPPROTO_ST IPPROTO_TCP IPPROTO_UDP IPV6_CHECKSUM
            IPV6_DONTFRAG IPV6_HOPLIMIT IPV6_HOPOPTS IPV6_JOIN_GROUP IPV6_LEAVE_GROUP IPV6_MULTICAST_HOPS
            IPV6_MULTICAST_IF IPV6_MULTICAST_LOOP IPV6_PKTINFO IPV6_RECVERR IPV6_RECVRTHDR IPV6_RECVTCLASS IPV6_RTHDR
            IPV6_TCLASS IPV6_UNICAST_HOPS IPV6_V6ONLY IP_ADD_MEMBERSHIP IP_ADD_SOURCE_MEMBERSHIP IP_BLOCK_SOURCE
            IP_DROP_MEMBERSHIP IP_DROP_SOURCE_MEMBERSHIP IP_HDRINCL IP_MULTICAST_IF IP_MULTICAST_LOOP IP_MULTICAST_TTL
            IP_OPTIONS IP_PKTINFO IP_RECVDSTADDR IP_RECVERR IP_RECVTOS IP_RECVTTL IP_TOS IP_TTL IP_UNBLOCK_SOURCE
            MSG_BCAST MSG_CTRUNC MSG_DONTROUTE MSG_ERRQUEUE MSG_MCAST MSG_OOB MSG_PEEK MSG_TRUNC MSG_WAITALL NI_DGRAM
            NI_MAXHOST NI_MAXSERV NI_NAMEREQD NI_NOFQDN NI_NUMERICHOST NI_NUMERICSERV RCVALL_OFF RCVALL_ON
            RCVALL_SOCKETLEVELONLY SIO_KEEPALIVE_VALS SIO_LOOPBACK_FAST_PATH SIO_RCVALL SOCK_DGRAM SOCK_RAW SOCK_RDM
            SOCK_SEQPACKET SOCK_STREAM SOL_IP SOL_SOCKET SO_ACCEPTCONN SO_BROADCAST SO_DEBUG SO_DONTROUTE
            SO_ERROR SO_EXCLUSIVEADDRUSE SO_KEEPALIVE SO_LINGER SO_OOBINLINE SO_ORIGINAL_DST SO_RCVBUF SO_RCVLOWAT
            SO_RCVTIMEO SO_REUSEADDR SO_SNDBUF SO_SNDLOWAT SO_SNDTIMEO SO_TYPE SO_USELOOPBACK TCP_FASTOPEN TCP_KEEPCNT
            TCP_KEEPIDLE TCP_KEEPINTVL TCP_MAXSEG TCP_NODELAY
        )
    },
    (
        "EAI_AGAIN EAI_BADFLAGS EAI_FAIL EAI_FAMILY EAI_MEMORY EAI_NODATA EAI_NONAME EAI_SERVICE EAI_SOCKTYPE",
        &[11002, 10022, 11003, 10047, 8, 11001, 11001, 10109, 10044],
    ),
    ("SHUT_RD SHUT_WR SHUT_RDWR SOL_TCP SOL_UDP IPPORT_USERRESERVED RCVALL_MAX", &[0, 1, 2, 6, 17, 5000, 3]),
    ("INADDR_BROADCAST INADDR_NONE SOMAXCONN", &[-1, -1, i32::MAX as i64]),
];

/// Opens the socket that `share` described in another process.
pub fn adopt_shared(this: &Obj<Socket>, description: &[u8]) -> PyResult<()> {
    let Some(shared) = Shared::from_bytes(description) else {
        fail!(ValueError, "socket descriptor string has wrong size, should be {} bytes.", size_of::<Shared>());
    };
    let [family, kind, protocol] = shared.nature();
    audit("socket.__new__", &[this.to_value(), family.into(), kind.into(), protocol.into()])?;
    this.adopt(shared.open().map_err(failure)?, family, kind, protocol)
}

#[builtins("_socket.socket")]
pub(super) mod methods {
    use super::*;

    /// Sets SIO_RCVALL or SIO_LOOPBACK_FAST_PATH to a number, or SIO_KEEPALIVE_VALS to (onoff, timeout, interval).
    #[def("ioctl(self, cmd, option, /)")]
    fn ioctl(this: &Obj<Socket>, Word(command): Word, option: &Value) -> PyResult<u32> {
        let words = match (command, option.downcast::<Tuple>()) {
            (winsock::SIO_RCVALL | winsock::SIO_LOOPBACK_FAST_PATH, _) => vec![Word::of(option)?],
            (winsock::SIO_KEEPALIVE_VALS, Some(three)) if three.len() == 3 => {
                three.iter().map(Word::of).collect::<PyResult<_>>()?
            }
            (winsock::SIO_KEEPALIVE_VALS, _) => fail!(TypeError, "ioctl() argument 2 must be 3-item tuple"),
            _ => fail!(ValueError, "invalid ioctl command {command}"),
        };
        sockets::control(this.descriptor(), command, &words).map_err(failure)
    }

    /// Bytes from which socket.fromshare makes a copy of this socket in the given process.
    #[def("share(self, process_id, /)")]
    fn share(this: &Obj<Socket>, Word(process): Word) -> PyResult<Obj<Bytes>> {
        Shared::with(this.descriptor(), process).map(|shared| Bytes::from_slice(shared.bytes())).map_err(failure)
    }
}
