//! A runtime that was compiled before ophid was installed, which the wheel carries beside the command.

use std::path::{Path, PathBuf};
use std::{env, fs};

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

/// The folder of each crate, if all are installed and whole. Crates from two builds cannot be mixed.
pub fn find(build: &Build, source: u128, crates: &[&str], prefix: &Path) -> Option<Vec<PathBuf>> {
    let runtime = folder(prefix, build, source);
    crates.iter().map(|name| Some(runtime.join(name)).filter(|part| seal::state(part) == State::Intact)).collect()
}

/// Copies compiled crates to where [`find`] looks for them, once `prefix` is that of an installation.
pub fn export<'a>(
    build: &Build,
    source: u128,
    parts: impl Iterator<Item = (&'static str, &'a Path)>,
    prefix: &Path,
) -> Result<PathBuf> {
    let runtime = folder(prefix, build, source);
    for (name, part) in parts {
        let copy = runtime.join(name);
        let copy_all = || {
            cache::remove(&copy)?;
            fs::create_dir_all(&copy)?;
            fs::read_dir(part)?
                .try_for_each(|file| file.and_then(|it| fs::copy(it.path(), copy.join(it.file_name()))).map(drop))
        };
        copy_all().cannot("write", &copy)?;
    }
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
        fs::write(part.join("libcore.rlib"), "code").unwrap();
        seal::apply(part).unwrap();
        let installed = export(&build(&optimised), 1, [("core", part)].into_iter(), prefix).unwrap().join("core");

        let mut elsewhere = build(&optimised);
        elsewhere.tools.identity[2].push("\x1f--remap-path-prefix=/home/other/.cargo=cargo");
        assert_eq!(find(&elsewhere, 1, &["core"], prefix), Some(vec![installed.clone()]));
        assert_eq!(find(&elsewhere, 2, &["core"], prefix), None);
        assert_eq!(find(&elsewhere, 1, &["core", "other"], prefix), None);
        assert_eq!(find(&build(&debug), 1, &["core"], prefix), None);
        elsewhere.tools.identity[0].push("a later release");
        assert_eq!(find(&elsewhere, 1, &["core"], prefix), None);
        fs::write(installed.join("libcore.rlib"), "damaged").unwrap();
        assert_eq!(find(&build(&optimised), 1, &["core"], prefix), None);
    }
}
