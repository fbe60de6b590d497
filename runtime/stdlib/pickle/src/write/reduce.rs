//! Objects that are written as a recipe for making them again.

use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::TYPE;
use ophid_runtime::types::function::Function;
use ophid_runtime::types::object::OBJECT;

use super::Writer;
use super::containers::{APPENDING, SETTING};
use crate::errors::{note, pickling, type_of};
use crate::{classes, names, opcode, read};

enum Maker {
    Call(Value, Obj<Tuple>),
    New(Value, Obj<Tuple>),
    NewWithKeywords(Value, Value, Value),
}

/// What `__reduce__` gives, once it has been checked.
struct Recipe<'a> {
    maker: Maker,
    state: Option<&'a Value>,
    items: Option<&'a Value>,
    pairs: Option<&'a Value>,
    state_setter: Option<&'a Value>,
}

impl<'a> Recipe<'a> {
    fn only(maker: Maker) -> Self {
        Recipe { maker, state: None, items: None, pairs: None, state_setter: None }
    }

    fn read(object: &Value, parts: &'a [Value], protocol: u8) -> PyResult<Self> {
        let ([callable, arguments, ..], ..=6) = (parts, parts.len()) else {
            return Err(pickling("tuple returned by __reduce__ must contain 2 through 6 elements"));
        };
        let wrong = |position, expected, part| {
            let actual = type_of(part);
            pickling(format_args!(
                "{position} item of the tuple returned by __reduce__ must be {expected}, not {actual}"
            ))
        };
        if !ops::is_callable(callable) {
            return Err(wrong("first", "callable", callable));
        }
        let arguments = arguments.downcast::<Tuple>().ok_or_else(|| wrong("second", "a tuple", arguments))?;
        let [state, items, pairs, state_setter] = [2, 3, 4, 5].map(|index| parts.get(index).filter(|it| !it.is_none()));
        for (position, part) in [("fourth", items), ("fifth", pairs)] {
            if let Some(part) = part.filter(|part| part.special(Special::Next).is_none()) {
                return Err(wrong(position, "an iterator", part));
            }
        }
        if let Some(setter) = state_setter.filter(|setter| !ops::is_callable(setter)) {
            return Err(wrong("sixth", "callable", setter));
        }
        let name = if protocol >= 2 { ops::find_attr(callable, name!("__name__"))? } else { None };
        let maker = match name.as_ref().and_then(Value::downcast::<Str>).map(|name| name.as_bytes()) {
            Some(b"__newobj__") => Maker::through_new(object, arguments)?,
            Some(b"__newobj_ex__") => Maker::through_new_with_keywords(arguments, protocol)?,
            _ => Maker::Call(callable.clone(), arguments.clone()),
        };
        Ok(Recipe { maker, state, items, pairs, state_setter })
    }
}

fn wrong_argument(position: &str, function: &str, expected: &str, argument: &Value) -> Raised {
    pickling(format_args!("{position} argument to {function}() must be a {expected}, not {}", type_of(argument)))
}

impl Maker {
    fn through_new(object: &Value, arguments: &Tuple) -> PyResult<Maker> {
        let Some((class, rest)) = arguments.split_first() else {
            return Err(pickling("__newobj__ expected at least 1 argument, got 0"));
        };
        if class.downcast::<Class>().is_none() {
            return Err(wrong_argument("first", "__newobj__", "class", class));
        }
        let own = ops::find_attr(object, name!("__class__"))?.unwrap_or_else(|| object.class().into());
        if !own.is(class) {
            let (own, class) = (ops::repr(&own)?, ops::repr(class)?);
            return Err(pickling(format_args!("first argument to __newobj__() must be {own}, not {class}")));
        }
        Ok(Maker::New(class.clone(), Tuple::from_slice(rest)))
    }

    fn through_new_with_keywords(arguments: &Tuple, protocol: u8) -> PyResult<Maker> {
        let [class, positional, keywords] = arguments.as_slice() else {
            return Err(pickling(format_args!("__newobj_ex__ expected 3 arguments, got {}", arguments.len())));
        };
        let wrong = |position, expected, argument| wrong_argument(position, "__newobj_ex__", expected, argument);
        class.downcast::<Class>().ok_or_else(|| wrong("first", "class", class))?;
        let rest = positional.downcast::<Tuple>().ok_or_else(|| wrong("second", "tuple", positional))?;
        let named = keywords.downcast::<Dict>().ok_or_else(|| wrong("third", "dict", keywords))?;
        if protocol >= 4 {
            return Ok(Maker::NewWithKeywords(class.clone(), positional.clone(), keywords.clone()));
        }
        let partial = ops::get_attr(&import::module("functools")?, name!("partial"))?;
        let mut bound =
            ArgBuffer::from_parts(&[ops::get_attr(class, name!("__new__"))?, class.clone()], Keywords::default());
        rest.iter().for_each(|argument| bound.push(argument.clone()));
        Ok(Maker::Call(read::call_with_keywords(&partial, bound, named)?, Tuple::empty().clone()))
    }
}

/// Whether `object.__reduce_ex__` would describe an instance by its class and its `__dict__` alone.
fn is_plain(class: &Obj<Class>) -> bool {
    let names = [
        name!("__reduce_ex__"),
        name!("__reduce__"),
        name!("__getstate__"),
        name!("__getnewargs__"),
        name!("__getnewargs_ex__"),
        name!("__slots__"),
        name!("__class__"),
    ];
    let is_empty = |names: Value| names.downcast::<List>().is_some_and(|names| names.is_empty());
    classes::is_ordinary(class)
        && names.into_iter().all(|name| classes::inherits(class, &OBJECT, name))
        && class.lookup(name!("__slotnames__")).is_none_or(is_empty)
}

impl Writer<'_> {
    pub(super) fn object(&mut self, object: &Value) -> PyResult<()> {
        if let Some(reducer) = &self.hooks.reducer_override {
            let reduced = ops::call(reducer, [object])?;
            if !reduced.is_not_implemented() {
                return self.reduced(object, &reduced);
            }
        }
        let class = object.class();
        if class.is(TYPE.class()) {
            return self.class(object);
        } else if object.exact::<Function>().is_some() {
            return self.global(object, None);
        }
        let reduced = if let Some(reducer) = self.registered_reducer(&class)? {
            ops::call(&reducer, [object])?
        } else if object.downcast::<Class>().is_some() {
            return self.global(object, None);
        } else if let Some(attributes) = self.plain_attributes(object, &class) {
            let state = Some(attributes.as_value()).filter(|_| !attributes.is_empty());
            let recipe = Recipe { state, ..Recipe::only(Maker::New(class.into(), Tuple::empty().clone())) };
            return self.follow(object, recipe).map_err(|raised| note(raised, object, "object"));
        } else if let Some(reducer) = ops::find_attr(object, name!("__reduce_ex__"))? {
            ops::call(&reducer, [&self.protocol.into()])?
        } else if let Some(reducer) = ops::find_attr(object, name!("__reduce__"))? {
            ops::call(&reducer, [])?
        } else {
            return Err(pickling(format_args!("Can't pickle {} object", type_of(object))));
        };
        self.reduced(object, &reduced)
    }

    fn registered_reducer(&self, class: &Obj<Class>) -> PyResult<Option<Value>> {
        match &self.hooks.dispatch_table {
            Some(table) if table.exact::<Dict>().is_none() => {
                ops::get_item(table, class.as_value()).unless(&exc::KeyError)
            }
            table => {
                table.as_ref().and_then(Value::exact).map_or_else(|| names::REDUCERS.dict(), Ok)?.get(class.as_value())
            }
        }
    }

    fn plain_attributes(&mut self, object: &Value, class: &Obj<Class>) -> Option<Obj<Dict>> {
        if self.protocol < 2 || !self.plain_class.as_ref().is_some_and(|known| known.is(class)) && !is_plain(class) {
            return None;
        }
        self.plain_class = Some(class.clone());
        let shadows = [name!("__reduce_ex__"), name!("__getstate__")];
        instance::dict_or_copy(object)
            .filter(|attributes| shadows.iter().all(|name| attributes.get_name(name).is_none()))
    }

    fn reduced(&mut self, object: &Value, reduced: &Value) -> PyResult<()> {
        self.plain_class = None;
        if let Some(name) = reduced.downcast::<Str>() {
            return self.global(object, Some(name));
        }
        let recipe = match reduced.downcast::<Tuple>() {
            Some(parts) => Recipe::read(object, parts, self.protocol),
            None => Err(pickling(format_args!("__reduce__ must return a string or tuple, not {}", type_of(reduced)))),
        };
        recipe.and_then(|recipe| self.follow(object, recipe)).map_err(|raised| note(raised, object, "object"))
    }

    /// Writes an object as a call.
    pub(super) fn rebuilt_by(&mut self, object: &Value, callable: &Value, arguments: &[Value]) -> PyResult<()> {
        self.follow(object, Recipe::only(Maker::Call(callable.clone(), Tuple::from_slice(arguments))))
    }

    fn part(&mut self, owner: &Value, role: &str, part: &Value) -> PyResult<()> {
        self.save(part).map_err(|raised| note(raised, owner, role))
    }

    fn make(&mut self, object: &Value, maker: &Maker) -> PyResult<()> {
        match maker {
            Maker::Call(callable, arguments) => {
                self.part(object, "reconstructor", callable)?;
                self.part(object, "reconstructor arguments", arguments.as_value())?;
                self.out.op(opcode::REDUCE);
            }
            Maker::New(class, arguments) => {
                self.part(object, "class", class)?;
                self.part(object, "__new__ arguments", arguments.as_value())?;
                self.out.op(opcode::NEWOBJ);
            }
            Maker::NewWithKeywords(class, arguments, keywords) => {
                self.part(object, "class", class)?;
                self.part(object, "__new__ arguments", arguments)?;
                self.part(object, "__new__ arguments", keywords)?;
                self.out.op(opcode::NEWOBJ_EX);
            }
        }
        Ok(())
    }

    fn follow(&mut self, object: &Value, recipe: Recipe) -> PyResult<()> {
        self.make(object, &recipe.maker)?;
        // If an argument leads back to the object, the reader has made that already.
        if let Some(index) = self.memo.find(object) {
            self.out.op(opcode::POP);
            self.recall(index);
        } else {
            self.remember(object);
        }
        if let Some(items) = recipe.items {
            self.stream(items, APPENDING, |writer, (index, item)| writer.item(object, index, &item))?;
        }
        if let Some(pairs) = recipe.pairs {
            self.stream(pairs, SETTING, |writer, (_, pair)| {
                match pair.downcast::<Tuple>().map(|pair| pair.as_slice()) {
                    Some([key, value]) => writer.pair(object, key, value),
                    _ => fail!(TypeError, "dict items iterator must return 2-tuples"),
                }
            })?;
        }
        let Some(state) = recipe.state else { return Ok(()) };
        if let Some(setter) = recipe.state_setter {
            self.part(object, "state setter", setter)?;
            self.save(object)?;
        }
        self.part(object, "state", state)?;
        self.out.raw(if recipe.state_setter.is_some() {
            &[opcode::TUPLE2, opcode::REDUCE, opcode::POP]
        } else {
            &[opcode::BUILD]
        });
        Ok(())
    }
}
