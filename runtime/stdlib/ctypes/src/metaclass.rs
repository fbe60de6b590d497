//! `CType_Type`: what the classes of all C types can do.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::types::class::TYPE;
use ophid_runtime::types::memoryview::{MEMORYVIEW, MemoryView};

use crate::parameter;
use crate::prelude::*;
use crate::types::array;

pub static METACLASS: TypeDef = TypeDef::of::<Class>("_ctypes.CType_Type")
    .doc("The base of the metaclasses of C types.")
    .base(&TYPE)
    .fields(&[""])
    .members(&[methods::MEMBERS])
    .sequence()
    .subclassable();

/// The metaclass of one kind of C type, which still needs its `__init__`.
pub const fn metaclass(name: &'static str) -> TypeDef {
    TypeDef::of::<Class>(name).base(&METACLASS).subclassable()
}

/// The abstract base of one kind of C type.
pub const fn base_class(name: &'static str, metaclass: &'static TypeDef) -> TypeDef {
    TypeDef::of::<Data>(name).base(&crate::data::DATA).metaclass(metaclass).subclassable()
}

/// For a class whose description is needed on behalf of another.
pub fn described(class: &Obj<Class>) -> PyResult<Obj<CType>> {
    match CType::find(class) {
        Some(ctype) => Ok(ctype),
        None => fail!(TypeError, "{} must have storage info", ops::repr(class.as_value())?),
    }
}

/// The handle of a `CDLL`, or of anything like one.
pub fn handle_of(library: &Value) -> PyResult<Address> {
    let handle = ops::get_attr(library, name!("_handle"))?;
    let Some(handle) = IntRef::of(&handle) else {
        fail!(TypeError, "the _handle attribute of the second argument must be an integer")
    };
    let handle = Address::from_int(handle).unless(&exc::OverflowError)?;
    handle.ok_or_else(|| error!(ValueError, "could not convert the _handle attribute to a pointer"))
}

fn at_address(class: &Obj<Class>, address: Address) -> PyResult<Obj<Data>> {
    audit("ctypes.cdata", &[address.into()])?;
    Data::at(class, address, None)
}

/// Where an instance starts within a buffer that must hold all of it.
fn place_in_buffer(ctype: &CType, start: Address, size: usize, offset: i64) -> PyResult<Address> {
    let Ok(offset) = usize::try_from(offset) else { fail!(ValueError, "offset cannot be negative") };
    let needed = ctype.size.get().saturating_add(offset);
    if needed > size {
        fail!(ValueError, "Buffer size too small ({size} instead of at least {needed} bytes)");
    }
    audit("ctypes.cdata/buffer", &[start.into(), size.into(), offset.into()])?;
    Ok(start.plus(offset))
}

#[builtins("_ctypes.CType_Type")]
mod methods {
    use super::*;

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Class>, length: &Value) -> PyResult {
        let Some(index) = ops::find_index(length)? else {
            fail!(TypeError, "can't multiply sequence by non-int of type '{}'", length.type_name())
        };
        array::class_of(this, ops::to_index(&index, Some(&exc::OverflowError))?)
    }

    /// The class that `POINTER` gives for this one.
    #[getter("__pointer_type__")]
    fn pointer_type(this: &Obj<Class>) -> PyResult {
        match described(this)?.pointer_type.get() {
            Some(class) => Ok(class),
            None => fail!(AttributeError, "{} has no attribute '__pointer_type__'", ops::repr(this.as_value())?),
        }
    }

    #[setter("__pointer_type__")]
    fn set_pointer_type(this: &Obj<Class>, class: Option<&Value>) -> PyResult<()> {
        described(this)?.pointer_type.set(class.cloned());
        Ok(())
    }

    /// Converts an object into an argument for a foreign function.
    #[def("from_param(self, value, /)")]
    fn from_param(this: &Obj<Class>, value: &Value) -> PyResult {
        parameter::adapt(this, value)
    }

    /// An instance that uses the memory at an address.
    #[def("from_address(self, value, /)")]
    fn from_address(this: &Obj<Class>, address: &Value) -> PyResult<Obj<Data>> {
        at_address(this, Address::from_int(IntRef::of(address).ok_or_else(|| error!(TypeError, "integer expected"))?)?)
    }

    /// An instance that shares the memory of a writable buffer.
    #[def("from_buffer(self, obj, offset=0, /)")]
    fn from_buffer(this: &Obj<Class>, object: &Value, offset: i64) -> PyResult<Obj<Data>> {
        let ctype = CType::of(this)?;
        let view = ops::call(MEMORYVIEW.class().as_value(), [object])?;
        let Some(buffer) = view.downcast::<MemoryView>().and_then(|view| view.buffer_if_held()) else {
            fail!(ValueError, "operation forbidden on released memoryview object")
        };
        if buffer.is_readonly() {
            fail!(TypeError, "underlying buffer is not writable");
        } else if !buffer.is_contiguous() {
            fail!(TypeError, "underlying buffer is not C contiguous");
        }
        let data = at_address(this, place_in_buffer(&ctype, Address::of(buffer.address()), buffer.size(), offset)?)?;
        data.source.set(buffer.into());
        Data::keep(&data, -1, view)?;
        Ok(data)
    }

    /// An instance with a copy of the bytes of a buffer.
    #[def("from_buffer_copy(self, buffer, offset=0, /)")]
    fn from_buffer_copy(this: &Obj<Class>, buffer: BytesLike, offset: i64) -> PyResult<Obj<Data>> {
        let (ctype, bytes) = (CType::of(this)?, buffer.bytes());
        let source = place_in_buffer(&ctype, Address::of(bytes.as_ptr()), bytes.len(), offset)?;
        let size = ctype.size.get();
        Data::new(this).inspect(|data| data.fill_from(source, size))
    }

    /// An instance that is a variable of a shared library.
    #[def("in_dll(self, dll, name, /)")]
    fn in_library(this: &Obj<Class>, library: &Value, name: &str) -> PyResult<Obj<Data>> {
        audit("ctypes.dlsym", &[library.clone(), name.into()])?;
        at_address(this, crate::os::symbol(handle_of(library)?, name.as_bytes(), "symbol", &exc::ValueError)?)
    }
}
