//! A streaming XML parser with the interface of Expat. It reads no external entity unless a handler does.

pub mod _elementtree;
mod errors;
mod input;
mod parser;
pub mod pyexpat;
mod reader;
mod scanner;
