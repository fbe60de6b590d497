//! `_CData`: an instance of any C type, and the objects that its pointers keep alive.

use std::cell::{Cell, OnceCell, RefCell};

use ophid_runtime::buffer::{Buffer, BytesLike, Format};
use ophid_runtime::import;
use ophid_runtime::types::dict;

use crate::function::Overrides;
use crate::prelude::*;
use crate::raw::memory::Block;
use crate::text;

pub static DATA: TypeDef = TypeDef::of::<Data>("_ctypes._CData")
    .doc("The base of all C data types.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Trace, Payload)]
#[payload(DATA)]
pub struct Data {
    address: Cell<Address>,
    size: Cell<usize>,
    /// Absent if the memory is another's.
    #[untraced]
    block: Option<RefCell<Block>>,
    /// The object that this one was reached through, and at which index.
    base: Option<(Obj<Data>, i64)>,
    /// `_objects`. Only an object without a base has any, and it holds those of its parts too.
    pub objects: Slot<Value>,
    /// What it was cast or taken from, out of the program's reach.
    pub source: Slot<Value>,
    /// For a function.
    pub overrides: OnceCell<Box<Overrides>>,
}

impl Data {
    fn create(
        class: &Obj<Class>,
        ctype: &CType,
        address: Address,
        block: Option<Block>,
        base: Option<(Obj<Data>, i64)>,
    ) -> PyResult<Obj<Data>> {
        ctype.is_final.set(true);
        let data = Data {
            address: address.into(),
            size: ctype.size.clone(),
            block: block.map(RefCell::new),
            base,
            objects: Slot::new(Value::NONE),
            source: Slot::new(Value::NONE),
            overrides: OnceCell::new(),
        };
        Obj::with_class(class, data)
    }

    /// With zeroed memory of its own.
    pub fn new(class: &Obj<Class>) -> PyResult<Obj<Data>> {
        let ctype = CType::of(class)?;
        let block = Block::new(ctype.size.get(), ctype.alignment.get())?;
        Data::create(class, &ctype, block.start(), Some(block), None)
    }

    /// Through a call of the class, so that its `__init__` runs.
    pub fn construct(class: &Obj<Class>) -> PyResult<Obj<Data>> {
        ops::call(class.as_value(), [])?.into_obj().or_else(|other| {
            let (class, found) = (ops::repr(class.as_value())?, other.type_name());
            fail!(TypeError, "{class} returned unexpected result of type {found}")
        })
    }

    /// In memory that is another's.
    pub fn at(class: &Obj<Class>, address: Address, base: Option<(Obj<Data>, i64)>) -> PyResult<Obj<Data>> {
        Data::create(class, &*CType::of(class)?, address, None, base)
    }

    pub fn ctype(this: &Obj<Data>) -> PyResult<Obj<CType>> {
        CType::of(&this.as_value().class())
    }

    pub fn address(&self) -> Address {
        self.address.get()
    }

    pub fn size(&self) -> usize {
        self.size.get()
    }

    /// Copies as many of these bytes as there is room for.
    pub fn fill_from(&self, source: Address, size: usize) {
        self.address().copy_from(source, size.min(self.size()));
    }

    /// Where a part starts. Memory of its own is checked, since a descriptor can be applied to any instance.
    pub fn part(&self, offset: usize, size: usize) -> PyResult<Address> {
        if self.block.is_some() && offset.saturating_add(size) > self.size() {
            fail!(ValueError, "{size} bytes at offset {offset} lie outside an object of {} bytes", self.size());
        }
        Ok(self.address().plus(offset))
    }

    pub fn resize(&self, size: usize, alignment: usize) -> PyResult<()> {
        let Some(block) = &self.block else {
            fail!(ValueError, "Memory cannot be resized because this object doesn't own it")
        };
        let mut block = block.borrow_mut();
        block.grow(self.size(), size, alignment)?;
        self.address.set(block.start());
        self.size.set(size);
        Ok(())
    }

    /// Each object on the way to the outermost, with its index in the next.
    fn bases(&self) -> impl Iterator<Item = &(Obj<Data>, i64)> {
        std::iter::successors(self.base.as_ref(), |(base, _)| base.base.as_ref())
    }

    fn outermost(this: &Obj<Data>) -> &Obj<Data> {
        this.bases().last().map_or(this, |(base, _)| base)
    }

    fn is_simple(this: &Obj<Data>) -> bool {
        CType::of_instance(this.as_value()).is_some_and(|ctype| ctype.scalar().is_some())
    }

    /// What a copy of its bytes must keep alive: one object for a scalar, and otherwise a dict that stays up to date.
    pub fn kept(this: &Obj<Data>) -> Value {
        let outermost = Data::outermost(this);
        if outermost.objects.get().is_none() && !Data::is_simple(outermost) {
            outermost.objects.set(Dict::new().into());
        }
        outermost.objects.get()
    }

    /// [`Data::kept`] for a cast, which needs a dict even from a scalar that keeps nothing.
    pub fn shared_objects(this: &Obj<Data>) -> Value {
        let objects = &Data::outermost(this).objects;
        if objects.get().is_none() {
            objects.set(Dict::new().into());
        }
        objects.get()
    }

    /// Keeps an object alive in place of the one that was kept for this index.
    pub fn keep(this: &Obj<Data>, index: i64, object: Value) -> PyResult<()> {
        if object.is_none() {
            return Ok(());
        }
        let outermost = Data::outermost(this);
        match Data::kept(outermost).into_obj::<Dict>() {
            Ok(objects) if !Data::is_simple(outermost) => {
                let path = std::iter::once(index).chain(this.bases().map(|(_, index)| *index));
                let key: Vec<_> = path.map(|index| format!("{:x}", index as u32)).collect();
                objects.insert(&key.join(":").into(), object)?;
            }
            _ => outermost.objects.set(object),
        }
        Ok(())
    }
}

#[builtins("_ctypes._CData")]
mod methods {
    use super::*;

    #[def("__hash__(self, /)")]
    fn hash(_: &Obj<Data>) -> PyResult {
        fail!(TypeError, "unhashable type")
    }

    #[def("__buffer__(self, flags, /)")]
    fn buffer(this: &Obj<Data>, _: i64) -> PyResult<Buffer> {
        let ctype = Data::ctype(this)?;
        if ctype.size.get() != this.size() {
            // After `resize` the type no longer describes all of the memory.
            return Ok(this.address().lend(&[this.size()], Format::BYTE, this.to_value(), false));
        }
        let count = ctype.shape.iter().try_fold(1usize, |count, extent| count.checked_mul(*extent));
        let innermost = || {
            let nested = |outer: &Obj<CType>| CType::find(&outer.target.get().filter(|_| outer.is_array())?);
            std::iter::successors(Some(ctype.clone()), nested).last().map_or(0, |item| item.size.get())
        };
        let item_size = count.and_then(|count| this.size().checked_div(count)).unwrap_or_else(innermost);
        let format = Format::spelled(ctype.format().as_deref().unwrap_or("B"), item_size);
        Ok(this.address().lend(&ctype.shape, format, this.to_value(), false))
    }

    /// What a function returns for this output parameter.
    #[def("__ctypes_from_outparam__(self, /)")]
    fn from_output(this: &Value) -> Value {
        this.clone()
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Data>) -> PyResult<(Value, Value)> {
        if Data::ctype(this)?.has_pointer.get() {
            fail!(ValueError, "ctypes objects containing pointers cannot be pickled");
        }
        let state = (ops::get_attr(this.as_value(), name!("__dict__"))?, text::bytes_at(this.address(), this.size())?);
        let unpickle = ops::get_attr(&import::module("_ctypes")?, name!("_unpickle"))?;
        Ok((unpickle, (this.as_value().class(), state).into()))
    }

    #[def("__setstate__(self, dict, data, /)")]
    fn set_state(this: &Obj<Data>, attributes: &Obj<Dict>, content: BytesLike) -> PyResult<()> {
        {
            let content = content.bytes();
            this.fill_from(Address::of(content.as_ptr()), content.len());
        }
        let own = ops::get_attr(this.as_value(), name!("__dict__"))?;
        let Some(own) = own.downcast::<Dict>() else {
            fail!(TypeError, "{}.__dict__ must be a dictionary, not {}", this.as_value().type_name(), own.type_name())
        };
        dict::update(own, attributes.as_value())
    }

    /// The object whose memory this one shares.
    #[read_only("_b_base_")]
    fn base(this: &Obj<Data>) -> Option<Obj<Data>> {
        this.base.as_ref().map(|(base, _)| base.clone())
    }

    /// Whether the object owns its memory.
    #[read_only("_b_needsfree_")]
    fn owns_memory(this: &Obj<Data>) -> i64 {
        this.block.is_some().into()
    }

    /// The objects that it keeps alive. Never change this.
    #[read_only("_objects")]
    fn objects(this: &Obj<Data>) -> Value {
        this.objects.get()
    }
}
