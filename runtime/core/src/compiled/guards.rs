//! Operations that run no Python code, raise nothing and free nothing. Each gives `None` where it cannot do its work, and
//! has then changed nothing.

use super::{Borrowed, Callee, Def, Known, Lent, Number, Owned, Py};
use crate::cache::Attribute;
use crate::exec::locals::Numeric;
use crate::exec::side_exit::holds;
use crate::exec::{Held, Operand, token};
use crate::memory::{PackedItems, Ref};
use crate::object::{Recipe, Truth};
use crate::ops::fast::{self, read_at};
use crate::ops::without_code;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::cell::Cell;
use crate::types::memoryview::MemoryView;

#[inline(always)]
fn when(condition: bool) -> Option<()> {
    condition.then_some(())
}

/// The value for a store, which has no token to drop it with if it fails.
#[inline(always)]
fn stored(value: impl Operand) -> Owned {
    Owned::new(value.hold().into_value())
}

/// Whether something else holds it too.
#[inline(always)]
fn outlives_store(Borrowed(old): Borrowed) -> bool {
    !old.is_heap() || {
        std::hint::cold_path();
        old.own_reference_count() > Some(1) || old.exact::<crate::types::int::Int>().is_some()
    }
}

#[cold]
#[inline(never)]
fn item_otherwise<'p>(object: Ref, index: i64, py: &'p Py) -> Option<Borrowed<'p>> {
    py.share(without_code::item(object, index)?)
}

/// The optimiser may read such an item once for a whole loop, so it must not lie in memory that others share.
#[cold]
#[inline(never)]
fn unshared_item<'p>(object: Ref, index: i64, py: &'p Py) -> Option<Borrowed<'p>> {
    item_otherwise(object, index, py).filter(|_| object.downcast::<MemoryView>().is_none())
}

#[inline(never)]
fn put_packed_otherwise(object: Ref, index: i64, value: Ref) -> Option<()> {
    when(!without_code::item(object, index)?.is_heap() && (object.item_shortcuts()?.set)(object, index, value))
}

#[cold]
fn put_in_other(object: Ref, index: i64, value: Owned) -> Option<()> {
    put_packed_otherwise(object, index, value.value().borrowed())
}

/// Defines methods that are inline in an optimised build, and in which `$this` is the object.
macro_rules! guards {
    ($this:ident; $($(#[$doc:meta])* fn $name:ident $([$($generics:tt)*])? ($($parameter:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        $(#[$doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name $(<$($generics)*>)? (self, $($parameter: $type),*) -> Option<$result> {
            holds()?;
            let $this = self.borrowed().0;
            $body
        }
    )*};
}

impl<'a, T: Lent<'a>> Guards<'a> for T {}

pub trait Guards<'a>: Lent<'a> {
    /// `is`, which cannot fail.
    #[inline(always)]
    fn is<'b>(self, other: impl Lent<'b>) -> bool {
        self.borrowed().0.is(&other.borrowed().0)
    }

    /// Adds to the list that a comprehension is building, which cannot fail either.
    #[inline(always)]
    fn push(self, item: impl Operand) {
        let item = stored(item);
        self.borrowed()
            .0
            .downcast::<List>()
            .into_iter()
            .zip([item])
            .for_each(|(list, item)| list.push(item.into_value()));
    }

    guards! { this;
        fn int() -> i64 { i64::unbox(this) }
        fn wide() -> i128 { i128::unbox(this) }
        /// Any but NaN, which has an identity.
        fn float() -> f64 { f64::unbox(this) }
        fn number() -> Number { Number::unbox(this) }

        /// Most likely of a list.
        fn is_true() -> bool { fast::truth_or(&this, Some, || this.exact::<List>().map(|list| !list.is_empty()).or_else(|| without_code::truth(this))) }

        /// Likewise of an instance, or of `None`.
        fn is_there() -> bool {
            if this.is_none() { return Some(false) } else if this.is_known_to(|protocol| protocol.truth == Truth::Always) { return Some(true) }
            std::hint::cold_path();
            fast::truth_or(&this, Some, || without_code::truth(this))
        }

        fn holds['b](op: CompareOp, other: impl Lent<'b>) -> bool {
            let other = other.borrowed().0;
            fast::compare(op, &this, &other, false).or_else(|| without_code::compare(op, this, other))
        }

        /// `==`, where both are likely to be strings.
        fn equals_text['b](other: impl Lent<'b>) -> bool {
            let other = other.borrowed().0;
            fast::equal_texts(&this, &other).or_else(|| without_code::compare(CompareOp::Eq, this, other))
        }

        /// What a cell holds.
        fn content['p](py: &'p Py) -> Borrowed<'p> { py.content(&this.payload::<Cell>()?.0) }

        /// An attribute that is stored as it is, most likely in the instance.
        fn field['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.word(this).and_then(|word| py.content(word)).or_else(|| {
                std::hint::cold_path();
                name.find_field(this).map(|it| py.borrow(it))
            })
        }

        /// Likewise in a class.
        fn constant['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.known_constant(&this).or_else(|| name.find_field(this)).map(|it| py.borrow(it))
        }

        /// Likewise in a module.
        fn member['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.known_member(&this).or_else(|| name.find_field(this)).map(|it| py.borrow(it))
        }

        /// Likewise in a named tuple.
        fn named_item['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.known_item(this).or_else(|| name.find_field(this)).map(|it| py.borrow(it))
        }

        /// The function that takes the object as its first argument.
        fn function_of['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            let found = name.known_method(&this).or_else(|| {
                std::hint::cold_path();
                name.find_method(this)
            });
            found.map(|it| py.borrow(it))
        }

        /// The getter of a property.
        fn getter_of['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.known_getter(&this).or_else(|| name.find_getter(this)).map(|it| py.borrow(it))
        }

        /// The method for an operator, where the other operand does not get the first turn.
        fn operator_of['p, 'b](name: Attribute, other: impl Lent<'b>, py: &'p Py) -> Borrowed<'p> {
            let other = other.borrowed().0;
            when(!other.is_heap() || other.heap_shape() == this.heap_shape() || !without_code::is_refinement(other, this))?;
            Borrowed(this).special_of(name, py)
        }

        /// A special method, which only the class can have.
        fn special_of['p](name: Attribute, py: &'p Py) -> Borrowed<'p> {
            name.known_method(&this).filter(|_| this.downcast::<Class>().is_none()).or_else(|| name.find_special(this)).map(|it| py.borrow(it))
        }

        /// Whether it is the function that `def` made, unchanged.
        fn made_by(def: &Def) -> Callee<'a> { def.callee(Borrowed(this)) }

        fn is_known(builtin: Known) -> () { when(builtin.is(&this)) }

        fn list() -> BorrowedList<'a> { this.exact_payload().map(BorrowedList) }

        /// An item, most likely of a list.
        fn list_at['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            this.exact::<List>().and_then(|list| py.item(list, index as usize)).or_else(|| unshared_item(this, index, py))
        }

        /// Likewise where the index is likely to be negative.
        fn list_back['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            let item = this.exact::<List>().and_then(|list| py.item(list, fast::position(index, list.len())));
            item.or_else(|| unshared_item(this, index, py))
        }

        fn tuple_at['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            let item = this.exact_payload::<Tuple>().and_then(|tuple| read_at(index, tuple.len(), |place| tuple.get(place)));
            item.map(|item| py.borrow(item.borrowed())).or_else(|| unshared_item(this, index, py))
        }

        fn text_at['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            let character = this.exact::<Str>().and_then(|text| text.lend_ascii_character(index as usize));
            character.map(Borrowed).or_else(|| unshared_item(this, index, py))
        }

        /// Where a string is about as likely as a list.
        fn sequence_at['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            if this.exact::<Str>().is_some() { Borrowed(this).text_at(index, py) } else { Borrowed(this).list_at(index, py) }
        }

        /// Of an `array`, a `bytearray` or `bytes`.
        fn packed_at['p](index: i64, py: &'p Py) -> Borrowed<'p> {
            let byte = || this.exact::<Bytes>()?.as_slice().get(index as usize).map(|byte| Value::from(i32::from(*byte)));
            let item = PackedItems::of(this).get(index).or_else(byte);
            item.map(|item| Borrowed(Ref::immediate(item))).or_else(|| item_otherwise(this, index, py))
        }

        /// The items of a tuple or a list that has just so many.
        fn parts['p, const N: usize](py: &'p Py) -> [Borrowed<'p>; N] {
            let parts = |items: &[Value]| Some(<&[Value; N]>::try_from(items).ok()?.each_ref().map(|item| py.borrow(item.borrowed())));
            match this.payload::<Tuple>() {
                Some(tuple) if this.exact::<Tuple>().is_some() || without_code::keeps(&this, Special::Iter) => parts(tuple),
                _ => this.exact::<List>()?.scan(parts),
            }
        }

        /// Most likely of a list.
        fn length() -> i64 { this.exact::<List>().map(|list| list.len() as i64).or_else(|| without_code::length(this)) }

        fn text_length() -> i64 { this.exact::<Str>().map(|text| text.len() as i64).or_else(|| without_code::length(this)) }

        /// `ord(self)`
        fn code_point() -> i64 { this.exact::<Str>()?.as_code_point().map(i64::from) }

        /// `type(self)`
        fn own_class['p](py: &'p Py) -> Borrowed<'p> { Some(this.with_class(|class| py.borrow(class.as_value().borrowed()))) }

        fn is_instance_of['b](class: impl Lent<'b>) -> bool {
            let class = class.borrowed().0;
            if this.has_class(&*class) { Some(true) } else { without_code::is_instance(this, class) }
        }

        /// Likewise by the rules of Python 2.
        fn is_old_instance_of['b](class: impl Lent<'b>) -> bool { super::python2::is_instance(&this, &class.borrowed().0) }

        /// Calls a class whose `__init__` only stores its arguments.
        fn construct[const N: usize](arguments: [Owned; N]) -> Owned {
            let (recipe, mut arguments) = (Recipe::of(this.downcast()?, N)?, std::mem::ManuallyDrop::new(super::make::values(arguments)));
            Some(Owned::new(recipe.build(N, |index| std::mem::take(&mut arguments[index]))))
        }

        /// Stores an attribute, unless that would free what was there.
        fn put_field(name: Attribute, value: impl Operand, py: &Py) -> () {
            let value = stored(value);
            let Some(word) = name.claim_word(this).filter(|word| py.content(word).is_none_or(outlives_store)) else {
                std::hint::cold_path();
                return name.put_field(this, value);
            };
            word.replace(Some(value.into_value())).into_iter().for_each(token::let_go);
            Some(())
        }

        /// Likewise an item, most likely of a list.
        fn put_in_list(index: i64, value: impl Operand, py: &Py) -> () {
            let value = stored(value);
            let Some(list) = this.exact_payload::<List>() else { return put_in_other(this, index, value) };
            let position = read_at(index, list.len(), |place| py.item(list, place).filter(|old| outlives_store(*old)).map(|_| place))?;
            list.replace(position, value.into_value()).map(token::let_go).map_err(token::let_go).ok()
        }

        /// Likewise of an `array` or a `bytearray`.
        fn put_packed(index: i64, value: impl Operand, _py: &Py) -> () {
            let value = stored(value);
            match PackedItems::of(this).set(index, value.value()) {
                Some(()) => {
                    std::mem::forget(value);
                    Some(())
                }
                None => put_in_other(this, index, value),
            }
        }

        /// `list.append(self, item)`
        fn put_last(item: impl Operand, _py: &Py) -> () {
            let item = stored(item);
            this.downcast::<List>()?.try_push(item.into_value()).map_err(token::let_go).ok()
        }
    }
}

#[derive(Clone, Copy)]
pub struct BorrowedList<'a>(&'a List);

impl BorrowedList<'_> {
    #[inline(always)]
    pub fn at(self, index: i64, py: &Py) -> Option<Borrowed<'_>> {
        holds()?;
        read_at(index, self.0.len(), |place| py.item(self.0, place))
    }
}

/// The guards that take a temporary, which the evaluator gets first if they fail.
pub trait Unbox {
    fn into_int(self) -> Option<i64>;
    fn into_wide(self) -> Option<i128>;
    fn into_float(self) -> Option<f64>;
    fn into_number(self) -> Option<Number>;
}

#[inline(always)]
fn into<T: Numeric>(object: Owned) -> Option<T> {
    let object = object.into_value();
    let number = holds().and_then(|()| T::unbox(object.borrowed()));
    if number.is_some() {
        token::let_go(object)
    } else {
        token::hand_over(object)
    }
    number
}

impl Unbox for Owned {
    #[inline(always)]
    fn into_int(self) -> Option<i64> {
        into(self)
    }

    #[inline(always)]
    fn into_wide(self) -> Option<i128> {
        into(self)
    }

    #[inline(always)]
    fn into_float(self) -> Option<f64> {
        into(self)
    }

    #[inline(always)]
    fn into_number(self) -> Option<Number> {
        into(self)
    }
}
