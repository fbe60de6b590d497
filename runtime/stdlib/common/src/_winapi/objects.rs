//! The functions about handles, events, mutexes, shared memory and waiting.

use std::io;
use std::time::Duration;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use windows_sys::Win32::Foundation::WAIT_TIMEOUT;
use windows_sys::Win32::System::Threading::INFINITE;

use super::DefaultSecurity;
use crate::os::handles::{self, Raw, Word, whole_text};
use crate::os::wide::Wide;
use crate::os::{sections, waits};
use crate::system::{Deadline, attempt};

fn handle_list(given: &Value, most: usize) -> PyResult<Vec<Raw>> {
    if given.special(Special::GetItem).is_none() {
        fail!(TypeError, "sequence type expected, got '{}'", given.type_name());
    }
    let items = ops::to_vec(given)?;
    if items.len() > most {
        fail!(ValueError, "need at most {most} handles, got a sequence of length {}", items.len());
    }
    items.iter().map(Raw::of).collect()
}

fn deadline(milliseconds: Option<Word>) -> Deadline {
    let limit = milliseconds.filter(|Word(count)| *count != INFINITE);
    Deadline::after(limit.map(|Word(count)| Duration::from_millis(count.into())))
}

fn timed_out() -> Raised {
    failure(io::Error::from_raw_os_error(WAIT_TIMEOUT.cast_signed()))
}

#[builtins("_winapi")]
pub(super) mod functions {
    use super::*;

    /// Closes a handle.
    #[def("CloseHandle(handle, /)")]
    fn close(handle: Raw) -> PyResult<()> {
        attempt(|| handles::close(handle))
    }

    /// Copies a handle from one process to another, or within one.
    #[def(
        "DuplicateHandle(source_process_handle, source_handle, target_process_handle, desired_access, inherit_handle, options=0, /)"
    )]
    fn duplicate(from: Raw, handle: Raw, to: Raw, access: Word, inherits: bool, options: Word) -> PyResult<Raw> {
        attempt(|| handles::duplicate(from, handle, to, access.0, inherits, options.0))
    }

    /// The handle of a standard stream, or None if the process has none.
    #[def("GetStdHandle(std_handle, /)")]
    fn standard(Word(which): Word) -> PyResult<Option<Raw>> {
        handles::standard(which).map_err(failure)
    }

    /// The error that this thread's last making of an event, a mutex or shared memory left.
    #[def("GetLastError()")]
    fn last_error() -> u32 {
        handles::last_error()
    }

    /// Makes an event, or opens the one that has the name.
    #[def("CreateEventW(security_attributes, manual_reset, initial_state, name)")]
    fn create_event(_: DefaultSecurity, is_manual: bool, is_set: bool, name: &Value) -> PyResult<Raw> {
        audit("_winapi.CreateEventW", &[is_manual.into(), is_set.into(), name.clone()])?;
        handles::create_event(is_manual, is_set, handles::optional_name(name)?.as_ref()).map_err(failure)
    }

    /// Opens the event that has the name.
    #[def("OpenEventW(desired_access, inherit_handle, name)")]
    fn open_event(Word(access): Word, inherits: bool, name: &Obj<Str>) -> PyResult<Raw> {
        audit("_winapi.OpenEventW", &[access.into(), name.to_value()])?;
        handles::open_event(access, inherits, &whole_text(name.as_bytes())?).map_err(failure)
    }

    /// Sets an event.
    #[def("SetEvent(event)")]
    fn set_event(event: Raw) -> PyResult<()> {
        handles::set_event(event).map_err(failure)
    }

    /// Clears an event.
    #[def("ResetEvent(event)")]
    fn reset_event(event: Raw) -> PyResult<()> {
        handles::reset_event(event).map_err(failure)
    }

    /// Makes a mutex, or opens the one that has the name.
    #[def("CreateMutexW(security_attributes, initial_owner, name)")]
    fn create_mutex(_: DefaultSecurity, is_owned: bool, name: &Value) -> PyResult<Raw> {
        audit("_winapi.CreateMutexW", &[is_owned.into(), name.clone()])?;
        handles::create_mutex(is_owned, handles::optional_name(name)?.as_ref()).map_err(failure)
    }

    /// Opens the mutex that has the name.
    #[def("OpenMutexW(desired_access, inherit_handle, name)")]
    fn open_mutex(Word(access): Word, inherits: bool, name: &Obj<Str>) -> PyResult<Raw> {
        audit("_winapi.OpenMutexW", &[access.into(), name.to_value()])?;
        handles::open_mutex(access, inherits, &whole_text(name.as_bytes())?).map_err(failure)
    }

    /// Gives up a mutex that this thread owns.
    #[def("ReleaseMutex(mutex)")]
    fn release_mutex(mutex: Raw) -> PyResult<()> {
        handles::release_mutex(mutex).map_err(failure)
    }

    /// Makes shared memory, or opens that which has the name.
    #[def("CreateFileMapping(file_handle, security_attributes, protect, max_size_high, max_size_low, name, /)")]
    fn create_section(
        file: Raw,
        _: DefaultSecurity,
        protect: Word,
        high: Word,
        low: Word,
        name: Wide,
    ) -> PyResult<Raw> {
        sections::create(file, protect.0, [high.0, low.0], &name).map_err(|error| named_failure(&error, &name))
    }

    /// Opens the shared memory that has the name.
    #[def("OpenFileMapping(desired_access, inherit_handle, name, /)")]
    fn open_section(Word(access): Word, inherits: bool, name: Wide) -> PyResult<Raw> {
        sections::open(access, inherits, &name).map_err(|error| named_failure(&error, &name))
    }

    fn named_failure(error: &io::Error, name: &Wide) -> Raised {
        exceptions::os_error(error, &[ophid_runtime::os::path::decode_wide(name.units()).as_value()])
    }

    /// Gives shared memory an address in this process.
    #[def("MapViewOfFile(file_map, desired_access, file_offset_high, file_offset_low, number_bytes, /)")]
    fn map(section: Raw, access: Word, high: Word, low: Word, size: Raw) -> PyResult<Raw> {
        sections::map(section, access.0, [high.0, low.0], size.0).map_err(failure)
    }

    /// Undoes MapViewOfFile.
    #[def("UnmapViewOfFile(address, /)")]
    fn unmap(view: Raw) -> PyResult<()> {
        sections::unmap(view).map_err(failure)
    }

    /// The size of the region of memory from an address on.
    #[def("VirtualQuerySize(address, /)")]
    fn region_size(address: Raw) -> PyResult<usize> {
        sections::region_size(address).map_err(failure)
    }

    /// Waits for an object, and gives one of the WAIT_ constants.
    #[def("WaitForSingleObject(handle, milliseconds, /)")]
    fn wait_for_one(handle: Raw, Word(milliseconds): Word) -> PyResult<u32> {
        attempt(|| waits::for_one(handle, milliseconds))
    }

    /// Waits for any of the objects, or for all, and gives a WAIT_ constant plus an index.
    #[def("WaitForMultipleObjects(handle_seq, wait_flag, milliseconds=..., /)")]
    fn wait_for_several(given: &Value, needs_all: bool, milliseconds: Option<Word>) -> PyResult<u32> {
        let (handles, deadline) = (handle_list(given, waits::MOST)?, deadline(milliseconds));
        let wait = if needs_all { waits::for_all } else { waits::for_any };
        attempt(|| wait(&handles, deadline.left()))
    }

    /// Waits for any of very many objects and gives the indices of some that are ready, or waits for all.
    #[def("BatchedWaitForMultipleObjects(handle_seq, wait_all, milliseconds=...)")]
    fn wait_for_many(given: &Value, needs_all: bool, milliseconds: Option<Word>) -> PyResult<Option<Vec<Value>>> {
        let (handles, deadline) = (handle_list(given, waits::MOST * waits::MOST)?, deadline(milliseconds));
        if needs_all {
            for handle in handles {
                if attempt(|| waits::for_any(&[handle], deadline.left()))? == WAIT_TIMEOUT {
                    return Err(timed_out());
                }
            }
            return Ok(None);
        }
        if handles.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let ready = attempt(|| waits::for_any_of_many(&handles, deadline.left()))?;
        if ready.is_empty() { Err(timed_out()) } else { Ok(Some(ready.into_iter().map(Value::from).collect())) }
    }
}
