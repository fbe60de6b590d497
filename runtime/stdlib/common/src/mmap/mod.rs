//! `mmap`: files as memory.

mod content;

use std::cell::Cell;
use std::ffi::c_int;

use ophid_runtime::buffer::{self, Buffer, Exporter, Format, Store};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;

use crate::os::calls::{self, Plain};
use crate::os::files::{self, Control};
use crate::os::mapping::{Mapping, Source};
use crate::system::{self, Constants, Int, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "mmap",
    doc: "Files as memory.",
    functions: &[],
    types: &[&MAP],
    init: |globals| {
        let page = calls::sysconf(libc::_SC_PAGESIZE).map_err(failure)?;
        let accesses = ["ACCESS_DEFAULT", "ACCESS_READ", "ACCESS_WRITE", "ACCESS_COPY"].into_iter().zip(0..);
        system::define(globals, system::each_constant(CONSTANTS).chain(accesses));
        system::define(globals, [("PAGESIZE", page), ("ALLOCATIONGRANULARITY", page)]);
        globals.insert(&"error".into(), exc::OSError.class().to_value())
    },
};

const CONSTANTS: &[Constants] = &[
    constants!(
        MADV_DONTNEED MADV_FREE MADV_NORMAL MADV_RANDOM MADV_SEQUENTIAL MADV_WILLNEED MAP_ANON MAP_ANONYMOUS MAP_NORESERVE
        MAP_PRIVATE MAP_SHARED PROT_EXEC PROT_READ PROT_WRITE
    ),
    #[cfg(target_os = "linux")]
    constants!(
        MADV_DODUMP MADV_DOFORK MADV_DONTDUMP MADV_DONTFORK MADV_HUGEPAGE MADV_HWPOISON MADV_MERGEABLE MADV_NOHUGEPAGE
        MADV_REMOVE MADV_UNMERGEABLE MAP_DENYWRITE MAP_EXECUTABLE MAP_POPULATE MAP_STACK
    ),
];

static MAP: TypeDef = TypeDef::of::<Map>("mmap.mmap")
    .doc("Part of a file, or plain pages, as both a sequence of bytes and a file.")
    .members(&[methods::MEMBERS, content::methods::MEMBERS])
    .has_weakrefs()
    .subclassable();

const READ_WRITE: c_int = libc::PROT_READ | libc::PROT_WRITE;

#[derive(Trace, Payload)]
#[payload(MAP)]
struct Map {
    #[untraced]
    mapping: Mapping,
    /// Its descriptor is the map's own copy.
    source: Cell<Source>,
    tracks_file: bool,
    position: Cell<usize>,
}

impl Exporter for Map {
    fn store(&self) -> &Store {
        self.mapping.store()
    }
}

impl Drop for Map {
    fn drop(&mut self) {
        self.close_file();
    }
}

impl Map {
    fn close_file(&self) {
        let source = self.source.replace(Source { file: -1, ..self.source.get() });
        if source.file != -1 {
            _ = file::close(source.file);
        }
    }

    /// Fails if it is closed.
    fn size(&self) -> PyResult<usize> {
        match self.store().len() {
            0 => fail!(ValueError, "mmap closed or invalid"),
            size => Ok(size),
        }
    }

    fn is_writable(&self) -> bool {
        self.source.get().protection & libc::PROT_WRITE != 0
    }

    fn is_private(&self) -> bool {
        self.source.get().flags & libc::MAP_PRIVATE != 0
    }

    /// `count` bytes from `start`, if the map has them.
    fn range(&self, start: i64, count: i64) -> PyResult<Option<std::ops::Range<usize>>> {
        let size = self.size()?;
        let range =
            usize::try_from(start).ok().zip(usize::try_from(count).ok()).map(|(start, count)| start..start + count);
        Ok(range.filter(|range| range.end <= size))
    }
}

/// How much of a file to map. Zero asks for all of it.
fn checked_length(file: c_int, length: i64, offset: i64) -> PyResult<usize> {
    let mut status = libc::stat::zeroed();
    if calls::fstat(file, &mut status).is_err() || status.st_mode & libc::S_IFMT != libc::S_IFREG {
        return Ok(length as usize);
    }
    match (length, status.st_size - offset) {
        (0, _) if status.st_size == 0 => fail!(ValueError, "cannot mmap an empty file"),
        (0, ..=0) => fail!(ValueError, "mmap offset is greater than file size"),
        (0, rest) => Ok(rest as usize),
        (_, rest) if length > rest => fail!(ValueError, "mmap length is greater than file size"),
        _ => Ok(length as usize),
    }
}

#[builtins("mmap.mmap")]
mod methods {
    use super::*;

    #[def("__new__(cls, fileno, length, flags=1, prot=3, access=0, offset=0, *, trackfd=True)")]
    #[expect(clippy::too_many_arguments, reason = "they are those of the Python signature")]
    fn new(
        class: &Obj<Class>,
        Int(file): Int,
        length: i64,
        Int(flags): Int,
        Int(protection): Int,
        access: i64,
        offset: i64,
        tracks_file: bool,
    ) -> PyResult<Obj<Map>> {
        if length < 0 || offset < 0 {
            fail!(OverflowError, "memory mapped {} must be positive", if length < 0 { "length" } else { "offset" });
        }
        let (flags, protection) = match access {
            0 => (flags, protection | libc::PROT_READ),
            _ if (flags, protection) != (libc::MAP_SHARED, READ_WRITE) => {
                fail!(ValueError, "mmap can't specify both access and flags, prot.")
            }
            1 => (libc::MAP_SHARED, libc::PROT_READ),
            2 => (libc::MAP_SHARED, READ_WRITE),
            3 => (libc::MAP_PRIVATE, READ_WRITE),
            _ => fail!(ValueError, "mmap invalid access parameter."),
        };
        let source =
            Source { file, offset, protection, flags: if file == -1 { flags | libc::MAP_ANON } else { flags } };
        let mapping = Mapping::new(source, checked_length(file, length, offset)?).map_err(failure)?;
        let copy = (file != -1 && tracks_file).then(|| files::control(file, Control::Duplicate, 0));
        let source = Source { file: copy.transpose().map_err(failure)?.unwrap_or(-1), ..source }.into();
        Obj::with_class(class, Map { mapping, source, tracks_file, position: 0.into() })
    }

    /// Unmaps the memory.
    #[def("close(self, /)")]
    fn close(this: &Obj<Map>) -> PyResult<()> {
        this.mapping.close().map(|()| this.close_file())
    }

    /// Whether it has been closed.
    #[getter("closed")]
    fn is_closed(this: &Obj<Map>) -> bool {
        this.store().is_empty()
    }

    /// Writes changes to the file.
    #[def("flush(self, offset=0, size=..., /)")]
    fn flush(this: &Obj<Map>, offset: i64, size: Option<i64>) -> PyResult<()> {
        let Some(range) = this.range(offset, size.unwrap_or(this.size()? as i64))? else {
            fail!(ValueError, "flush values out of range");
        };
        if this.is_writable() && !this.is_private() {
            this.mapping.flush(range).map(drop).map_err(failure)
        } else {
            Ok(())
        }
    }

    /// Tells the system how the memory will be used.
    #[def("madvise(self, option, start=0, length=..., /)")]
    fn madvise(this: &Obj<Map>, Int(advice): Int, start: i64, length: Option<i64>) -> PyResult<()> {
        let size = this.size()? as i64;
        if !(0..size).contains(&start) {
            fail!(ValueError, "madvise start out of bounds");
        }
        let Some(range) = this.range(start, length.unwrap_or(size).min(size - start))? else {
            fail!(ValueError, "madvise length invalid");
        };
        this.mapping.advise(range, advice).map(drop).map_err(failure)
    }

    /// Changes the size of the map, and of its file.
    #[def("resize(self, newsize, /)")]
    fn resize(this: &Obj<Map>, length: i64) -> PyResult<()> {
        let (size, source) = (this.size()?, this.source.get());
        if this.store().is_exported() {
            fail!(BufferError, "mmap can't resize with extant buffers exported.");
        }
        if !this.tracks_file {
            fail!(ValueError, "mmap can't resize with trackfd=False.");
        }
        if !this.is_writable() || this.is_private() && source.file != -1 {
            fail!(TypeError, "mmap can't resize a readonly or copy-on-write memory map.");
        }
        let Some(end) = source.offset.checked_add(length).filter(|_| length >= 0) else {
            fail!(ValueError, "new size out of range");
        };
        if length == 0 {
            return Err(system::numbered_error(libc::EINVAL));
        }
        if source.file == -1 && !this.is_private() && length as usize > size {
            fail!(ValueError, "mmap: can't expand a shared anonymous mapping on Linux");
        }
        (source.file != -1).then(|| file::truncate(source.file, end)).transpose().map_err(failure)?;
        this.mapping.resize(source, length as usize)
    }

    /// The size of the file, which may be more than is mapped.
    #[def("size(self, /)")]
    fn file_size(this: &Obj<Map>) -> PyResult<u64> {
        this.size()?;
        file::status(this.source.get().file).map(|status| status.size).map_err(failure)
    }

    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<Map>, _flags: i64) -> PyResult {
        this.size()?;
        let view = Value::from(Buffer::export(this, Format::BYTE));
        if this.is_writable() { Ok(view) } else { ops::call_method(&view, name!("toreadonly"), []) }
    }

    #[def("__release_buffer__(self, buffer, /)")]
    fn release(this: &Value, view: &Value) -> PyResult<()> {
        buffer::release_view(this, view)
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Map>) -> PyResult {
        this.size().map(|_| this.to_value())
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Map>, _: &[Value]) -> PyResult<()> {
        close(this)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Map>) -> String {
        let (name, length) = (this.as_value().type_name(), this.store().len());
        let access = if !this.is_writable() {
            "READ"
        } else if this.is_private() {
            "COPY"
        } else {
            "DEFAULT"
        };
        let (position, offset) = (this.position.get(), this.source.get().offset);
        match length {
            0 => format!("<{name} closed=True>"),
            _ => format!(
                "<{name} closed=False, access=ACCESS_{access}, length={length}, pos={position}, offset={offset}>"
            ),
        }
    }
}
