//! What the compression libraries have in common, and the loop that drives one.

use ophid_runtime::buffer::Borrowed;
use ophid_runtime::exec::lock;
use ophid_runtime::prelude::*;

/// The libraries count bytes in 32 bits.
const LARGEST_STEP: usize = 1 << 30;
const FIRST_ROOM: usize = 32 << 10;
/// From this size of input on, other threads run meanwhile.
const UNLOCKED_SIZE: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Run,
    /// One of zlib's modes.
    Flush(i32),
    Finish,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Going,
    Ended,
    /// With the library's code.
    Failed(i32),
}

pub trait Engine: Send {
    /// Appends up to `room` bytes, for which `output` has the capacity. Gives the number of bytes read.
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status);

    fn failure(&self, code: i32) -> Raised;

    /// The kind of integrity check, for a format that has a choice.
    fn check(&self) -> Option<u32> {
        None
    }
}

pub struct Progress {
    pub output: Vec<u8>,
    pub read: usize,
    pub status: Status,
}

/// Runs until the input is used up, the stream ends or fails, or there are `limit` bytes of output.
pub fn drive(engine: &mut dyn Engine, input: &Borrowed, action: Action, limit: usize) -> PyResult<Progress> {
    let progress = match input {
        Borrowed::Plain(input) if input.len() >= UNLOCKED_SIZE => {
            lock::released(|| repeat(engine, input, action, limit))
        }
        _ => repeat(engine, input, action, limit),
    };
    progress.ok_or_else(exceptions::memory_error)
}

/// [`drive`] that raises if the stream fails.
pub fn run(engine: &mut dyn Engine, input: &Borrowed, action: Action, limit: usize) -> PyResult<Progress> {
    match drive(engine, input, action, limit)? {
        Progress { status: Status::Failed(code), .. } => Err(engine.failure(code)),
        progress => Ok(progress),
    }
}

fn repeat(engine: &mut dyn Engine, input: &[u8], action: Action, limit: usize) -> Option<Progress> {
    let (mut output, mut read) = (Vec::new(), 0);
    loop {
        let (rest, before) = (&input[read..], output.len());
        let room = before.clamp(FIRST_ROOM, LARGEST_STEP).min(limit - before);
        output.try_reserve(room).ok()?;
        let (part, part_action) =
            if rest.len() > LARGEST_STEP { (&rest[..LARGEST_STEP], Action::Run) } else { (rest, action) };
        let (used, status) = engine.step(part, &mut output, room, part_action);
        read += used;
        let written = output.len() - before;
        let has_more = written == room || used + written > 0 && (read < input.len() || action == Action::Finish);
        if status != Status::Going || output.len() == limit || !has_more {
            output.shrink_to_fit();
            return Some(Progress { output, read, status });
        }
    }
}
