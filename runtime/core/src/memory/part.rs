//! A part of a payload whose type only another crate can name.

use std::cell::Cell;
use std::marker::PhantomData;

use super::{Locked, Ref, ShapeId, Value, shapes};

/// Where each object of one built-in type has a `T`. The `T` must be a field of every such payload, not of a variant.
pub(crate) struct PartPlace<T>(Locked<Cell<(ShapeId, u32)>>, PhantomData<fn() -> T>);

impl<T> PartPlace<T> {
    pub const fn unknown() -> Self {
        PartPlace(Locked::new(Cell::new((ShapeId::NONE, 0))), PhantomData)
    }

    #[inline]
    pub fn is_unknown(&self) -> bool {
        self.0.get().0 == ShapeId::NONE
    }

    #[inline]
    pub fn is_for(&self, object: &Value) -> bool {
        object.heap_shape() == Some(self.0.get().0)
    }

    /// Does nothing if it is known already, or if `part` does not lie in an object of a built-in class.
    #[inline]
    pub fn learn(&self, object: &Value, part: &T) {
        if let Some(shape) = object.heap_shape().filter(|_| self.is_unknown()) {
            let (info, offset) =
                (shapes::info(shape), std::ptr::from_ref(part).addr().wrapping_sub(object.identity() as usize));
            if !info.counts_class && offset < info.layout.size {
                self.0.set((shape, offset as u32));
            }
        }
    }

    #[inline(always)]
    pub fn find<'a>(&self, object: Ref<'a>) -> Option<&'a T> {
        let (shape, offset) = self.0.get();
        // SAFETY: the shape is that of a built-in class, which never dies, and whose payloads have a `T` there.
        (object.heap_shape()? == shape).then(|| unsafe { object.pointer().byte_add(offset as usize).cast().as_ref() })
    }
}
