//! `readline`: the functions with which a program sets up the editor, and reads its state.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use ophid_runtime::io::standard::LINE_EDITOR;
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::os::{self, path};
use ophid_runtime::prelude::*;

use crate::display::Display;
use crate::{history, init_file, input, state};

pub static MODULE: NativeModule = NativeModule {
    name: "readline",
    doc: "Importing this module gives input() line editing, history and completion.",
    functions: &[editing::MEMBERS, remembering::MEMBERS, completing::MEMBERS],
    types: &[],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    // Programs choose by these which language of bindings to speak.
    globals.set_name(name!("backend"), "readline".into());
    let version = i32::from(init_file::VERSION.0) << 8 | i32::from(init_file::VERSION.1);
    globals.set_name(name!("_READLINE_VERSION"), version.into());
    globals.set_name(name!("_READLINE_RUNTIME_VERSION"), version.into());
    globals.set_name(name!("_READLINE_LIBRARY_VERSION"), "ophid".into());
    LINE_EDITOR.get(|| {
        state::with(|state| state.complaints = init_file::read(state, &init_file::default_path()).unwrap_or_default());
        input::read
    });
    Ok(())
}

pub(crate) fn decode(text: &[u8]) -> PyResult {
    path::decode(OsStr::from_bytes(text)).map(Value::from)
}

fn encode(text: &Obj<Str>) -> PyResult<Vec<u8>> {
    if text.as_bytes().contains(&0) {
        fail!(ValueError, "embedded null character");
    }
    path::encode(text)
}

/// `mode` is for audit hooks.
fn file_path(name: Option<&Value>, mode: &str, default: impl FnOnce() -> PathBuf) -> PyResult<PathBuf> {
    let given = name.map(path::resolve).transpose()?;
    let file = given.map_or_else(default, |given| OsStr::from_bytes(given.as_bytes()).into());
    sys::audit("open", &[path::decode(file.as_os_str())?.into(), mode.into(), 0.into()])?;
    Ok(file)
}

fn with_history_file<T>(
    name: Option<&Value>,
    mode: &str,
    work: impl Fn(&PathBuf) -> io::Result<T> + Sync,
) -> PyResult<T> {
    let file = file_path(name, mode, || init_file::expand("~/.history".as_ref()))?;
    os::blocking(|| work(&file))?.map_err(os::failure)
}

/// Changes the history at a position that the program gives.
fn at_position(position: i64, change: impl FnOnce(&mut Vec<Vec<u8>>, usize)) -> PyResult<()> {
    let Ok(index) = usize::try_from(os::c_int(position)?) else {
        fail!(ValueError, "History index cannot be negative")
    };
    state::with(|state| (index < state.history.entries.len()).then(|| change(&mut state.history.entries, index)))
        .ok_or_else(|| error!(ValueError, "No history item at position {index}"))
}

#[builtins("readline")]
mod editing {
    use super::*;

    /// Obeys one line of an init file. Raises ValueError for what the editor cannot do.
    #[def("parse_and_bind(string, /)")]
    fn parse_and_bind(line: &Obj<Str>) -> PyResult<()> {
        let text = String::from_utf8_lossy(&encode(line)?).into_owned();
        let outcome = state::with(|state| init_file::parse_and_bind(state, &text));
        outcome.map_err(|reason| error!(ValueError, "readline cannot obey '{text}': {reason}"))
    }

    /// Obeys an init file, by default the last one. Warns of each line that the editor cannot obey.
    #[def("read_init_file(filename=None, /)")]
    fn read_init_file(name: Option<&Value>) -> PyResult<()> {
        let last = || state::with(|state| state.last_init_file.clone()).unwrap_or_else(init_file::default_path);
        let file = file_path(name, "r", last)?;
        let complaints = state::with(|state| init_file::read(state, &file)).map_err(os::failure)?;
        state::with(|state| {
            state.complaints.retain(|waiting| !complaints.contains(waiting));
            state.last_init_file = Some(file);
        });
        complaints.iter().try_for_each(|complaint| exceptions::warn(&exc::RuntimeWarning, complaint, 1))
    }

    /// The line as it is so far.
    #[def("get_line_buffer()")]
    fn get_line_buffer() -> PyResult {
        decode(&state::with(|state| state.line.text().to_vec()))
    }

    /// Puts text into the line, at the cursor.
    #[def("insert_text(string, /)")]
    fn insert_text(text: &Obj<Str>) -> PyResult<()> {
        encode(text).map(|text| state::with(|state| state.line.insert(&text)))
    }

    /// Brings the screen up to date with the line.
    #[def("redisplay()")]
    fn redisplay() -> PyResult<()> {
        state::draw(Display::update)
    }

    /// Sets or removes the function that is called before each prompt.
    #[def("set_startup_hook(function=None, /)")]
    fn set_startup_hook(function: Option<&Value>) -> PyResult<()> {
        state::STARTUP.set("startup_hook", function)
    }

    /// Sets or removes the function that is called after each prompt, before any key is read.
    #[def("set_pre_input_hook(function=None, /)")]
    fn set_pre_input_hook(function: Option<&Value>) -> PyResult<()> {
        state::PRE_INPUT.set("pre_input_hook", function)
    }
}

#[builtins("readline")]
mod remembering {
    use super::*;

    /// Adds the lines of a file, by default ~/.history, to the history.
    #[def("read_history_file(filename=None, /)")]
    fn read_history_file(name: Option<&Value>) -> PyResult<()> {
        let entries = with_history_file(name, "r", |file| history::read(file))?;
        state::with(|state| state.history.extend(entries));
        Ok(())
    }

    /// Saves the history in a file, by default ~/.history.
    #[def("write_history_file(filename=None, /)")]
    fn write_history_file(name: Option<&Value>) -> PyResult<()> {
        let content = state::with(|state| state.history.latest(state.file_length.try_into().unwrap_or(usize::MAX)));
        with_history_file(name, "w", |file| history::write(file, &content))
    }

    /// Adds the latest entries to a file that exists, by default ~/.history.
    #[def("append_history_file(nelements, filename=None, /)")]
    fn append_history_file(count: i64, name: Option<&Value>) -> PyResult<()> {
        let Ok(count) = usize::try_from(os::c_int(count)?) else { fail!(ValueError, "nelements must be positive") };
        let (content, limit) = state::with(|state| (state.history.latest(count), state.file_length.try_into().ok()));
        with_history_file(name, "a", |file| history::append(file, &content, limit))
    }

    /// How many entries a history file keeps. Negative for all.
    #[def("get_history_length()")]
    fn get_history_length() -> i32 {
        state::with(|state| state.file_length)
    }

    /// Sets how many entries a history file keeps. Negative for all.
    #[def("set_history_length(length, /)")]
    fn set_history_length(length: i64) -> PyResult<()> {
        os::c_int(length).map(|length| state::with(|state| state.file_length = length))
    }

    /// Empties the history.
    #[def("clear_history()")]
    fn clear_history() {
        state::with(|state| state.history.entries.clear());
    }

    /// How many entries the history has.
    #[def("get_current_history_length()")]
    fn get_current_history_length() -> usize {
        state::with(|state| state.history.entries.len())
    }

    /// An entry, counting from 1, or None.
    #[def("get_history_item(index, /)")]
    fn get_history_item(number: i64) -> PyResult<Option<Value>> {
        let index = usize::try_from(os::c_int(number)?).ok().and_then(|number| number.checked_sub(1));
        state::with(|state| state.history.entries.get(index?).cloned()).map(|entry| decode(&entry)).transpose()
    }

    /// Removes an entry, counting from 0.
    #[def("remove_history_item(pos, /)")]
    fn remove_history_item(position: i64) -> PyResult<()> {
        at_position(position, |entries, index| drop(entries.remove(index)))
    }

    /// Replaces an entry, counting from 0.
    #[def("replace_history_item(pos, line, /)")]
    fn replace_history_item(position: i64, line: &Obj<Str>) -> PyResult<()> {
        let line = encode(line)?;
        at_position(position, |entries, index| entries[index] = line)
    }

    /// Adds an entry, as if it had been typed.
    #[def("add_history(string, /)")]
    fn add_history(line: &Obj<Str>) -> PyResult<()> {
        encode(line).map(|line| state::with(|state| state.history.extend([line])))
    }

    /// Sets whether input() adds each line to the history.
    #[def("set_auto_history(enabled, /)")]
    fn set_auto_history(is_enabled: bool) {
        state::with(|state| state.skips_history = !is_enabled);
    }
}

#[builtins("readline")]
mod completing {
    use super::*;

    /// Sets or removes function(text, state), which gives the matches for state 0, 1, ... and then None.
    #[def("set_completer(function=None, /)")]
    fn set_completer(function: Option<&Value>) -> PyResult<()> {
        state::COMPLETER.set("completer", function)
    }

    /// The completer, or None.
    #[def("get_completer()")]
    fn get_completer() -> Option<Value> {
        state::COMPLETER.get()
    }

    /// The kind of completion that is under way, as the code of a character.
    #[def("get_completion_type()")]
    fn get_completion_type() -> i32 {
        state::with(|state| state.completion.0.into())
    }

    /// Where the word that is being completed starts.
    #[def("get_begidx()")]
    fn get_begidx() -> usize {
        state::with(|state| state.completion.1)
    }

    /// Where the word that is being completed ends.
    #[def("get_endidx()")]
    fn get_endidx() -> usize {
        state::with(|state| state.completion.2)
    }

    /// Sets the characters that separate words for completion.
    #[def("set_completer_delims(string, /)")]
    fn set_completer_delims(delimiters: &Obj<Str>) -> PyResult<()> {
        encode(delimiters).map(|delimiters| state::with(|state| state.delimiters = delimiters))
    }

    /// The characters that separate words for completion.
    #[def("get_completer_delims()")]
    fn get_completer_delims() -> PyResult {
        decode(&state::with(|state| state.delimiters.clone()))
    }

    /// Sets or removes function(substitution, matches, longest_match_length), which lists the matches.
    #[def("set_completion_display_matches_hook(function=None, /)")]
    fn set_completion_display_matches_hook(function: Option<&Value>) -> PyResult<()> {
        state::DISPLAY_MATCHES.set("completion_display_matches_hook", function)
    }
}
