//! Standard modules written in Rust. Each is linked only into programs that import it.

pub mod _abc;
pub mod _collections;
pub mod _contextvars;
pub mod _functools;
pub mod _locale;
pub mod _operator;
pub mod _posixsubprocess;
pub mod _queue;
pub mod _random;
pub mod _signal;
pub mod _socket;
pub mod _sre;
pub mod _struct;
pub mod _sysconfig;
pub mod _thread;
pub mod _warnings;
pub mod array;
pub mod binascii;
pub mod errno;
mod error_class;
pub mod fcntl;
pub mod grp;
pub mod itertools;
pub mod math;
mod os;
pub mod posix;
pub mod pwd;
pub mod resource;
pub mod select;
mod system;
pub mod termios;
pub mod time;
pub mod unicodedata;

pub use _sysconfig::{data as _sysconfigdata__darwin_, data as _sysconfigdata__linux_};
