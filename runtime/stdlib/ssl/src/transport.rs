//! What carries the records: a socket, with its timeout, or two queues in memory.

use std::time::{Duration, Instant};

use ophid_runtime::import;
use ophid_runtime::memory::weak::Weak;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::bio::Bio;
use crate::errors;

#[derive(Trace)]
pub struct Transport {
    /// Weak, since the socket holds the connection.
    socket: Option<Obj<Weak>>,
    /// The incoming and the outgoing one.
    queues: Option<(Obj<Bio>, Obj<Bio>)>,
}

pub fn refer_weakly(target: &Value) -> PyResult<Obj<Weak>> {
    let reference = ops::call_method(&import::module("_weakref")?, name!("ref"), [target])?;
    reference.into_obj().map_err(|_| error!(TypeError, "_weakref.ref gave no weak reference"))
}

impl Transport {
    pub fn over_socket(socket: &Value) -> PyResult<Transport> {
        Ok(Transport { socket: Some(refer_weakly(socket)?), queues: None })
    }

    pub fn in_memory(incoming: &Obj<Bio>, outgoing: &Obj<Bio>) -> Transport {
        Transport { socket: None, queues: Some((incoming.clone(), outgoing.clone())) }
    }

    pub fn socket(&self) -> Option<Value> {
        self.socket.as_ref()?.target()
    }

    /// When the socket's timeout would end, if it started now.
    pub fn deadline(&self) -> PyResult<Option<Instant>> {
        let Some(socket) = self.socket() else { return Ok(None) };
        let timeout = ops::call_method(&socket, name!("gettimeout"), [])?;
        let seconds = if timeout.is_none() { 0.0 } else { ops::to_f64(&timeout)? };
        let duration = Duration::try_from_secs_f64(seconds).ok().filter(|duration| !duration.is_zero());
        Ok(duration.and_then(|duration| Instant::now().checked_add(duration)))
    }

    /// Calls the method of a plain socket, which `SSLSocket` overrides. `doing` is for the message of a timeout.
    fn call(&self, method: &Obj<Str>, argument: &Value, doing: &str, blocked: fn() -> Raised) -> PyResult {
        let socket = self.socket().ok_or_else(|| errors::plain("Underlying socket connection gone"))?;
        let class = ops::get_attr(&import::absolute(name!("_socket"))?, name!("socket"))?;
        let outcome = ops::call(&ops::get_attr(&class, method)?, [&socket, argument]);
        match outcome.unless(&exc::BlockingIOError).unless(&exc::TimeoutError)? {
            Some(outcome) => outcome.ok_or_else(blocked),
            None => fail!(TimeoutError, "The {doing} operation timed out"),
        }
    }

    /// Empty at the end.
    pub fn receive(&self, most: usize, doing: &str) -> PyResult<Obj<Bytes>> {
        match &self.queues {
            Some((incoming, _)) if incoming.is_waiting() => Err(errors::want_read()),
            Some((incoming, _)) => Ok(incoming.take(most)),
            None => {
                let received = self.call(name!("recv"), &most.into(), doing, errors::want_read)?;
                received.into_obj().map_err(|_| error!(TypeError, "recv() should return bytes"))
            }
        }
    }

    /// Gives how many bytes were taken.
    pub fn send(&self, bytes: &[u8], doing: &str) -> PyResult<usize> {
        match &self.queues {
            Some((_, outgoing)) => outgoing.put(bytes),
            None => {
                let count = self.call(name!("send"), &Bytes::from_slice(bytes).into(), doing, errors::want_write)?;
                Ok((ops::to_i64(&count)? as usize).min(bytes.len()))
            }
        }
    }
}
