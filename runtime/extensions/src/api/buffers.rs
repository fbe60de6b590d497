//! The buffer protocol in both directions, and `memoryview`.
#![allow(unsafe_code)]

use std::ffi::CString;
use std::ptr;

use ophid_runtime::buffer::{Buffer, Dimension, Format, flags};
use ophid_runtime::memory::Window;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::memoryview::{MEMORYVIEW, MemoryView};

use super::{call_native, construct};
use crate::abi::layouts::MemoryViewObject;
use crate::abi::{BufferView, Place as SlotPlace};
use crate::boundary::{Room, failure, finish_with, slice};
use crate::prelude::*;

pub type GetBuffer = extern "C" fn(&Object, &BufferView, c_int) -> c_int;

fn asks(wanted: c_int, flag: i64) -> bool {
    i64::from(wanted) & flag == flag
}

/// What a view of one of the runtime's buffers points to.
struct Export {
    /// Keeps the bytes in their place. The mirror of a `memoryview` leaves that to its value.
    _buffer: Option<Buffer>,
    format: CString,
    /// The shape, and then the strides.
    numbers: Vec<isize>,
}

fn describe(buffer: Buffer, view: &BufferView, wanted: c_int, keeps: bool) {
    let extents = buffer.dimensions().map(|it| it.extent as isize);
    let numbers: Vec<isize> = extents.chain(buffer.dimensions().map(|it| it.stride as isize)).collect();
    let rank = numbers.len() / 2;
    view.start.set(buffer.address());
    view.size.set(buffer.size() as isize);
    view.item_size.set(buffer.format().size() as isize);
    view.is_readonly.set(buffer.is_readonly().into());
    view.rank.set(if asks(wanted, flags::SHAPE) { rank as c_int } else { 1 });
    let format = CString::new(buffer.format().text()).unwrap_or_default();
    let export = Box::new(Export { _buffer: keeps.then_some(buffer), format, numbers });
    let from = |index: usize, flag| {
        if asks(wanted, flag) && rank > 0 { export.numbers[index..].as_ptr() } else { ptr::null() }
    };
    view.format.set(if asks(wanted, flags::FORMAT) { CText::at(export.format.as_ptr().cast()) } else { CText::NULL });
    view.shape.set(from(0, flags::SHAPE));
    view.strides.set(from(rank, flags::STRIDES));
    view.suboffsets.set(ptr::null());
    view.internal.set(Box::into_raw(export).cast());
}

/// Shows C the buffer of `source`, as that of `exporter`.
pub fn export(source: &Value, exporter: &Object, view: &BufferView, wanted: c_int) -> PyResult<()> {
    view.prepare();
    // C expects that `ob_sval` and the buffer are the same bytes.
    if let Some(bytes) = exporter.as_bytes().filter(|_| source.exact::<Bytes>().is_some()) {
        return fill_simply(view, Some(exporter), bytes.data(), bytes.size.get() as isize, true, wanted);
    }
    let refuse = || error!(TypeError, "a bytes-like object is required, not '{}'", source.type_name());
    let buffer = Buffer::find(source, wanted.into())?.ok_or_else(refuse)?;
    let (is_row_major, is_column_major) = (buffer.is_contiguous(), buffer.is_column_major());
    let lacking = [
        (asks(wanted, flags::WRITABLE) && buffer.is_readonly(), "writable"),
        ((asks(wanted, flags::C_CONTIGUOUS) || !asks(wanted, flags::STRIDES)) && !is_row_major, "C-contiguous"),
        (asks(wanted, flags::F_CONTIGUOUS) && !is_column_major, "Fortran contiguous"),
        (asks(wanted, flags::ANY_CONTIGUOUS) && !is_row_major && !is_column_major, "contiguous"),
    ];
    if let Some((_, quality)) = lacking.iter().find(|(lacks, _)| *lacks) {
        fail!(BufferError, "memoryview: underlying buffer is not {quality}");
    }
    describe(buffer, view, wanted, true);
    view.exporter.set(exporter.to_owned());
    Ok(())
}

pub fn end_export(view: &BufferView) {
    let export = view.internal.replace(ptr::null_mut());
    // SAFETY: `describe` has put it there.
    drop((!export.is_null()).then(|| unsafe { Box::from_raw(export.cast::<Export>()) }));
}

pub fn fill_memory_view(mirror: &MemoryViewObject, value: &Value) {
    if let Some(buffer) = value.downcast::<MemoryView>().and_then(|view| view.buffer_if_held()) {
        // SAFETY: this reference is never given up: the value keeps the exporter, and `forget_memory_view` forgets it.
        let exporter =
            Some(buffer.exporter()).filter(|it| it.is_heap()).map(|it| unsafe { Owned::adopt(&mirror_of(it)) });
        mirror.view.exporter.replace(exporter);
        describe(buffer, &mirror.view, flags::FULL_READONLY as c_int, false);
    }
}

pub fn forget_memory_view(mirror: &MemoryViewObject) {
    mirror.view.prepare();
    end_export(&mirror.view);
}

pub fn fill_simply(
    view: &BufferView,
    exporter: Option<&Object>,
    start: *mut u8,
    size: isize,
    is_readonly: bool,
    wanted: c_int,
) -> PyResult<()> {
    if is_readonly && asks(wanted, flags::WRITABLE) {
        fail!(BufferError, "Object is not writable.");
    }
    view.prepare();
    view.exporter.replace(exporter.map(Object::to_owned));
    view.start.set(start);
    view.size.set(size);
    view.item_size.set(1);
    view.is_readonly.set(is_readonly.into());
    view.rank.set(1);
    view.format.set(if asks(wanted, flags::FORMAT) { CText::new(c"B") } else { CText::NULL });
    view.shape.set(if asks(wanted, flags::SHAPE) { view.size.as_ptr() } else { ptr::null() });
    view.strides.set(if asks(wanted, flags::STRIDES) { view.item_size.as_ptr() } else { ptr::null() });
    view.suboffsets.set(ptr::null());
    view.internal.set(ptr::null_mut());
    Ok(())
}

pub fn request(object: &Object, view: &BufferView, wanted: c_int) -> PyResult<()> {
    let refuse = || error!(TypeError, "a bytes-like object is required, not '{}'", object.class().title());
    // SAFETY: that is the type of this slot.
    let get = unsafe { object.class().slot(SlotPlace::GET_BUFFER).ok_or_else(refuse)?.cast::<GetBuffer>() };
    if get(object, view, wanted) < 0 { Err(failure()) } else { Ok(()) }
}

pub fn release(view: &BufferView) {
    if let Some(exporter) = view.exporter.peek() {
        // SAFETY: that is the type of this slot.
        let release = exporter
            .class()
            .slot(SlotPlace::RELEASE_BUFFER)
            .map(|it| unsafe { it.cast::<extern "C" fn(&Object, &BufferView)>() });
        release.inspect(|release| release(exporter, view));
        view.exporter.take();
    }
}

static LEASE: TypeDef = TypeDef::of::<Lease>("managedbuffer");

/// A buffer that C has lent, until this goes.
#[derive(Payload)]
#[payload(LEASE)]
struct Lease(Box<BufferView>);

impl ophid_runtime::memory::Trace for Lease {
    fn trace(&self, visit: &mut ophid_runtime::memory::Visitor) {
        crate::mirror::collector::visit_field(&self.0.exporter, visit);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        exceptions::keeping_pending(|| _ = finish_with(|| release(&self.0)).map_err(Raised::catch));
    }
}

fn dimensions(view: &BufferView) -> Vec<Dimension> {
    let item_size = view.item_size.get() as usize;
    let flat = || (view.rank.get() > 0).then(|| view.size.get() as usize / item_size.max(1)).into_iter().collect();
    let shape: Vec<usize> =
        view.extents().map_or_else(flat, |shape| shape.iter().map(|extent| *extent as usize).collect());
    let mut dimensions = Dimension::contiguous(&shape, item_size);
    dimensions.iter_mut().zip(view.steps().unwrap_or_default()).for_each(|(it, stride)| it.stride = *stride as i64);
    dimensions
}

/// The memory that a view describes, which `exporter` or `keeper` keeps, or else C.
fn to_buffer(view: &BufferView, exporter: Value, keeper: Value) -> PyResult<Buffer> {
    if view.is_indirect() {
        fail!(NotImplementedError, "buffers with suboffsets are not supported");
    }
    let (dimensions, item_size) = (dimensions(view), view.item_size.get() as usize);
    let reach =
        |sign: i64| dimensions.iter().map(|it| (it.stride * sign).max(0) as usize * it.extent.saturating_sub(1)).sum();
    let (before, after): (usize, usize) = if view.size.get() == 0 { (0, 0) } else { (reach(-1), reach(1) + item_size) };
    let format = Format::spelled(view.format.get().text().as_deref().unwrap_or("B"), item_size);
    // SAFETY: C has described that memory, and see above.
    let window = unsafe { Window::new(view.start.get().wrapping_sub(before), before + after, exporter, keeper) };
    Ok(Buffer::of_window(window, before, &dimensions, format, view.is_readonly.get() != 0))
}

/// The `__buffer__` of a C type.
pub fn import(exporter: &Value, get: GetBuffer, wanted: i64) -> PyResult {
    let view = Box::new(BufferView::empty());
    call_c(|| get(&mirror_of(exporter), &view, wanted as c_int))?;
    let lease = Obj::new(Lease(view));
    to_buffer(&lease.0, exporter.clone(), lease.to_value()).map(Value::from)
}

fn on_loan(view: &BufferView) -> PyResult<Buffer> {
    to_buffer(view, Value::NONE, Value::NONE)
}

fn is_contiguous(buffer: &Buffer, order: u8) -> bool {
    buffer.size() == 0 || order != b'F' && buffer.is_contiguous() || order != b'C' && buffer.is_column_major()
}

fn in_order(view: &Value, order: u8) -> PyResult {
    call_native(&MEMORYVIEW, name!("tobytes"), [view, &char::from(order).to_string().into()])
}

#[exported]
mod functions {
    use super::*;

    fn PyObject_CheckBuffer(object: &Object) -> c_int {
        object.class().slot(SlotPlace::GET_BUFFER).is_some().into()
    }

    fn PyObject_GetBuffer(object: &Object, view: &BufferView, wanted: c_int) -> PyResult<()> {
        request(object, view, wanted)
    }

    fn PyBuffer_Release(view: &BufferView) {
        release(view);
    }

    fn PyBuffer_FillInfo(
        view: &BufferView,
        exporter: Option<&Object>,
        start: *mut u8,
        size: isize,
        is_readonly: c_int,
        wanted: c_int,
    ) -> PyResult<()> {
        fill_simply(view, exporter, start, size, is_readonly != 0, wanted)
    }

    fn PyBuffer_IsContiguous(view: &BufferView, order: u8) -> PyResult<bool> {
        Ok(!view.is_indirect() && is_contiguous(&on_loan(view)?, order))
    }

    fn PyBuffer_GetPointer(view: &BufferView, indices: *const isize) -> PyResult<*mut u8> {
        // SAFETY: C has given an index for each dimension.
        let steps = unsafe { slice(indices, view.rank.get() as isize) }?
            .iter()
            .zip(on_loan(view)?.dimensions().collect::<Vec<_>>());
        Ok(view.start.get().wrapping_offset(steps.map(|(index, dimension)| index * dimension.stride as isize).sum()))
    }

    fn PyBuffer_ToContiguous(to: *mut Room<u8>, view: &BufferView, size: isize, order: u8) -> PyResult<()> {
        if size != view.size.get() {
            fail!(ValueError, "PyBuffer_ToContiguous: len != view->len");
        }
        let bytes = in_order(&on_loan(view)?.into(), order)?.into_obj::<Bytes>().map_err(|_| bad_call())?;
        // SAFETY: C has given that much room.
        unsafe { slice(to, size) }?
            .iter()
            .zip(bytes.as_slice())
            .for_each(|(place, byte)| place.set(std::mem::MaybeUninit::new(*byte)));
        Ok(())
    }

    fn PyMemoryView_FromObject(object: &Value) -> PyResult {
        construct(&MEMORYVIEW, [object])
    }

    fn PyMemoryView_FromMemory(start: *mut u8, size: isize, access: c_int) -> PyResult {
        const WRITE: c_int = 0x200;
        let view = BufferView::empty();
        fill_simply(&view, None, start, size, access != WRITE, 0)?;
        on_loan(&view).map(Value::from)
    }

    fn PyMemoryView_FromBuffer(view: &BufferView) -> PyResult {
        if view.start.get().is_null() {
            fail!(ValueError, "PyMemoryView_FromBuffer(): info->buf must not be NULL");
        }
        on_loan(view).map(Value::from)
    }

    fn PyMemoryView_GetContiguous(object: &Value, access: c_int, order: u8) -> PyResult {
        const WRITE: c_int = 0x200;
        let view = construct(&MEMORYVIEW, [object])?;
        let buffer = view.downcast::<MemoryView>().ok_or_else(bad_call)?.buffer()?;
        if access == WRITE && buffer.is_readonly() {
            fail!(BufferError, "underlying buffer is not writable");
        } else if is_contiguous(&buffer, order) {
            return Ok(view);
        } else if access == WRITE {
            fail!(BufferError, "writable contiguous buffer requested for a non-contiguous object.");
        }
        let copy = in_order(&view, order)?;
        let mut shape: Vec<usize> = buffer.dimensions().map(|dimension| dimension.extent).collect();
        if order == b'F' {
            shape.reverse();
        }
        let mut dimensions = Dimension::contiguous(&shape, buffer.format().size());
        if order == b'F' {
            dimensions.reverse();
        }
        let start = copy.downcast::<Bytes>().ok_or_else(bad_call)?.as_slice().as_ptr().cast_mut();
        // SAFETY: the copy keeps its bytes, and the buffer is read-only.
        let window = unsafe { Window::new(start, buffer.size(), copy, Value::NONE) };
        Ok(Buffer::of_window(window, 0, &dimensions, buffer.format(), true).into())
    }
}
