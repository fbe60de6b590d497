//! Raising and catching. The exception in flight lives in the thread's state, so an error costs a result no space.

mod base;
mod classes;
mod raise;
mod report;
mod suggest;
mod traceback;
mod unbound;
mod warn;

pub use base::Exception;
pub(crate) use classes::group;
pub use classes::os::os_error;
pub use classes::tree::exc;
pub(crate) use raise::is_conceivable;
pub use raise::{Catch, PyResult, Raised, keeping_pending, raise, raise_message, raise_value, raise_with, restore};
pub use raise::{check_allocation, instantiate, matches, memory_error};
pub(crate) use report::hooks;
pub use report::{print_error, report_uncaught, report_unraisable};
pub use suggest::closest_name;
pub use traceback::{TRACEBACK, Traceback};
pub use unbound::{unbound_free, unbound_local};
pub use warn::{warn, warn_at};

/// Raises a built-in exception with a formatted message, and gives the [`Raised`].
#[macro_export]
macro_rules! error {
    ($class:ident, $($message:tt)+) => {
        $crate::exceptions::raise_message(&$crate::exceptions::exc::$class, format_args!($($message)+))
    };
}

/// Returns from the function with [`error!`].
#[macro_export]
macro_rules! fail {
    ($($error:tt)+) => {
        return Err($crate::error!($($error)+))
    };
}
