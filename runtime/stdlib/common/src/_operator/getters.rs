//! `itemgetter`, `attrgetter` and `methodcaller`.

use ophid_runtime::call::Member;
use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::{TextBuffer, intern};

pub static ITEM_GETTER: TypeDef = TypeDef::of::<ItemGetter>("operator.itemgetter")
    .doc("A function that gives an item of its argument, or a tuple of several.")
    .members(&[item_getter::MEMBERS, SIGNATURE]);
pub static ATTRIBUTE_GETTER: TypeDef = TypeDef::of::<AttributeGetter>("operator.attrgetter")
    .doc("A function that gives an attribute of its argument, or a tuple of several. A name may have dots.")
    .members(&[attribute_getter::MEMBERS, SIGNATURE]);
pub static METHOD_CALLER: TypeDef = TypeDef::of::<MethodCaller>("operator.methodcaller")
    .doc("A function that calls a method of its argument.")
    .members(&[method_caller::MEMBERS, SIGNATURE]);

const SIGNATURE: &[Member] = &[Member::Getter { name: "__text_signature__", doc: "", get: |_| Ok("(obj, /)".into()) }];

#[derive(Trace, Payload)]
#[payload(ITEM_GETTER)]
struct ItemGetter(Obj<Tuple>);

#[derive(Trace, Payload)]
#[payload(ATTRIBUTE_GETTER)]
struct AttributeGetter {
    names: Obj<Tuple>,
    /// Each name, split at its dots.
    paths: Vec<Vec<Obj<Str>>>,
}

#[derive(Trace, Payload)]
#[payload(METHOD_CALLER)]
struct MethodCaller {
    name: Obj<Str>,
    positional: Vec<Value>,
    keywords: Vec<(Obj<Str>, Value)>,
}

fn prepend(first: &Value, rest: &[Value]) -> Obj<Tuple> {
    Tuple::from_vec([std::slice::from_ref(first), rest].concat())
}

/// The result for the only key, or a tuple of those for each.
#[inline(always)]
fn gather<K>(keys: &[K], get: impl Fn(&K) -> PyResult) -> PyResult {
    match keys {
        [only] => get(only),
        [first, second] => Ok((get(first)?, get(second)?).into()),
        _ => Ok(Tuple::from_vec(keys.iter().map(get).collect::<PyResult<_>>()?).into()),
    }
}

/// The call that would make it.
fn show(this: &Value, positional: &[Value], keywords: &[(Obj<Str>, Value)]) -> PyResult {
    let Some(_guard) = ops::ReprGuard::enter(this) else { return Ok(format!("{}(...)", this.type_name()).into()) };
    let mut text = TextBuffer::default();
    write!(text, "{}(", this.type_name());
    for (index, value) in positional.iter().enumerate() {
        write!(text, "{}{}", if index > 0 { ", " } else { "" }, ops::repr(value)?);
    }
    for (name, value) in keywords {
        write!(text, ", {name}={}", ops::repr(value)?);
    }
    text.push_text(")");
    Ok(text.into())
}

#[builtins("itemgetter")]
mod item_getter {
    use super::*;

    #[def("__new__(cls, item, /, *items)")]
    fn new(class: &Obj<Class>, first: &Value, rest: &[Value]) -> PyResult<Obj<ItemGetter>> {
        Obj::with_class(class, ItemGetter(prepend(first, rest)))
    }

    #[def("__call__(self, obj, /)")]
    fn call(this: &Obj<ItemGetter>, object: &Value) -> PyResult {
        gather(&this.0, |key| ops::get_item(object, key))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<ItemGetter>) -> PyResult {
        show(this.as_value(), &this.0, &[])
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<ItemGetter>) -> (Obj<Class>, Obj<Tuple>) {
        (this.as_value().class(), this.0.clone())
    }
}

#[builtins("attrgetter")]
mod attribute_getter {
    use super::*;

    #[def("__new__(cls, attr, /, *attrs)")]
    fn new(class: &Obj<Class>, first: &Value, rest: &[Value]) -> PyResult<Obj<AttributeGetter>> {
        let names = prepend(first, rest);
        let split = |name: &Value| match name.downcast::<Str>() {
            Some(name) => Ok(name.as_bytes().split(|byte| *byte == b'.').map(intern::bytes).collect()),
            None => fail!(TypeError, "attribute name must be a string"),
        };
        Obj::with_class(class, AttributeGetter { paths: names.iter().map(split).collect::<PyResult<_>>()?, names })
    }

    #[def("__call__(self, obj, /)")]
    fn call(this: &Obj<AttributeGetter>, object: &Value) -> PyResult {
        gather(&this.paths, |path| path.iter().try_fold(object.clone(), |object, name| ops::get_attr(&object, name)))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<AttributeGetter>) -> PyResult {
        show(this.as_value(), &this.names, &[])
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<AttributeGetter>) -> (Obj<Class>, Obj<Tuple>) {
        (this.as_value().class(), this.names.clone())
    }
}

impl MethodCaller {
    fn call_with_keywords(&self, callee: &Value, positional: &[Value]) -> PyResult {
        let mut buffer = ArgBuffer::default();
        positional.iter().for_each(|value| buffer.push(value.clone()));
        self.keywords.iter().for_each(|(name, value)| buffer.push_keyword(name.clone(), value.clone()));
        buffer.pass(|args| ops::call_args(callee, args))
    }
}

#[builtins("methodcaller")]
mod method_caller {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, name, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, arguments: &[Value], keywords: Keywords) -> PyResult<Obj<MethodCaller>> {
        let [name, positional @ ..] = arguments else {
            fail!(TypeError, "methodcaller needs at least one argument, the method name");
        };
        let Some(name) = name.downcast() else { fail!(TypeError, "method name must be a string") };
        let keywords = keywords.iter().map(|(name, value)| (name.clone(), value.clone())).collect();
        Obj::with_class(class, MethodCaller { name: intern::object(name), positional: positional.to_vec(), keywords })
    }

    #[def("__call__(self, obj, /)")]
    fn call(this: &Obj<MethodCaller>, object: &Value) -> PyResult {
        match (&this.positional[..], &this.keywords[..]) {
            ([], []) => ops::call_method(object, &this.name, []),
            ([only], []) => ops::call_method(object, &this.name, [only]),
            (positional, _) => this.call_with_keywords(&ops::get_attr(object, &this.name)?, positional),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<MethodCaller>) -> PyResult {
        show(this.as_value(), &prepend(this.name.as_value(), &this.positional), &this.keywords)
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<MethodCaller>) -> PyResult<(Value, Obj<Tuple>)> {
        let class = this.as_value().class().into();
        if this.keywords.is_empty() {
            return Ok((class, prepend(this.name.as_value(), &this.positional)));
        }
        let partial = ops::get_attr(&import::module("functools")?, name!("partial"))?;
        Ok((this.call_with_keywords(&partial, &[class, this.name.to_value()])?, Tuple::from_slice(&this.positional)))
    }
}
