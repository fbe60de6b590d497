//! Memory by its address, and blocks of it that an object owns.

use std::ffi::c_void;
use std::ptr;

use ophid_runtime::buffer::{Buffer, Dimension, Format};
use ophid_runtime::memory::{Window, try_vec};

use crate::os;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Address(pub usize);

impl Address {
    pub const NULL: Address = Address(0);

    pub fn of<T>(pointer: *const T) -> Address {
        Address(pointer.expose_provenance())
    }

    /// From an integer, signed or not.
    pub fn from_int(int: IntRef) -> PyResult<Address> {
        let word = int.to_u64().or_else(|| int.to_i64().map(i64::cast_unsigned));
        word.map(|word| Address(word as usize)).ok_or_else(|| error!(OverflowError, "int too big to convert"))
    }

    pub fn pointer(self) -> *mut c_void {
        ptr::with_exposed_provenance_mut(self.0)
    }

    pub fn non_null(self) -> Option<Address> {
        (self != Address::NULL).then_some(self)
    }

    pub fn plus(self, bytes: usize) -> Address {
        Address(self.0.wrapping_add(bytes))
    }

    /// `&self[index]` in C, for items of this size.
    pub fn item(self, index: i64, size: usize) -> Address {
        self.plus((index as usize).wrapping_mul(size))
    }

    /// The two ranges may overlap.
    pub fn copy_from(self, source: Address, size: usize) {
        if size > 0 {
            // SAFETY: the program vouches for both ranges.
            unsafe { os::memmove(self.pointer(), source.pointer(), size) };
        }
    }

    pub fn read_into(self, bytes: &mut [u8]) {
        Address(bytes.as_mut_ptr().expose_provenance()).copy_from(self, bytes.len());
    }

    pub fn read(self, size: usize) -> PyResult<Vec<u8>> {
        let mut bytes = try_vec(size)?;
        bytes.resize(size, 0);
        self.read_into(&mut bytes);
        Ok(bytes)
    }

    pub fn read_array<const N: usize>(self) -> [u8; N] {
        let mut bytes = [0; N];
        self.read_into(&mut bytes);
        bytes
    }

    pub fn write(self, bytes: &[u8]) {
        self.copy_from(Address::of(bytes.as_ptr()), bytes.len());
    }

    /// The pointer that is stored here.
    pub fn follow(self) -> Address {
        Address(usize::from_ne_bytes(self.read_array()))
    }

    pub fn point_to(self, target: Address) {
        self.write(&target.0.to_ne_bytes());
    }

    /// The number of bytes before the first zero, or `limit` if that is less.
    pub fn text_length(self, limit: Option<usize>) -> usize {
        let start = self.pointer().cast();
        // SAFETY: the program vouches for a terminator, or for `limit` bytes.
        unsafe { limit.map_or_else(|| os::strlen(start), |limit| os::strnlen(start, limit)) }
    }

    /// Lends the items that follow one another from here. They last as long as `exporter` does.
    pub fn lend(self, shape: &[usize], format: Format, exporter: Value, is_readonly: bool) -> Buffer {
        let size = shape.iter().fold(format.size(), |size, extent| size.wrapping_mul(*extent));
        // SAFETY: the exporter keeps these bytes, or else the program vouches for them.
        let window = unsafe { Window::new(self.pointer().cast(), size, exporter, Value::NONE) };
        Buffer::of_window(window, 0, &Dimension::contiguous(shape, format.size()), format, is_readonly)
    }
}

impl From<Address> for Value {
    fn from(address: Address) -> Value {
        address.0.into()
    }
}

impl FromArg<'_> for Address {
    fn from_arg(value: &Value, _: Place) -> PyResult<Address> {
        Address::from_int(IntRef::of(value).ok_or_else(|| error!(TypeError, "an integer is required"))?)
    }
}

/// Zeroed memory that stays in its place.
pub struct Block {
    allocation: *mut c_void,
    start: Address,
    capacity: usize,
    /// What it has outgrown, into which views and pointers may still lead.
    earlier: Option<Box<Block>>,
}

impl Block {
    pub fn new(size: usize, alignment: usize) -> PyResult<Block> {
        let slack = if alignment > os::ALIGNMENT { alignment } else { 0 };
        let total = size.saturating_add(slack).max(1);
        exceptions::check_allocation(total)?;
        // SAFETY: any size may be asked for.
        let allocation = unsafe { os::calloc(1, total) };
        let start = Address::of(allocation).non_null().ok_or_else(exceptions::memory_error)?;
        Ok(Block { allocation, start: Address(start.0.next_multiple_of(slack.max(1))), capacity: size, earlier: None })
    }

    pub fn start(&self) -> Address {
        self.start
    }

    /// Makes room for `size` bytes, and carries over the first `used`.
    pub fn grow(&mut self, used: usize, size: usize, alignment: usize) -> PyResult<()> {
        if size > self.capacity {
            // Doubling keeps the outgrown blocks together smaller than the last.
            let larger = Block::new(size.max(self.capacity.saturating_mul(2)), alignment)?;
            larger.start.copy_from(self.start, used);
            self.earlier = Some(Box::new(std::mem::replace(self, larger)));
        }
        Ok(())
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: it came from `calloc`, and has no other owner.
        unsafe { os::free(self.allocation) }
    }
}
