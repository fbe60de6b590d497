//! The birth of an instance through its class, and its `__del__`.

use crate::call::Builtin;
use crate::memory::{Ref, with_first};
use crate::prelude::*;
use crate::types::object::Object;

/// `type.__call__`
#[inline(always)]
pub fn construct(class: &Obj<Class>, args: Args) -> PyResult {
    if let Some(convert) = class.def().converts.get()
        && let Some([object]) = args.exactly().filter(|_| class.is_native())
    {
        return convert(object);
    }
    construct_instance(class.borrowed(), args)
}

#[inline(never)]
fn construct_instance(class: Ref<Obj<Class>>, mut args: Args) -> PyResult {
    let (class, protocol) = (&*class, class.protocol());
    if protocol.plain_new && class.def().core == Some(Core::Object) && !class.is_abstract.get() {
        if protocol.plain_init && args.exactly::<0>().is_none() {
            fail!(TypeError, "{}() takes no arguments", class.message_name());
        }
        if let Some(recipe) = super::Recipe::of(class, args.words().len())
            .filter(|_| !args.has_keywords() && !crate::exec::tracing::is_on())
        {
            return Ok(recipe.build(args.words().len(), |index| args.take(index)));
        }
        let instance = Obj::with_shape(class.instance_shape(), Object).into();
        return if protocol.plain_init { Ok(instance) } else { initialize(instance, class, args) };
    }
    construct_generally(class, args)
}

#[inline(never)]
fn construct_generally(class: &Obj<Class>, args: Args) -> PyResult {
    let protocol = class.protocol();
    if protocol.plain_exception && !args.has_keywords() {
        let args = Slot::new(Some(Tuple::from_slice(args.positional())));
        return Ok(Obj::with_shape(class.instance_shape(), Exception { args, ..Exception::default() }).into());
    }
    let new = class.special(Special::New).filter(|_| !protocol.plain_new || class.def().core == Some(Core::Object));
    let Some(new) = new else { fail!(TypeError, "cannot create '{}' instances", class.message_name()) };
    if protocol.plain_init
        && !args.has_keywords()
        && let Some(instance) = by_shortcut(&new, class, &args)
    {
        return Ok(instance);
    }
    let native = new.downcast::<Builtin>().filter(|new| new.constructs(class)).map(|new| new.native);
    let new = if native.is_some() || class.is_native() { new } else { super::descriptor::get(new, None, class)? };
    let instance = with_first(class.as_value(), args.lend(), |args| match native {
        Some(native) => (native.call)(native, args),
        None => ops::call_args(&new, args),
    })?;
    let actual = instance.class();
    if actual.protocol().plain_init || !actual.is_subclass(class) {
        return Ok(instance);
    }
    initialize(instance, &actual, args)
}

/// For the `__new__` of a named tuple, which gives an instance of just this class.
#[inline(always)]
fn by_shortcut(new: &Value, class: &Obj<Class>, args: &Args) -> Option<Value> {
    let function = new.exact::<crate::types::descriptors::StaticMethod>()?.0.function();
    let function = function.downcast::<crate::types::function::Function>()?;
    with_first(class.as_value(), args.lend(), |args| function.try_shortcut(args.positional()))
}

#[inline(always)]
fn initialize(instance: Value, class: &Obj<Class>, args: Args) -> PyResult {
    let Some(init) = class.special(Special::Init) else { return Ok(instance) };
    let result = with_first(&instance, args, |args| ops::call_unbound(init, args))?;
    if !result.is_none() {
        fail!(TypeError, "__init__() should return None, not '{}'", result.type_name());
    }
    Ok(instance)
}

/// What `object.__new__` and `object.__init__` ask, to tell whether further arguments are an error.
pub fn overrides_new_and_init(class: &Class) -> (bool, bool) {
    (!class.protocol().plain_new, !class.protocol().plain_init)
}

pub(crate) fn has_finalizer(class: &Class) -> bool {
    class.protocol().has_finalizer
}

pub(crate) fn call_finalizer(object: &Value) {
    if let Some(finalizer) = object.class().special(Special::Del)
        && let Err(raised) = ops::call_unbound(finalizer.clone(), Args::new(std::slice::from_ref(object)))
    {
        exceptions::report_unraisable(raised, "while calling deallocator", &finalizer);
    }
}
