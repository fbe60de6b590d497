//! `_gdbm` and `_dbm`, on files that GNU dbm reads and writes too.

pub mod _dbm;
pub mod _gdbm;
mod format;
mod mapping;
mod opening;
