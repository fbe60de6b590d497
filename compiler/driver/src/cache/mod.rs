//! What has been built already, under keys made from everything that went into it.
//!
//! An entry is built in a scratch folder, sealed, and moved into place, so it is whole or absent. Every build holds a
//! shared lock on the cache, and entries are evicted only under an exclusive one.

mod memo;
pub mod seal;

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::hash::Hash;
use std::path::{self, Path, PathBuf};
use std::{env, io};

use ophid_bundle::diagnostic::Diagnostic;
use tempfile::TempDir;
use xxhash_rust::xxh3::Xxh3;

use crate::console::Console;
use crate::{Context, Result, os};

pub const ELSEWHERE: &str = "set OPHID_CACHE_DIR to a folder where you can write and run files";

/// Everything lies in this one folder, so that a cache placed among other files never deletes any of them.
const STORE: &str = "store-1";

/// One kind of entry.
#[derive(Clone, Copy)]
pub struct Shelf {
    name: &'static str,
    /// How many of the most recently used are kept.
    capacity: usize,
}

impl Shelf {
    pub const PROGRAMS: Self = Self { name: "programs", capacity: 32 };
    pub const RUNTIMES: Self = Self { name: "runtimes", capacity: 32 };
    /// Library packages that were compiled to Rust.
    pub const LIBRARIES: Self = Self { name: "libraries", capacity: 512 };
    /// The inline dependencies of scripts.
    pub const PACKAGES: Self = Self { name: "packages", capacity: 32 };
    /// The metadata of projects that are not installed.
    pub const METADATA: Self = Self { name: "metadata", capacity: 32 };
    const LOWERED: Self = Self { name: "lowered", capacity: 8192 };
    /// Where cargo works. It outlives a change to the runtime, so that only what changed is compiled again.
    pub const WORKSHOPS: Self = Self { name: "workshops", capacity: 4 };
    /// The scripts that make zig a C compiler for one target.
    pub const TOOLS: Self = Self { name: "tools", capacity: 32 };
    const SCRATCH: Self = Self { name: "scratch", capacity: 0 };
    const ALL: [Self; 9] = [
        Self::PROGRAMS,
        Self::RUNTIMES,
        Self::LIBRARIES,
        Self::PACKAGES,
        Self::METADATA,
        Self::LOWERED,
        Self::WORKSHOPS,
        Self::TOOLS,
        Self::SCRATCH,
    ];
}

pub struct Cache {
    store: PathBuf,
    _lock: File,
}

impl Cache {
    pub fn open(console: &Console) -> Result<Self> {
        let store = location()?.join(STORE);
        Self::open_at(&store, console).cannot("use the cache", &store).map_err(|error| error.hint(ELSEWHERE))
    }

    pub fn open_at(store: &Path, console: &Console) -> io::Result<Self> {
        // Whoever can write in the cache decides what goes into the user's executables.
        os::create_private_folder(store)?;
        let lock = open_lock(&store.join("lock"))?;
        if lock.try_lock().is_ok() {
            Shelf::ALL.into_iter().for_each(|shelf| evict(store, shelf, console));
            lock.unlock()?;
        }
        lock.lock_shared()?;
        Shelf::ALL.iter().try_for_each(|shelf| fs::create_dir_all(store.join(shelf.name)))?;
        Ok(Self { store: store.to_owned(), _lock: lock })
    }

    /// A folder that no user's toolchain file or Cargo configuration is likely to govern.
    pub fn folder(&self) -> &Path {
        &self.store
    }

    /// The place for what is built from `inputs`.
    pub fn entry(&self, shelf: Shelf, inputs: impl Hash) -> Entry {
        let entry = Entry { path: self.place(shelf, inputs), lock: self.store.join("fill-lock") };
        // Eviction goes by this time; an entry that does not exist gets it when it is made.
        os::touch_folder(&entry.path).ok();
        entry
    }

    fn place(&self, shelf: Shelf, inputs: impl Hash) -> PathBuf {
        self.store.join(shelf.name).join(format!("{:032x}", digest(inputs)))
    }

    pub fn scratch(&self) -> Result<TempDir> {
        let shelf = self.store.join(Shelf::SCRATCH.name);
        tempfile::tempdir_in(&shelf).cannot("write in", &shelf)
    }
}

pub fn digest(inputs: impl Hash) -> u128 {
    let mut hasher = Xxh3::new();
    inputs.hash(&mut hasher);
    hasher.digest128()
}

pub struct Entry {
    pub path: PathBuf,
    /// Held while any entry is moved into place.
    lock: PathBuf,
}

impl Entry {
    pub fn is_intact(&self) -> bool {
        seal::state(&self.path) == seal::State::Intact
    }

    /// Makes `built` this entry, unless another process has finished first.
    pub fn fill(&self, built: TempDir) -> Result<()> {
        let fill = || {
            seal::apply(built.path())?;
            let lock = open_lock(&self.lock)?;
            lock.lock()?;
            if self.is_intact() {
                return Ok(());
            }
            remove(&self.path)?;
            fs::rename(built.path(), &self.path)
        };
        fill().cannot("write", &self.path)
    }
}

/// `OPHID_CACHE_DIR`, or else the user's place for caches.
pub fn location() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(chosen) = variable("OPHID_CACHE_DIR") {
        return path::absolute(&chosen).cannot("use the cache", &chosen);
    }
    let caches = [variable("XDG_CACHE_HOME"), env::home_dir().map(|home| home.join(".cache"))];
    let caches = caches.into_iter().flatten().find(|folder| folder.is_absolute());
    Ok(caches.ok_or_else(|| Diagnostic::error("there is no home folder for the cache").hint(ELSEWHERE))?.join("ophid"))
}

/// Empties the cache, once the builds that are using it have ended.
pub fn clean(console: &Console) -> Result<()> {
    let location = location()?;
    let store = location.join(STORE);
    if store.exists() {
        let _lock = lock(&store, "Waiting for other builds to end", console)?;
        Shelf::ALL.iter().try_for_each(|shelf| remove(&store.join(shelf.name))).cannot("empty", &store)?;
    }
    console.status(format_args!("Emptied {}", location.display()));
    Ok(())
}

/// Has `folder` alone until the result is dropped, and says `waiting` if that takes a wait.
pub fn lock(folder: &Path, waiting: &str, console: &Console) -> Result<File> {
    let lock = || {
        fs::create_dir_all(folder)?;
        let file = open_lock(&folder.join("lock"))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                console.status(waiting);
                file.lock()?;
            }
            locked => locked?,
        }
        Ok(file)
    };
    lock().cannot("lock", folder)
}

/// NFS gives a shared lock only on a file that is open for reading, and an exclusive one only for writing.
fn open_lock(file: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(file)
}

/// Removes whatever is at `path`, if anything is.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// A build does not depend on this, so nothing that goes wrong here stops one.
fn evict(store: &Path, shelf: Shelf, console: &Console) {
    let mut entries: Vec<_> = fs::read_dir(store.join(shelf.name)).into_iter().flatten().flatten().collect();
    if entries.len() <= shelf.capacity {
        return;
    }
    entries.sort_by_cached_key(|entry| Reverse(entry.metadata().and_then(|found| found.modified()).ok()));
    for path in entries.iter().skip(shelf.capacity).map(|entry| entry.path()) {
        if let Err(error) = remove(&path) {
            console.detail(format_args!("Cannot evict {}: {error}", path.display()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::console::Verbosity;

    fn open(store: &TempDir) -> Cache {
        Cache::open_at(store.path(), &Console::new(Some(Verbosity::Quiet))).unwrap()
    }

    fn fill(cache: &Cache, key: usize, text: &str) -> Entry {
        let (entry, built) = (cache.entry(Shelf::RUNTIMES, key), cache.scratch().unwrap());
        fs::write(built.path().join("file"), text).unwrap();
        entry.fill(built).unwrap();
        entry
    }

    #[test]
    fn an_entry_is_replaced_only_if_it_is_damaged() {
        let store = tempfile::tempdir().unwrap();
        let cache = open(&store);
        let file = fill(&cache, 0, "first").path.join("file");
        fill(&cache, 0, "second");
        assert_eq!(fs::read_to_string(&file).unwrap(), "first");
        fs::write(&file, "damaged").unwrap();
        assert!(fill(&cache, 0, "third").is_intact());
        assert_eq!(fs::read_to_string(&file).unwrap(), "third");
    }

    #[test]
    fn the_least_recently_used_entry_goes_when_no_build_is_running() {
        let store = tempfile::tempdir().unwrap();
        let cache = open(&store);
        let entries: Vec<_> = (0..=Shelf::RUNTIMES.capacity).map(|key| fill(&cache, key, "")).collect();
        for (entry, age) in entries.iter().zip(0..) {
            let time = std::time::SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(age);
            File::open(&entry.path).unwrap().set_modified(time).unwrap();
        }
        cache.entry(Shelf::RUNTIMES, 0_usize);
        open(&store);
        assert!(entries.iter().all(Entry::is_intact));
        drop(cache);
        open(&store);
        let gone: Vec<_> = (0..entries.len()).filter(|&key| !entries[key].is_intact()).collect();
        assert_eq!(gone, [1]);
    }
}
