//! Struct sequences, such as `time.struct_time`: tuples with named items, and further fields that are only attributes.
//!
//! ```text
//! pub static SIZE: TypeDef = record!(SIZE, "os.terminal_size", ["columns", "lines"], []).doc("…");
//! record::new(&SIZE, &[80.into(), 24.into()])
//! ```

use super::TUPLE;
use crate::call::Member;
use crate::object::descriptor::{Content, SlotMember};
use crate::object::instance;
use crate::prelude::*;
use crate::types::str::{TextBuffer, intern};

/// The `TypeDef` for a static: its own name, the dotted name, the names of the items, and those of the hidden fields.
/// An item named `""` has no attribute. Add `.members(record::SEALED)` if Python code may not make instances.
#[macro_export]
macro_rules! record {
    ($def:path, $name:expr, $items:expr, $hidden:expr $(,)?) => {
        $crate::types::tuple::record::define($name, &$hidden)
            .fill(|dict| $crate::types::tuple::record::describe(&$def, &$items, dict))
    };
}

pub const METHODS: &[Member] = methods::MEMBERS;
pub const SEALED: &[&[Member]] = &[METHODS, sealed::MEMBERS];

/// For [`record!`].
pub const fn define(name: &'static str, hidden: &'static [&'static str]) -> TypeDef {
    TypeDef::of::<Tuple>(name).base(&TUPLE).fields(hidden).members(&[methods::MEMBERS])
}

/// `values` are the items, then the hidden fields. Hidden fields that are left out are `None`.
pub fn new(def: &'static TypeDef, values: &[Value]) -> PyResult {
    let (items, hidden) = values.split_at(item_count(def).min(values.len()));
    let record = Value::from(Tuple::with_class(def.class(), items)?);
    for (word, value) in (0..def.fields.len() as u32).zip(hidden) {
        instance::set_field(&record, word, Some(value.clone()));
    }
    Ok(record)
}

/// An item, or past the items a hidden field.
pub fn field(record: &Value, index: usize) -> Value {
    let items = record.downcast::<Tuple>().map_or(&[][..], |tuple| tuple.as_slice());
    let hidden = || Some(index - items.len()).filter(|word| *word < record.class().def().fields.len());
    items.get(index).cloned().or_else(|| instance::field(record, hidden()? as u32)).unwrap_or_default()
}

macro_rules! getters {
    ($($index:literal)*) => { &[$(|record| Ok(field(record, $index))),*] };
}

/// A descriptor holds only a function, so there is one for each position. No record has more fields.
const GETTERS: &[fn(&Value) -> PyResult] = getters!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23);

pub const MOST_FIELDS: usize = GETTERS.len();

/// For [`record!`].
pub fn describe(owner: &'static TypeDef, items: &[&'static str], dict: &Obj<Dict>) {
    for (index, name) in items.iter().chain(owner.fields).enumerate().filter(|(_, name)| !name.is_empty()) {
        let content = Content::ReadOnly { get: GETTERS[index], doc: "" };
        let descriptor = SlotMember { owner: owner.class().clone(), name: intern::text(name), content };
        dict.set_name(&intern::text(name), Value::new(descriptor));
    }
    let names: Vec<Value> =
        items.iter().filter(|name| !name.is_empty()).map(|name| intern::text(name).into()).collect();
    dict.set_name(name!("n_sequence_fields"), items.len().into());
    dict.set_name(name!("n_fields"), (items.len() + owner.fields.len()).into());
    dict.set_name(name!("n_unnamed_fields"), (items.len() - names.len()).into());
    dict.set_name(name!("__match_args__"), Tuple::from_vec(names).into());
}

fn item_count(def: &'static TypeDef) -> usize {
    def.class().lookup(name!("n_sequence_fields")).and_then(|count| count.as_small_int()).unwrap_or(0) as usize
}

/// Of the items that have one, then of the hidden fields.
fn names(def: &'static TypeDef) -> Vec<Obj<Str>> {
    let items = def.class().lookup(name!("__match_args__")).and_then(|names| names.into_obj::<Tuple>().ok());
    let items = items.iter().flat_map(|names| names.iter()).filter_map(|name| name.downcast().cloned());
    items.chain(def.fields.iter().map(|name| intern::text(name))).collect()
}

pub use methods::construct;

#[builtins("structseq")]
mod methods {
    use super::*;

    #[def("__new__(cls, sequence, dict=...)")]
    pub fn construct(class: &Obj<Class>, sequence: &Value, extra: Option<&Value>) -> PyResult {
        if !ops::is_iterable(sequence) {
            fail!(TypeError, "constructor requires a sequence");
        }
        let (mut values, def) = (ops::to_vec(sequence)?, class.def());
        let (name, given, least) = (def.name(), values.len(), item_count(def));
        let wrong_extra = || error!(TypeError, "{name}() takes a dict as second arg, if any");
        let extra = extra.map(|extra| extra.downcast::<Dict>().ok_or_else(wrong_extra)).transpose()?;
        let expected = given.clamp(least, least + def.fields.len());
        if given != expected {
            let bound = if given < least { "an at least" } else { "an at most" };
            let bound = if def.fields.is_empty() { "a" } else { bound };
            fail!(TypeError, "{name}() takes {bound} {expected}-sequence ({given}-sequence given)");
        }
        if let Some(extra) = extra {
            let found = def.fields[given - least..].iter().map(|name| extra.get_name(&intern::text(name)));
            if found.clone().flatten().count() < extra.len() {
                fail!(TypeError, "{name}() got duplicate or unexpected field name(s)");
            }
            values.extend(found.map(Value::from));
        }
        new(def, &values)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Tuple>) -> PyResult {
        let (def, mut text) = (this.as_value().class().def(), TextBuffer::default());
        write!(text, "{}(", def.name());
        for (index, (name, item)) in names(def).iter().zip(this.iter()).enumerate() {
            write!(text, "{}{name}=", if index > 0 { ", " } else { "" });
            text.push_str(&*ops::repr(item)?);
        }
        text.push_text(")");
        Ok(text.into())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Tuple>) -> Value {
        let (class, hidden) = (this.as_value().class(), Dict::new());
        for (index, name) in (this.len()..).zip(class.def().fields) {
            hidden.set_name(&intern::text(name), field(this.as_value(), index));
        }
        (class, (Tuple::from_slice(this), hidden)).into()
    }

    /// A copy in which the given fields have new values.
    #[def("__replace__(self, /, **changes)")]
    fn replace(this: &Obj<Tuple>, changes: Keywords) -> PyResult {
        let def = this.as_value().class().def();
        let names = names(def);
        if names.len() < this.len() + def.fields.len() {
            fail!(TypeError, "__replace__() is not supported for {} because it has unnamed field(s)", def.name());
        }
        let mut values: Vec<Value> = (0..names.len()).map(|index| field(this.as_value(), index)).collect();
        let mut unexpected = Vec::new();
        for (name, value) in changes.iter() {
            match names.iter().position(|known| **known == **name) {
                Some(index) => values[index] = value.clone(),
                None => unexpected.push(name.to_value()),
            }
        }
        if !unexpected.is_empty() {
            fail!(TypeError, "Got unexpected field name(s): {}", ops::repr(&unexpected.into())?);
        }
        new(def, &values)
    }
}

#[builtins("structseq")]
mod sealed {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn create(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult {
        fail!(TypeError, "cannot create '{}' instances", class.message_name())
    }
}
