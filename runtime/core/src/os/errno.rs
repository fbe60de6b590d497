//! The values of `errno` that portable code names.

/// On Windows this is not the one of sockets.
pub use libc::ETIMEDOUT as WAIT_TIMED_OUT;
pub use libc::{
    EACCES, EAGAIN, EBADF, ECHILD, EEXIST, EINTR, EINVAL, EISDIR, ENOENT, ENOTDIR, EPERM, EPIPE, ERANGE, EROFS, ESPIPE,
    ESRCH,
};

pub use super::system::errors::{
    EALREADY, ECONNABORTED, ECONNREFUSED, ECONNRESET, EINPROGRESS, ESHUTDOWN, ETIMEDOUT, EWOULDBLOCK,
};
