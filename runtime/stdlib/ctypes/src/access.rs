//! Reads and writes a part of an object: a field, an item, or what a pointer leads to.

use ophid_runtime::exec::{interrupt, stack};
use ophid_runtime::memory::try_vec;

use crate::prelude::*;
use crate::text;

/// `index` tells the parts of `owner` apart.
pub struct Part<'a> {
    pub owner: &'a Obj<Data>,
    pub index: i64,
    pub class: &'a Obj<Class>,
    pub address: Address,
}

impl Part<'_> {
    /// A plain value for a fundamental type, and otherwise an instance that shares the memory.
    pub fn load(&self) -> PyResult {
        match CType::of(self.class)?.fundamental(self.class) {
            Some(scalar) => scalar.read(self.address),
            None => Ok(self.share()?.into()),
        }
    }

    pub fn share(&self) -> PyResult<Obj<Data>> {
        Data::at(self.class, self.address, Some((self.owner.clone(), self.index)))
    }

    pub fn store(&self, value: &Value) -> PyResult<()> {
        Data::keep(self.owner, self.index, self.write(value)?)
    }

    /// Gives the object to keep.
    fn write(&self, value: &Value) -> PyResult {
        let ctype = CType::of(self.class)?;
        if let Some(source) = value.downcast::<Data>() {
            self.copy(&ctype, source)
        } else if let Some(scalar) = ctype.scalar() {
            scalar.write(self.address, value)
        } else if let Some(arguments) = value.downcast::<Tuple>() {
            stack::check("")?;
            let made = ops::call_args(self.class.as_value(), Args::new(arguments));
            let context = || format!("({}) ", self.class.message_name());
            self.write(&made.map_err(|raised| reword(raised, &exc::RuntimeError, &context()))?)
        } else if value.is_none() && ctype.kind == Kind::Pointer {
            self.address.point_to(Address::NULL);
            Ok(Value::NONE)
        } else {
            fail!(TypeError, "expected {} instance, got {}", self.class.message_name(), value.type_name())
        }
    }

    fn copy(&self, ctype: &CType, source: &Obj<Data>) -> PyResult {
        if ops::is_instance(source.as_value(), self.class.as_value())? {
            self.address.copy_from(source.address(), ctype.size.get().min(source.size()));
            return Ok(Data::kept(source));
        }
        let given = Data::ctype(source)?;
        let has_same_target = ctype.target.get().zip(given.target.get()).is_some_and(|(own, other)| own.is(&other));
        if ctype.kind == Kind::Pointer && given.is_array() && has_same_target {
            self.address.point_to(source.address());
            return Ok((Data::kept(source), source.clone()).into());
        }
        let (found, expected) = (source.as_value().type_name(), self.class.message_name());
        fail!(TypeError, "incompatible types, {found} instance instead of {expected} instance")
    }
}

/// The items of an array, or those that a pointer leads to.
pub struct Items<'a> {
    pub owner: &'a Obj<Data>,
    pub class: Obj<Class>,
    pub start: Address,
    pub item_size: usize,
}

impl Items<'_> {
    pub fn at(&self, index: i64) -> Part<'_> {
        Part { owner: self.owner, index, class: &self.class, address: self.start.item(index, self.item_size) }
    }

    /// Characters make a string, and anything else a list.
    pub fn slice(&self, first: i64, step: i64, count: usize) -> PyResult {
        let parts = (0..count).map(|number| self.at(first.wrapping_add(step.wrapping_mul(number as i64))));
        match CType::of(&self.class)?.code() {
            Some(Code::Char) if step == 1 => text::bytes_at(self.at(first).address, count),
            Some(Code::Char) => {
                let mut bytes = try_vec(count)?;
                bytes.extend(parts.flat_map(|part| part.address.read_array::<1>()));
                Ok(Bytes::from_vec(bytes).into())
            }
            Some(Code::WideChar) => text::from_wide(parts.map(|part| text::wide_char(part.address))),
            _ => {
                let mut values: Vec<Value> = try_vec(count)?;
                for part in parts {
                    interrupt::poll()?;
                    values.push(part.load()?);
                }
                Ok(values.into())
            }
        }
    }
}

/// Replaces an exception with one of `class`, whose message has the name and the text of the first after `context`.
pub fn reword(raised: Raised, class: &'static TypeDef, context: &str) -> Raised {
    let original = raised.catch();
    let name = original.as_value().class().name();
    let text = ops::str(original.as_value()).map_err(Raised::catch).map_or("???".to_owned(), |text| text.to_string());
    exceptions::raise_message(class, format_args!("{context}{name}: {text}"))
}
