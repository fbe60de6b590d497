//! `OSError`, which picks its subclass by the error number.

use std::io;

use super::common::plain_text;
use super::{allocate, initialize, reduced, state};
use crate::os::{self, errno};
use crate::prelude::*;
use crate::types::str::TextBuffer;

pub(super) const FIELDS: &[&str] = &[
    "errno",
    "strerror",
    "filename",
    "filename2",
    "",
    #[cfg(windows)]
    "winerror",
];
const ERRNO: u32 = 0;
const STRERROR: u32 = 1;
const FILENAME: u32 = 2;
const FILENAME2: u32 = 3;
const WRITTEN: u32 = 4;
#[cfg(windows)]
const WINERROR: u32 = 5;

/// Raises the `OSError` for a failed system call, which concerned up to two files.
#[cold]
pub fn os_error(error: &io::Error, filenames: &[&Value]) -> Raised {
    let text = error.to_string();
    let Some(number) = os::errno_of(error) else { return error!(OSError, "{text}") };
    // Rust follows the C library's wording with the number.
    let mut args = vec![i64::from(number).into(), text.split(" (os error ").next().unwrap_or_default().into()];
    match *filenames {
        [] => {}
        [only] => args.push(only.clone()),
        [first, second, ..] => args.extend([first.clone(), Value::from(0), second.clone()]),
    }
    #[cfg(windows)]
    if let Some(code) = error.raw_os_error() {
        args[1] = os::windows::message(error).into();
        args.resize(args.len().max(4), Value::NONE);
        args[3] = code.into();
        args.resize(5, Value::NONE);
    }
    exceptions::raise_with(&exc::OSError, &args)
}

/// A `winerror` among the arguments decides the `errno`.
#[cfg(windows)]
fn with_mapped_errno(args: &[Value]) -> Vec<Value> {
    let mut args = args.to_vec();
    if let (4 | 5, Some(code)) = (args.len(), args.get(3).and_then(Value::as_small_int)) {
        args[0] = os::windows::errno_for(code as i32).into();
    }
    args
}

fn class_for(number: i64) -> Option<&'static TypeDef> {
    Some(match i32::try_from(number).ok()? {
        number if number == errno::EAGAIN || number == errno::EWOULDBLOCK => &exc::BlockingIOError,
        errno::EALREADY | errno::EINPROGRESS => &exc::BlockingIOError,
        errno::EPIPE | errno::ESHUTDOWN => &exc::BrokenPipeError,
        errno::ECHILD => &exc::ChildProcessError,
        errno::ECONNABORTED => &exc::ConnectionAbortedError,
        errno::ECONNREFUSED => &exc::ConnectionRefusedError,
        errno::ECONNRESET => &exc::ConnectionResetError,
        errno::EEXIST => &exc::FileExistsError,
        errno::ENOENT => &exc::FileNotFoundError,
        errno::EINTR => &exc::InterruptedError,
        errno::EISDIR => &exc::IsADirectoryError,
        errno::ENOTDIR => &exc::NotADirectoryError,
        errno::EACCES | errno::EPERM => &exc::PermissionError,
        errno::ESRCH => &exc::ProcessLookupError,
        number if number == errno::ETIMEDOUT || number == errno::WAIT_TIMED_OUT => &exc::TimeoutError,
        _ => return None,
    })
}

/// `__new__` takes the arguments, unless a subclass overrides only `__init__`, and so may pass on other ones.
fn leaves_arguments_to_init(class: &Obj<Class>) -> bool {
    let identity = |class: &Obj<Class>, special| class.special(special).map(|method| method.identity());
    let overrides = |special| identity(class, special) != identity(exc::OSError.class(), special);
    overrides(Special::Init) && !overrides(Special::New)
}

/// `OSError(errno, strerror, filename, winerror, filename2)`
fn take_arguments(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
    #[cfg(windows)]
    let args = &with_mapped_errno(args)[..];
    initialize(this, args, keywords)?;
    if !(2..=5).contains(&args.len()) {
        return Ok(());
    }
    this.set_field(ERRNO, args.first());
    this.set_field(STRERROR, args.get(1));
    let given = |index: usize| args.get(index).filter(|value| !value.is_none());
    #[cfg(windows)]
    this.set_field(WINERROR, given(3));
    let Some(third) = given(2) else { return Ok(()) };
    let is_number =
        [Special::Index, Special::Int, Special::Float].iter().any(|method| third.special(*method).is_some());
    if is_number && this.as_value().class().is(exc::BlockingIOError.class()) {
        return members::set_written(this, Some(third));
    }
    this.set_field(FILENAME, Some(third));
    this.set_field(FILENAME2, given(4));
    initialize(this, &args[..2], keywords)
}

#[builtins("OSError")]
pub mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult<Obj<Exception>> {
        if leaves_arguments_to_init(class) {
            return allocate(class, &[]);
        }
        #[cfg(windows)]
        let args = &with_mapped_errno(args)[..];
        let number = args.first().filter(|_| (2..=5).contains(&args.len()) && class.is(exc::OSError.class()));
        let subclass = number.and_then(crate::types::int::IntRef::of).and_then(|number| class_for(number.to_i64()?));
        let this = allocate(subclass.map_or(class, |subclass| subclass.class()), args)?;
        take_arguments(&this, args, keywords).map(|()| this)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        if leaves_arguments_to_init(&this.as_value().class()) { take_arguments(this, args, keywords) } else { Ok(()) }
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<Obj<Str>> {
        let (number, message, filename) = (this.field(ERRNO), this.field(STRERROR), this.field(FILENAME));
        let label = "Errno";
        #[cfg(windows)]
        let (label, number) = this.field(WINERROR).map_or((label, number), |code| ("WinError", Some(code)));
        if filename.is_none() && (number.is_none() || message.is_none()) {
            return plain_text(this);
        }
        let mut text = TextBuffer::default();
        write!(text, "[{label} {}] ", ops::str(&number.unwrap_or_default())?);
        text.push_str(&*ops::str(&message.unwrap_or_default())?);
        if let Some(filename) = filename {
            write!(text, ": {}", ops::repr(&filename)?);
            if let Some(second) = this.field(FILENAME2) {
                write!(text, " -> {}", ops::repr(&second)?);
            }
        }
        Ok(text.finish())
    }

    /// How to pickle the exception.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Exception>) -> Value {
        let mut args = this.args().to_vec();
        if let Some(filename) = this.field(FILENAME).filter(|_| args.len() == 2) {
            args.push(filename);
            args.extend(this.field(FILENAME2).into_iter().flat_map(|second| [Value::NONE, second]));
        }
        reduced(this, Tuple::from_vec(args), state(this, &[]))
    }

    #[getter("characters_written")]
    fn written(this: &Obj<Exception>) -> PyResult {
        this.field(WRITTEN).ok_or_else(|| error!(AttributeError, "characters_written"))
    }

    #[setter("characters_written")]
    pub(super) fn set_written(this: &Obj<Exception>, count: Option<&Value>) -> PyResult<()> {
        let count = match count {
            Some(count) => ops::to_index(count, Some(&exc::ValueError))?,
            None => written(this).map(|_| -1)?,
        };
        this.set_field(WRITTEN, (count != -1).then(|| count.into()).as_ref());
        Ok(())
    }
}
