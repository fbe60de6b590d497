//! Standard modules written in Rust. Each is linked only into programs that import it.

pub mod _abc;
pub mod _collections;
pub mod _functools;
pub mod _operator;
pub mod _sre;
pub mod array;
pub mod errno;
pub mod itertools;
pub mod math;
mod os;
pub mod time;
