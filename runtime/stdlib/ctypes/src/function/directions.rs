//! `paramflags`, which give parameters names and defaults, and turn output parameters into results.

use crate::prelude::*;

const IN: i64 = 1;
const OUT: i64 = 2;
const IN_OUT: i64 = IN | OUT;
/// An input that the caller never passes.
const IMPLIED: i64 = IN | 4;

#[derive(Clone, Trace)]
struct Direction {
    flag: i64,
    name: Option<Obj<Str>>,
    default: Option<Value>,
}

impl Direction {
    fn parse(entry: &Value) -> Option<Direction> {
        let (flag, rest) = entry.downcast::<Tuple>()?.split_first().filter(|(_, rest)| rest.len() <= 2)?;
        let name = match rest.first().filter(|name| !name.is_none()) {
            Some(name) => Some(name.downcast::<Str>()?.clone()),
            None => None,
        };
        Some(Direction { flag: IntRef::of(flag)?.to_i64()? & (IN_OUT | IMPLIED), name, default: rest.get(1).cloned() })
    }
}

#[derive(Clone, Trace)]
pub struct Directions(Vec<Direction>);

impl Directions {
    pub fn new(flags: &Value) -> PyResult<Directions> {
        let Some(flags) = flags.downcast::<Tuple>() else { fail!(TypeError, "paramflags must be a tuple or None") };
        let Some(directions) = flags.iter().map(Direction::parse).collect() else {
            fail!(TypeError, "paramflags must be a sequence of (int [,string [,value]]) tuples")
        };
        Ok(Directions(directions))
    }

    /// Whether they suit these `argtypes`.
    pub fn check(&self, types: &[Value]) -> PyResult<()> {
        if self.0.len() != types.len() {
            fail!(ValueError, "paramflags must have the same length as argtypes");
        }
        let can_be_filled = |ctype: Obj<CType>| {
            ctype.is_array()
                || ctype.kind == Kind::Pointer
                || matches!(ctype.code(), Some(Code::Pointer | Code::Text | Code::WideText))
        };
        for (number, (direction, class)) in (1..).zip(self.0.iter().zip(types)) {
            match direction.flag {
                OUT if !CType::of_class(class).is_some_and(can_be_filled) => {
                    fail!(TypeError, "'out' parameter {number} must be a pointer type, not {}", name_of(class))
                }
                0 | IN | OUT | IN_OUT | IMPLIED => {}
                other => fail!(TypeError, "paramflag value {other} not supported"),
            }
        }
        Ok(())
    }

    /// One argument for each parameter, with new objects for the outputs.
    pub fn bind(&self, types: &[Value], positional: &[Value], keywords: Keywords) -> PyResult<Obj<Tuple>> {
        let (mut used, mut arguments) = (0, Vec::new());
        for (direction, class) in self.0.iter().zip(types) {
            let default = direction.default.clone();
            arguments.push(match direction.flag {
                IMPLIED => default.unwrap_or_else(|| 0.into()),
                OUT => default.map_or_else(|| new_output(class), Ok)?,
                _ => {
                    let named = |name: &Obj<Str>| keywords.iter().find(|(keyword, _)| ***keyword == **name);
                    let given = positional.get(used).or_else(|| Some(named(direction.name.as_ref()?)?.1));
                    used += usize::from(given.is_some());
                    given.cloned().or(default).ok_or_else(|| match &direction.name {
                        Some(name) => error!(TypeError, "required argument '{name}' missing"),
                        None => error!(TypeError, "not enough arguments"),
                    })?
                }
            });
        }
        let given = positional.len() + keywords.iter().count();
        if used != given {
            fail!(TypeError, "call takes exactly {used} arguments ({given} given)");
        }
        Ok(Tuple::from_vec(arguments))
    }

    /// The outputs, which take the place of the function's own result if there are any.
    pub fn result(&self, arguments: &[Value], returned: Value) -> PyResult {
        let output = |(direction, argument): (&Direction, &Value)| match direction.flag {
            OUT => Some(ops::call_method(argument, name!("__ctypes_from_outparam__"), [])),
            IN_OUT => Some(Ok(argument.clone())),
            _ => None,
        };
        let outputs: Vec<_> = self.0.iter().zip(arguments).filter_map(output).collect::<PyResult<_>>()?;
        Ok(match &outputs[..] {
            [] => returned,
            [only] => only.clone(),
            several => Tuple::from_slice(several).into(),
        })
    }
}

fn name_of(declared: &Value) -> String {
    declared.downcast::<Class>().map_or_else(|| declared.type_name(), |class| class.message_name())
}

fn new_output(declared: &Value) -> PyResult {
    match CType::of_class(declared).map(|ctype| (ctype.is_array(), ctype.target.get())) {
        Some((true, _)) => ops::call(declared, []),
        Some((false, Some(target))) => ops::call(target.as_value(), []),
        _ => fail!(TypeError, "{} 'out' parameter must be passed as default value", name_of(declared)),
    }
}
