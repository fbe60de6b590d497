//! Writes and reads pickles.

pub mod _pickle;
mod buffer;
mod classes;
mod errors;
mod names;
mod opcode;
mod read;
mod write;
