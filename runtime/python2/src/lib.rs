//! Python 2 on the runtime of Python 3. `docs/python2.md` explains how the two share one process.

pub mod _py2;
mod builtins;
mod classes;
mod compare;
mod containers;
mod errors;
mod file;
mod garbage;
mod generators;
mod imports;
mod literals;
mod numbers;
mod patch;
mod start;
mod statements;
mod text;

use ophid_runtime::dialect::Dialect;
use ophid_runtime::exec::thread;

pub static DIALECT: Dialect = Dialect {
    run: start::run,
    builtins: builtins::dict,
    special: classes::special,
    class_attribute: classes::class_attribute,
    ancestry: classes::ancestry,
    compare: compare::unanswered,
    wrong_count: errors::wrong_count,
    set_aside: garbage::set_aside,
    decode_path: text::from_bytes,
    encode_path: |path| match text::is_unicode(ophid_runtime::memory::Handle::as_value(path)) {
        true => Ok(path.as_bytes().to_vec()),
        false => text::to_bytes(&path.to_value()),
    },
};

/// Whether the innermost frame is Python 2 code, rather than the library's.
#[inline]
fn is_calling() -> bool {
    thread::with_frame(|frame| frame.is_some_and(|frame| frame.running_function().code().is_python2()))
}
