//! `_sqlite3`, on a bundled SQLite.

pub mod _sqlite3;
mod arguments;
mod blob;
mod connection;
mod constants;
mod cursor;
mod errors;
mod location;
mod os;
mod row;
mod values;
