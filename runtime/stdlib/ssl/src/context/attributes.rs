//! The attributes of `_ssl._SSLContext`.

use std::sync::Arc;

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use rustls::NoKeyLog;

use super::{Context, locate};
use crate::errors::undeleted;
use crate::key_log::KeyLog;
use crate::settings::{CLIENT_PROTOCOL, Demand, NEWEST, TLS_1_2, option};
use crate::verify::{flag, host};

pub(super) use members::MEMBERS;

fn bits(number: Option<IntRef>) -> PyResult<u64> {
    let number = undeleted(number)?;
    if number.is_negative() {
        fail!(ValueError, "Cannot convert negative int");
    }
    number.to_u64().ok_or_else(|| error!(OverflowError, "int too big to convert"))
}

/// `lowest` and `highest` are what MINIMUM_SUPPORTED and MAXIMUM_SUPPORTED come to.
fn version(context: &Context, given: Option<i64>, lowest: i64, highest: i64) -> PyResult<i64> {
    let given = undeleted(given)?;
    match given {
        _ if context.settings.borrow().protocol == 5 => {
            fail!(ValueError, "The context's protocol doesn't support modification of highest and lowest version.")
        }
        -2 => Ok(lowest),
        NEWEST => Ok(highest),
        0x300..TLS_1_2 => {
            let name = ["SSLv3", "TLSv1", "TLSv1_1"][given as usize - 0x300];
            exceptions::warn(&exc::DeprecationWarning, format!("ssl.TLSVersion.{name} is deprecated"), 2)
                .map(|()| given)
        }
        TLS_1_2..=0x304 => Ok(given),
        _ => fail!(ValueError, "Unsupported TLS/SSL version {given:#x}"),
    }
}

#[builtins("_ssl._SSLContext")]
mod members {
    use super::*;

    #[getter("protocol")]
    fn protocol(this: &Obj<Context>) -> i64 {
        this.settings.borrow().protocol
    }

    /// Whether a server's certificate must be valid for its name.
    #[getter("check_hostname")]
    fn checks_host(this: &Obj<Context>) -> bool {
        this.rules().checks_host
    }

    #[setter("check_hostname")]
    fn set_checks_host(this: &Obj<Context>, checks: Option<bool>) -> PyResult<()> {
        let (checks, mut rules) = (undeleted(checks)?, this.rules());
        rules.checks_host = checks;
        if checks && rules.demand == Demand::Nothing {
            rules.demand = Demand::Required;
        }
        Ok(())
    }

    #[getter("verify_mode")]
    fn demand(this: &Obj<Context>) -> i64 {
        this.rules().demand as i64
    }

    #[setter("verify_mode")]
    fn set_demand(this: &Obj<Context>, mode: Option<i64>) -> PyResult<()> {
        let demand = match undeleted(mode)? {
            0 if checks_host(this) => {
                fail!(ValueError, "Cannot set verify_mode to CERT_NONE when check_hostname is enabled.")
            }
            0 => Demand::Nothing,
            1 => Demand::Optional,
            2 => Demand::Required,
            _ => fail!(ValueError, "invalid value for verify_mode"),
        };
        this.rules().demand = demand;
        Ok(())
    }

    #[getter("verify_flags")]
    fn verify_flags(this: &Obj<Context>) -> u64 {
        this.rules().verify_flags
    }

    #[setter("verify_flags")]
    fn set_verify_flags(this: &Obj<Context>, flags: Option<i64>) -> PyResult<()> {
        let flags = undeleted(flags)?.cast_unsigned();
        if flags & !flag::KNOWN != 0 {
            fail!(NotImplementedError, "the verify flags {:#x} are not supported", flags & !flag::KNOWN);
        }
        this.rules().verify_flags = flags;
        Ok(())
    }

    #[getter("options")]
    fn options(this: &Obj<Context>) -> u64 {
        this.rules().options
    }

    #[setter("options")]
    fn set_options(this: &Obj<Context>, given: Option<IntRef>) -> PyResult<()> {
        let given = bits(given)?;
        if given & option::UNSUPPORTED != 0 {
            fail!(NotImplementedError, "the options {:#x} are not supported", given & option::UNSUPPORTED);
        }
        if given & !options(this) & option::NO_SOME_VERSION != 0 {
            exceptions::warn(&exc::DeprecationWarning, "ssl.OP_NO_SSL*/ssl.OP_NO_TLS* options are deprecated", 2)?;
        }
        this.rules().options = given;
        Ok(())
    }

    #[getter("_host_flags")]
    fn host_flags(this: &Obj<Context>) -> u64 {
        this.rules().host_flags
    }

    #[setter("_host_flags")]
    fn set_host_flags(this: &Obj<Context>, flags: Option<IntRef>) -> PyResult<()> {
        use host::flag::*;
        let flags = bits(flags)?;
        let has_other =
            flags & !(ALWAYS_CHECK_SUBJECT | NO_WILDCARDS | NO_PARTIAL_WILDCARDS | NEVER_CHECK_SUBJECT) != 0;
        if has_other || flags & (NO_WILDCARDS | NO_PARTIAL_WILDCARDS) == 0 {
            fail!(NotImplementedError, "a wildcard can only stand for one whole label");
        }
        this.rules().host_flags = flags;
        Ok(())
    }

    #[getter("minimum_version")]
    fn oldest(this: &Obj<Context>) -> i64 {
        this.rules().oldest
    }

    #[setter("minimum_version")]
    fn set_oldest(this: &Obj<Context>, given: Option<i64>) -> PyResult<()> {
        version(this, given, -2, 0x304).map(|version| this.rules().oldest = version)
    }

    #[getter("maximum_version")]
    fn newest(this: &Obj<Context>) -> i64 {
        this.rules().newest
    }

    #[setter("maximum_version")]
    fn set_newest(this: &Obj<Context>, given: Option<i64>) -> PyResult<()> {
        version(this, given, TLS_1_2, NEWEST).map(|version| this.rules().newest = version)
    }

    /// How strong keys and digests must be, from 0 to 5. `@SECLEVEL` in set_ciphers changes it.
    #[getter("security_level")]
    fn security_level(this: &Obj<Context>) -> u32 {
        this.settings.borrow().level.0.into()
    }

    /// None, which says that a client cannot be asked for its certificate after the handshake.
    #[getter("post_handshake_auth")]
    fn post_handshake_auth(_: &Obj<Context>) {}

    /// 0: sessions are not resumed, so a server issues no tickets.
    #[getter("num_tickets")]
    fn tickets(_: &Obj<Context>) -> i64 {
        0
    }

    #[setter("num_tickets")]
    fn set_tickets(this: &Obj<Context>, count: Option<i64>) -> PyResult<()> {
        match undeleted(count)? {
            ..0 => fail!(ValueError, "value must be non-negative"),
            _ if protocol(this) != crate::settings::SERVER_PROTOCOL => {
                fail!(ValueError, "SSLContext is not a server context.")
            }
            0 => Ok(()),
            _ => fail!(NotImplementedError, "session tickets are not supported"),
        }
    }

    /// The file to which the secrets of each connection are added.
    #[getter("keylog_filename")]
    fn key_log(this: &Obj<Context>) -> Value {
        this.key_log_path.get()
    }

    #[setter("keylog_filename")]
    fn set_key_log(this: &Obj<Context>, path: Option<&Value>) -> PyResult<()> {
        let path = undeleted(path)?;
        let log: Arc<dyn rustls::KeyLog> = if path.is_none() {
            Arc::new(NoKeyLog)
        } else {
            Arc::new(KeyLog::open(&locate(path)?).map_err(|error| exceptions::os_error(&error, &[path]))?)
        };
        this.settings.borrow_mut().key_log = log;
        this.key_log_path.set(path.clone());
        Ok(())
    }

    /// None: the messages of a handshake cannot be watched.
    #[getter("_msg_callback")]
    fn message_callback(_: &Obj<Context>) {}

    #[setter("_msg_callback")]
    fn set_message_callback(_: &Obj<Context>, callback: Option<&Value>) -> PyResult<()> {
        if undeleted(callback)?.is_none() {
            Ok(())
        } else {
            fail!(NotImplementedError, "_msg_callback is not supported")
        }
    }

    /// Called with the socket, the name that the client asks for and this context, before a server answers.
    #[getter("sni_callback")]
    fn name_callback(this: &Obj<Context>) -> Value {
        this.name_callback.get()
    }

    #[setter("sni_callback")]
    fn set_name_callback(this: &Obj<Context>, callback: Option<&Value>) -> PyResult<()> {
        let callback = undeleted(callback)?;
        if protocol(this) == CLIENT_PROTOCOL {
            fail!(ValueError, "sni_callback cannot be set on TLS_CLIENT context");
        }
        if !callback.is_none() && !ops::is_callable(callback) {
            fail!(TypeError, "not a callable object");
        }
        this.name_callback.set(callback.clone());
        Ok(())
    }
}
