//! The arguments that say which file a call is about, for `posix` and `nt`.

use std::ffi::{CString, c_int};

use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::os::{copies, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::system;

pub struct Path {
    /// What an error names: the string, the bytes or the descriptor.
    pub object: Value,
    /// Empty for a descriptor.
    pub native: CString,
    pub file: Option<c_int>,
}

/// A path, or an open descriptor in its place.
pub struct PathOrFile(pub Path);

impl Path {
    /// `accepted` ends the message for a wrong type.
    pub fn convert(value: &Value, place: Place, takes_file: bool, accepted: &str) -> PyResult<Path> {
        let (function, parameter) = match place {
            Place::Argument(native, index) => (native.name, native.parameter(index)),
            Place::Attribute(name) => (name, "path"),
        };
        let is_plain = value.downcast::<Str>().is_some() || value.downcast::<Bytes>().is_some();
        if takes_file && !is_plain && value.class().lookup(name!("__index__")).is_some() {
            return Ok(Path { object: value.clone(), native: CString::default(), file: Some(descriptor(value)?) });
        }
        if !is_plain && value.class().lookup(name!("__fspath__")).is_none_or(|method| method.is_none()) {
            fail!(TypeError, "{function}: {parameter} should be string, bytes{accepted}, not {}", value.class().name());
        }
        let object = path::fspath(value)?;
        let text = object.downcast::<Str>().map(|text| text.as_bytes());
        if text.or(object.downcast::<Bytes>().map(|bytes| bytes.as_slice())).is_some_and(|bytes| bytes.contains(&0)) {
            fail!(ValueError, "{function}: embedded null character in {parameter}");
        }
        #[cfg(windows)]
        object.downcast::<Bytes>().map(|bytes| path::decode_native(bytes.as_slice())).transpose()?;
        Ok(Path { native: path::resolve(&object)?, object, file: None })
    }

    /// Whether the path means the same without `base`.
    pub fn is_independent_of(&self, Base(base): Base) -> bool {
        self.file.is_none() && (base == Base::CURRENT.0 || self.native.as_bytes().starts_with(b"/"))
    }

    /// What the executable carries there, if the path starts from the current folder.
    pub fn embedded(&self, base: Base) -> PyResult<Option<Item>> {
        match self.is_independent_of(base) {
            true if self.object.is_none() => Ok(bundle::find_native(b".")),
            true => bundle::find(&self.object),
            false => Ok(None),
        }
    }

    /// Only a real folder can be opened or entered, so a copy stands in for a virtual one with none behind it.
    pub fn real_folder(&self, base: Base) -> PyResult<Option<CString>> {
        if !matches!(self.embedded(base)?, Some(Item::Folder(_))) {
            return Ok(None);
        }
        let is_real = path::as_path(self.native.as_bytes()).is_dir();
        if is_real { Ok(Some(self.native.clone())) } else { copies::for_reading(&self.object).map(Some) }
    }

    #[cfg(windows)]
    pub fn wide(&self) -> crate::os::wide::Wide {
        crate::os::wide::Wide::new(self.native.as_bytes())
    }

    /// Makes the real folders that the file needs, if it is to lie beside embedded ones.
    pub fn prepare_to_create(&self, base: Base) -> PyResult<()> {
        if self.is_independent_of(base) { bundle::prepare_to_create(&self.object) } else { Ok(()) }
    }

    pub fn is_bytes(&self) -> bool {
        self.object.downcast::<Bytes>().is_some()
    }

    /// A name from the system, in the type of this path.
    pub fn alike(&self, name: &[u8]) -> PyResult {
        if self.is_bytes() { Ok(Bytes::from_slice(name).into()) } else { system::decode(name) }
    }

    /// The flags for an `…at` call. Refuses the options that mean nothing for a descriptor.
    #[cfg(unix)]
    pub fn flags(&self, function: &str, Base(base): Base, follows: bool) -> PyResult<c_int> {
        if self.file.is_some() && base != libc::AT_FDCWD {
            fail!(ValueError, "{function}: can't specify both dir_fd and fd");
        }
        if self.file.is_some() && !follows {
            fail!(ValueError, "{function}: cannot use fd and follow_symlinks together");
        }
        Ok(if follows { 0 } else { libc::AT_SYMLINK_NOFOLLOW })
    }
}

impl FromArg<'_> for Path {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        Path::convert(value, place, false, " or os.PathLike")
    }
}

impl FromArg<'_> for PathOrFile {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        Path::convert(value, place, true, ", os.PathLike or integer").map(PathOrFile)
    }
}

fn descriptor(value: &Value) -> PyResult<c_int> {
    if value.as_bool().is_some() {
        exceptions::warn(&exc::RuntimeWarning, "bool is used as a file descriptor", 1)?;
    }
    let number = ops::to_index(value, None)?;
    let bound = if number < 0 { "less than minimum" } else { "greater than maximum" };
    c_int::try_from(number).map_err(|_| error!(OverflowError, "fd is {bound}"))
}

/// `dir_fd`: the folder from which a relative path starts.
#[derive(Clone, Copy)]
pub struct Base(pub c_int);

impl Base {
    #[cfg(unix)]
    pub const CURRENT: Base = Base(libc::AT_FDCWD);
    #[cfg(windows)]
    pub const CURRENT: Base = Base(-100);

    /// As an audit hook sees it.
    pub fn audited(self) -> Value {
        if self.0 == Base::CURRENT.0 { -1 } else { self.0 }.into()
    }
}

impl FromArg<'_> for Base {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        if value.is_none() {
            return Ok(Base::CURRENT);
        }
        if value.class().lookup(name!("__index__")).is_none() {
            fail!(TypeError, "argument should be integer or None, not {}", value.class().name());
        }
        let base = descriptor(value)?;
        if cfg!(windows) {
            fail!(NotImplementedError, "dir_fd unavailable on this platform");
        }
        Ok(Base(base))
    }
}
