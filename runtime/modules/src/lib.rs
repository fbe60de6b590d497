//! Standard modules written in Rust. Each is linked only into programs that import it.

pub mod array;
pub mod errno;
pub mod itertools;
pub mod math;
mod os;
pub mod time;
