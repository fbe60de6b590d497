//! `_scproxy`, through which `urllib` finds the proxies that are set in macOS.

use std::ffi::CStr;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;

use crate::os::proxies::Settings;

pub static MODULE: NativeModule = NativeModule {
    name: "_scproxy",
    doc: "The system's proxy settings. Use them through urllib.request.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// Each scheme, with the keys of whether its proxy is on, of the host and of the port.
const SCHEMES: [(&str, [&CStr; 3]); 5] = [
    ("http", [c"HTTPEnable", c"HTTPProxy", c"HTTPPort"]),
    ("https", [c"HTTPSEnable", c"HTTPSProxy", c"HTTPSPort"]),
    ("ftp", [c"FTPEnable", c"FTPProxy", c"FTPPort"]),
    ("gopher", [c"GopherEnable", c"GopherProxy", c"GopherPort"]),
    ("socks", [c"SOCKSEnable", c"SOCKSProxy", c"SOCKSPort"]),
];

fn is_on(settings: &Settings, key: &CStr) -> bool {
    settings.number(key).is_some_and(|number| number != 0)
}

#[builtins("_scproxy")]
mod functions {
    use super::*;

    /// Which hosts are reached without a proxy.
    #[def("_get_proxy_settings()")]
    fn bypassed() -> PyResult<Option<Obj<Dict>>> {
        let Some(settings) = Settings::read().map_err(failure)? else { return Ok(None) };
        let bypassed = Dict::new();
        bypassed.insert(&"exclude_simple".into(), is_on(&settings, c"ExcludeSimpleHostnames").into())?;
        if let Some(hosts) = settings.texts(c"ExceptionsList") {
            bypassed
                .insert(&"exceptions".into(), Tuple::from_vec(hosts.into_iter().map(Value::from).collect()).into())?;
        }
        Ok(Some(bypassed))
    }

    /// The address of the proxy for each scheme that has one.
    #[def("_get_proxies()")]
    fn proxies() -> PyResult<Obj<Dict>> {
        let proxies = Dict::new();
        let Some(settings) = Settings::read().map_err(failure)? else { return Ok(proxies) };
        for (scheme, [switch, host, port]) in SCHEMES {
            if let Some(host) = settings.text(host).filter(|_| is_on(&settings, switch)) {
                let port = settings.number(port).map(|port| format!(":{port}")).unwrap_or_default();
                proxies.insert(&scheme.into(), format!("http://{host}{port}").into())?;
            }
        }
        Ok(proxies)
    }
}
