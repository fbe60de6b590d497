//! `FileIO`: a file descriptor, with no buffer.

use std::cell::Cell;
use std::io::{self, ErrorKind};

use super::DEFAULT_BUFFER_SIZE;
use super::base::{RAW_BASE, fill};
use super::common::{self, Limit, UNLIMITED, finally, shown_attribute, unsupported};
use super::layer::{self, Ability};
use super::mode::{Mode, Purpose};
use crate::buffer::{BytesLike, Writable};
use crate::memory::Hooks;
use crate::memory::try_reserve;
use crate::object::instance;
use crate::os::file::{self, Descriptor};
use crate::os::{self, errno, path};
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::int::IntRef;

pub static FILE_IO: TypeDef = TypeDef::of::<FileIo>("_io.FileIO")
    .doc("A file of the operating system, read and written without a buffer.")
    .base(&RAW_BASE)
    .members(&[methods::MEMBERS, common::unpicklable::MEMBERS])
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(FILE_IO, hooks)]
pub struct FileIo {
    /// `None` once it is closed.
    descriptor: Cell<Option<Descriptor>>,
    mode: Cell<Mode>,
    /// The opposite of `closefd`.
    is_borrowed: Cell<bool>,
    is_seekable: Cell<Option<bool>>,
    pub block_size: Cell<usize>,
    pub is_wrapped: Cell<bool>,
    #[cfg(windows)]
    pub(super) is_console: Cell<bool>,
}

impl Hooks for FileIo {
    fn needs_finalizing(&self) -> bool {
        !self.is_closed() && !self.is_wrapped.get()
    }

    fn finalize(this: &Value) {
        common::finalize_native(this);
    }
}

/// For a subclass whose `close` or `__del__` did not.
impl Drop for FileIo {
    fn drop(&mut self) {
        _ = self.release();
    }
}

/// `None` if the call would block.
fn transfer(call: impl FnMut() -> io::Result<usize> + Send) -> PyResult<Option<usize>> {
    match os::blocking(call)? {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
        outcome => outcome.map(Some).map_err(os::failure),
    }
}

fn open_path(name: &Value, flags: i32, opener: Option<&Value>) -> PyResult<Descriptor> {
    let plain = path::fspath(name)?;
    let path = path::resolve(&plain)?;
    let Some(opener) = opener else {
        if let Some(embedded) = os::bundle::open(&plain, flags)? {
            return Ok(embedded);
        }
        return os::blocking(|| file::open(&path, flags))?.map_err(|error| exceptions::os_error(&error, &[name]));
    };
    let opened = ops::call(opener, [name, &flags.into()])?;
    if IntRef::of(&opened).is_none() {
        fail!(TypeError, "expected integer from opener");
    }
    match os::c_int(ops::to_i64(&opened)?)? {
        invalid @ ..0 => fail!(ValueError, "opener returned {invalid}"),
        descriptor => file::close_on_exec(descriptor).map(|()| descriptor).map_err(os::failure),
    }
}

impl FileIo {
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.descriptor.get().is_none()
    }

    pub fn owns_descriptor(&self) -> bool {
        !self.is_closed() && !self.is_borrowed.get()
    }

    pub(super) fn descriptor(&self) -> PyResult<Descriptor> {
        self.descriptor.get().ok_or_else(|| error!(ValueError, "I/O operation on closed file"))
    }

    fn descriptor_for(&self, is_allowed: fn(Mode) -> bool, doing: &str) -> PyResult<Descriptor> {
        let descriptor = self.descriptor()?;
        if is_allowed(self.mode.get()) {
            Ok(descriptor)
        } else {
            Err(unsupported(&format!("File not open for {doing}")))
        }
    }

    pub(super) fn release(&self) -> io::Result<()> {
        self.descriptor.take().filter(|_| !self.is_borrowed.get()).map_or(Ok(()), file::close)
    }

    pub fn can(&self, ability: Ability) -> PyResult<bool> {
        let descriptor = self.descriptor()?;
        Ok(match ability {
            Ability::Read => self.mode.get().reads(),
            Ability::Write => self.mode.get().writes(),
            #[cfg(windows)]
            Ability::Seek if self.is_console.get() => false,
            Ability::Seek => {
                let answer =
                    self.is_seekable.get().unwrap_or_else(|| file::seek(descriptor, 0, file::SEEK_CUR).is_ok());
                self.is_seekable.set(Some(answer));
                answer
            }
        })
    }

    /// Moves the open file to a new payload.
    #[cfg(windows)]
    pub(super) fn take(&self) -> FileIo {
        let taken = FileIo::default();
        taken.descriptor.swap(&self.descriptor);
        taken.mode.swap(&self.mode);
        taken.is_borrowed.swap(&self.is_borrowed);
        taken.block_size.swap(&self.block_size);
        taken
    }

    pub fn is_terminal(&self) -> PyResult<bool> {
        self.descriptor().map(file::is_terminal)
    }

    /// Appends to `bytes`, which has room for `most` more. `None` if that would block.
    pub fn read(&self, bytes: &mut Vec<u8>, most: usize) -> PyResult<Option<usize>> {
        let descriptor = self.descriptor_for(Mode::reads, "reading")?;
        #[cfg(windows)]
        if self.is_console.get() {
            return transfer(|| os::windows::console::read(descriptor, bytes, most));
        }
        transfer(|| file::read(descriptor, bytes, most))
    }

    /// Appends the rest of the file. Tells whether it reached the end, rather than stopping where it would block.
    pub fn read_all(&self, bytes: &mut Vec<u8>) -> PyResult<bool> {
        let descriptor = self.descriptor()?;
        let size = file::status(descriptor).map_or(0, |status| status.size);
        let rest = file::seek(descriptor, 0, file::SEEK_CUR).map_or(0, |position| size.saturating_sub(position as u64));
        // The extra byte lets the read that finds the end do without more room.
        try_reserve(bytes, rest as usize + 1)?;
        loop {
            if bytes.len() == bytes.capacity() {
                try_reserve(bytes, DEFAULT_BUFFER_SIZE)?;
            }
            match self.read(bytes, UNLIMITED)? {
                Some(1..) => crate::exec::interrupt::poll()?,
                outcome => return Ok(outcome.is_some()),
            }
        }
    }

    /// `None` if it would block.
    pub fn write(&self, bytes: &[u8]) -> PyResult<Option<usize>> {
        let descriptor = self.descriptor_for(Mode::writes, "writing")?;
        #[cfg(windows)]
        if self.is_console.get() {
            return transfer(|| os::windows::console::write(descriptor, bytes));
        }
        transfer(|| file::write(descriptor, bytes))
    }

    pub fn seek(&self, offset: i64, whence: i64) -> PyResult<i64> {
        file::seek(self.descriptor()?, offset, os::c_int(whence)?).map_err(os::failure)
    }
}

impl Obj<FileIo> {
    /// `name` is a path or a descriptor.
    pub fn open(&self, name: &Value, mode: Mode, closes: bool, opener: Option<&Value>) -> PyResult<()> {
        self.release().map_err(os::failure)?;
        if name.as_bool().is_some() {
            exceptions::warn(&exc::RuntimeWarning, "bool is used as a file descriptor", 1)?;
        }
        let given = ops::find_index(name)?.and_then(|number| Descriptor::try_from(number.as_small_int()?).ok());
        let descriptor = match given {
            Some(..0) => fail!(ValueError, "negative file descriptor"),
            Some(descriptor) => descriptor,
            None if !closes => {
                path::fspath(name)?;
                fail!(ValueError, "Cannot use closefd=False with file name")
            }
            None => open_path(name, mode.flags(), opener)?,
        };
        let adopted = self.adopt(descriptor, name, mode);
        if adopted.is_ok() {
            self.descriptor.set(Some(descriptor));
            self.is_borrowed.set(!closes);
        } else if given.is_none() {
            _ = file::close(descriptor);
        }
        adopted
    }

    fn adopt(&self, descriptor: Descriptor, name: &Value, mode: Mode) -> PyResult<()> {
        let status = file::status(descriptor).map_err(os::failure)?;
        if status.is_folder {
            return Err(exceptions::os_error(&os::errno_error(errno::EISDIR), &[name]));
        }
        file::make_binary(descriptor);
        if mode.purpose == Purpose::Append
            && let Err(error) = file::seek(descriptor, 0, file::SEEK_END)
            && os::errno_of(&error) != Some(errno::ESPIPE)
        {
            return Err(os::failure(error));
        }
        self.mode.set(mode);
        self.is_seekable.set(None);
        self.block_size.set(if status.block_size > 1 { status.block_size } else { DEFAULT_BUFFER_SIZE });
        if self.as_value().class().is_native() {
            instance::set(self.as_value(), name!("name"), name.clone());
            return Ok(());
        }
        ops::set_attr(self.as_value(), name!("name"), name)
    }

    pub fn close(&self) -> PyResult<()> {
        if self.is_closed() {
            return Ok(());
        }
        finally(layer::flush(self.as_value()), || self.release().map_err(os::failure))
    }
}

#[builtins("_io.FileIO")]
pub(super) mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<FileIo>> {
        Obj::with_class(class, FileIo::default())
    }

    #[def("__init__(self, file, mode='r', closefd=True, opener=None)")]
    fn init(this: &Obj<FileIo>, name: &Value, mode: &str, closes: bool, opener: Option<&Value>) -> PyResult<()> {
        this.open(name, Mode::parse(mode)?, closes, opener)
    }

    /// Reads at most size bytes with one system call, or everything. None if that would block.
    #[def("read(self, size=-1, /)")]
    fn read(this: &Obj<FileIo>, Limit(limit): Limit) -> PyResult<Option<Obj<Bytes>>> {
        this.descriptor_for(Mode::reads, "reading")?;
        if limit == UNLIMITED {
            return read_all(this);
        }
        let mut bytes = crate::memory::try_vec(limit)?;
        Ok(this.read(&mut bytes, limit)?.map(|_| Bytes::from_vec(bytes)))
    }

    /// Reads to the end. None if nothing can be read without blocking.
    #[def("readall(self, /)")]
    fn read_all(this: &Obj<FileIo>) -> PyResult<Option<Obj<Bytes>>> {
        let mut bytes = Vec::new();
        Ok((this.read_all(&mut bytes)? || !bytes.is_empty()).then(|| Bytes::from_vec(bytes)))
    }

    /// Reads into a buffer with one system call, and returns the number of bytes.
    #[def("readinto(self, buffer, /)")]
    fn read_into(this: &Obj<FileIo>, target: Writable) -> PyResult<Option<usize>> {
        let mut bytes = Vec::with_capacity(target.size());
        this.read(&mut bytes, target.size())?.map(|_| fill(&target, &bytes)).transpose()
    }

    /// Writes with one system call, and returns how many bytes that took.
    #[def("write(self, b, /)")]
    fn write(this: &Obj<FileIo>, data: BytesLike) -> PyResult<Option<usize>> {
        this.write(&data.bytes())
    }

    /// Moves to an offset from the start (0), the current position (1) or the end (2).
    #[def("seek(self, pos, whence=0, /)")]
    fn seek(this: &Obj<FileIo>, offset: i64, whence: i64) -> PyResult<i64> {
        this.seek(offset, whence)
    }

    /// The current position.
    #[def("tell(self, /)")]
    fn tell(this: &Obj<FileIo>) -> PyResult<i64> {
        this.seek(0, file::SEEK_CUR.into())
    }

    /// Cuts or extends the file to a size, by default the current position.
    #[def("truncate(self, size=None, /)")]
    fn truncate(this: &Obj<FileIo>, size: Option<i64>) -> PyResult<i64> {
        let descriptor = this.descriptor_for(Mode::writes, "writing")?;
        let size = size.map_or_else(|| tell(this), Ok)?;
        os::blocking(|| file::truncate(descriptor, size))?.map(|()| size).map_err(os::failure)
    }

    /// Closes the file, unless it is closed.
    #[def("close(self, /)")]
    fn close(this: &Obj<FileIo>) -> PyResult<()> {
        this.close()
    }

    /// Whether the file is open for reading.
    #[def("readable(self, /)")]
    fn readable(this: &Obj<FileIo>) -> PyResult<bool> {
        this.can(Ability::Read)
    }

    /// Whether the file is open for writing.
    #[def("writable(self, /)")]
    fn writable(this: &Obj<FileIo>) -> PyResult<bool> {
        this.can(Ability::Write)
    }

    /// Whether the file has a position.
    #[def("seekable(self, /)")]
    fn seekable(this: &Obj<FileIo>) -> PyResult<bool> {
        this.can(Ability::Seek)
    }

    /// The file descriptor.
    #[def("fileno(self, /)")]
    fn descriptor(this: &Obj<FileIo>) -> PyResult<Descriptor> {
        this.descriptor()
    }

    /// Whether the file is a terminal.
    #[def("isatty(self, /)")]
    #[def("_isatty_open_only(self, /)")]
    fn is_terminal(this: &Obj<FileIo>) -> PyResult<bool> {
        this.is_terminal()
    }

    #[getter("closed")]
    fn closed(this: &Obj<FileIo>) -> bool {
        this.is_closed()
    }

    /// Whether closing the file closes its descriptor.
    #[getter("closefd")]
    fn closes(this: &Obj<FileIo>) -> bool {
        !this.is_borrowed.get()
    }

    #[getter("mode")]
    fn mode(this: &Obj<FileIo>) -> String {
        this.mode.get().name()
    }

    #[getter("_blksize")]
    fn block_size(this: &Obj<FileIo>) -> usize {
        this.block_size.get()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<FileIo>) -> PyResult<String> {
        let class = this.as_value().type_name();
        let Some(descriptor) = this.descriptor.get() else { return Ok(format!("<{class} [closed]>")) };
        let name = Some(shown_attribute(this.as_value(), name!("name"))?).filter(|name| !name.is_empty());
        let (name, closes) = (name.unwrap_or(format!(" fd={descriptor}")), if closes(this) { "True" } else { "False" });
        Ok(format!("<{class}{name} mode='{}' closefd={closes}>", mode(this)))
    }
}
