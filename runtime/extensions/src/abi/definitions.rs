//! The tables in which an extension describes its functions, types, modules and buffers.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

use super::{Address, CText, Field, Object, Owned, Table};

/// The flags of a [`MethodDef`].
pub mod method {
    pub const VARARGS: i32 = 1;
    pub const KEYWORDS: i32 = 2;
    pub const NO_ARGUMENTS: i32 = 4;
    pub const ONE_ARGUMENT: i32 = 8;
    pub const CLASS: i32 = 0x10;
    pub const STATIC: i32 = 0x20;
    pub const COEXIST: i32 = 0x40;
    pub const FAST: i32 = 0x80;
    pub const WITH_CLASS: i32 = 0x200;
}

/// `PyMethodDef`
#[repr(C)]
pub struct MethodDef {
    pub name: CText,
    pub function: Option<Address>,
    pub flags: c_int,
    pub doc: Cell<CText>,
}

/// `PyGetSetDef`
#[repr(C)]
pub struct GetSetDef {
    pub name: CText,
    pub get: Option<extern "C" fn(&Object, *mut c_void) -> Option<Owned>>,
    pub set: Option<extern "C" fn(&Object, Option<&Object>, *mut c_void) -> c_int>,
    pub doc: Cell<CText>,
    pub closure: *mut c_void,
}

/// `PyMemberDef`
#[derive(Clone)]
#[repr(C)]
pub struct MemberDef {
    pub name: CText,
    pub kind: c_int,
    pub offset: isize,
    pub flags: c_int,
    pub doc: Cell<CText>,
}

impl MemberDef {
    pub const READ_ONLY: c_int = 1;
    pub const RELATIVE: c_int = 8;
}

/// `PyType_Slot` and `PyModuleDef_Slot`
#[repr(C)]
pub struct SlotDef {
    pub id: c_int,
    pub content: Option<Address>,
}

/// `PyType_Spec`
#[repr(C)]
pub struct TypeSpec {
    pub name: CText,
    pub basic_size: c_int,
    pub item_size: c_int,
    pub flags: u32,
    pub slots: Table<SlotDef>,
}

/// `PyModuleDef`
#[repr(C)]
pub struct ModuleDef {
    pub head: Object,
    unused: [usize; 3],
    pub name: CText,
    pub doc: CText,
    pub state_size: isize,
    pub methods: Table<MethodDef>,
    pub slots: Table<SlotDef>,
}

/// `Py_buffer`
#[repr(C)]
pub struct BufferView {
    pub start: Cell<*mut u8>,
    pub exporter: Field,
    pub size: Cell<isize>,
    pub item_size: Cell<isize>,
    pub is_readonly: Cell<c_int>,
    pub rank: Cell<c_int>,
    pub format: Cell<CText>,
    pub shape: Cell<*const isize>,
    pub strides: Cell<*const isize>,
    pub suboffsets: Cell<*const isize>,
    pub internal: Cell<*mut c_void>,
}

impl BufferView {
    pub fn empty() -> BufferView {
        // SAFETY: every field may be zero.
        unsafe { std::mem::zeroed() }
    }

    /// Forgets the exporter, which C has left undefined.
    pub fn prepare(&self) {
        std::mem::forget(self.exporter.take());
    }

    fn for_each_dimension(&self, numbers: *const isize) -> Option<&[isize]> {
        // SAFETY: each of these arrays has a number for each dimension.
        (!numbers.is_null()).then(|| unsafe { std::slice::from_raw_parts(numbers, self.rank.get() as usize) })
    }

    pub fn extents(&self) -> Option<&[isize]> {
        self.for_each_dimension(self.shape.get())
    }

    pub fn steps(&self) -> Option<&[isize]> {
        self.for_each_dimension(self.strides.get())
    }

    pub fn is_indirect(&self) -> bool {
        self.for_each_dimension(self.suboffsets.get()).is_some_and(|offsets| offsets.iter().any(|it| *it >= 0))
    }
}
