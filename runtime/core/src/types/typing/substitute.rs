//! Finds the type parameters in the arguments of a generic type, and puts types in their places.

use super::as_tuple;
use super::parameter::TYPE_VAR_TUPLE;
use crate::exec::stack;
use crate::prelude::*;

fn is_class(value: &Value) -> bool {
    value.downcast::<Class>().is_some()
}

/// The items of a list or tuple, such as the parameter types of a `Callable`.
fn nested(argument: &Value) -> Option<Vec<Value>> {
    argument.downcast::<List>().map(|list| list.to_vec()).or_else(|| Some(argument.downcast::<Tuple>()?.to_vec()))
}

fn tuple_attribute(object: &Value, name: &Obj<Str>) -> PyResult<Option<Obj<Tuple>>> {
    Ok(ops::find_attr(object, name)?.and_then(|found| found.into_obj().ok()))
}

/// Each type parameter that occurs in `arguments`, once, in the order of first use.
pub(super) fn parameters_of(arguments: &[Value]) -> PyResult<Obj<Tuple>> {
    stack::check(" while collecting type parameters")?;
    let mut parameters: Vec<Value> = Vec::new();
    for argument in arguments.iter().filter(|argument| !is_class(argument)) {
        let found = if ops::find_attr(argument, name!("__typing_subst__"))?.is_some() {
            Some(Tuple::of([argument.clone()]))
        } else if let Some(inner) = tuple_attribute(argument, name!("__parameters__"))? {
            Some(inner)
        } else {
            nested(argument).map(|items| parameters_of(&items)).transpose()?
        };
        for parameter in found.iter().flat_map(|found| found.iter()) {
            if !parameters.iter().any(|known| known.is(parameter)) {
                parameters.push(parameter.clone());
            }
        }
    }
    Ok(Tuple::from_vec(parameters))
}

/// Replaces `*tuple[A, B]` by `A, B`.
pub(super) fn spread(key: &Value) -> PyResult<Obj<Tuple>> {
    let mut items = Vec::new();
    for item in as_tuple(key).iter() {
        let inner = if is_class(item) { None } else { tuple_attribute(item, name!("__typing_unpacked_tuple_args__"))? };
        match inner.filter(|inner| !inner.last().is_some_and(|last| last.is(&Value::ELLIPSIS))) {
            Some(inner) => items.extend_from_slice(&inner),
            None => items.push(item.clone()),
        }
    }
    Ok(Tuple::from_vec(items))
}

/// The type that a subscript gives each parameter. A `TypeVarTuple` gets a tuple of them.
pub(super) struct Binding<'a> {
    parameters: &'a [Value],
    types: Obj<Tuple>,
}

impl<'a> Binding<'a> {
    pub fn new(generic: &Value, parameters: &'a [Value], mut types: Obj<Tuple>) -> PyResult<Self> {
        if parameters.is_empty() {
            fail!(TypeError, "{} is not a generic class", ops::repr(generic)?);
        }
        for parameter in parameters {
            if let Some(prepare) =
                ops::find_attr(parameter, name!("__typing_prepare_subst__"))?.filter(|f| !f.is_none())
            {
                types = as_tuple(&ops::call(&prepare, [generic, types.as_value()])?);
            }
        }
        let (actual, expected) = (types.len(), parameters.len());
        if actual != expected {
            let (how, generic) = (if actual > expected { "many" } else { "few" }, ops::repr(generic)?);
            fail!(TypeError, "Too {how} arguments for {generic}; actual {actual}, expected {expected}");
        }
        Ok(Binding { parameters, types })
    }

    fn type_for(&self, parameter: &Value) -> Option<&Value> {
        self.parameters.iter().position(|known| known.is(parameter)).map(|index| &self.types[index])
    }

    /// The subscript that gives these parameters their types.
    pub fn subscript_for(&self, parameters: &[Value]) -> Obj<Tuple> {
        let mut subscript = Vec::new();
        for parameter in parameters {
            let given = self.type_for(parameter).unwrap_or(parameter);
            match given.downcast::<Tuple>().filter(|_| parameter.is_instance(&TYPE_VAR_TUPLE)) {
                Some(several) => subscript.extend_from_slice(several),
                None => subscript.push(given.clone()),
            }
        }
        Tuple::from_vec(subscript)
    }

    pub fn apply(&self, arguments: &[Value]) -> PyResult<Vec<Value>> {
        stack::check(" while substituting type parameters")?;
        let mut results = Vec::new();
        for argument in arguments {
            if is_class(argument) {
                results.push(argument.clone());
            } else if let Some(items) = nested(argument) {
                let (items, is_list) = (self.apply(&items)?, argument.downcast::<List>().is_some());
                results.push(if is_list { items.into() } else { Tuple::from_vec(items).into() });
            } else {
                self.apply_to_one(argument, &mut results)?;
            }
        }
        Ok(results)
    }

    fn apply_to_one(&self, argument: &Value, results: &mut Vec<Value>) -> PyResult<()> {
        let is_variadic = ops::find_attr(argument, name!("__typing_is_unpacked_typevartuple__"))?.unwrap_or_default();
        let result = match ops::find_attr(argument, name!("__typing_subst__"))? {
            Some(substitute) => match self.type_for(argument) {
                Some(given) => ops::call(&substitute, [given])?,
                None => {
                    let argument = ops::repr(argument)?;
                    fail!(TypeError, "argument {argument} with __typing_subst__ was not found in __parameters__")
                }
            },
            None => match tuple_attribute(argument, name!("__parameters__"))?.filter(|inner| !inner.is_empty()) {
                Some(inner) => ops::get_item(argument, self.subscript_for(&inner).as_value())?,
                None => argument.clone(),
            },
        };
        if !ops::truth(&is_variadic)? {
            results.push(result);
        } else if let Some(several) = result.downcast::<Tuple>() {
            results.extend_from_slice(several);
        } else {
            let (class, actual) = (argument.type_name(), result.type_name());
            fail!(TypeError, "expected __typing_subst__ of {class} objects to return a tuple, not {actual}");
        }
        Ok(())
    }
}

/// The arguments of an alias or a union, with the parameters in them once those have been asked for.
#[derive(Trace)]
pub(super) struct Arguments {
    pub items: Obj<Tuple>,
    parameters: Slot<Option<Obj<Tuple>>>,
}

impl Arguments {
    pub fn new(items: Obj<Tuple>) -> Self {
        Arguments { items, parameters: Slot::new(None) }
    }

    pub fn parameters(&self) -> PyResult<Obj<Tuple>> {
        let parameters = self.parameters.get().map_or_else(|| parameters_of(&self.items), Ok)?;
        self.parameters.set(Some(parameters.clone()));
        Ok(parameters)
    }

    /// The arguments of `owner[key]`.
    pub fn substitute(&self, owner: &Value, key: &Value) -> PyResult<Vec<Value>> {
        Binding::new(owner, &self.parameters()?, spread(key)?)?.apply(&self.items)
    }
}
