//! Method calls, and calls whose arguments are not known when compiling.

use super::{Def, Held, Operand};
use crate::exec::Frame;
use crate::exec::arguments::Arguments;
use crate::memory::ArgBuffer;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::str::intern;
use crate::types::{dict, super_object};

/// `receiver.name`, looked up before the arguments are evaluated.
pub struct Callee<R, const IS_HOT: bool> {
    pub(super) receiver: R,
    pub(super) target: Value,
    pub(super) takes_receiver: bool,
}

impl<R: Held, const IS_HOT: bool> Callee<R, IS_HOT> {
    #[inline(always)]
    pub fn call(self, arguments: impl Arguments) -> PyResult {
        if const { IS_HOT && !cfg!(debug_assertions) } {
            self.pass(arguments, None)
        } else {
            self.pass_out_of_line(arguments, None)
        }
    }

    /// The last arguments go by these names.
    #[inline(always)]
    pub fn call_with(self, arguments: impl Arguments, names: &Obj<Tuple>) -> PyResult {
        self.pass_out_of_line(arguments, Some(names))
    }

    /// [`resolve`](super::resolved::resolve) for a function that the compiler has taken to be bound, or not.
    #[inline(always)]
    pub fn resolved(self, def: &Def, is_bound: bool, written: &'static str) -> Self {
        let is_expected = self.takes_receiver == is_bound && def.made(self.target.identity());
        Callee { target: super::resolved::resolve(self.target, is_expected, written), ..self }
    }

    /// What to call, and its first argument.
    #[inline(always)]
    pub fn into_parts(self) -> (Value, Option<Value>) {
        (self.target, self.takes_receiver.then(|| self.receiver.into_value()))
    }

    #[inline(always)]
    fn pass(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        arguments.pass(&self.target, Some((self.receiver, self.takes_receiver)), names)
    }

    #[inline(never)]
    fn pass_out_of_line(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        self.pass(arguments, names)
    }
}

impl<const IS_HOT: bool> Callee<Value, IS_HOT> {
    /// `callee(class, receiver).name`, which needs no object if the callee is `super`.
    pub(super) fn inherited(callee: &Value, class: Value, receiver: Value, name: &Obj<Str>) -> PyResult<Self> {
        match super_object::plain_method(callee, &class, &receiver, name) {
            Some(target) => Ok(Callee { receiver, target, takes_receiver: true }),
            None => Self::attribute_of(&ops::call(callee, [&class, &receiver])?, name),
        }
    }

    /// Likewise for `callee().name` in a method with this `__class__` cell.
    pub(super) fn inherited_by_cell(
        frame: &Frame,
        callee: &Value,
        cell: &Value,
        receiver: Value,
        name: &Obj<Str>,
    ) -> PyResult<Self> {
        let class = cell.downcast::<Cell>().and_then(|cell| cell.0.get());
        match class.and_then(|class| super_object::plain_method(callee, &class, &receiver, name)) {
            Some(target) => Ok(Callee { receiver, target, takes_receiver: true }),
            None => Self::attribute_of(&crate::intrinsics::call_super(frame, callee, cell, &receiver)?, name),
        }
    }

    fn attribute_of(object: &Value, name: &Obj<Str>) -> PyResult<Self> {
        Ok(Callee { receiver: Value::NONE, target: ops::get_attr(object, name)?, takes_receiver: false })
    }
}

pub struct GeneralCall {
    callee: Value,
    arguments: ArgBuffer,
    /// A `*iterable` that is the only positional argument is iterated after the keywords have been evaluated.
    only_star: Option<Value>,
    keywords: Option<Obj<Dict>>,
}

impl GeneralCall {
    pub(super) fn new(callee: Value) -> Self {
        GeneralCall { callee, arguments: ArgBuffer::default(), only_star: None, keywords: None }
    }

    /// Goes on with the keywords that [`GeneralCall::into_keywords`] gave.
    pub fn with_keywords(callee: Value, keywords: Value) -> Self {
        GeneralCall { keywords: keywords.into_obj().ok(), ..GeneralCall::new(callee) }
    }

    pub fn into_keywords(self) -> Value {
        self.keywords.into()
    }

    pub fn arg(mut self, value: Value) -> Self {
        self.arguments.push(value);
        self
    }

    pub fn star(mut self, iterable: impl Operand) -> PyResult<Self> {
        let iterable = iterable.hold();
        match iterable.value().exact::<Tuple>() {
            Some(tuple) => tuple.iter().for_each(|item| self.arguments.push(item.clone())),
            None => super::displays::starred(iterable.value())?.into_iter().for_each(|item| self.arguments.push(item)),
        }
        Ok(self)
    }

    pub fn only_star(self, iterable: Value) -> Self {
        GeneralCall { only_star: Some(iterable), ..self }
    }

    pub fn keyword(mut self, name: &str, value: Value) -> PyResult<Self> {
        self.add_keyword(&intern::text(name).into(), value)?;
        Ok(self)
    }

    pub fn double_star(mut self, mapping: Value) -> PyResult<Self> {
        if !dict::for_each_item(&mapping, |name, value| self.add_keyword(&name, value))? {
            fail!(TypeError, "{} argument after ** must be a mapping, not {}", self.title()?, mapping.type_name());
        }
        Ok(self)
    }

    pub fn add_keyword(&mut self, name: &Value, value: Value) -> PyResult<()> {
        let keywords = self.keywords.get_or_insert_with(Dict::new);
        if keywords.get(name)?.is_some() {
            fail!(TypeError, "{} got multiple values for keyword argument '{}'", self.title()?, ops::str(name)?);
        }
        keywords.insert(name, value)
    }

    pub fn finish(mut self) -> PyResult {
        if let Some(iterable) = self.only_star.take() {
            if !ops::is_iterable(&iterable) {
                fail!(
                    TypeError,
                    "{} argument after * must be an iterable, not {}",
                    self.title()?,
                    iterable.type_name()
                );
            }
            ops::to_vec(&iterable)?.into_iter().for_each(|item| self.arguments.push(item));
        }
        for item in self.keywords.iter().flat_map(|keywords| keywords.items()) {
            let name = item.key.into_obj().map_err(|_| error!(TypeError, "keywords must be strings"))?;
            self.arguments.push_keyword(name, item.value);
        }
        self.arguments.pass(|args| ops::call_args(&self.callee, args))
    }

    /// `module.function()`
    #[cold]
    fn title(&self) -> PyResult<String> {
        let Some(qualname) = ops::find_attr(&self.callee, name!("__qualname__"))? else {
            return Ok(ops::str(&self.callee)?.to_string());
        };
        let module = ops::find_attr(&self.callee, name!("__module__"))?.filter(|module| !module.is_none());
        Ok(match module.map(|module| ops::str(&module)).transpose()? {
            Some(module) if *module != *"builtins" => format!("{module}.{}()", ops::str(&qualname)?),
            _ => format!("{}()", ops::str(&qualname)?),
        })
    }
}
