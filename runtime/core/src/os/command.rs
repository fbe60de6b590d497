//! Prepares a command for another process, which cannot see the virtual folders.

use std::ffi::CString;
use std::io;

use super::bundle::{self, Item};
use super::{copies, path, relaunch, system};
use crate::import::Folder;
use crate::prelude::*;

/// What may end a path inside an option, a list of folders or a line for a shell.
const DELIMITERS: &[u8] = b" \t\n'\"`;:,|&<>()";
const WILDCARDS: &[u8] = b"*?[{$";

/// Its paths are as the program spells them, until it is [prepared](Self::prepare).
pub struct Command {
    /// Where to look for the program, in order.
    pub paths: Vec<CString>,
    /// On Windows, the whole command line as one.
    pub arguments: Vec<CString>,
    /// `None` stands for this process's own.
    pub variables: Option<Vec<CString>>,
    pub folder: Option<CString>,
}

/// One of the virtual folders themselves, which is never copied for being named.
fn is_root(native: &[u8]) -> bool {
    let holds = |folder| path::folder(folder).as_bytes().starts_with(native);
    Folder::ALL.into_iter().any(holds)
}

fn is_inside_root(native: &[u8]) -> bool {
    bundle::locate(native).is_some_and(|native| !is_root(&native)) && bundle::find_native(native).is_some()
}

/// The real path for an absolute one. What lies behind it comes before a copy, in which the child's work would be lost.
fn real_path(native: &[u8]) -> io::Result<Vec<u8>> {
    let behind = path::behind(native);
    let needs_copy = path::is_absolute(native)
        && (is_inside_root(native) || copies::original(native).is_some())
        && !behind.as_ref().is_some_and(|real| path::as_path(real).exists());
    let copy = if needs_copy { copies::with_package(native)? } else { None };
    // To `cp` and `rsync`, these endings mean the folder's content.
    let ending: &[u8] = [&b"/"[..], b"/."].into_iter().find(|ending| native.ends_with(ending)).unwrap_or_default();
    Ok(copy.or(behind).map_or_else(|| native.to_vec(), |real| [&real, ending].concat()))
}

/// The length of the embedded path with which the text starts. Of a pattern, that is its folder.
fn embedded_length(text: &[u8]) -> Option<usize> {
    let skipped = path::executable().len();
    let length_before = |end: usize| match text.get(end) {
        Some(next) if WILDCARDS.contains(next) => path::last_separator(&text[..end]),
        Some(next) if !DELIMITERS.contains(next) => None,
        _ => Some(end),
    };
    let mut lengths = (skipped..=text.len().min(system::path::LONGEST)).rev().filter_map(length_before);
    lengths.find(|length| is_inside_root(&text[..*length]))
}

/// Replaces each virtual path in a word. With `keeps_modules`, those of Python files stay for the executable to run.
fn translate(word: &[u8], keeps_modules: bool) -> io::Result<Vec<u8>> {
    if copies::original(word).is_some() {
        return real_path(word);
    }
    let (mut translated, mut rest) = (Vec::new(), word);
    let (start, script_folder) = ([path::executable().as_encoded_bytes(), b"."].concat(), path::bundle().as_bytes());
    while let Some(place) = memchr::memmem::find(rest, &start) {
        translated.extend(&rest[..place]);
        rest = &rest[place..];
        let ends_name =
            |after: &[u8]| after.first().is_none_or(|next| path::is_separator(*next) || DELIMITERS.contains(next));
        let is_beside_script = rest.strip_prefix(script_folder).is_some_and(ends_name);
        let (found, after) = rest.split_at(match embedded_length(rest) {
            Some(length) => length,
            None if is_beside_script => script_folder.len(),
            None => start.len(),
        });
        translated.extend(if keeps_modules && found.ends_with(b".py") { found.to_vec() } else { real_path(found)? });
        rest = after;
    }
    Ok([&translated, rest].concat())
}

fn replace(word: &mut CString, with: impl FnOnce(&[u8]) -> io::Result<Vec<u8>>) -> PyResult<()> {
    *word = with(word.as_bytes()).and_then(|new| Ok(CString::new(new)?)).map_err(|error| {
        error!(OSError, "cannot copy an embedded file to the temporary folder, for another program: {error}")
    })?;
    Ok(())
}

impl Command {
    /// Leads each virtual path to a real file, and marks a start of the executable itself.
    pub fn prepare(mut self) -> PyResult<Command> {
        let virtual_folder = bundle::locate(self.folder.as_deref().unwrap_or(c".").to_bytes());
        if let Some(folder) = &mut self.folder {
            replace(folder, |given| real_path(virtual_folder.as_deref().unwrap_or(given)))?;
        }
        // A child that is to start in the script's folder starts beside the executable, where the embedded files are not.
        let real_folder = path::as_path(self.folder.as_deref().unwrap_or(c".").to_bytes());
        let relative = |word: &[u8]| {
            let absolute = path::joined(virtual_folder.as_ref().filter(|_| !path::is_absolute(word))?, word);
            let is_embedded = matches!(bundle::find_native(&absolute), Some(Item::File(_)));
            (is_embedded && !real_folder.join(path::as_path(word)).exists()).then(|| path::normalized(&absolute))
        };
        for program in &mut self.paths {
            replace(program, |given| real_path(relative(given).as_deref().unwrap_or(given)))?;
        }
        let is_own = self.paths.iter().any(|program| relaunch::may_be_own(program));
        #[cfg(windows)]
        let is_own = is_own
            || self
                .arguments
                .first()
                .and_then(|line| system::program_of(line))
                .is_some_and(|it| relaunch::may_be_own(&it));
        let is_named = self.arguments.iter().any(|word| relaunch::names_executable(word.as_bytes()));
        for (index, word) in self.arguments.iter_mut().enumerate() {
            // The executable itself sees the virtual folders, but finds them only by an absolute path.
            replace(word, |given| match relative(given).filter(|_| index > 0) {
                absolute if is_own => Ok(absolute.unwrap_or_else(|| given.to_vec())),
                absolute => translate(absolute.as_deref().unwrap_or(given), is_named),
            })?;
        }
        let mut variables = self.variables.clone().unwrap_or_else(relaunch::own_environment);
        if is_own || is_named {
            variables.extend(relaunch::mark());
        } else {
            variables.iter_mut().try_for_each(|variable| replace(variable, |given| translate(given, false)))?;
        }
        let is_inherited = self.variables.is_none() && variables == relaunch::own_environment();
        relaunch::mark_descendants();
        Ok(Command { variables: (!is_inherited).then_some(variables), ..self })
    }
}

/// The same for `system`, which takes no environment.
pub fn for_shell(mut command: CString) -> PyResult<CString> {
    let is_named = relaunch::names_executable(command.as_bytes());
    let prefix = if is_named { relaunch::mark_for_shell() } else { Vec::new() };
    replace(&mut command, |given| Ok([prefix, translate(given, is_named)?].concat()))?;
    relaunch::mark_descendants();
    Ok(command)
}
