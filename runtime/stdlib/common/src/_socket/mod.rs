//! `_socket`, on which `socket` is built.

mod address;
mod conversions;
mod lookup;
mod socket;
mod transfer;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::error_class::ErrorClass;
use crate::system::{self, Constants, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "_socket",
    doc: "Sockets and the names of hosts. Use them through socket.",
    functions: &[conversions::functions::MEMBERS, lookup::functions::MEMBERS, socket::functions::MEMBERS],
    types: &[&socket::SOCKET],
    init,
};

static RESOLVER_ERROR: ErrorClass = ErrorClass::new("socket", "gaierror", &exc::OSError);
static HOST_ERROR: ErrorClass = ErrorClass::new("socket", "herror", &exc::OSError);

const CONSTANTS: &[Constants] = &[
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
        IPPROTO_MPTCP IP_BIND_ADDRESS_NO_PORT IP_FREEBIND IP_OPTIONS IP_RECVERR IP_TRANSPARENT MSG_CMSG_CLOEXEC MSG_CONFIRM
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

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS));
    RESOLVER_ERROR.add_to(globals)?;
    HOST_ERROR.add_to(globals)?;
    let others = [
        ("SocketType", socket::SOCKET.class().to_value()),
        ("error", exc::OSError.class().to_value()),
        ("timeout", exc::TimeoutError.class().to_value()),
        ("has_ipv6", Value::TRUE),
    ];
    others.into_iter().try_for_each(|(name, value)| globals.insert(&name.into(), value))
}
