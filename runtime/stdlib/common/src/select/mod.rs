//! `select`: waiting for any of several descriptors.

#[cfg(target_os = "linux")]
mod epoll;
#[cfg(target_os = "macos")]
mod kqueue;
#[cfg(unix)]
mod poll;

use std::time::Duration;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::os::readiness;
#[cfg(unix)]
use crate::system::constants;
use crate::system::{self, Constants, Deadline, File, attempt};

pub static MODULE: NativeModule = NativeModule {
    name: "select",
    doc: "Waits for any of several descriptors.",
    functions: &[
        functions::MEMBERS,
        #[cfg(unix)]
        poll::functions::MEMBERS,
    ],
    types: &[
        #[cfg(target_os = "linux")]
        &epoll::EPOLL,
        #[cfg(target_os = "macos")]
        &kqueue::EVENT,
        #[cfg(target_os = "macos")]
        &kqueue::QUEUE,
    ],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS).map(|(name, value)| (name, value as u32 as i64)));
        #[cfg(target_os = "macos")]
        kqueue::define(globals)?;
        globals.set_name(name!("error"), exc::OSError.class().to_value());
        Ok(())
    },
};

const CONSTANTS: &[Constants] = &[
    #[cfg(unix)]
    constants!(PIPE_BUF POLLERR POLLHUP POLLIN POLLNVAL POLLOUT POLLPRI POLLRDBAND POLLRDNORM POLLWRBAND POLLWRNORM),
    #[cfg(target_os = "linux")]
    constants!(
        POLLRDHUP EPOLLERR EPOLLET EPOLLEXCLUSIVE EPOLLHUP EPOLLIN EPOLLMSG EPOLLONESHOT EPOLLOUT EPOLLPRI EPOLLRDBAND
        EPOLLRDHUP EPOLLRDNORM EPOLLWAKEUP EPOLLWRBAND EPOLLWRNORM EPOLL_CLOEXEC
    ),
];

/// The end of a wait that the system counts in milliseconds. `rate` is how many the timeout's unit has.
#[cfg(unix)]
fn deadline(timeout: Option<&Value>, rate: i64) -> PyResult<Deadline> {
    let Some(timeout) = timeout else { return Ok(Deadline::after(None)) };
    let round = |ticks: f64| ticks.abs().ceil().copysign(ticks);
    let Some(milliseconds) = crate::time::to_ticks(timeout, rate, round).unless(&exc::TypeError)? else {
        fail!(TypeError, "timeout must be an integer or None");
    };
    let Some(milliseconds) = milliseconds.and_then(|count| i32::try_from(count).ok()) else {
        fail!(OverflowError, "timeout is too large");
    };
    Ok(Deadline::after(u64::try_from(milliseconds).ok().map(Duration::from_millis)))
}

#[builtins("select")]
mod functions {
    use super::*;

    /// Those of the files that are ready to read, ready to write, and in an exceptional condition.
    #[def("select(rlist, wlist, xlist, timeout=None, /)")]
    fn select(read: &Value, write: &Value, other: &Value, timeout: Option<&Value>) -> PyResult {
        let timeout = match timeout.map(system::nanoseconds).transpose().unless(&exc::TypeError)? {
            None => fail!(TypeError, "timeout must be a float or None"),
            Some(Some(..0)) => fail!(ValueError, "timeout must be non-negative"),
            Some(timeout) => timeout.map(|timeout| Duration::from_nanos(timeout as u64)),
        };
        let (mut objects, mut files) = <([Vec<Value>; 3], [Vec<i32>; 3])>::default();
        for (kind, given) in [read, write, other].into_iter().enumerate() {
            if !ops::is_iterable(given) {
                fail!(TypeError, "arguments 1-3 must be sequences");
            }
            for object in ops::items(given)? {
                let object = object?;
                files[kind].push(File::of(&object)?);
                objects[kind].push(object);
                if files[kind].len() > readiness::MOST_SELECTED {
                    fail!(ValueError, "too many file descriptors in select()");
                }
            }
        }
        if !files.iter().flatten().copied().all(readiness::fits_select) {
            fail!(ValueError, "filedescriptor out of range in select()");
        }
        let deadline = Deadline::after(timeout);
        let ready = attempt(|| readiness::select(&files, deadline.left()))?;
        let chosen = |kind: usize| objects[kind].iter().zip(&ready[kind]).filter(|it| *it.1).map(|it| it.0.clone());
        Ok(Tuple::of([0, 1, 2].map(|kind| chosen(kind).collect::<Vec<_>>().into())).into())
    }
}
