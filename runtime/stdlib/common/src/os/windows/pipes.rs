//! Pipes, and the reading and writing of a handle that waits for the end.

use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::ERROR_MORE_DATA;
use windows_sys::Win32::Storage::FileSystem::{CreateFileW, ReadFile, WriteFile};
use windows_sys::Win32::System::Pipes as system;

use super::handles::{Raw, code_of, made};
use super::wide::Wide;

/// The end to read and the end to write.
pub fn create(size: u32) -> io::Result<(Raw, Raw)> {
    let (mut read, mut write) = (null_mut(), null_mut());
    // SAFETY: the results outlive the call.
    succeeded(unsafe { system::CreatePipe(&mut read, &mut write, null(), size) })?;
    Ok((Raw(read as usize), Raw(write as usize)))
}

pub fn create_named(name: &Wide, [access, mode, instances, output, input, timeout]: [u32; 6]) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made(unsafe { system::CreateNamedPipeW(name.as_ptr(), access, mode, instances, output, input, timeout, null()) })
}

/// Opens a file or the client's end of a pipe.
pub fn open(name: &Wide, [access, sharing, disposition, flags]: [u32; 4], template: Raw) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made(unsafe { CreateFileW(name.as_ptr(), access, sharing, null(), disposition, flags, template.get()) })
}

pub fn wait_for_server(name: &Wide, milliseconds: u32) -> io::Result<()> {
    // SAFETY: the name ends in a zero.
    succeeded(unsafe { system::WaitNamedPipeW(name.as_ptr(), milliseconds) })
}

pub fn wait_for_client(pipe: Raw) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { system::ConnectNamedPipe(pipe.get(), null_mut()) })
}

/// Sets those that are given of its mode, and of the bytes and the milliseconds for which it collects.
pub fn set_state(pipe: Raw, state: &[Option<u32>; 3]) -> io::Result<()> {
    let [mode, count, timeout] = state.each_ref().map(|part| part.as_ref().map_or(null(), std::ptr::from_ref));
    // SAFETY: the numbers outlive the call.
    succeeded(unsafe { system::SetNamedPipeHandleState(pipe.get(), mode, count, timeout) })
}

/// Copies what `bytes` has room for, and counts what is waiting: in all, and in the rest of this message.
pub fn peek(pipe: Raw, bytes: &mut Vec<u8>) -> io::Result<(u32, u32)> {
    let (start, room) = (if bytes.is_empty() { null_mut() } else { bytes.as_mut_ptr().cast() }, bytes.len() as u32);
    let (mut count, mut all, mut rest) = (0, 0, 0);
    // SAFETY: the call is told how much room there is, and the numbers outlive it.
    succeeded(unsafe { system::PeekNamedPipe(pipe.get(), start, room, &mut count, &mut all, &mut rest) })?;
    bytes.truncate(count as usize);
    Ok((all, rest))
}

/// Cuts `bytes` to what was read. Gives `ERROR_MORE_DATA` if the message goes on, and otherwise zero.
pub fn read(handle: Raw, bytes: &mut Vec<u8>) -> io::Result<u32> {
    let mut count = 0;
    // SAFETY: the call is told how much room there is. Without an `OVERLAPPED`, it has finished when it returns.
    let outcome =
        succeeded(unsafe { ReadFile(handle.get(), bytes.as_mut_ptr(), bytes.len() as u32, &mut count, null_mut()) });
    bytes.truncate(count as usize);
    outcome
        .map(|()| 0)
        .or_else(|error| if code_of(&error) == ERROR_MORE_DATA { Ok(ERROR_MORE_DATA) } else { Err(error) })
}

pub fn write(handle: Raw, bytes: &[u8]) -> io::Result<u32> {
    let (size, mut count) = (bytes.len().try_into().unwrap_or(u32::MAX), 0);
    // SAFETY: the system reads only within the slice. Without an `OVERLAPPED`, it has finished when it returns.
    succeeded(unsafe { WriteFile(handle.get(), bytes.as_ptr(), size, &mut count, null_mut()) }).map(|()| count)
}
