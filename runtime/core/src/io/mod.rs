//! Files and streams: the `_io` module.
//!
//! An open file is up to three layers: text, on a buffer, on a raw file. Each calls the one below through [`layer`].

mod base;
mod buffered;
mod common;
#[cfg(windows)]
mod console;
mod file;
pub mod layer;
mod memory;
mod mode;
mod newlines;
mod open;
pub mod standard;
mod text;

pub use buffered::Buffered;
pub use layer::flush;
pub use open::function as open_function;
pub use text::{Printer, read_line};

use crate::modules::NativeModule;
use crate::prelude::*;

const DEFAULT_BUFFER_SIZE: usize = 128 << 10;

pub static MODULE: NativeModule = NativeModule {
    name: "_io",
    doc: "Raw, buffered and text streams.",
    functions: &[open::functions::MEMBERS],
    types: &[
        &base::IO_BASE,
        &base::RAW_BASE,
        &base::BUFFERED_BASE,
        &base::TEXT_BASE,
        &file::FILE_IO,
        #[cfg(windows)]
        &console::CONSOLE_IO,
        &buffered::READER,
        &buffered::WRITER,
        &buffered::RANDOM,
        &buffered::PAIR,
        &text::WRAPPER,
        &newlines::DECODER,
        &memory::BYTES_IO,
        &memory::STRING_IO,
        &exc::BlockingIOError,
    ],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("DEFAULT_BUFFER_SIZE"), DEFAULT_BUFFER_SIZE.into());
    globals.set_name(name!("UnsupportedOperation"), common::unsupported_class()?.clone());
    globals.set_name(name!("open"), open::function().clone());
    Ok(())
}

/// `file.write(text)`
pub fn write_text(file: &Value, text: &Obj<Str>) -> PyResult<()> {
    Printer::of(file).write(text)
}
