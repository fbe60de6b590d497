//! A runtime that was compiled before ophid was installed, which the wheel carries beside the command.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::Build;
use crate::cache::seal::{self, State};
use crate::{Context, Result, cache};

/// From the folder that the command was installed into, above `bin`.
const PLACE: &str = "share/ophid/runtimes";

/// The folder for a runtime that is made from `source` as this build would make it, on any machine.
fn folder(prefix: &Path, build: &Build, source: u128) -> PathBuf {
    // These only keep the names of this machine's folders out of the result.
    let is_local = |word: &&[u8]| {
        word.starts_with(b"--remap-path-prefix=") && (word.ends_with(b"=cargo") || word.ends_with(b"=rust"))
    };
    let words = build.tools.identity.iter().flat_map(|fact| fact.as_encoded_bytes().split(|byte| *byte == 0x1f));
    let setting: Vec<_> = words.filter(|word| !is_local(word)).collect();
    prefix.join(PLACE).join(format!("{:032x}", cache::digest((setting, build.profile.cargo_settings(), source))))
}

pub fn own_prefix() -> Option<PathBuf> {
    Some(fs::canonicalize(env::current_exe().ok()?).ok()?.parent()?.parent()?.to_owned())
}

/// The folder with all of the crates, if it is there and whole.
pub fn find(build: &Build, source: u128, prefix: &Path) -> Option<PathBuf> {
    Some(folder(prefix, build, source)).filter(|runtime| seal::state(runtime) == State::Intact)
}

/// Whether it is the metadata of a dependency whose `rlib` has that inside too, as it usually does.
fn is_redundant(file: &Path) -> io::Result<bool> {
    let is_own = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"libophid"));
    if is_own || file.extension().is_none_or(|extension| extension != "rmeta") {
        return Ok(false);
    }
    let (metadata, library) = (fs::read(file)?, fs::read(file.with_extension("rlib"))?);
    Ok(library.windows(metadata.len().max(1)).any(|part| part == metadata))
}

/// Gathers folders of compiled crates where [`find`] looks for them, once `prefix` is that of an installation.
pub fn export<'a>(
    build: &Build,
    source: u128,
    parts: impl Iterator<Item = &'a Path>,
    prefix: &Path,
) -> Result<PathBuf> {
    let runtime = folder(prefix, build, source);
    let gather = || {
        cache::remove(&runtime)?;
        fs::create_dir_all(&runtime)?;
        for part in parts {
            for file in fs::read_dir(part)? {
                let file = file?;
                if !is_redundant(&file.path())? {
                    fs::copy(file.path(), runtime.join(file.file_name()))?;
                }
            }
        }
        seal::apply(&runtime)
    };
    gather().cannot("write", &runtime)?;
    Ok(runtime)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arguments::BuildOptions;
    use crate::cache::Cache;
    use crate::console::{Console, Verbosity};

    #[test]
    fn it_is_used_only_if_it_is_whole_and_made_the_same_way() {
        let [store, prefix, part] = [(); 3].map(|()| tempfile::tempdir().unwrap());
        let (prefix, part, console) = (prefix.path(), part.path(), Console::new(Some(Verbosity::Quiet)));
        let cache = Cache::open_at(store.path(), &console).unwrap();
        let (optimised, debug) = (BuildOptions::default(), BuildOptions { debug: true, ..BuildOptions::default() });
        let build = |options| Build::new(options, &cache, &console).unwrap();
        for (name, content) in
            [("a.rlib", "code and types"), ("a.rmeta", "types"), ("b.rlib", "code"), ("b.rmeta", "types")]
        {
            fs::write(part.join(name), content).unwrap();
        }
        let installed = export(&build(&optimised), 1, [part].into_iter(), prefix).unwrap();
        assert_eq!(["a.rmeta", "b.rmeta"].map(|name| installed.join(name).exists()), [false, true]);

        let mut elsewhere = build(&optimised);
        elsewhere.tools.identity[2].push("\x1f--remap-path-prefix=/home/other/.cargo=cargo");
        assert_eq!(find(&elsewhere, 1, prefix), Some(installed.clone()));
        assert_eq!(find(&elsewhere, 2, prefix), None);
        assert_eq!(find(&build(&debug), 1, prefix), None);
        elsewhere.tools.identity[0].push("a later release");
        assert_eq!(find(&elsewhere, 1, prefix), None);
        fs::write(installed.join("a.rlib"), "damaged").unwrap();
        assert_eq!(find(&build(&optimised), 1, prefix), None);
    }
}
