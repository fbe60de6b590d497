//! Describes a prototype to libffi, and calls through it.

use std::ffi::c_void;
use std::ptr;

use libffi_sys as ffi;
use libffi_sys::{ffi_cif, ffi_type};
use ophid_runtime::exec::lock;

use super::errno;
use crate::function::passing::{Parts, Passing};
use crate::function::signature::Manner;
use crate::prelude::*;

/// More than any calling convention puts into registers.
const TOO_LARGE_FOR_REGISTERS: usize = 1024;

fn scalar_type(code: Code) -> *mut ffi_type {
    match code {
        Code::Byte | Code::Char => &raw mut ffi::ffi_type_sint8,
        Code::UnsignedByte | Code::Bool => &raw mut ffi::ffi_type_uint8,
        Code::Short | Code::VariantBool => &raw mut ffi::ffi_type_sint16,
        Code::UnsignedShort => &raw mut ffi::ffi_type_uint16,
        Code::Int | Code::WideChar => &raw mut ffi::ffi_type_sint32,
        Code::UnsignedInt => &raw mut ffi::ffi_type_uint32,
        Code::Long | Code::LongLong => &raw mut ffi::ffi_type_sint64,
        Code::UnsignedLong | Code::UnsignedLongLong => &raw mut ffi::ffi_type_uint64,
        Code::Float => &raw mut ffi::ffi_type_float,
        Code::Double => &raw mut ffi::ffi_type_double,
        Code::LongDouble => &raw mut ffi::ffi_type_longdouble,
        Code::FloatComplex => &raw mut ffi::ffi_type_complex_float,
        Code::DoubleComplex => &raw mut ffi::ffi_type_complex_double,
        Code::LongDoubleComplex => &raw mut ffi::ffi_type_complex_longdouble,
        Code::Text | Code::WideText | Code::Pointer | Code::Object => &raw mut ffi::ffi_type_pointer,
    }
}

/// Owns the descriptions that libffi points into. The content of a vector stays in place when the vector moves.
#[derive(Default)]
struct Descriptions {
    records: Vec<Vec<ffi_type>>,
    lists: Vec<Vec<*mut ffi_type>>,
}

impl Descriptions {
    fn list(&mut self, mut types: Vec<*mut ffi_type>) -> *mut *mut ffi_type {
        types.push(ptr::null_mut());
        let start = types.as_mut_ptr();
        self.lists.push(types);
        start
    }

    fn record(&mut self, size: usize, alignment: usize, elements: Vec<*mut ffi_type>) -> *mut ffi_type {
        let (alignment, elements) = (alignment.clamp(1, 1 << 15) as u16, self.list(elements));
        let mut record = vec![ffi_type { size, alignment, type_: ffi::FFI_TYPE_STRUCT, elements }];
        let start = record.as_mut_ptr();
        self.records.push(record);
        start
    }

    fn describe(&mut self, passing: &Passing) -> *mut ffi_type {
        match passing {
            Passing::Nothing => &raw mut ffi::ffi_type_void,
            Passing::Scalar(code) => scalar_type(*code),
            Passing::Record { size, alignment, parts } => {
                let elements = match parts {
                    Parts::Scalars(codes) => codes.iter().copied().map(scalar_type).collect(),
                    // libffi has no way to say so, but concludes it from a member that fits no register.
                    Parts::InMemory => vec![self.record(TOO_LARGE_FOR_REGISTERS, 1, vec![scalar_type(Code::Byte)])],
                };
                self.record(*size, *alignment, elements)
            }
        }
    }
}

pub struct Interface {
    pub(super) cif: ffi_cif,
    _descriptions: Descriptions,
}

impl Interface {
    /// For a variadic function, `fixed` is the number of parameters before the `...`.
    pub fn new<'a>(
        result: &Passing,
        parameters: impl ExactSizeIterator<Item = &'a Passing>,
        fixed: Option<usize>,
    ) -> PyResult<Interface> {
        let (mut descriptions, mut cif, count) = (Descriptions::default(), ffi_cif::default(), parameters.len() as u32);
        let types = parameters.map(|passing| descriptions.describe(passing)).collect();
        let (types, result) = (descriptions.list(types), descriptions.describe(result));
        let abi = ffi::ffi_abi_FFI_DEFAULT_ABI;
        // SAFETY: there are `count` descriptions, which stay with the interface.
        let status = unsafe {
            match fixed {
                Some(fixed) => ffi::ffi_prep_cif_var(&raw mut cif, abi, fixed as u32, count, result, types),
                None => ffi::ffi_prep_cif(&raw mut cif, abi, count, result, types),
            }
        };
        if status != ffi::ffi_status_FFI_OK {
            fail!(RuntimeError, "ffi_prep_cif{} failed", if fixed.is_some() { "_var" } else { "" });
        }
        Ok(Interface { cif, _descriptions: descriptions })
    }

    /// `arguments` are where the value of each parameter lies, and `result` has room for at least a register.
    pub fn call(&mut self, function: Address, arguments: &mut [Address], result: Address, manner: Manner) {
        let cif = Address((&raw mut self.cif).expose_provenance());
        let arguments = Address(arguments.as_mut_ptr().expose_provenance());
        let cross = move || {
            // SAFETY: the program vouches that the function has this prototype. An `Address` is laid out as a pointer.
            errno::exchanged(manner.uses_errno, || unsafe {
                let function = std::mem::transmute::<*mut c_void, Option<unsafe extern "C" fn()>>(function.pointer());
                ffi::ffi_call(cif.pointer().cast(), function, result.pointer(), arguments.pointer().cast());
            });
        };
        if manner.uses_python { cross() } else { lock::released(cross) }
    }
}
