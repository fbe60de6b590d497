//! The evaluator: runs bytecode with the operations, inline caches, frames and generators of compiled code.
//!
//! It serves library modules, and whatever `eval`, `exec` and `compile` are given. It knows nothing of the parser.

mod helpers;
mod instructions;
mod link;
mod load;
mod machine;
mod probes;
mod recording;
mod run;
mod stream;
mod tracing;

pub use load::{EVALUATOR, encoded, load_owned, nested_code};
pub use recording::start_recording;
