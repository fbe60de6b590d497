//! Taking paths apart, and finding their plain, full and final spellings.

use ophid_runtime::os::path::{self, is_separator};
use ophid_runtime::os::{self, bundle};
use ophid_runtime::prelude::*;

use super::path::{Base, Path};
use super::portable::{spelled_like, spelling};
use super::{alike, on};
use crate::os::wide::Wide;
use crate::os::{files, paths};

/// The drive or the share, the root, and the rest.
fn split_root(text: &[u8]) -> [&[u8]; 3] {
    let separator_from = |start: usize| Some(start + text.get(start..)?.iter().copied().position(is_separator)?);
    // A drive's letter may be any character.
    let second_character = 1 + text.iter().skip(1).take_while(|byte| **byte & 0xC0 == 0x80).count();
    let drive = match *text {
        [first, second, ref rest @ ..] if is_separator(first) && is_separator(second) => {
            let is_long_share = matches!(*rest, [b'?', before, u, n, c, after, ..]
                if is_separator(before) && is_separator(after) && [u, n, c].eq_ignore_ascii_case(b"UNC"));
            let server_end = separator_from(if is_long_share { 8 } else { 2 });
            server_end.and_then(|end| separator_from(end + 1)).unwrap_or(text.len())
        }
        [first, ..] if !is_separator(first) && text.get(second_character) == Some(&b':') => second_character + 1,
        _ => 0,
    };
    let (drive, rest) = text.split_at(drive);
    let (root, rest) = rest.split_at(rest.first().copied().is_some_and(is_separator).into());
    [drive, root, rest]
}

fn normal(text: &[u8]) -> Vec<u8> {
    let [drive, root, rest] = split_root(text);
    let mut parts: Vec<&[u8]> = Vec::new();
    for part in rest.split(|byte| is_separator(*byte)).filter(|part| !matches!(part, [] | [b'.'])) {
        match part {
            b".." if parts.last().map_or(!root.is_empty(), |last| *last != b"..") => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    let start = drive.iter().chain(root).map(|byte| if *byte == b'/' { b'\\' } else { *byte });
    let normal: Vec<u8> = start.chain(parts.join(&b'\\')).collect();
    if normal.is_empty() { b".".into() } else { normal }
}

/// As the program spells it, even in a virtual folder, which may be the current one.
fn full_name(path: &Path) -> PyResult<Vec<u8>> {
    let mut native = path::native(&path.object)?;
    if let (Some(current), [[], [], [_, ..]]) = (bundle::current_folder(), split_root(&native)) {
        native = path::joined(&current, &native);
    }
    let full = paths::full_name(&Wide::new(&native)).map_err(|error| exceptions::os_error(&error, &[&path.object]))?;
    Ok(path::from_wide(&full))
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// The path with backslashes, and without empty parts, "." and, where possible, "..".
    #[def("_path_normpath(path)")]
    fn normpath(path: &Value) -> PyResult {
        let path = os::path::fspath(path)?;
        // Bytes that are no text are no path.
        path.downcast::<Str>().is_none().then(|| path::decode_native(spelling(&path))).transpose()?;
        Ok(spelled_like(&path, &normal(spelling(&path))))
    }

    /// The drive, the root and the rest of a path.
    #[def("_path_splitroot_ex(p)")]
    fn splitroot(path: &Value) -> PyResult<Obj<Tuple>> {
        let path = os::path::fspath(path)?;
        path.downcast::<Str>().is_none().then(|| path::decode_native(spelling(&path))).transpose()?;
        Ok(Tuple::of(split_root(spelling(&path)).map(|part| spelled_like(&path, part))))
    }

    /// The drive with the root, and the rest of a path.
    #[def("_path_splitroot(path)")]
    fn split_after_root(path: Path) -> PyResult<(Value, Value)> {
        let text = spelling(&path.object);
        let (start, rest) = text.split_at(text.len() - split_root(text)[2].len());
        Ok((path.alike(start)?, path.alike(rest)?))
    }

    /// The absolute path, found without looking at any file.
    #[def("_getfullpathname(path, /)")]
    fn full_path(path: Path) -> PyResult {
        path.alike(&full_name(&path)?)
    }

    /// The path of a file with every link followed.
    #[def("_getfinalpathname(path, /)")]
    fn final_path(path: Path) -> PyResult {
        if path.embedded(Base::CURRENT)?.is_none() {
            return alike(&path, &on(&path, paths::final_name)?);
        }
        path.alike(&match &full_name(&path)?[..] {
            full @ [b'\\', b'\\', b'?', b'\\', ..] => full.to_vec(),
            [b'\\', b'\\', share @ ..] => [br"\\?\UNC\", share].concat(),
            full => [br"\\?\", full].concat(),
        })
    }

    /// The name of the first file that matches, as its folder spells it.
    #[def("_findfirstfile(path, /)")]
    fn find_first(path: Path) -> PyResult {
        path.alike(&on(&path, files::find_first)?.name)
    }
}
