//! The classes of Python 2: classic and new-style ones, their special methods, and unbound methods.

mod attributes;
mod checks;
mod classic;
mod create;
mod methods;
mod operators;
mod specials;

pub use attributes::of_class as class_attribute;
pub use checks::{is_instance, is_subclass, type_of};
pub use classic::{CLASSOBJ, ancestry, is_classic_name, root};
pub use create::{adopt, build};
pub use methods::UNBOUND;
pub use operators::{coerce, divide};
pub use specials::of as special;

use ophid_runtime::memory::Ref;
use ophid_runtime::object::descriptor;
use ophid_runtime::prelude::*;

/// The bits of [`Class::style`].
mod style {
    pub const PYTHON2: u8 = 1;
    pub const CLASSIC: u8 = 1 << 1;
    /// Some instance of this classic class may have a special method of its own.
    pub const OPEN: u8 = 1 << 2;
    /// Some instance of this classic class has an attribute that hides a property.
    pub const SHADOWED: u8 = 1 << 3;
}

pub fn install() {
    create::install();
    attributes::install();
    methods::install();
    crate::patch::converter(&ophid_runtime::types::class::TYPE, |object| {
        let (real, seen) = (object.class(), type_of(object));
        Ok(if real.is(&seen) || crate::is_calling() { seen } else { real }.into())
    });
}

#[inline]
pub fn is_classic(class: &Class) -> bool {
    class.style.get() & style::CLASSIC != 0
}

#[inline]
pub fn is_classic_instance(object: &Value) -> bool {
    object.is_heap() && is_classic(&object.class())
}

pub fn as_classic(object: &Value) -> Option<&Obj<Class>> {
    object.downcast::<Class>().filter(|class| is_classic(class))
}

fn add_style(class: &Obj<Class>, bit: u8) {
    if class.style.replace(class.style.get() | bit) & bit == 0 {
        class.forget_lookups();
        // Emptying the caches of one of these names empties them all.
        let name = name!("__getattribute__");
        class.set_own(name, class.dict().get_name(name));
    }
}

/// `setattr`, after which a classic instance's special method is found.
pub fn set_attribute(object: &Value, name: &Obj<Str>, value: &Value) -> PyResult<()> {
    if name.as_bytes().starts_with(b"__") && name.as_bytes().ends_with(b"__") && is_classic_instance(object) {
        add_style(&object.class(), style::OPEN);
    }
    ophid_runtime::cache::computed::set_attr(object, name, value)
}

/// What the class itself, or a base, defines. The `object` behind a classic class does not count.
fn defined(class: &Class, name: &Obj<Str>) -> Option<Value> {
    class.lookup(name).filter(|found| !classic::is_mask(found))
}

/// Whether the special methods of its instances depend on more than the class.
fn is_searched_by_instance(class: &Class, name: &Obj<Str>) -> bool {
    is_classic(class)
        && (class.style.get() & style::OPEN != 0
            || class.lookup(name!("__getattr__")).is_some() && defined(class, name).is_none())
}

/// A special method, bound to the object.
pub fn find_special(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    let class = object.class();
    if is_searched_by_instance(&class, name) {
        return ops::find_attr(object, name);
    }
    defined(&class, name).map(|method| descriptor::get(method, Some(object), &class)).transpose()
}

/// Calls a special method of the first argument. `None` if that has none.
pub fn call_special<const N: usize>(name: &Obj<Str>, arguments: [&Value; N]) -> PyResult<Option<Value>> {
    let arguments: [Ref; N] = arguments.map(Handle::borrowed);
    call_special_with(name, Args::from_refs(&arguments))
}

fn call_special_with(name: &Obj<Str>, args: Args) -> PyResult<Option<Value>> {
    let object = args.positional().first().cloned().unwrap_or_default();
    let class = object.class();
    if is_searched_by_instance(&class, name) {
        return ops::find_attr(&object, name)?.map(|method| ops::call_args(&method, args.rest())).transpose();
    }
    defined(&class, name).map(|method| ops::call_unbound(method, args)).transpose()
}

/// The error for a special method that a classic instance lacks.
pub fn lacks(object: &Value, name: &Obj<Str>) -> Raised {
    ophid_runtime::object::attribute::missing(object, name)
}
