//! Reading values on the quick path.

use super::{Known, ListView, Number, PackedView, containers};
use crate::cache::{Attribute, Global};
use crate::compiled::Def;
use crate::exec::Shared;
use crate::memory::Ref;
use crate::object::Recipe;
use crate::ops::fast::{self, read_at};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::int::IntRef;

/// A value that something else keeps alive until Python code next runs. The emitter lets none live longer.
#[derive(Clone, Copy)]
pub struct Peek<'a>(pub(crate) Ref<'a>);

impl Peek<'static> {
    pub const NONE: Self = Peek(Ref::NONE);
    pub const ELLIPSIS: Self = Peek(Ref::ELLIPSIS);
}

/// A guard has held.
#[derive(Clone, Copy)]
pub struct Checked;

impl Checked {
    #[inline(always)]
    pub fn then<T>(self, result: T) -> T {
        result
    }

    #[inline(always)]
    fn when(holds: bool) -> Option<Checked> {
        holds.then_some(Checked)
    }
}

impl Global {
    #[inline(always)]
    pub fn peek(&self) -> Option<Peek<'static>> {
        self.lend().map(Peek)
    }
}

impl Value {
    /// [`Look::implemented`] for a new object.
    #[inline(always)]
    pub fn if_implemented(self) -> Option<Value> {
        Some(self).filter(|result| !result.is_not_implemented())
    }
}

impl<'a> Look<'a> for Peek<'a> {
    #[inline(always)]
    fn peek(self) -> Peek<'a> {
        self
    }
}

impl<'a> Look<'a> for &'a Value {
    #[inline(always)]
    fn peek(self) -> Peek<'a> {
        Peek(self.borrowed())
    }
}

impl<'a> Look<'a> for &'a Shared {
    #[inline(always)]
    fn peek(self) -> Peek<'a> {
        Peek(self.0.lend())
    }
}

/// Defines methods that are inline in an optimised build, and in which `$this` is the value.
macro_rules! inline_methods {
    ($this:ident; $($(#[$doc:meta])* fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        $(#[$doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name(self, $($parameter: $type),*) -> $result {
            let $this = self.peek().0;
            $body
        }
    )*};
}
pub(super) use inline_methods;

#[expect(clippy::wrong_self_convention, reason = "a `Look` is a borrow already")]
pub trait Look<'a>: Sized {
    fn peek(self) -> Peek<'a>;

    /// The items of a tuple or a list that has just so many.
    #[inline(always)]
    fn parts<const N: usize>(self) -> Option<[Peek<'a>; N]> {
        let this = self.peek().0;
        let items = match this.exact_payload::<Tuple>() {
            Some(tuple) => tuple.as_slice(),
            None => this.exact_payload::<List>()?.lend_slice(),
        };
        Some(<&[Value; N]>::try_from(items).ok()?.each_ref().map(Look::peek))
    }

    inline_methods! {
        this;

        fn owned() -> Value {
            Value::clone(&this)
        }

        /// For a variable that may not have been assigned.
        fn assigned() -> Option<Peek<'a>> {
            (!this.is_unbound()).then_some(Peek(this))
        }

        /// What a cell holds.
        fn content() -> Option<Peek<'a>> {
            this.payload::<Cell>()?.0.lend().map(Peek)
        }

        /// An `int` of at most 51 bits.
        fn int() -> Option<i64> {
            this.as_small_int()
        }

        /// An `int` of at most 64 bits.
        fn long() -> Option<i64> {
            this.as_small_int().or_else(|| IntRef::exact(&this)?.to_i64())
        }

        /// NaN for anything but a `float`. That spreads through arithmetic, so one test at the end does for all.
        fn float() -> f64 {
            this.as_float_or_nan()
        }

        /// [`Look::float`] that also converts an `int`.
        fn real() -> f64 {
            this.as_small_int().map_or(this.as_float_or_nan(), |int| int as f64)
        }

        fn number() -> Number {
            this.as_small_int().map_or(Number::Float(this.as_float_or_nan()), Number::Int)
        }

        fn is_true() -> Option<bool> {
            fast::truth_or(&this, Some, || containers::truth(this))
        }

        /// `is`
        fn same(other: Peek) -> bool {
            this.is(&other.0)
        }

        fn holds(op: CompareOp, other: Peek) -> Option<bool> {
            fast::compare(op, &this, &other.0, false).or_else(|| containers::compare(op, this, other.0))
        }

        /// The instance's own attribute.
        fn field(name: Attribute) -> Option<Peek<'a>> {
            name.word(this)?.lend().map(Peek)
        }

        /// An attribute that a class holds, read through that or through an instance.
        fn constant(name: Attribute) -> Option<Peek<'a>> {
            name.known_constant(&this).map(Peek)
        }

        fn field_or_constant(name: Attribute) -> Option<Peek<'a>> {
            Peek(this).field(name).or_else(|| Peek(this).constant(name))
        }

        /// The global of a module.
        fn member(name: Attribute) -> Option<Peek<'a>> {
            name.known_member(&this).map(Peek)
        }

        fn list_at(index: i64) -> Option<Peek<'a>> {
            let list = this.exact_payload::<List>()?;
            read_at(index, list.len(), |place| list.lend(place)).map(Peek)
        }

        fn listed() -> ListView<'a> {
            ListView::of(this)
        }

        fn tuple_at(index: i64) -> Option<Peek<'a>> {
            let tuple = this.exact_payload::<Tuple>()?;
            read_at(index, tuple.len(), |place| tuple.get(place)).map(Look::peek)
        }

        /// [`Look::at`] where an `array` or a `bytearray` is likely.
        fn packed_at(index: i64) -> Option<Peek<'a>> {
            Peek(this).packed().packed_at(index)
        }

        fn packed() -> PackedView<'a> {
            PackedView::of(this)
        }

        /// Gives up on what would have to be dropped if it were replaced.
        fn uncounted() -> Option<Checked> {
            Checked::when(!this.is_heap())
        }

        fn at(index: i64) -> Option<Peek<'a>> {
            Peek(this).list_at(index).or_else(|| containers::item(this, Ref::immediate(Value::small_int(index)?)).map(Peek))
        }

        fn at_key(key: Peek) -> Option<Peek<'a>> {
            key.int().and_then(|index| Peek(this).list_at(index)).or_else(|| containers::item(this, key.0).map(Peek))
        }

        /// `self.get(key, default)`
        fn get_or(name: Attribute, key: Peek, default: Peek<'a>) -> Option<Peek<'a>> {
            Checked::when(Known::DictGet.is(&*name.known_method(&this)?))?;
            containers::get_or(this, key.0, default.0).map(Peek)
        }

        fn length() -> Option<i64> {
            this.exact::<List>().map(|list| list.len() as i64).or_else(|| containers::length(this))
        }

        /// `item in self`
        fn has(item: Peek) -> Option<bool> {
            containers::contains(this, item.0)
        }

        /// `ord(self)`
        fn code_point() -> Option<i64> {
            containers::code_point(this)
        }

        /// `type(self)`
        fn own_class() -> Option<Peek<'a>> {
            Value::from(this.class()).into_lent().map(Peek)
        }

        fn is_instance_of(class: Peek) -> Option<bool> {
            if this.has_class(&*class.0) { Some(true) } else { containers::is_instance(this, class.0) }
        }

        /// Likewise where the object is often a number, and the class is expected to be this built-in container.
        fn is_container(class: Peek, expected: Known) -> Option<bool> {
            if !this.is_heap() && expected.is(&class.0) { Some(false) } else { Peek(this).is_instance_of(class) }
        }

        /// For the result of an operator's method.
        fn implemented() -> Option<Peek<'a>> {
            (!this.is_not_implemented()).then_some(Peek(this))
        }

        fn is_known(builtin: Known) -> Option<Checked> {
            Checked::when(builtin.is(&this))
        }

        /// Whether this is the function that `def` made, unchanged.
        fn is_def(def: &Def) -> Option<Checked> {
            Checked::when(def.made(this.identity()))
        }

        fn has_method(name: Attribute, def: &Def) -> Option<Checked> {
            Checked::when(def.made(name.known_method(&this)?.identity()))
        }

        /// Whether the attribute is a property with that getter.
        fn has_getter(name: Attribute, def: &Def) -> Option<Checked> {
            Checked::when(def.made(name.known_getter(&this)?.identity()))
        }

        fn has_special(method: Special, def: &Def) -> Option<Checked> {
            Checked::when(def.made(this.with_class(|class| class.known_special(method))?))
        }

        /// Also makes sure that the right operand does not get the first turn.
        fn has_operator(method: Special, def: &Def, right: Peek) -> Option<Checked> {
            let is_plain = !right.0.is_heap() || right.0.heap_shape() == this.heap_shape();
            Checked::when(is_plain || !containers::is_refinement(right.0, this))?;
            Peek(this).has_special(method, def)
        }

        /// How to make an instance of this class, if `def` is its `__init__`.
        fn recipe(def: &Def) -> Option<&'a Recipe> {
            Some(&this.payload::<Class>()?.recipe).filter(|recipe| def.made(recipe.initializer()))
        }
    }
}
