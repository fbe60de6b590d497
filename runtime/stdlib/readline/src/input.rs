//! What `input` does on a terminal.

use ophid_runtime::exec::mutex::ReentrantMutex;
use ophid_runtime::io::{self, standard};
use ophid_runtime::prelude::*;
use ophid_runtime::{codecs, os};

use crate::display::Display;
use crate::line::Line;
use crate::terminal::{self, RawMode};
use crate::{editor, state};

/// The encoding and the error handler of a stream, if it is that descriptor and a terminal.
fn codec(stream: &Value, descriptor: i32) -> Option<[String; 2]> {
    let number = ops::call_method(stream, name!("fileno"), []).and_then(|number| ops::to_i64(&number));
    if number.map_err(Raised::catch).ok()? != descriptor.into() || !os::file::is_terminal(descriptor) {
        return None;
    }
    let text = |name| Some(ops::get_attr(stream, name).map_err(Raised::catch).ok()?.downcast::<Str>()?.to_string());
    Some([text(name!("encoding"))?, text(name!("errors"))?])
}

pub fn read(input: &Value, output: &Value, prompt: Option<&Value>) -> PyResult<Option<Obj<Str>>> {
    let Some(reading) = codec(input, terminal::INPUT) else { return Ok(None) };
    let Some(writing) = codec(output, terminal::OUTPUT) else { return Ok(None) };
    _ = io::flush(output).map_err(Raised::catch);
    let prompt = codecs::encode(&prompt.map_or(Ok(name!("").clone()), ops::str)?, &writing[0], &writing[1])?;
    if prompt.as_slice().contains(&0) {
        fail!(ValueError, "input: prompt string cannot contain null characters");
    }
    static TURN: Lazy<ReentrantMutex> = Lazy::new();
    let turn = TURN.get(ReentrantMutex::default);
    if turn.is_owned() {
        fail!(RuntimeError, "can't re-enter readline");
    }
    turn.acquire(None)?;
    let line = edit(prompt.as_slice());
    state::with(|state| state.display = None);
    turn.release();
    let line = line?.ok_or_else(|| exceptions::raise_with(&exc::EOFError, &[]))?;
    state::with(|state| {
        if !state.skips_history && !line.is_empty() && state.history.entries.last() != Some(&line) {
            state.history.extend([line.clone()]);
        }
    });
    codecs::decode(&line, &reading[0], &reading[1]).map(Some)
}

fn edit(prompt: &[u8]) -> PyResult<Option<Vec<u8>>> {
    for complaint in state::with(|state| std::mem::take(&mut state.complaints)) {
        standard::write_error(&Str::from_bytes(format!("readline: {complaint}\n").as_bytes()));
    }
    let terminal = RawMode::enter().map_err(os::failure)?;
    state::with(|state| (state.line, state.display) = (Line::default(), Some(Display::new(prompt, terminal.echoes()))));
    editor::edit(&terminal)
}
