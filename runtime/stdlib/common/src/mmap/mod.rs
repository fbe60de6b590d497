//! `mmap`: files as memory.

mod content;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;

use std::cell::Cell;

use ophid_runtime::buffer::{self, Buffer, Exporter, Format, Store};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;

use crate::os::mapping::{self, Mapping, Source};
use crate::system;

pub static MODULE: NativeModule = NativeModule {
    name: "mmap",
    doc: "Files as memory.",
    functions: &[],
    types: &[&MAP],
    init: |globals| {
        let [page, granularity] = mapping::granularities().map_err(failure)?;
        let accesses = ["ACCESS_DEFAULT", "ACCESS_READ", "ACCESS_WRITE", "ACCESS_COPY"].into_iter().zip(0..);
        system::define(globals, system::each_constant(family::CONSTANTS).chain(accesses));
        system::define(globals, [("PAGESIZE", page), ("ALLOCATIONGRANULARITY", granularity)]);
        globals.insert(&"error".into(), exc::OSError.class().to_value())
    },
};

static MAP: TypeDef = TypeDef::of::<Map>("mmap.mmap")
    .doc("Part of a file, or plain pages, as both a sequence of bytes and a file.")
    .members(&[family::methods::MEMBERS, methods::MEMBERS, content::methods::MEMBERS])
    .has_weakrefs()
    .subclassable();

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
        self.source.get().is_writable()
    }

    fn is_private(&self) -> bool {
        self.source.get().is_private()
    }

    /// `count` bytes from `start`, if the map has them.
    fn range(&self, start: i64, count: i64) -> PyResult<Option<std::ops::Range<usize>>> {
        let size = self.size()?;
        let range =
            usize::try_from(start).ok().zip(usize::try_from(count).ok()).map(|(start, count)| start..start + count);
        Ok(range.filter(|range| range.end <= size))
    }
}

fn check_signs(length: i64, offset: i64) -> PyResult<()> {
    if length < 0 || offset < 0 {
        fail!(OverflowError, "memory mapped {} must be positive", if length < 0 { "length" } else { "offset" });
    }
    Ok(())
}

/// What a length of zero stands for.
fn rest_of_file(size: i64, offset: i64) -> PyResult<usize> {
    match size - offset {
        _ if size == 0 => fail!(ValueError, "cannot mmap an empty file"),
        ..=0 => fail!(ValueError, "mmap offset is greater than file size"),
        rest => Ok(rest as usize),
    }
}

#[builtins("mmap.mmap")]
mod methods {
    use super::*;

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

    /// Changes the size of the map, and of its file.
    #[def("resize(self, newsize, /)")]
    fn resize(this: &Obj<Map>, length: i64) -> PyResult<()> {
        let source = this.size().map(|_| this.source.get())?;
        if this.store().is_exported() {
            fail!(BufferError, "mmap can't resize with extant buffers exported.");
        }
        if !this.tracks_file {
            fail!(ValueError, "mmap can't resize with trackfd=False.");
        }
        if !this.is_writable() || this.is_private() && source.file != -1 {
            fail!(TypeError, "mmap can't resize a readonly or copy-on-write memory map.");
        }
        if length < 0 || source.offset.checked_add(length).is_none() {
            fail!(ValueError, "new size out of range");
        }
        if length == 0 {
            return Err(system::numbered_error(libc::EINVAL));
        }
        #[cfg(unix)]
        if source.file == -1 && !this.is_private() && length as usize > this.size()? {
            fail!(ValueError, "mmap: can't expand a shared anonymous mapping on Linux");
        }
        #[cfg(unix)]
        (source.file != -1)
            .then(|| file::truncate(source.file, source.offset + length))
            .transpose()
            .map_err(failure)?;
        this.mapping.resize(source, length as usize)
    }

    /// The size of the file, which may be more than is mapped.
    #[def("size(self, /)")]
    fn file_size(this: &Obj<Map>) -> PyResult<u64> {
        let size = this.size()?;
        if cfg!(windows) && this.source.get().file == -1 {
            return Ok(size as u64);
        }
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
