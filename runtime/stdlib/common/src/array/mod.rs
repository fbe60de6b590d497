//! `array`: compact sequences of numbers or characters.

mod convert;
mod item;
mod pickle;
mod sequence;

use std::cell::Ref;

use ophid_runtime::buffer::{Exporter, Format, Item, Store};
use ophid_runtime::import;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::object::{Collection, Items};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::iterators;

const TYPECODES: &str = "bBuwhHiIlLqQfd";

pub static MODULE: NativeModule = NativeModule {
    name: "array",
    doc: "Compact sequences of numbers or characters.",
    functions: &[pickle::functions::MEMBERS],
    types: &[&ARRAY],
    init: |globals| {
        globals.set_name(name!("ArrayType"), ARRAY.class().to_value());
        globals.set_name(name!("typecodes"), TYPECODES.into());
        register_as_sequence()
    },
};

/// A program that was built without the abstract classes cannot ask about them.
fn register_as_sequence() -> PyResult<()> {
    if let Some(module) = import::module("_collections_abc").unless(&exc::ModuleNotFoundError)? {
        let abstract_class = ops::get_attr(&module, name!("MutableSequence"))?;
        ops::call_method(&abstract_class, name!("register"), [ARRAY.class().as_value()])?;
    }
    Ok(())
}

pub static ARRAY: TypeDef = TypeDef::of::<Array>("array.array")
    .doc("A mutable sequence whose items all have the machine type that a type code names.")
    .members(&[creation::MEMBERS, sequence::methods::MEMBERS, convert::methods::MEMBERS, pickle::methods::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<Array>().map(|array| array.len()),
        get: |this, index| Array::indexed(&this)?.get(index),
        set: |this, index, value| Array::indexed(&this).and_then(|this| this.set(index, &value)).is_some(),
    })
    .subclassable()
    .has_weakrefs()
    .unhashable()
    .sequence()
    .matches_as(Collection::Sequence);

#[derive(Trace, Payload)]
#[payload(ARRAY)]
pub struct Array {
    store: Store,
    typecode: char,
    #[untraced]
    format: Format,
}

impl Exporter for Array {
    fn store(&self) -> &Store {
        &self.store
    }
}

fn format_of(typecode: char) -> Option<Format> {
    Format::of(if typecode == 'u' { 'w' } else { typecode }).filter(|_| TYPECODES.contains(typecode))
}

impl Array {
    fn new(typecode: char, format: Format, bytes: Vec<u8>) -> Array {
        let store =
            Store::new(bytes).of_items(format.item).refusing_with("cannot resize an array that is exporting buffers");
        Array { store, typecode, format }
    }

    #[inline]
    fn indexed(object: &Value) -> Option<&Obj<Array>> {
        object.downcast::<Array>().inspect(|array| array.store.offer(object))
    }

    /// A plain array of the same type code.
    fn with_bytes(&self, bytes: Vec<u8>) -> Obj<Array> {
        Obj::new(Array::new(self.typecode, self.format, bytes))
    }

    #[inline]
    fn bytes(&self) -> Ref<'_, [u8]> {
        self.store.read()
    }

    #[inline]
    fn item_size(&self) -> usize {
        self.format.size()
    }

    #[inline]
    fn len(&self) -> usize {
        self.store.len() >> self.item_size().trailing_zeros()
    }

    fn holds_text(&self) -> bool {
        self.format.item == Item::Character
    }

    /// Counts a negative index from the end. The result may be out of range.
    #[inline]
    fn position(&self, index: i64) -> usize {
        (if index < 0 { index + self.len() as i64 } else { index }) as usize
    }

    #[inline]
    fn get(&self, index: i64) -> Option<Value> {
        self.format.item.get(&self.bytes(), self.position(index))
    }

    /// `None` unless it is a plain case.
    #[inline]
    fn set(&self, index: i64, value: &Value) -> Option<()> {
        let index = self.position(index);
        self.format.item.set(&mut self.store.try_write()?, index, value)
    }

    /// `None` past the end.
    #[inline]
    fn item(&self, index: usize) -> PyResult<Option<Value>> {
        (index < self.len()).then(|| self.format.item.unpack(&self.bytes()[index * self.item_size()..])).transpose()
    }

    /// From `start` on. It follows changes to the array.
    fn items(&self, start: usize) -> impl Iterator<Item = PyResult> {
        (start..).map_while(|index| self.item(index).transpose())
    }

    #[inline]
    fn push(&self, value: &Value) -> PyResult<()> {
        self.store.append(&self.pack(value)?[..self.item_size()])
    }

    fn push_all(&self, iterable: &Value) -> PyResult<()> {
        ops::items(iterable)?
            .try_for_each(|item| self.push(&item?).and_then(|()| ophid_runtime::exec::interrupt::poll()))
    }

    fn push_bytes(&self, bytes: &[u8]) -> PyResult<()> {
        if !bytes.len().is_multiple_of(self.item_size()) {
            fail!(ValueError, "bytes length not a multiple of item size");
        }
        self.store.append(bytes)
    }

    fn push_text(&self, text: &Str) -> PyResult<()> {
        self.store.append(&text.code_points().flat_map(u32::to_ne_bytes).collect::<Vec<_>>())
    }

    fn initialize(&self, source: &Value) -> PyResult<()> {
        let refuse =
            |sort| error!(TypeError, "cannot use a {sort} to initialize an array with typecode '{}'", self.typecode);
        if let Some(text) = source.downcast::<Str>() {
            return if self.holds_text() { self.push_text(text) } else { Err(refuse("str")) };
        }
        match (source.downcast::<Array>(), source.downcast::<Bytes>(), source.downcast::<ByteArray>()) {
            (Some(other), ..) if other.holds_text() && !self.holds_text() => Err(refuse("unicode array")),
            (Some(other), ..) if other.typecode == self.typecode => self.push_bytes(&other.bytes()),
            (_, Some(bytes), _) => self.push_bytes(bytes.as_slice()),
            (.., Some(bytes)) => self.push_bytes(&bytes.read()),
            _ => self.push_all(source),
        }
    }
}

#[builtins("array")]
mod creation {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult<Obj<Array>> {
        if iterators::refuse_keywords(keywords, class, &ARRAY, Special::Init).unless(&exc::TypeError)?.is_none() {
            fail!(TypeError, "array.array() takes no keyword arguments");
        }
        let (typecode, source) = match args {
            [] => fail!(TypeError, "array() takes at least 1 argument (0 given)"),
            [typecode, source @ ..] if source.len() <= 1 => (typecode, source.first()),
            _ => fail!(TypeError, "array() takes at most 2 arguments ({} given)", args.len()),
        };
        let typecode = char::from_u32(item::character(typecode, "array() argument 1")?).unwrap_or_default();
        if typecode == 'u' {
            let message = "The 'u' type code is deprecated and will be removed in Python 3.16";
            exceptions::warn(&exc::DeprecationWarning, message, 1)?;
        }
        let Some(format) = format_of(typecode) else {
            fail!(ValueError, "bad typecode (must be b, B, u, w, h, H, i, I, l, L, q, Q, f or d)");
        };
        let array = Obj::with_class(class, Array::new(typecode, format, Vec::new()))?;
        source.map_or(Ok(()), |source| array.initialize(source)).map(|()| array)
    }

    /// Name the type of its items.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        ophid_runtime::types::class::generic_alias(class, key)
    }

    /// The character that names the type of the items.
    #[getter("typecode")]
    fn typecode(this: &Obj<Array>) -> String {
        this.typecode.to_string()
    }

    /// The size of one item, in bytes.
    #[getter("itemsize")]
    fn item_size(this: &Obj<Array>) -> usize {
        this.item_size()
    }
}
