//! `_ctypes`

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::c_int;
use ophid_runtime::types::str::intern;

use crate::function::helpers::HELPERS;
use crate::function::signature::Signature;
use crate::function::{self, call, flag};
use crate::os;
use crate::parameter::Parameter;
use crate::prelude::*;
use crate::raw::{errno, objects};
use crate::types::{array, field, pointer, record, simple};

pub static MODULE: NativeModule = NativeModule {
    name: "_ctypes",
    doc: "C's data types and foreign calls, for the ctypes package.",
    functions: &[
        functions::MEMBERS,
        #[cfg(unix)]
        loading::MEMBERS,
        #[cfg(target_os = "linux")]
        listing::MEMBERS,
        #[cfg(windows)]
        crate::windows::functions::MEMBERS,
    ],
    types: &[
        &array::ARRAY,
        &field::FIELD,
        &function::ARGUMENT_ERROR,
        &function::FUNCTION,
        &pointer::POINTER,
        &record::STRUCTURE,
        &record::UNION,
        &simple::SIMPLE,
        #[cfg(windows)]
        &crate::windows::COM_ERROR,
    ],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let constants: [(&str, Value); 11] = [
        ("__version__", "1.1.0".into()),
        ("CTYPES_MAX_ARGCOUNT", function::MOST_ARGUMENTS.into()),
        ("FUNCFLAG_CDECL", flag::CDECL.into()),
        ("FUNCFLAG_PYTHONAPI", flag::PYTHONAPI.into()),
        ("FUNCFLAG_USE_ERRNO", flag::USE_ERRNO.into()),
        ("FUNCFLAG_USE_LASTERROR", flag::USE_LASTERROR.into()),
        ("RTLD_GLOBAL", os::RTLD_GLOBAL.into()),
        ("RTLD_LOCAL", os::RTLD_LOCAL.into()),
        ("SIZEOF_TIME_T", size_of::<os::time_t>().into()),
        ("_memmove_addr", Address::of(os::memmove as *const ()).into()),
        ("_memset_addr", Address::of(os::memset as *const ()).into()),
    ];
    let helpers = HELPERS.iter().map(|helper| (helper.name, helper.address().into()));
    constants.into_iter().chain(helpers).for_each(|(name, value)| globals.set_name(&intern::text(name), value));
    #[cfg(windows)]
    crate::windows::init(globals);
    Ok(())
}

/// Of a C type, or of an instance of one.
fn ctype_of(object: &Value) -> Option<Obj<CType>> {
    CType::of_class(object).or_else(|| CType::of_instance(object))
}

#[builtins("_ctypes")]
mod functions {
    use super::*;

    /// The size in bytes of a C type or of an instance.
    #[def("sizeof(obj, /)")]
    fn size(object: &Value) -> PyResult<usize> {
        let size =
            object.downcast::<Data>().map(|data| data.size()).or_else(|| Some(CType::of_class(object)?.size.get()));
        size.ok_or_else(|| error!(TypeError, "this type has no size"))
    }

    /// The alignment of a C type or of an instance.
    #[def("alignment(obj, /)")]
    fn alignment(object: &Value) -> PyResult<usize> {
        ctype_of(object).map(|ctype| ctype.alignment.get()).ok_or_else(|| error!(TypeError, "no alignment info"))
    }

    /// The format, the number of dimensions and the shape that the buffer protocol shows.
    #[def("buffer_info(obj, /)")]
    fn buffer_info(object: &Value) -> PyResult<(Option<String>, usize, Obj<Tuple>)> {
        let Some(ctype) = ctype_of(object) else { fail!(TypeError, "not a ctypes type or object") };
        Ok((ctype.format(), ctype.shape.len(), Tuple::from_vec(ctype.shape.iter().copied().map(Value::from).collect())))
    }

    /// A pointer to an instance that serves only as an argument.
    #[def("byref(obj, offset=0, /)")]
    fn by_reference(object: &Obj<Data>, offset: i64) -> Value {
        Parameter::reference(object, offset)
    }

    /// Where the memory of an instance is.
    #[def("addressof(obj, /)")]
    fn address_of(object: &Obj<Data>) -> PyResult<Address> {
        audit("ctypes.addressof", &[object.to_value()])?;
        Ok(object.address())
    }

    /// Changes the size of the memory that an instance owns.
    #[def("resize(obj, size, /)")]
    fn resize(object: &Obj<Data>, size: i64) -> PyResult<()> {
        let ctype = Data::ctype(object)?;
        match usize::try_from(size).ok().filter(|size| *size >= ctype.size.get()) {
            Some(size) => object.resize(size, ctype.alignment.get()),
            None => fail!(ValueError, "minimum size is {}", ctype.size.get()),
        }
    }

    /// This thread's private copy of errno.
    #[def("get_errno()")]
    fn get_errno() -> PyResult<i32> {
        audit("ctypes.get_errno", &[])?;
        Ok(errno::PRIVATE.get())
    }

    /// Sets this thread's private copy of errno, and gives what it was.
    #[def("set_errno(value, /)")]
    fn set_errno(value: i64) -> PyResult<i32> {
        let value = c_int(value)?;
        audit("ctypes.set_errno", &[value.into()])?;
        Ok(errno::PRIVATE.replace(value))
    }

    /// Calls the function at an address, which returns an int.
    #[def("call_function(func, arguments, /)")]
    #[def("call_cdeclfunction(func, arguments, /)")]
    fn call_address(function: Address, arguments: &Obj<Tuple>) -> PyResult {
        call::call(function, &Signature::default(), arguments)
    }

    #[def("_unpickle(type, state, /)")]
    fn unpickle(class: &Value, state: &Obj<Tuple>) -> PyResult {
        let object = ops::call_method(class, name!("__new__"), [class])?;
        ops::call_args(&ops::get_attr(&object, name!("__setstate__"))?, Args::new(state))?;
        Ok(object)
    }

    /// The object that has this address or this id().
    #[def("PyObj_FromPtr(address, /)")]
    fn object_at(address: Address) -> PyResult {
        let object = objects::at(address)?;
        audit("ctypes.PyObj_FromPtr", std::slice::from_ref(&object))?;
        Ok(object)
    }

    /// Adds a reference on behalf of C.
    #[def("Py_INCREF(obj, /)")]
    fn retain(object: &Value) -> PyResult {
        if object.is_heap() {
            objects::give(object)?;
        }
        Ok(object.clone())
    }

    /// Gives up a reference on behalf of C.
    #[def("Py_DECREF(obj, /)")]
    fn release(object: &Value) -> PyResult {
        if object.is_heap() {
            objects::release(object)?;
        }
        Ok(object.clone())
    }
}

#[cfg(unix)]
#[builtins("_ctypes")]
mod loading {
    use ophid_runtime::os::path;

    use super::*;

    /// Opens a shared library, or for None the program itself, and gives its handle.
    #[def("dlopen(name, flag=0, /)")]
    fn open(name: &Value, mode: i64) -> PyResult<Address> {
        let file = (!name.is_none()).then(|| path::native(name)).transpose()?;
        if file.as_ref().is_some_and(|file| file.contains(&0)) {
            fail!(ValueError, "embedded null byte");
        }
        audit("ctypes.dlopen", std::slice::from_ref(name))?;
        os::open(file.as_deref(), c_int(mode)?)
    }

    /// Closes a shared library.
    #[def("dlclose(handle, /)")]
    fn close(handle: Address) -> PyResult<()> {
        os::close(handle)
    }

    /// The address of a symbol in a shared library.
    #[def("dlsym(handle, name, /)")]
    fn symbol(handle: Address, name: &str) -> PyResult<Address> {
        audit("ctypes.dlsym/handle", &[handle.into(), name.into()])?;
        os::symbol(handle, name.as_bytes(), "symbol", &exc::OSError)
    }
}

#[cfg(target_os = "linux")]
#[builtins("_ctypes")]
mod listing {
    use super::*;

    /// The paths of the shared libraries in this process.
    #[def("dllist()")]
    fn loaded_libraries() -> PyResult<Vec<Value>> {
        os::loaded()
    }
}
