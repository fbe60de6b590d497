//! `_struct`: values packed into bytes.

mod convert;
mod layout;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use layout::Layout;
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::memoryview::MEMORYVIEW;

use crate::error_class::ErrorClass;

pub static MODULE: NativeModule = NativeModule {
    name: "_struct",
    doc: "Converts between Python values and binary records, as a format string describes them.",
    functions: &[functions::MEMBERS],
    types: &[&STRUCT],
    init: |globals| ERROR.add_to(globals),
};

static ERROR: ErrorClass = ErrorClass::new("struct", "error", &exc::Exception);

static STRUCT: TypeDef = TypeDef::of::<Struct>("_struct.Struct")
    .doc("A compiled format.")
    .members(&[methods::MEMBERS])
    .subclassable()
    .has_weakrefs();

static RECORDS: TypeDef =
    TypeDef::of::<Records>("_struct.unpack_iterator").members(&[records::MEMBERS]).iterator::<Records>();

#[derive(Trace, Payload)]
#[payload(STRUCT)]
struct Struct {
    #[untraced]
    layout: RefCell<Option<Rc<Layout>>>,
}

impl Struct {
    #[inline]
    fn layout(&self) -> PyResult<Rc<Layout>> {
        self.layout.borrow().clone().ok_or_else(|| error!(RuntimeError, "Struct object is not initialized"))
    }
}

const CACHE_SIZE: usize = 100;

/// From formats to `Struct`s.
fn cache() -> &'static Obj<Dict> {
    static CACHE: Lazy<Obj<Dict>> = Lazy::new();
    CACHE.get(Dict::new)
}

fn cached(format: &Value) -> PyResult<Rc<Layout>> {
    // Bytes must not be compared with the strings in the cache.
    let key = match format.downcast::<Bytes>() {
        Some(bytes) => &Value::from(Tuple::of([bytes.to_value()])),
        None => format,
    };
    if let Some(known) = cache().get(key)?.as_ref().and_then(Value::exact::<Struct>) {
        return known.layout();
    }
    let layout = Rc::new(Layout::of(format)?);
    if cache().len() >= CACHE_SIZE {
        cache().clear();
    }
    cache().insert(key, Value::new(Struct { layout: RefCell::new(Some(layout.clone())) }))?;
    Ok(layout)
}

#[derive(Trace, Payload)]
#[payload(RECORDS)]
struct Records {
    #[untraced]
    layout: Rc<Layout>,
    /// `bytes`, or a view that keeps its object from changing size.
    source: Slot<Value>,
    offset: Cell<usize>,
    remaining: Cell<usize>,
}

impl Records {
    fn create(layout: Rc<Layout>, buffer: &Value) -> PyResult {
        if layout.size == 0 {
            return Err(ERROR.raise("cannot iteratively unpack with a struct of length 0"));
        }
        let length = BytesLike::of(buffer)?.bytes().len();
        if !length.is_multiple_of(layout.size) {
            let message = format!("iterative unpacking requires a buffer of a multiple of {} bytes", layout.size);
            return Err(ERROR.raise(message));
        }
        let is_fixed = buffer.exact::<Bytes>().is_some();
        let source = if is_fixed { buffer.clone() } else { ops::call(MEMORYVIEW.class().as_value(), [buffer])? };
        let remaining = Cell::new(length / layout.size);
        Ok(Value::new(Records { layout, source: Slot::new(source), offset: Cell::new(0), remaining }))
    }
}

impl Iterate for Records {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(remaining) = this.remaining.get().checked_sub(1) else {
            this.source.set(Value::NONE);
            return Ok(None);
        };
        this.remaining.set(remaining);
        let offset = this.offset.replace(this.offset.get() + this.layout.size);
        Ok(Some(this.layout.unpack_from(&BytesLike::of(&this.source.get())?, offset as i64)?.into()))
    }
}

#[builtins("_struct.unpack_iterator")]
mod records {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<Records>) -> usize {
        this.remaining.get()
    }
}

#[builtins("Struct")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Struct>> {
        Obj::with_class(class, Struct { layout: RefCell::new(None) })
    }

    #[def("__init__(self, format)")]
    fn init(this: &Obj<Struct>, format: &Value) -> PyResult<()> {
        this.layout.replace(Some(Rc::new(Layout::of(format)?)));
        Ok(())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Struct>) -> PyResult<String> {
        Ok(format!("{}({})", this.as_value().class().name(), ops::repr(&format(this)?)?))
    }

    #[def("__sizeof__(self, /)")]
    fn size_in_memory(this: &Obj<Struct>) -> PyResult<usize> {
        Ok(size_of::<Struct>() + size_of::<Layout>() + size_of_val(&this.layout()?.fields[..]))
    }

    /// The format that it was made from.
    #[getter("format")]
    fn format(this: &Obj<Struct>) -> PyResult {
        Ok(this.layout()?.format.as_str().into())
    }

    /// The size of a record, in bytes.
    #[getter("size")]
    fn size(this: &Obj<Struct>) -> i64 {
        this.layout.borrow().as_ref().map_or(-1, |layout| layout.size as i64)
    }

    /// Make a record of the values.
    #[def("pack(self, /, *values)")]
    fn pack(this: &Obj<Struct>, values: &[Value]) -> PyResult<Obj<Bytes>> {
        this.layout()?.pack(values)
    }

    /// Given a buffer, an offset and values, write a record there.
    #[def("pack_into(self, /, *args)")]
    fn pack_into(this: &Obj<Struct>, args: &[Value]) -> PyResult<()> {
        this.layout()?.pack_into(args)
    }

    /// Read the record that fills the buffer.
    #[def("unpack(self, buffer, /)")]
    fn unpack(this: &Obj<Struct>, buffer: BytesLike) -> PyResult<Obj<Tuple>> {
        this.layout()?.unpack(&buffer)
    }

    /// Read the record at an offset.
    #[def("unpack_from(self, /, buffer, offset=0)")]
    fn unpack_from(this: &Obj<Struct>, buffer: BytesLike, offset: i64) -> PyResult<Obj<Tuple>> {
        this.layout()?.unpack_from(&buffer, offset)
    }

    /// Iterate over the records that fill the buffer.
    #[def("iter_unpack(self, buffer, /)")]
    fn iter_unpack(this: &Obj<Struct>, buffer: &Value) -> PyResult {
        Records::create(this.layout()?, buffer)
    }
}

#[builtins("_struct")]
mod functions {
    use super::*;

    /// Forget the compiled formats.
    #[def("_clearcache()")]
    fn clear_cache() {
        cache().clear();
    }

    /// The size of a record, in bytes.
    #[def("calcsize(format, /)")]
    fn size(format: &Value) -> PyResult<usize> {
        Ok(cached(format)?.size)
    }

    /// Make a record of the values.
    #[def("pack(format, /, *values)")]
    fn pack(format: &Value, values: &[Value]) -> PyResult<Obj<Bytes>> {
        cached(format)?.pack(values)
    }

    /// Given a format, a buffer, an offset and values, write a record there.
    #[def("pack_into(format, /, *args)")]
    fn pack_into(format: &Value, args: &[Value]) -> PyResult<()> {
        cached(format)?.pack_into(args)
    }

    /// Read the record that fills the buffer.
    #[def("unpack(format, buffer, /)")]
    fn unpack(format: &Value, buffer: &Value) -> PyResult<Obj<Tuple>> {
        cached(format)?.unpack(&BytesLike::of(buffer)?)
    }

    /// Read the record at an offset.
    #[def("unpack_from(format, /, buffer, offset=0)")]
    fn unpack_from(format: &Value, buffer: &Value, offset: i64) -> PyResult<Obj<Tuple>> {
        cached(format)?.unpack_from(&BytesLike::of(buffer)?, offset)
    }

    /// Iterate over the records that fill the buffer.
    #[def("iter_unpack(format, buffer, /)")]
    fn iter_unpack(format: &Value, buffer: &Value) -> PyResult {
        Records::create(cached(format)?, buffer)
    }
}
