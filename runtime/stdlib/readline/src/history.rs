//! The lines that were entered, and the files that keep them: one a line, the oldest first.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

#[derive(Default)]
pub struct History {
    pub entries: Vec<Vec<u8>>,
    limit: Option<usize>,
}

impl History {
    pub fn extend(&mut self, entries: impl IntoIterator<Item = Vec<u8>>) {
        self.entries.extend(entries);
        let excess = self.limit.map_or(0, |limit| self.entries.len().saturating_sub(limit));
        self.entries.drain(..excess);
    }

    pub fn set_limit(&mut self, limit: Option<usize>) {
        self.limit = limit;
        self.extend([]);
    }

    pub fn latest(&self, count: usize) -> Vec<u8> {
        join(&self.entries, count)
    }
}

/// The last `count` entries, as a file holds them.
fn join(entries: &[Vec<u8>], count: usize) -> Vec<u8> {
    let latest = &entries[entries.len().saturating_sub(count)..];
    latest.iter().flat_map(|entry| entry.iter().chain(b"\n")).copied().collect()
}

pub fn read(path: &Path) -> io::Result<Vec<Vec<u8>>> {
    let content = fs::read(path)?;
    // bash writes the time before each entry.
    let is_time = |line: &[u8]| matches!(line, [b'#', b'0'..=b'9', ..]);
    let lines = content.split(|byte| *byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    Ok(lines.filter(|line| !(line.is_empty() || is_time(&content) && is_time(line))).map(Vec::from).collect())
}

/// An ordinary file is replaced in one step, so that a full disk or a second writer cannot leave half of it.
pub fn write(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut options = OpenOptions::new();
    options.write(true).mode(0o600);
    if let Ok(path) = fs::canonicalize(path)
        && let Some(old) = fs::metadata(&path).ok().filter(fs::Metadata::is_file)
        && let draft = path.with_added_extension(format!("{}.new", std::process::id()))
        && let Ok(mut file) = options.clone().create_new(true).open(&draft)
    {
        // Only root may give a file away.
        fchown(&file, Some(old.uid()), Some(old.gid())).ok();
        let outcome = file.write_all(content).and_then(|()| fs::rename(&draft, path));
        return outcome.inspect_err(|_| drop(fs::remove_file(&draft)));
    }
    options.create(true).truncate(true).open(path)?.write_all(content)
}

/// Afterwards the file has at most `limit` entries.
pub fn append(path: &Path, content: &[u8], limit: Option<usize>) -> io::Result<()> {
    OpenOptions::new().append(true).open(path)?.write_all(content)?;
    let Some(limit) = limit.filter(|_| path.is_file()) else { return Ok(()) };
    let entries = read(path)?;
    if entries.len() > limit { write(path, &join(&entries, limit)) } else { Ok(()) }
}
