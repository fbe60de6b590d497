//! `syslog`: the system's log.

use ophid_runtime::exec::lock;
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::prelude::*;

use crate::os::log;
use crate::system::{self, Constants, Int, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "syslog",
    doc: "The system's log.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS));
        Ok(())
    },
};

const CONSTANTS: &[Constants] = &[constants!(
    LOG_ALERT LOG_AUTH LOG_AUTHPRIV LOG_CONS LOG_CRIT LOG_CRON LOG_DAEMON LOG_DEBUG LOG_EMERG LOG_ERR LOG_FTP LOG_INFO
    LOG_KERN LOG_LOCAL0 LOG_LOCAL1 LOG_LOCAL2 LOG_LOCAL3 LOG_LOCAL4 LOG_LOCAL5 LOG_LOCAL6 LOG_LOCAL7 LOG_LPR LOG_MAIL
    LOG_NDELAY LOG_NEWS LOG_NOTICE LOG_NOWAIT LOG_ODELAY LOG_PERROR LOG_PID LOG_SYSLOG LOG_USER LOG_UUCP LOG_WARNING
)];

#[builtins("syslog")]
mod functions {
    use super::*;

    /// Sets how later messages are logged. The name is by default the program's.
    #[def("openlog(ident=..., logoption=0, facility=8)")]
    fn openlog(name: Option<&Obj<Str>>, Int(options): Int, Int(facility): Int) -> PyResult<()> {
        let name = match name {
            Some(name) => name.to_value(),
            None => {
                let program = ops::str(&ops::get_item(&sys::get("argv").unwrap_or_default(), &0.into())?)?;
                program.to_utf8()?.rsplit('/').next().into()
            }
        };
        system::encode(&name).map(|name| log::open(name, options, facility))
    }

    /// syslog([priority,] message) logs a message.
    #[def("syslog(first, second=..., /)")]
    fn syslog(first: &Value, second: Option<&Value>) -> PyResult<()> {
        let (priority, message) = second.map_or(Ok((libc::LOG_INFO, first)), |it| Ok((Int::of(first)?, it)))?;
        if message.downcast::<Str>().is_none() {
            fail!(TypeError, "syslog() argument must be str, not {}", message.type_name());
        }
        system::encode(message).map(|message| lock::released(|| log::write(priority, &message)))
    }

    /// Closes the connection to the log.
    #[def("closelog()")]
    fn closelog() {
        log::close();
    }

    /// Chooses the priorities that are logged, and gives those before.
    #[def("setlogmask(maskpri, /)")]
    fn setlogmask(Int(mask): Int) -> i32 {
        log::set_mask(mask)
    }

    /// The mask for one priority.
    #[def("LOG_MASK(pri, /)")]
    fn mask(Int(priority): Int) -> i64 {
        1 << priority.clamp(0, 31)
    }

    /// The mask for a priority and all that are more urgent.
    #[def("LOG_UPTO(pri, /)")]
    fn mask_up_to(priority: Int) -> i64 {
        mask(priority) * 2 - 1
    }
}
