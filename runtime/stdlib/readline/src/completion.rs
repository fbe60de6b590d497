//! Completes the word before the cursor, from the program's completer or else from the names of files.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

use ophid_runtime::exec::interrupt;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::display::Display;
use crate::editor::{Editor, Trail};
use crate::line::{count_characters, is_continuation};
use crate::readline::decode;
use crate::settings::Settings;
use crate::state::{self, COMPLETER, DISPLAY_MATCHES};
use crate::{init_file, terminal};

struct Matches {
    start: usize,
    word: Vec<u8>,
    /// Sorted, and not empty.
    texts: Vec<Vec<u8>>,
    settings: Settings,
}

/// The matches through which repeated keys go. What they all start with comes after the last.
pub struct Menu {
    matches: Matches,
    chosen: usize,
}

fn ask_completer(word: &[u8]) -> PyResult<Vec<Vec<u8>>> {
    let (word, mut texts) = (decode(word)?, Vec::new());
    while let Some(text) = COMPLETER.call([&word, &texts.len().into()]).and_then(|text| text.into_obj::<Str>().ok())
        && let Ok(text) = path::encode(&text).map_err(Raised::catch)
    {
        texts.push(text);
        interrupt::poll()?;
    }
    Ok(texts)
}

fn common_length(left: &[u8], right: &[u8], ignores_case: bool) -> usize {
    let is_same = |(left, right): &(&u8, &u8)| left == right || ignores_case && left.eq_ignore_ascii_case(right);
    left.iter().zip(right).take_while(is_same).count()
}

fn file_names(word: &[u8], settings: &Settings) -> Vec<Vec<u8>> {
    let (folder, start) = word.split_at(word.iter().rposition(|byte| *byte == b'/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(init_file::expand(OsStr::from_bytes(folder).as_ref()).join("."));
    let spell = |entry: fs::DirEntry| {
        let name = entry.file_name().into_encoded_bytes();
        let is_hidden = start.is_empty() && name.starts_with(b".") && !settings.matches_hidden_files;
        let mark = || if settings.marks_directories && entry.path().is_dir() { "/" } else { "" };
        let fits = !is_hidden && common_length(start, &name, settings.ignores_case) == start.len();
        fits.then(|| [folder, &name, mark().as_bytes()].concat())
    };
    entries.into_iter().flatten().flatten().filter_map(spell).collect()
}

impl Matches {
    /// `kind` is what `get_completion_type` tells.
    fn find(kind: u8) -> PyResult<Option<Self>> {
        state::draw(Display::update)?;
        let (start, word, settings) = state::with(|state| {
            let before = state.line.before_cursor();
            let delimiters = String::from_utf8_lossy(&state.delimiters);
            let start = state.line.skip_back(before.len(), |character| !delimiters.contains(character));
            state.completion = (kind, count_characters(&before[..start]), count_characters(before));
            (start, before[start..].to_vec(), state.settings.clone())
        });
        let mut texts = if COMPLETER.get().is_some() { ask_completer(&word)? } else { file_names(&word, &settings) };
        texts.sort();
        texts.dedup();
        Ok((!texts.is_empty()).then_some(Matches { start, word, texts, settings }))
    }

    /// What all of them start with, or the word if that is nothing.
    fn common_start(&self) -> &[u8] {
        let model = self.texts.iter().find(|text| text.starts_with(&self.word)).unwrap_or(&self.texts[0]);
        let lengths = self.texts.iter().map(|text| common_length(model, text, self.settings.ignores_case));
        let is_boundary = |end: &usize| model.get(*end).is_none_or(|byte| !is_continuation(*byte));
        (1..=lengths.min().unwrap_or(0)).rfind(is_boundary).map_or(&self.word, |end| &model[..end])
    }

    fn put(&self, text: &[u8]) {
        // A completer that inserts text itself offers an empty match.
        if !text.is_empty() {
            state::with(|state| state.line.replace_to(self.start, text));
        }
    }

    fn show(&self, editor: &mut Editor) -> PyResult<()> {
        let texts: Vec<_> = self.texts.iter().map(|text| String::from_utf8_lossy(text)).collect();
        let widest = texts.iter().map(|text| text.width()).max().unwrap_or(0);
        if DISPLAY_MATCHES.get().is_some() {
            state::draw(Display::update)?;
            let matches = self.texts.iter().map(|text| decode(text)).collect::<PyResult<Vec<_>>>()?;
            DISPLAY_MATCHES.call([&decode(self.common_start())?, &matches.into(), &widest.into()]);
            return Ok(());
        }
        state::draw(Display::leave)?;
        if (1..=texts.len()).contains(&self.settings.query_items) && !confirm(editor, texts.len())? {
            return Ok(());
        }
        let columns = ((terminal::width() - 1) / (widest + 2)).max(1);
        let (rows, mut table) = (texts.len().div_ceil(columns), String::new());
        for row in 0..rows {
            let index = |column| if self.settings.lists_across { row * columns + column } else { column * rows + row };
            for text in (0..columns).filter_map(|column| texts.get(index(column))) {
                table += &(text.replace(char::is_control, "?") + &" ".repeat(widest + 2 - text.width()));
            }
            table.push('\n');
        }
        terminal::write(table.as_bytes())
    }
}

fn confirm(editor: &mut Editor, count: usize) -> PyResult<bool> {
    terminal::write(format!("Display all {count} possibilities? (y or n)").as_bytes())?;
    // Or the wait for the answer would draw the prompt.
    let display = state::with(|state| state.display.take());
    let answer = loop {
        match editor.keys.byte()? {
            Some(b'y' | b'Y' | b' ') => break true,
            Some(b'n' | b'N' | 0x07 | 0x7f) | None => break false,
            Some(_) => state::ring_bell()?,
        }
    };
    state::with(|state| state.display = display);
    terminal::write(b"\n").map(|()| answer)
}

/// This and the following give whether all went well, so that no bell is due.
pub fn complete(editor: &mut Editor, was_ambiguous: bool) -> PyResult<bool> {
    let kind = state::with(|state| match state.settings {
        _ if was_ambiguous => b'?',
        Settings { lists_if_ambiguous: true, .. } => b'!',
        Settings { lists_if_unmodified: true, .. } => b'@',
        _ => b'\t',
    });
    let Some(matches) = Matches::find(kind)? else { return Ok(false) };
    matches.put(matches.common_start());
    if matches.texts.len() == 1 {
        return Ok(true);
    }
    let is_unchanged = matches.common_start() == matches.word;
    if is_unchanged {
        editor.trail = Trail::Ambiguous;
    }
    if kind == b'\t' || kind == b'@' && !is_unchanged {
        return Ok(false);
    }
    matches.show(editor).map(|()| true)
}

pub fn list(editor: &mut Editor) -> PyResult<bool> {
    Matches::find(b'?')?.map_or(Ok(false), |matches| matches.show(editor).map(|()| true))
}

pub fn insert_all() -> PyResult<bool> {
    Ok(Matches::find(b'*')?.map(|matches| matches.put(&[matches.texts.join(&b' '), b" ".into()].concat())).is_some())
}

pub fn cycle(editor: &mut Editor, trail: Trail, is_forward: bool) -> PyResult<bool> {
    let menu = match trail {
        Trail::Menu(menu) => Some(menu),
        _ => Matches::find(b'%')?.map(|matches| Menu { chosen: matches.texts.len(), matches }),
    };
    let Some(Menu { matches, chosen }) = menu else { return Ok(false) };
    let count = matches.texts.len();
    let chosen = (chosen + if is_forward { 1 } else { count }) % (count + 1);
    state::with(|state| {
        state.line.replace_to(matches.start, matches.texts.get(chosen).map_or(matches.common_start(), Vec::as_slice))
    });
    if count > 1 {
        editor.trail = Trail::Menu(Menu { matches, chosen });
    }
    Ok(chosen < count)
}
