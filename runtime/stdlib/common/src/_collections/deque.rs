//! `collections.deque`

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use ophid_runtime::memory::try_vec;
use ophid_runtime::object::Items;
use ophid_runtime::ops::fast::position;
use ophid_runtime::prelude::*;
use ophid_runtime::types::{class, int, sequence, slice, strings};

use super::{deque_iterator, reduce_container};

pub static DEQUE: TypeDef = TypeDef::of::<Deque>("collections.deque")
    .doc("A sequence that is quick to grow and to shrink at both ends.")
    .members(&[ends::MEMBERS, as_sequence::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<Deque>().map(|deque| deque.len()),
        get: |this, index| this.downcast::<Deque>().and_then(|deque| deque.get(position(index, deque.len()))),
        set: |_, _, _| false,
    })
    .matches_as(Collection::Sequence)
    .sequence()
    .has_weakrefs()
    .subclassable()
    .unhashable();

#[derive(Default, Trace, Payload)]
#[payload(DEQUE)]
pub struct Deque {
    items: RefCell<VecDeque<Value>>,
    max_length: Cell<Option<usize>>,
    version: Cell<usize>,
}

#[cold]
pub fn mutated(class: &'static TypeDef) -> Raised {
    exceptions::raise_with(class, &["deque mutated during iteration".into()])
}

impl Deque {
    pub fn len(&self) -> usize {
        self.items.borrow().len()
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        self.items.borrow().get(index).cloned()
    }

    /// Changes whenever an item comes, goes or moves.
    pub fn version(&self) -> usize {
        self.version.get()
    }

    /// `change` must drop no item, but return it.
    #[inline(always)]
    fn change<R>(&self, change: impl FnOnce(&mut VecDeque<Value>) -> R) -> R {
        self.version.set(self.version.get().wrapping_add(1));
        change(&mut self.items.borrow_mut())
    }

    #[inline(always)]
    fn push(&self, item: Value, at_back: bool) {
        let is_full = self.is_full();
        drop(self.change(|items| {
            let () = if at_back { items.push_back(item) } else { items.push_front(item) };
            is_full.then(|| if at_back { items.pop_front() } else { items.pop_back() })
        }));
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.max_length.get().is_some_and(|most| self.len() >= most)
    }

    fn to_vec(&self) -> Vec<Value> {
        self.items.borrow().iter().cloned().collect()
    }

    fn place(&self, key: &Value) -> PyResult<usize> {
        if key.special(Special::Index).is_none() {
            fail!(TypeError, "sequence index must be integer, not '{}'", key.type_name());
        }
        let index = position(ops::to_index(key, Some(&exc::IndexError))?, self.len());
        if index < self.len() { Ok(index) } else { fail!(IndexError, "deque index out of range") }
    }

    /// The first place in a range whose item equals `wanted`. A comparison that changes the deque raises `on_change`.
    fn find(&self, wanted: &Value, start: usize, stop: usize, on_change: &'static TypeDef) -> PyResult<Option<usize>> {
        let version = self.version();
        for (index, item) in (start..stop).map_while(|index| Some((index, self.get(index)?))) {
            let is_equal = ops::equal(&item, wanted)?;
            if self.version() != version {
                return Err(mutated(on_change));
            } else if is_equal {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

fn extend(this: &Obj<Deque>, iterable: &Value, at_back: bool) -> PyResult<()> {
    let snapshot = this.is(iterable).then(|| ops::to_vec(iterable).map(Value::from)).transpose()?;
    ops::items(snapshot.as_ref().unwrap_or(iterable))?.try_for_each(|item| item.map(|item| this.push(item, at_back)))
}

fn copy(this: &Obj<Deque>) -> PyResult<Obj<Deque>> {
    let class = this.as_value().class();
    let copy = match this.max_length.get() {
        _ if class.is(DEQUE.class()) => {
            let (items, max_length) = (this.items.clone(), this.max_length.clone());
            return Ok(Obj::new(Deque { items, max_length, version: Cell::new(0) }));
        }
        Some(most) => ops::call(class.as_value(), [this.as_value(), &most.into()])?,
        None => ops::call(class.as_value(), [this.as_value()])?,
    };
    let refuse = |other: Value| error!(TypeError, "{}() must return a deque, not {}", class.name(), other.type_name());
    copy.into_obj().map_err(refuse)
}

#[builtins("deque")]
mod ends {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Deque>> {
        Obj::with_class(class, Deque::default())
    }

    #[def("__init__(self, /, iterable=..., maxlen=None)")]
    fn init(this: &Obj<Deque>, iterable: Option<&Value>, most: Option<&Value>) -> PyResult<()> {
        if most.is_some_and(|most| !most.is_instance(&int::INT)) {
            fail!(TypeError, "an integer is required");
        }
        let most = most.map(ops::to_i64).transpose()?.map(usize::try_from).transpose();
        this.max_length.set(most.map_err(|_| error!(ValueError, "maxlen must be non-negative"))?);
        clear(this);
        iterable.map_or(Ok(()), |iterable| extend(this, iterable, true))
    }

    /// The most items that it keeps, or None.
    #[getter("maxlen")]
    fn max_length(this: &Obj<Deque>) -> Option<usize> {
        this.max_length.get()
    }

    /// Adds an item on the right.
    #[def("append(self, item, /)")]
    fn append(this: &Obj<Deque>, item: &Value) {
        this.push(item.clone(), true);
    }

    /// Adds an item on the left.
    #[def("appendleft(self, item, /)")]
    fn append_left(this: &Obj<Deque>, item: &Value) {
        this.push(item.clone(), false);
    }

    /// Removes and returns the item on the right.
    #[def("pop(self, /)")]
    fn pop(this: &Obj<Deque>) -> PyResult {
        this.change(VecDeque::pop_back).ok_or_else(|| error!(IndexError, "pop from an empty deque"))
    }

    /// Removes and returns the item on the left.
    #[def("popleft(self, /)")]
    fn pop_left(this: &Obj<Deque>) -> PyResult {
        this.change(VecDeque::pop_front).ok_or_else(|| error!(IndexError, "pop from an empty deque"))
    }

    /// Adds each item of an iterable on the right.
    #[def("extend(self, iterable, /)")]
    fn extend_right(this: &Obj<Deque>, iterable: &Value) -> PyResult<()> {
        extend(this, iterable, true)
    }

    /// Adds each item of an iterable on the left, which reverses them.
    #[def("extendleft(self, iterable, /)")]
    fn extend_left(this: &Obj<Deque>, iterable: &Value) -> PyResult<()> {
        extend(this, iterable, false)
    }

    /// Moves n items from the right to the left, or the other way if n is negative.
    #[def("rotate(self, n=1, /)")]
    fn rotate(this: &Obj<Deque>, steps: i64) {
        if this.len() > 1 {
            this.change(|items| items.rotate_right(steps.rem_euclid(items.len() as i64) as usize));
        }
    }

    /// Reverses the items in place.
    #[def("reverse(self, /)")]
    fn reverse(this: &Obj<Deque>) {
        this.change(|items| items.make_contiguous().reverse());
    }

    /// Removes every item.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Deque>) {
        if this.len() > 0 {
            drop(this.change(std::mem::take));
        }
    }

    /// A new deque of the same items.
    #[def("copy(self, /)")]
    #[def("__copy__(self, /)")]
    fn copy_method(this: &Obj<Deque>) -> PyResult<Obj<Deque>> {
        copy(this)
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Deque>) -> PyResult<Obj<Tuple>> {
        let state = ops::call_method(this.as_value(), name!("__getstate__"), [])?;
        let arguments = this.max_length.get().map_or(Vec::new(), |most| vec![Tuple::empty().to_value(), most.into()]);
        reduce_container(this.as_value(), &arguments, state, false)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Deque>) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok("[...]".into()) };
        let opening = format!("{}([", this.as_value().class().name());
        let closing = this.max_length.get().map_or("])".to_owned(), |most| format!("], maxlen={most})"));
        sequence::show(&opening, &mut ops::to_vec(this.as_value())?.into_iter(), &closing)
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Deque>) -> usize {
        16 + size_of::<Deque>() + this.items.borrow().capacity() * size_of::<Value>()
    }

    /// The type with its parameter, as in deque[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}

#[builtins("deque")]
mod as_sequence {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Deque>) -> usize {
        this.len()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Deque>) -> Value {
        deque_iterator::start(this, false).into()
    }

    /// An iterator from the right.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<Deque>) -> Value {
        deque_iterator::start(this, true).into()
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Deque>, key: &Value) -> PyResult<Option<Value>> {
        Ok(this.get(this.place(key)?))
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Deque>, key: &Value, value: &Value) -> PyResult<()> {
        let index = this.place(key)?;
        let _old = std::mem::replace(&mut this.items.borrow_mut()[index], value.clone());
        Ok(())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(this: &Obj<Deque>, key: &Value) -> PyResult<()> {
        this.place(key).map(|index| drop(this.change(|items| items.remove(index))))
    }

    /// Puts an item before a position.
    #[def("insert(self, index, value, /)")]
    fn insert(this: &Obj<Deque>, index: i64, item: &Value) -> PyResult<()> {
        if this.is_full() {
            fail!(IndexError, "deque already at its maximum size");
        }
        this.change(|items| items.insert(strings::clamp(index, items.len()).min(items.len()), item.clone()));
        Ok(())
    }

    /// Removes the first item that equals a value.
    #[def("remove(self, value, /)")]
    fn remove(this: &Obj<Deque>, value: &Value) -> PyResult<()> {
        let index = this.find(value, 0, usize::MAX, &exc::IndexError)?;
        let index = index.ok_or_else(|| error!(ValueError, "deque.remove(x): x not in deque"))?;
        drop(this.change(|items| items.remove(index)));
        Ok(())
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Deque>, value: &Value) -> PyResult<bool> {
        Ok(this.find(value, 0, usize::MAX, &exc::RuntimeError)?.is_some())
    }

    /// The position of the first item that equals a value.
    #[def("index(self, value, start=..., stop=..., /)")]
    fn index(this: &Obj<Deque>, value: &Value, start: Option<&Value>, stop: Option<&Value>) -> PyResult<usize> {
        let refuse = || error!(TypeError, "slice indices must be integers or have an __index__ method");
        let bound = |bound: &Value| slice::bound(bound).unless(&exc::TypeError)?.flatten().ok_or_else(refuse);
        let (start, stop) = (start.map_or(Ok(0), bound)?, stop.map_or(Ok(i64::MAX), bound)?);
        let [start, stop] = [start, stop].map(|bound| strings::clamp(bound, this.len()));
        let index = this.find(value, start, stop, &exc::RuntimeError)?;
        index.ok_or_else(|| error!(ValueError, "deque.index(x): x not in deque"))
    }

    /// The number of items that equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<Deque>, value: &Value) -> PyResult<usize> {
        let (mut count, mut start) = (0, 0);
        while let Some(index) = this.find(value, start, usize::MAX, &exc::RuntimeError)? {
            (count, start) = (count + 1, index + 1);
        }
        Ok(count)
    }

    #[comparisons]
    fn compare(this: &Obj<Deque>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Deque>() else { return Ok(Value::NOT_IMPLEMENTED) };
        if op.is_equality() && (this.is(other) || this.len() != other.len()) {
            return Ok(op.test(&this.len(), &other.len()).into());
        }
        let (mut left, mut right) = (ops::items(this.as_value())?, ops::items(other.as_value())?);
        loop {
            match (left.next().transpose()?, right.next().transpose()?) {
                (Some(first), Some(second)) if ops::equal(&first, &second)? => {}
                (Some(first), Some(second)) => return ops::compare(op, &first, &second),
                (first, second) => return Ok(op.test(&first.is_some(), &second.is_some()).into()),
            }
        }
    }

    #[def("__add__(self, value, /)")]
    fn concatenate(this: &Obj<Deque>, other: &Value) -> PyResult {
        if other.downcast::<Deque>().is_none() {
            fail!(TypeError, "can only concatenate deque (not \"{}\") to deque", other.type_name());
        }
        concatenate_in_place(&copy(this)?, other)
    }

    #[def("__iadd__(self, value, /)")]
    fn concatenate_in_place(this: &Obj<Deque>, other: &Value) -> PyResult {
        extend(this, other, true).map(|()| this.to_value())
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Deque>, count: &Value) -> PyResult {
        repeat_in_place(&copy(this)?, count)
    }

    #[def("__imul__(self, value, /)")]
    fn repeat_in_place(this: &Obj<Deque>, count: &Value) -> PyResult {
        let (count, once) = (sequence::repetitions(count)?, this.to_vec());
        let total = once.len().checked_mul(count).ok_or_else(exceptions::memory_error)?;
        let kept = total.min(this.max_length.get().unwrap_or(total));
        let mut repeated = try_vec(kept)?;
        repeated.extend((total - kept..total).map(|index| once[index % once.len()].clone()));
        drop(this.change(|items| std::mem::replace(items, repeated.into())));
        Ok(this.to_value())
    }
}
