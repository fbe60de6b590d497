//! A call of a foreign function: converts the arguments, crosses into C, and converts the result.

use super::argument::Argument;
use super::helpers::Helper;
use super::passing::Passing;
use super::signature::{Manner, Signature};
use super::{ARGUMENT_ERROR, MOST_ARGUMENTS, flag};
use crate::access::reword;
use crate::prelude::*;
use crate::raw::memory::Block;
use crate::raw::{Interface, objects};

/// libffi reads and writes whole registers, so each value gets a multiple of this many bytes.
const SLOT: usize = 16;

pub fn call(function: Address, signature: &Signature, values: &Obj<Tuple>) -> PyResult {
    let converters = signature.parameters.as_ref().map_or(&[][..], |parameters| parameters.converters.as_slice());
    check_count(signature, values.len())?;
    audit("ctypes.call_function", &[function.into(), values.to_value()])?;
    let convert = |(index, value): (usize, &Value)| {
        let argument = match converters.get(index) {
            Some(converter) => ops::call(converter, [value]).and_then(|adapted| Argument::new(&adapted, index + 1)),
            None => Argument::new(value, index + 1),
        };
        argument.map_err(|raised| reword(raised, &ARGUMENT_ERROR, &format!("argument {}: ", index + 1)))
    };
    let arguments: Vec<_> = values.iter().enumerate().map(convert).collect::<PyResult<_>>()?;
    if let Some(helper) = Helper::at(function) {
        return helper.call(&arguments);
    } else if function == Address::NULL {
        fail!(ValueError, "NULL pointer access");
    }

    let declared = signature.returns.as_ref().map(|returns| &returns.declared);
    let returned = match declared.and_then(CType::of_class) {
        Some(ctype) => Passing::of(&ctype)?,
        None if declared.is_some_and(Value::is_none) => Passing::Nothing,
        None => Passing::Scalar(Code::Int),
    };
    let fixed = Some(converters.len()).filter(|fixed| (1..arguments.len()).contains(fixed));
    let interface = Interface::new(&returned, arguments.iter().map(|argument| &argument.passing), fixed)?;
    let frame = cross(function, interface, &arguments, &returned, signature.manner())?;
    let result = convert_result(declared, frame.start(), returned.size())?;
    match signature.returns.as_ref().and_then(|returns| returns.checker.as_ref()) {
        Some(checker) => ops::call(checker, [&result]),
        None => Ok(result),
    }
}

fn check_count(signature: &Signature, given: usize) -> PyResult<()> {
    let declared = signature.parameters.as_ref().map(|parameters| parameters.types.len());
    let may_be_variadic = signature.flags & flag::CDECL != 0;
    if let Some(declared) = declared.filter(|declared| given < *declared || given > *declared && !may_be_variadic) {
        let (bound, plural) = (if may_be_variadic { "at least " } else { "" }, if declared == 1 { "" } else { "s" });
        fail!(TypeError, "this function takes {bound}{declared} argument{plural} ({given} given)");
    } else if given > MOST_ARGUMENTS {
        let message = format_args!("too many arguments ({given}), maximum is {MOST_ARGUMENTS}");
        return Err(exceptions::raise_message(&ARGUMENT_ERROR, message));
    }
    Ok(())
}

/// Gives the memory of the call, which starts with the result.
fn cross(
    function: Address,
    mut interface: Interface,
    arguments: &[Argument],
    returned: &Passing,
    manner: Manner,
) -> PyResult<Block> {
    let room = |passing: &Passing| passing.size().max(1).next_multiple_of(SLOT);
    let size = arguments.iter().fold(room(returned), |size, argument| size.saturating_add(room(&argument.passing)));
    let alignment = if let Passing::Record { alignment, .. } = returned { *alignment } else { SLOT };
    let frame = Block::new(size, alignment)?;
    let (mut places, mut next) = (Vec::with_capacity(arguments.len()), frame.start().plus(room(returned)));
    for argument in arguments {
        argument.write(next);
        places.push(next);
        next = next.plus(room(&argument.passing));
    }
    if !manner.uses_python && arguments.iter().all(|argument| argument.object().is_none()) {
        interface.call(function, &mut places, frame.start(), manner);
        return Ok(frame);
    }
    let lent = arguments.iter().zip(places.clone()).filter_map(|(argument, place)| Some((argument.object()?, place)));
    objects::lending(lent, || interface.call(function, &mut places, frame.start(), manner))?;
    Ok(frame)
}

fn convert_result(declared: Option<&Value>, result: Address, size: usize) -> PyResult {
    let as_int = || Scalar::native(Code::Int).read(result);
    let Some(declared) = declared else { return as_int() };
    let Some((class, ctype)) = declared.downcast::<Class>().zip(CType::of_class(declared)) else {
        return if declared.is_none() { Ok(Value::NONE) } else { ops::call(declared, [&as_int()?]) };
    };
    match ctype.fundamental(class) {
        Some(Scalar { code: Code::Object, .. }) => objects::take(result.follow()),
        Some(scalar) => scalar.read(result),
        None => Ok(Data::construct(class).inspect(|data| data.fill_from(result, size))?.into()),
    }
}
