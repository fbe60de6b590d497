//! A digest of a folder's files, kept inside it, that tells whether they are still what was built.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

const FILE: &str = "seal";

/// rustc checks its incremental state by itself, and it is large.
const UNCHECKED: [&str; 2] = [FILE, "incremental"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Intact,
    Broken,
    Absent,
}

pub fn apply(folder: &Path) -> io::Result<()> {
    fs::write(folder.join(FILE), digest(folder)?)
}

/// Takes the seal off a folder that is about to change.
pub fn lift(folder: &Path) -> io::Result<()> {
    fs::remove_file(folder.join(FILE))
}

pub fn state(folder: &Path) -> State {
    match fs::read(folder.join(FILE)) {
        Err(_) => State::Absent,
        Ok(seal) if digest(folder).is_ok_and(|digest| digest.as_bytes() == seal) => State::Intact,
        Ok(_) => State::Broken,
    }
}

fn digest(folder: &Path) -> io::Result<String> {
    let mut hasher = Xxh3::new();
    absorb(folder, &mut hasher, &mut vec![0; 1 << 18])?;
    Ok(format!("{:032x}\n", hasher.digest128()))
}

fn absorb(folder: &Path, hasher: &mut Xxh3, buffer: &mut [u8]) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !UNCHECKED.iter().any(|name| entry.file_name() == *name));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        hasher.update(entry.file_name().as_encoded_bytes());
        hasher.update(b"\0");
        if entry.file_type()?.is_dir() {
            absorb(&entry.path(), hasher, buffer)?;
        } else {
            let mut file = File::open(entry.path())?;
            while let count @ 1.. = file.read(buffer)? {
                hasher.update(&buffer[..count]);
            }
        }
        hasher.update(b"/");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_change_breaks_the_seal() {
        let changes: [fn(&Path) -> io::Result<()>; 5] = [
            |folder| fs::write(folder.join("inner/a"), "tex"),
            |folder| fs::write(folder.join("b"), ""),
            |folder| fs::write(folder.join(FILE), ""),
            |folder| fs::remove_file(folder.join("inner/a")),
            |folder| fs::rename(folder.join("inner/a"), folder.join("inner/b")),
        ];
        for change in changes {
            let folder = tempfile::tempdir().unwrap();
            let folder = folder.path();
            fs::create_dir(folder.join("inner")).unwrap();
            fs::write(folder.join("inner/a"), "text").unwrap();
            assert_eq!(state(folder), State::Absent);
            apply(folder).unwrap();
            assert_eq!(state(folder), State::Intact);
            change(folder).unwrap();
            assert_eq!(state(folder), State::Broken);
        }
    }
}
