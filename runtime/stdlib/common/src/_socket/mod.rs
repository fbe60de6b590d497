//! `_socket`, on which `socket` is built.

pub(crate) mod address;
mod conversions;
mod lookup;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;
mod socket;
mod transfer;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::error_class::ErrorClass;
use crate::system;

pub static MODULE: NativeModule = NativeModule {
    name: "_socket",
    doc: "Sockets and the names of hosts. Use them through socket.",
    functions: &[
        conversions::functions::MEMBERS,
        lookup::functions::MEMBERS,
        socket::functions::MEMBERS,
        #[cfg(unix)]
        platform::functions::MEMBERS,
    ],
    types: &[&socket::SOCKET],
    init,
};

static RESOLVER_ERROR: ErrorClass = ErrorClass::new("socket", "gaierror", &exc::OSError);
static HOST_ERROR: ErrorClass = ErrorClass::new("socket", "herror", &exc::OSError);

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    #[cfg(windows)]
    crate::os::sockets::start().map_err(ophid_runtime::os::failure)?;
    system::define(globals, system::each_constant(platform::CONSTANTS));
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
