//! `select.kqueue` and `select.kevent`

use std::cell::Cell;
use std::ffi::c_int;
use std::time::Duration;

use ophid_runtime::memory::try_vec;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use crate::os::macos::{self, Event};
use crate::system::{self, Constants, Deadline, File, Int, attempt, constants};

pub static QUEUE: TypeDef = TypeDef::of::<Queue>("select.kqueue")
    .doc("A set of events to wait for, which the kernel keeps.")
    .members(&[queue::MEMBERS]);
pub static EVENT: TypeDef = TypeDef::of::<Description>("select.kevent")
    .doc("An event to wait for, or one that has happened.")
    .members(&[event::MEMBERS, fields::MEMBERS]);

/// Python puts `KQ_` before each name, and spells `EVFILT` as `FILTER`.
const CONSTANTS: Constants = constants!(
    EVFILT_AIO EVFILT_PROC EVFILT_READ EVFILT_SIGNAL EVFILT_TIMER EVFILT_VNODE EVFILT_WRITE EV_ADD EV_CLEAR EV_DELETE
    EV_DISABLE EV_ENABLE EV_EOF EV_ERROR EV_FLAG1 EV_ONESHOT EV_SYSFLAGS NOTE_ATTRIB NOTE_CHILD NOTE_DELETE NOTE_EXEC
    NOTE_EXIT NOTE_EXTEND NOTE_FORK NOTE_LINK NOTE_LOWAT NOTE_PCTRLMASK NOTE_PDATAMASK NOTE_RENAME NOTE_REVOKE
    NOTE_TRACK NOTE_TRACKERR NOTE_WRITE
);

pub fn define(globals: &Obj<Dict>) -> PyResult<()> {
    let spelled = |name: &str| format!("KQ_{}", name.replace("EVFILT", "FILTER"));
    system::each_constant(&[CONSTANTS])
        .try_for_each(|(name, value)| globals.insert(&spelled(name).into(), value.into()))
}

#[derive(Trace, Payload)]
#[payload(EVENT)]
struct Description(Cell<Event>);

/// Like C, this keeps the bits that fit the field.
fn bits(number: &Value) -> PyResult<u64> {
    match ops::find_index(number)?.as_ref().and_then(IntRef::of) {
        Some(number) if number.bit_length() <= 64 => Ok(number.low_bits()),
        Some(_) => fail!(OverflowError, "Python int too large to convert to C long"),
        None => fail!(TypeError, "'{}' object cannot be interpreted as an integer", number.type_name()),
    }
}

macro_rules! fields {
    ($($name:tt $field:ident $setter:ident;)*) => {
        #[builtins("select.kevent")]
        mod fields {
            use super::*;
            $(
                #[getter($name)]
                fn $field(this: &Obj<Description>) -> i128 {
                    this.0.get().$field as i128
                }

                #[setter($name)]
                fn $setter(this: &Obj<Description>, value: &Value) -> PyResult<()> {
                    let $field = bits(value)? as _;
                    this.0.set(Event { $field, ..this.0.get() });
                    Ok(())
                }
            )*
        }
    };
}

fields! {
    "ident" subject set_subject;
    "filter" filter set_filter;
    "flags" flags set_flags;
    "fflags" filter_flags set_filter_flags;
    "data" data set_data;
    "udata" tag set_tag;
}

#[builtins("select.kevent")]
mod event {
    use super::*;

    #[def("__new__(cls, ident, filter=-1, flags=1, fflags=0, data=0, udata=0)")]
    fn new(
        _: &Value,
        subject: &Value,
        filter: Int,
        flags: &Value,
        filter_flags: &Value,
        data: i64,
        tag: &Value,
    ) -> PyResult {
        let Ok(filter) = filter.0.try_into() else { fail!(OverflowError, "signed short integer is out of range") };
        let subject = match ops::find_index(subject)? {
            Some(number) if IntRef::known(&number).is_negative() => {
                fail!(OverflowError, "can't convert negative value to size_t")
            }
            Some(number) => bits(&number)? as usize,
            None => File::of(subject)? as usize,
        };
        let (flags, filter_flags, tag) = (bits(flags)? as u16, bits(filter_flags)? as u32, bits(tag)? as usize);
        Ok(Value::new(Description(Event { subject, filter, flags, filter_flags, data: data as isize, tag }.into())))
    }

    #[comparisons]
    fn compare(this: &Obj<Description>, other: &Value, op: CompareOp) -> Value {
        let Some(other) = other.downcast::<Description>() else { return Value::NOT_IMPLEMENTED };
        op.test(&this.0.get(), &other.0.get()).into()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Description>) -> String {
        let Event { subject, filter, flags, filter_flags, data, tag } = this.0.get();
        format!(
            "<select.kevent ident={subject} filter={filter} flags={flags:#x} fflags={filter_flags:#x} data={data:#x} \
            udata={tag:#x}>"
        )
    }
}

#[derive(Trace, Payload)]
#[payload(QUEUE)]
struct Queue {
    file: Cell<Option<c_int>>,
    /// The child of a fork does not get the descriptor, whose number may then be another file's.
    process: u32,
}

impl Queue {
    fn adopt(file: c_int) -> Value {
        Value::new(Queue { file: Some(file).into(), process: std::process::id() })
    }

    fn file(&self) -> Option<c_int> {
        self.file.get().filter(|_| self.process == std::process::id())
    }

    fn close(&self) -> std::io::Result<()> {
        self.file().inspect(|_| self.file.set(None)).map_or(Ok(()), file::close)
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        _ = self.close();
    }
}

fn events_in(changes: &Value) -> PyResult<Vec<Event>> {
    if !ops::is_iterable(changes) {
        fail!(TypeError, "changelist is not iterable");
    }
    let events: Option<_> =
        ops::to_vec(changes)?.iter().map(|it| Some(it.downcast::<Description>()?.0.get())).collect();
    events.ok_or_else(|| error!(TypeError, "changelist must be an iterable of select.kevent objects"))
}

#[builtins("select.kqueue")]
mod queue {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(_: &Value) -> PyResult {
        macos::new_queue().map(Queue::adopt).map_err(failure)
    }

    /// Takes over an existing descriptor.
    #[def("fromfd(cls, fd, /)")]
    fn from_descriptor(_: &Value, Int(file): Int) -> Value {
        Queue::adopt(file)
    }

    /// Closes the descriptor.
    #[def("close(self, /)")]
    fn close(this: &Obj<Queue>) -> PyResult<()> {
        this.close().map_err(failure)
    }

    /// Whether it has been closed.
    #[getter("closed")]
    fn is_closed(this: &Obj<Queue>) -> bool {
        this.file().is_none()
    }

    /// Its own descriptor.
    #[def("fileno(self, /)")]
    fn fileno(this: &Obj<Queue>) -> PyResult<c_int> {
        this.file().ok_or_else(|| error!(ValueError, "I/O operation on closed kqueue object"))
    }

    /// Changes what is waited for, and then gives at most so many events. The timeout is in seconds.
    #[def("control(self, changelist, maxevents, timeout=None, /)")]
    fn control(this: &Obj<Queue>, changes: &Value, Int(most): Int, timeout: Option<&Value>) -> PyResult<Vec<Value>> {
        let queue = fileno(this)?;
        let Ok(most) = usize::try_from(most) else {
            fail!(ValueError, "Length of eventlist must be 0 or positive, got {most}")
        };
        let timeout = match timeout.map(system::nanoseconds).transpose()? {
            Some(..0) => fail!(ValueError, "timeout must be positive or None"),
            timeout => timeout.map(|timeout| Duration::from_nanos(timeout as u64)),
        };
        let mut changes = if changes.is_none() { Vec::new() } else { events_in(changes)? };
        let (mut events, deadline) = (try_vec(most)?, Deadline::after(timeout));
        // A call that a signal cuts short has made its changes.
        attempt(|| macos::exchange_events(queue, &std::mem::take(&mut changes), &mut events, most, deadline.left()))?;
        Ok(events.into_iter().map(|event| Value::new(Description(event.into()))).collect())
    }
}
