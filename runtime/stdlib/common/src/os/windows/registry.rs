//! The registry. The system checks each key's handle, so any number is safe to pass.

use std::io;
use std::ptr::{null, null_mut, without_provenance_mut};

use ophid_runtime::os::windows::filled;
use windows_sys::Win32::Foundation::{ERROR_MORE_DATA, ERROR_SUCCESS, FILETIME};
use windows_sys::Win32::System::Environment::ExpandEnvironmentStringsW;
use windows_sys::Win32::System::Registry::*;

use super::files::coded;
use super::time::ticks;
use super::wide::{Wide, or_null, until_zero};

/// In UTF-16, with the final zero.
const LONGEST_KEY_NAME: usize = 257;
const LONGEST_VALUE_NAME: usize = 1 << 14;

#[derive(Clone, Copy)]
pub struct Key(pub usize);

/// What a value holds.
pub struct Content {
    pub kind: u32,
    pub bytes: Vec<u8>,
}

fn check(code: u32) -> io::Result<()> {
    if code == ERROR_SUCCESS { Ok(()) } else { Err(coded(code)) }
}

fn opened(call: impl FnOnce(&mut HKEY) -> u32) -> io::Result<Key> {
    let mut key = null_mut();
    check(call(&mut key)).map(|()| Key(key.addr()))
}

/// Asks with ever more room, since the value may grow meanwhile, and not every key tells how much it needs.
fn content(mut call: impl FnMut(&mut u32, *mut u8, &mut u32) -> u32) -> io::Result<Content> {
    let (mut kind, mut bytes) = (0, vec![0; 256]);
    loop {
        let mut size = bytes.len() as u32;
        match call(&mut kind, bytes.as_mut_ptr(), &mut size) {
            ERROR_MORE_DATA if bytes.len() < 1 << 30 => bytes.resize((bytes.len() * 2).max(size as usize), 0),
            code => {
                bytes.truncate(size as usize);
                return check(code).map(|()| Content { kind, bytes });
            }
        }
    }
}

impl Key {
    fn raw(self) -> HKEY {
        without_provenance_mut(self.0)
    }

    pub fn close(self) -> io::Result<()> {
        // SAFETY: no memory is involved.
        check(unsafe { RegCloseKey(self.raw()) })
    }

    pub fn flush(self) -> io::Result<()> {
        // SAFETY: no memory is involved.
        check(unsafe { RegFlushKey(self.raw()) })
    }

    pub fn connect(self, computer: Option<&Wide>) -> io::Result<Key> {
        // SAFETY: the name is absent or ends in a zero.
        opened(|key| unsafe { RegConnectRegistryW(or_null(computer), self.raw(), key) })
    }

    pub fn open(self, name: Option<&Wide>, options: u32, access: u32) -> io::Result<Key> {
        // SAFETY: the name is absent or ends in a zero.
        opened(|key| unsafe { RegOpenKeyExW(self.raw(), or_null(name), options, access, key) })
    }

    /// With every right that the user has.
    pub fn create(self, name: Option<&Wide>) -> io::Result<Key> {
        // SAFETY: the name is absent or ends in a zero.
        opened(|key| unsafe { RegCreateKeyW(self.raw(), or_null(name), key) })
    }

    pub fn create_for(self, name: Option<&Wide>, reserved: u32, access: u32) -> io::Result<Key> {
        // SAFETY: the name is absent or ends in a zero, and the other pointers are optional.
        opened(|key| unsafe {
            RegCreateKeyExW(self.raw(), or_null(name), reserved, null(), 0, access, null(), key, null_mut())
        })
    }

    pub fn delete(self, name: &Wide, view: u32, reserved: u32) -> io::Result<()> {
        // SAFETY: the name ends in a zero.
        check(unsafe { RegDeleteKeyExW(self.raw(), name.as_ptr(), view, reserved) })
    }

    pub fn child(self, index: u32) -> io::Result<Vec<u16>> {
        let (mut name, mut length) = ([0; LONGEST_KEY_NAME], LONGEST_KEY_NAME as u32);
        // SAFETY: the call is told the size of the buffer, and the other pointers are optional.
        check(unsafe {
            RegEnumKeyExW(self.raw(), index, name.as_mut_ptr(), &mut length, null(), null_mut(), null_mut(), null_mut())
        })?;
        Ok(until_zero(&name).to_vec())
    }

    /// The numbers of its children and of its values, and when it last changed, in tenths of a microsecond from 1601.
    pub fn summary(self) -> io::Result<(u32, u32, i64)> {
        let (mut children, mut values, mut changed, no) = (0, 0, FILETIME::default(), null_mut());
        // SAFETY: the three outlive the call, and the other pointers are optional.
        check(unsafe {
            RegQueryInfoKeyW(
                self.raw(),
                null_mut(),
                no,
                no,
                &mut children,
                no,
                no,
                &mut values,
                no,
                no,
                no,
                &mut changed,
            )
        })?;
        Ok((children, values, ticks(changed)))
    }

    pub fn value(self, name: Option<&Wide>) -> io::Result<Content> {
        // SAFETY: the name is absent or ends in a zero, and the call is told the size of the buffer.
        content(|kind, bytes, size| unsafe { RegQueryValueExW(self.raw(), or_null(name), null(), kind, bytes, size) })
    }

    /// With its name.
    pub fn value_at(self, index: u32) -> io::Result<(Vec<u16>, Content)> {
        let mut name = vec![0; LONGEST_VALUE_NAME];
        // SAFETY: the call is told the size of each buffer.
        let content = content(|kind, bytes, size| unsafe {
            RegEnumValueW(self.raw(), index, name.as_mut_ptr(), &mut (name.len() as u32), null(), kind, bytes, size)
        })?;
        Ok((until_zero(&name).to_vec(), content))
    }

    pub fn set_value(self, name: Option<&Wide>, Content { kind, bytes }: &Content) -> io::Result<()> {
        let size = u32::try_from(bytes.len()).map_err(|_| coded(ERROR_MORE_DATA))?;
        let start = if bytes.is_empty() { null() } else { bytes.as_ptr() };
        // SAFETY: the name is absent or ends in a zero, and the system reads only within the bytes.
        check(unsafe { RegSetValueExW(self.raw(), or_null(name), 0, *kind, start, size) })
    }

    pub fn delete_value(self, name: Option<&Wide>) -> io::Result<()> {
        // SAFETY: the name is absent or ends in a zero.
        check(unsafe { RegDeleteValueW(self.raw(), or_null(name)) })
    }

    pub fn load(self, name: &Wide, file: &Wide) -> io::Result<()> {
        // SAFETY: both names end in a zero.
        check(unsafe { RegLoadKeyW(self.raw(), name.as_ptr(), file.as_ptr()) })
    }

    pub fn save(self, file: &Wide) -> io::Result<()> {
        // SAFETY: the name ends in a zero.
        check(unsafe { RegSaveKeyW(self.raw(), file.as_ptr(), null()) })
    }

    pub fn set_reflected(self, is_reflected: bool) -> io::Result<()> {
        // SAFETY: no memory is involved.
        check(unsafe {
            if is_reflected { RegEnableReflectionKey(self.raw()) } else { RegDisableReflectionKey(self.raw()) }
        })
    }

    pub fn is_unreflected(self) -> io::Result<bool> {
        let mut answer = 0;
        // SAFETY: the answer outlives the call.
        check(unsafe { RegQueryReflectionKey(self.raw(), &mut answer) }).map(|()| answer != 0)
    }
}

/// Puts the environment's variables in place of each `%NAME%`.
pub fn expand(text: &Wide) -> io::Result<Vec<u16>> {
    // SAFETY: the text ends in a zero, and the call is told the size of the buffer. It counts the final zero.
    let expanded = filled(|buffer, size| unsafe { ExpandEnvironmentStringsW(text.as_ptr(), buffer, size) })?;
    Ok(until_zero(&expanded).to_vec())
}
