//! The databases of users and groups. Each result is copied at once, under the global lock.

use std::ffi::CStr;

use super::files::{copy_text, copy_texts};

pub struct User {
    /// The name and the password, then the full name, the home folder and the shell.
    pub texts: [Option<Vec<u8>>; 5],
    pub user: libc::uid_t,
    pub group: libc::gid_t,
}

pub struct Group {
    pub name: Option<Vec<u8>>,
    pub password: Option<Vec<u8>>,
    pub number: libc::gid_t,
    pub members: Vec<Vec<u8>>,
}

pub enum Key<'a> {
    Name(&'a CStr),
    Number(u32),
    /// The next in a walk through all of them.
    Next,
}

pub fn user(key: Key) -> Option<User> {
    // SAFETY: the entry is absent, or valid until the next call.
    unsafe {
        let entry = match key {
            Key::Name(name) => libc::getpwnam(name.as_ptr()),
            Key::Number(number) => libc::getpwuid(number),
            Key::Next => libc::getpwent(),
        };
        let entry = entry.as_ref()?;
        let texts = [entry.pw_name, entry.pw_passwd, entry.pw_gecos, entry.pw_dir, entry.pw_shell];
        Some(User { texts: texts.map(|text| copy_text(text)), user: entry.pw_uid, group: entry.pw_gid })
    }
}

pub fn group(key: Key) -> Option<Group> {
    // SAFETY: the entry is absent, or valid until the next call.
    unsafe {
        let entry = match key {
            Key::Name(name) => libc::getgrnam(name.as_ptr()),
            Key::Number(number) => libc::getgrgid(number),
            Key::Next => libc::getgrent(),
        };
        let entry = entry.as_ref()?;
        let (name, password) = (copy_text(entry.gr_name), copy_text(entry.gr_passwd));
        Some(Group { name, password, number: entry.gr_gid, members: copy_texts(entry.gr_mem) })
    }
}

pub fn users() -> Vec<User> {
    let all = std::iter::from_fn(|| user(Key::Next)).collect();
    // SAFETY: no memory is involved.
    unsafe { libc::endpwent() };
    all
}

pub fn groups() -> Vec<Group> {
    let all = std::iter::from_fn(|| group(Key::Next)).collect();
    // SAFETY: no memory is involved.
    unsafe { libc::endgrent() };
    all
}
