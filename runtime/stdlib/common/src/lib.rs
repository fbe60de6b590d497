//! Standard modules written in Rust. Each is linked only into programs that import it.

pub mod _abc;
pub mod _asyncio;
pub mod _bisect;
pub mod _collections;
pub mod _contextvars;
pub mod _csv;
pub mod _functools;
pub mod _heapq;
pub mod _json;
pub mod _locale;
pub mod _lsprof;
pub mod _multiprocessing;
pub mod _operator;
#[cfg(windows)]
pub mod _overlapped;
#[cfg(unix)]
pub mod _posixshmem;
#[cfg(unix)]
pub mod _posixsubprocess;
pub mod _queue;
pub mod _random;
#[cfg(target_os = "macos")]
pub mod _scproxy;
pub mod _shortcuts;
pub mod _signal;
pub mod _socket;
pub mod _sre;
pub mod _stat;
pub mod _statistics;
pub mod _struct;
pub mod _suggestions;
pub mod _sysconfig;
pub mod _thread;
pub mod _tracemalloc;
pub mod _types;
#[cfg(unix)]
pub mod _uuid;
pub mod _warnings;
#[cfg(windows)]
pub mod _winapi;
pub mod array;
pub mod binascii;
pub mod cmath;
pub mod errno;
mod error_class;
pub mod faulthandler;
#[cfg(unix)]
pub mod fcntl;
#[cfg(unix)]
pub mod grp;
pub mod itertools;
pub mod math;
pub mod mmap;
#[cfg(windows)]
pub mod msvcrt;
#[cfg(windows)]
pub mod nt;
mod os;
#[cfg(unix)]
pub mod posix;
#[cfg(unix)]
pub mod pwd;
#[cfg(unix)]
pub mod resource;
pub mod select;
#[cfg(unix)]
pub mod syslog;
mod system;
#[cfg(unix)]
pub mod termios;
pub mod time;
pub mod unicodedata;
#[cfg(windows)]
pub mod winreg;

#[cfg(unix)]
pub use _sysconfig::{data as _sysconfigdata__darwin_, data as _sysconfigdata__linux_};
