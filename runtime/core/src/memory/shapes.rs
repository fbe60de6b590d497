//! The table that tells, from the shape in an object's header, its class and how to free it.
//!
//! A shape also fixes where each attribute is (see `object::shape`), so one comparison validates an inline cache.

use std::cell::{RefCell, UnsafeCell};

use super::{Core, Handle, Layout, Locked, Obj, Ref, Value};
use crate::object::{Class, Items, NextFn, Subscripts};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShapeId(pub(super) u32);

impl ShapeId {
    /// Belongs to no object, so an empty cache holds it.
    pub(crate) const NONE: ShapeId = ShapeId(0);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ShapeInfo {
    /// Alive while the shape is in use. Absent only while the first classes are made.
    class: Option<Ref<'static, Obj<Class>>>,
    pub layout: &'static Layout,
    /// Steps an iterator of a built-in class, which nobody can patch.
    pub next: Option<NextFn>,
    /// Likewise only of a built-in class.
    items: Option<&'static Items>,
    subscripts: Option<Subscripts>,
    /// The number of attribute words before the header.
    pub words: u32,
    /// Each object holds a reference to its class. Built-in classes never die, and are not counted.
    pub counts_class: bool,
}

impl ShapeInfo {
    #[inline(always)]
    pub(super) fn class(&self) -> &Obj<Class> {
        debug_assert!(self.class.is_some());
        // SAFETY: the first classes exist before any is asked for.
        unsafe { self.class.as_ref().unwrap_unchecked() }
    }
}

static TABLE: Locked<UnsafeCell<Vec<ShapeInfo>>> = Locked::new(UnsafeCell::new(Vec::new()));

struct Unused {
    /// Inline caches may still name these.
    retired: Vec<ShapeId>,
    free: Vec<ShapeId>,
}

static UNUSED: Locked<RefCell<Unused>> = Locked::new(RefCell::new(Unused { retired: Vec::new(), free: Vec::new() }));

/// Emptying every cache is slow, so it is done for this many dead shapes at once.
const RETIRED_PER_FLUSH: usize = 4096;

#[inline(always)]
pub(crate) fn info(shape: ShapeId) -> ShapeInfo {
    // SAFETY: no borrow of the table outlives a function of this file, and every shape in use has a row.
    unsafe { *(&*TABLE.get()).get_unchecked(shape.index()) }
}

pub(crate) fn reserve(count: usize) {
    // SAFETY: no other borrow of the table is live.
    unsafe { &mut *TABLE.get() }.reserve(count);
}

fn store(shape: ShapeId, row: ShapeInfo) {
    // SAFETY: no other borrow of the table is live.
    let table = unsafe { &mut *TABLE.get() };
    if table.len() <= shape.index() {
        table.resize(shape.index() + 1, row);
    }
    table[shape.index()] = row;
}

fn add(row: ShapeInfo) -> ShapeId {
    // SAFETY: no mutable borrow of the table is live.
    let length = unsafe { &*TABLE.get() }.len();
    let shape = UNUSED.borrow_mut().free.pop().unwrap_or(ShapeId(length as u32));
    store(shape, row);
    shape
}

/// Makes it possible to allocate the objects that the first classes consist of.
pub(crate) fn reserve_core(core: Core, layout: &'static Layout) {
    store(
        core.shape(),
        ShapeInfo {
            class: None,
            layout,
            next: None,
            items: None,
            subscripts: None,
            words: core.words() as u32,
            counts_class: false,
        },
    );
}

/// A new shape for instances of `class`, which must [`retire`] it when it dies. A core class passes its fixed shape.
pub(crate) fn define(class: &Obj<Class>, words: u32, fixed: Option<Core>) -> ShapeId {
    let row = ShapeInfo {
        // SAFETY: the shape is in use only while the class has instances, which keep it alive, or is immortal.
        class: Some(unsafe { class.borrowed().extended() }),
        layout: class.def().layout(),
        next: class.def().next().filter(|_| class.is_native()),
        items: class.def().items.as_ref().filter(|_| class.is_native()),
        subscripts: class.def().subscripts.filter(|_| class.is_native()),
        words,
        counts_class: !class.is_native(),
    };
    let Some(core) = fixed else { return add(row) };
    assert_eq!(words as usize, core.words());
    store(core.shape(), row);
    core.shape()
}

/// A new shape that means the same as `original` to this table.
pub(crate) fn duplicate(original: ShapeId) -> ShapeId {
    add(info(original))
}

/// No object has this shape any more, or ever will.
pub(crate) fn retire(shape: ShapeId) {
    let unused = &mut *UNUSED.borrow_mut();
    unused.retired.push(shape);
    if unused.retired.len() >= RETIRED_PER_FLUSH {
        crate::cache::forget_all_attributes();
        unused.free.append(&mut unused.retired);
    }
}

impl Value {
    /// `type(self)`
    #[inline]
    pub fn class(&self) -> Obj<Class> {
        info(self.shape()).class().clone()
    }

    /// A special method of its class.
    #[inline(always)]
    pub fn special(&self, special: crate::object::Special) -> Option<Value> {
        info(self.shape()).class().special(special)
    }

    /// The shortcuts for its items, if its class is a built-in one that has them.
    #[inline(always)]
    pub(crate) fn item_shortcuts(&self) -> Option<&'static Items> {
        info(self.heap_shape()?).items
    }

    /// Likewise for any key.
    #[inline(always)]
    pub(crate) fn subscript_shortcut(&self) -> Option<Subscripts> {
        info(self.heap_shape()?).subscripts
    }

    /// Lends `type(self)` to `read`, which must run no Python code.
    #[inline(always)]
    pub(crate) fn with_class<R>(&self, read: impl FnOnce(&Obj<Class>) -> R) -> R {
        read(info(self.shape()).class())
    }

    /// Whether its class is a built-in one.
    #[inline(always)]
    pub(crate) fn has_native_class(&self) -> bool {
        !info(self.shape()).counts_class
    }

    /// `type(self) is class`
    #[inline(always)]
    pub fn has_class(&self, class: &impl Handle) -> bool {
        self.with_class(|own| own.is(class))
    }

    /// Gives the object another shape with the same memory layout, and with it perhaps another class.
    pub(crate) fn reshape(&self, shape: ShapeId) {
        let header = self.header().expect("only objects change shape");
        let (old, new) = (info(header.shape.get()), info(shape));
        assert!(old.words == new.words && (old.layout.kind)() == (new.layout.kind)());
        header.shape.set(shape);
        if new.counts_class {
            std::mem::forget(new.class().clone());
        }
        if old.counts_class {
            // SAFETY: this is the reference that the object held through its old shape.
            drop(unsafe { std::ptr::read(old.class()) });
        }
    }

    /// [`Value::reshape`] for inline caches.
    ///
    /// # Safety
    /// The value is on the heap, and `shape` has the class and the layout of its present one.
    #[inline(always)]
    pub(crate) unsafe fn reshape_unchecked(&self, shape: ShapeId) {
        // SAFETY: the caller's promise.
        unsafe { self.pointer().as_ref() }.shape.set(shape);
    }
}

const _: () = assert!(Core::COUNT < u16::MAX as usize);
