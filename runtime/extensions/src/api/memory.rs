//! Memory, reference counts and the collector.
#![allow(unsafe_code)]

use ophid_runtime::exec::stack;
use ophid_runtime::memory::collector;

use super::imported;
use crate::abi::{ThreadState, allocation};
use crate::classes::{self, spec};
use crate::mirror::{self, containers, lifetime};
use crate::prelude::*;

pub(crate) use self::PyObject_Malloc::PyObject_Free;
pub(crate) use self::functions::{PyObject_GC_Del, PyType_GenericAlloc};

fn new(class: &Type, items: isize) -> PyResult<Owned> {
    if class.kind.get() == Kind::Unknown {
        class_of(class)?;
    }
    usize::try_from(items).ok().and_then(|items| classes::allocate(class, items)).ok_or_else(exceptions::memory_error)
}

fn switch_collector(is_wanted: Option<&Obj<Str>>) -> PyResult<bool> {
    let was_enabled = ops::truth(&ops::call(&imported("gc", name!("isenabled"))?, [])?)?;
    is_wanted.map(|name| ops::call(&imported("gc", name)?, [])).transpose()?;
    Ok(was_enabled)
}

/// The three families of allocators are all the C library's.
macro_rules! allocators {
    ($($allocate:ident => $zeroed:ident => $resize:ident => $free:ident => ;)*) => {$(
        #[exported]
        #[allow(non_snake_case)]
        mod $allocate {
            use super::*;

            fn $allocate(size: usize) -> *mut c_void {
                // SAFETY: any size will do.
                unsafe { libc::malloc(size.max(1)) }
            }

            fn $zeroed(count: usize, size: usize) -> *mut c_void {
                // SAFETY: any size will do.
                unsafe { libc::calloc(count.max(1), size.max(1)) }
            }

            fn $resize(block: *mut c_void, size: usize) -> *mut c_void {
                // SAFETY: C has got the block here.
                unsafe { libc::realloc(block, size.max(1)) }
            }

            fn $free(block: *mut c_void) {
                // SAFETY: C has got the block here.
                unsafe { libc::free(block) }
            }
        }
    )*};
}

allocators! {
    PyMem_Malloc => PyMem_Calloc => PyMem_Realloc => PyMem_Free => ;
    PyMem_RawMalloc => PyMem_RawCalloc => PyMem_RawRealloc => PyMem_RawFree => ;
    PyObject_Malloc => PyObject_Calloc => PyObject_Realloc => PyObject_Free => ;
}

#[exported]
mod functions {
    use super::*;

    fn PyType_GenericAlloc(class: &Type, items: isize) -> PyResult<Owned> {
        new(class, items).inspect(|object| _ = object.tracking().inspect(|tracking| tracking.track()))
    }

    fn _PyObject_New(class: &Type) -> PyResult<Owned> {
        new(class, 0)
    }

    fn _PyObject_NewVar(class: &Type, items: isize) -> PyResult<Owned> {
        new(class, items)
    }

    fn _PyObject_GC_New(class: &Type) -> PyResult<Owned> {
        new(class, 0)
    }

    fn _PyObject_GC_NewVar(class: &Type, items: isize) -> PyResult<Owned> {
        new(class, items)
    }

    fn PyObject_Init(object: Option<&Object>, class: &Type) -> PyResult<Lent> {
        object.inspect(|object| object.initialize(class)).map(Object::lend).ok_or_else(exceptions::memory_error)
    }

    fn PyObject_InitVar(object: Option<&Object>, class: &Type, items: isize) -> PyResult<Lent> {
        let object = object.ok_or_else(exceptions::memory_error)?;
        object.initialize(class);
        // SAFETY: an object that has items has their number after its head.
        unsafe { object.part::<std::cell::Cell<isize>>(size_of::<Object>() as isize) }.set(items);
        Ok(object.lend())
    }

    fn _Py_NewReference(object: &Object) {
        object.set_count(1);
    }

    fn PyObject_GC_Del(object: *mut c_void) {
        // SAFETY: C has got the object here.
        unsafe { allocation::free_collected(object) }
    }

    fn PyObject_GC_Track(object: &Object) {
        object.tracking().inspect(|tracking| tracking.track());
    }

    fn PyObject_GC_UnTrack(object: &Object) {
        object.tracking().inspect(|tracking| tracking.untrack());
    }

    fn PyObject_IS_GC(object: &Object) -> c_int {
        object.class().has(flag::COLLECTED).into()
    }

    fn PyObject_GC_IsTracked(object: &Object) -> c_int {
        let is_ours = object.class().origin.get() == Origin::Runtime && object.class().has(flag::COLLECTED);
        object.tracking().map_or(is_ours, |tracking| tracking.is_tracked.get() != 0).into()
    }

    fn PyObject_GC_IsFinalized(object: &Object) -> c_int {
        object.tracking().is_some_and(|tracking| tracking.is_finalized.get() != 0).into()
    }

    fn PyObject_CallFinalizerFromDealloc(object: &Object) -> c_int {
        -c_int::from(lifetime::survives_finalizer(object))
    }

    /// The weak references, and a dict that C has left to us, belong to the value, which has gone by now.
    fn PyObject_ClearWeakRefs(_: &Object) {}

    fn PyUnstable_Object_ClearWeakRefsNoCallbacks(_: &Object) {}

    fn PyObject_ClearManagedDict(_: &Object) {}

    fn PyObject_VisitManagedDict(_: &Object, _: *const c_void, _: *mut c_void) -> c_int {
        0
    }

    fn PyObject_GetTypeData(object: &Object, class: &Type) -> *mut c_void {
        std::ptr::with_exposed_provenance_mut(object.address() + spec::data_offset(class))
    }

    fn PyType_GetTypeDataSize(class: &Type) -> isize {
        (class.basic_size.get() - spec::data_offset(class) as isize).max(0)
    }

    fn PyObject_GetItemData(object: &Object) -> PyResult<*mut c_void> {
        if !object.class().has(flag::ITEMS_AT_END) {
            fail!(TypeError, "type {} does not have Py_TPFLAGS_ITEMS_AT_END", object.class().title());
        }
        Ok(std::ptr::with_exposed_provenance_mut(object.address() + object.class().basic_size.get() as usize))
    }

    fn _Py_Dealloc(object: &Object) {
        // SAFETY: C calls this when it has dropped the last reference.
        unsafe { lifetime::last_reference_gone(object) };
        containers::catch_up();
    }

    fn Py_IncRef(object: Option<&Object>) {
        object.inspect(|object| object.retain());
    }

    fn _Py_IncRef(object: &Object) {
        object.retain();
    }

    fn Py_DecRef(object: Option<Owned>) {
        drop(object);
        containers::catch_up();
    }

    fn _Py_DecRef(object: Owned) {
        Py_DecRef(Some(object));
    }

    fn Py_NewRef(object: &Object) -> Owned {
        object.to_owned()
    }

    fn Py_XNewRef(object: Option<&Object>) -> Option<Owned> {
        object.map(Object::to_owned)
    }

    fn Py_REFCNT(object: &Object) -> isize {
        object.count() as isize
    }

    fn _Py_SetRefcnt(object: &Object, count: isize) {
        if !object.is_immortal() {
            object.set_count(count as u32);
        }
    }

    fn Py_TYPE(object: &Object) -> Lent {
        object.class().head.lend()
    }

    fn PyUnstable_IsImmortal(object: &Object) -> c_int {
        object.is_immortal().into()
    }

    /// Nothing tells a temporary from a variable here, so NumPy never computes in place behind the program's back.
    fn PyUnstable_Object_IsUniqueReferencedTemporary(_: &Object) -> c_int {
        0
    }

    fn PyUnstable_Object_IsUniquelyReferenced(object: &Object) -> PyResult<bool> {
        if !mirror::is_linked(object) {
            return Ok(object.count() == 1);
        }
        // Neither this loan counts, nor the reference that the call has taken to its receiver.
        let own = 1 + usize::from(ThreadState::current().receiver.get() == object.address());
        Ok(mirror::borrow(object)?.reference_count() == Some(own + 1))
    }

    fn PyUnstable_Object_EnableDeferredRefcount(_: &Object) -> c_int {
        0
    }

    fn PyUnstable_EnableTryIncRef(_: &Object) {}

    fn PyUnstable_TryIncRef(object: &Object) -> c_int {
        (object.count() > 0).then(|| object.retain()).is_some().into()
    }

    fn PyGC_Enable() -> PyResult<bool> {
        switch_collector(Some(name!("enable")))
    }

    fn PyGC_Disable() -> PyResult<bool> {
        switch_collector(Some(name!("disable")))
    }

    fn PyGC_IsEnabled() -> PyResult<bool> {
        switch_collector(None)
    }

    fn PyGC_Collect() -> PyResult<usize> {
        Ok(if switch_collector(None)? { collector::collect(true) } else { 0 })
    }

    /// Says that `tracemalloc` is off.
    fn PyTraceMalloc_Track(_: u32, _: usize, _: usize) -> c_int {
        -2
    }

    fn PyTraceMalloc_Untrack(_: u32, _: usize) -> c_int {
        -2
    }

    fn Py_EnterRecursiveCall(doing: &str) -> PyResult<()> {
        stack::check(doing)
    }

    fn Py_LeaveRecursiveCall() {}
}
