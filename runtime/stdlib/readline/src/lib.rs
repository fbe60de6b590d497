//! `readline`, and the line editor that it gives to `input`.
//!
//! The editor is our own because the module lets Python code run, and change the line, in the middle of editing: in
//! hooks, completers, signal handlers and other threads. Editors in crates own the line and the wait until Enter.

mod command;
mod completion;
mod display;
mod editor;
mod history;
mod init_file;
mod input;
mod keymap;
mod keys;
mod line;
pub mod readline;
mod search;
mod settings;
mod state;
mod terminal;
mod vi;
