//! Code objects that only describe a function. Cython makes them for signatures and tracebacks.

use super::{Code, CodeKind, Description, Flavor};
use crate::prelude::*;
use crate::types::bytes::Bytes;

pub fn placeholder(
    qualname: &str,
    filename: Obj<Str>,
    first_line: i32,
    flavor: Flavor,
    parameters: &str,
    locals: &str,
) -> Code {
    let (first_line, kind) = (first_line.max(0) as u32, CodeKind::Function(flavor));
    let description = Description { qualname, first_line, kind, parameters, locals, free: "", doc: None };
    description.to_code(|_, _| fail!(SystemError, "a code object without instructions cannot be run"), filename)
}

/// The bits of `co_flags`.
const STAR_ARGS: i32 = 4;
const STAR_KWARGS: i32 = 8;
const FLAVORS: [(i32, Flavor); 3] =
    [(0x20, Flavor::Generator), (0x80, Flavor::Coroutine), (0x200, Flavor::AsyncGenerator)];

/// The parameters and the other variables, as a [`Description`] lists them.
fn listed(variables: &Tuple, [positional, positional_only, keyword_only]: [i32; 3], flags: i32) -> (String, String) {
    let mut names = variables.iter().filter_map(Value::downcast::<Str>).map(ToString::to_string);
    let mut parameters: Vec<String> = names.by_ref().take(positional as usize).collect();
    if positional_only > 0 {
        parameters.insert((positional_only as usize).min(parameters.len()), "/".to_owned());
    }
    let by_keyword: Vec<String> = names.by_ref().take(keyword_only as usize).collect();
    let mut starred =
        |flag, stars: &str| (flags & flag != 0).then(|| format!("{stars}{}", names.next().unwrap_or_default()));
    let (star_args, star_kwargs) = (starred(STAR_ARGS, "*"), starred(STAR_KWARGS, "**"));
    parameters.extend(
        star_args.or((keyword_only > 0).then(|| "*".to_owned())).into_iter().chain(by_keyword).chain(star_kwargs),
    );
    (parameters.join(", "), names.collect::<Vec<_>>().join(", "))
}

/// `counts` are those of the positional, the positional-only and the keyword-only parameters.
pub fn described(
    counts: [i32; 3],
    flags: i32,
    variables: &Tuple,
    [filename, name, qualname]: [&Obj<Str>; 3],
    line: i32,
) -> PyResult {
    let flavor = FLAVORS.iter().find(|(flag, _)| flags & flag != 0).map_or(Flavor::Plain, |(_, flavor)| *flavor);
    let (parameters, locals) = listed(variables, counts, flags);
    let code = placeholder(qualname.to_utf8()?, filename.clone(), line, flavor, &parameters, &locals);
    Ok(Value::new(Code { name: name.clone(), ..code }))
}

/// For the arguments of `types.CodeType`. `None` unless they are well formed, and their bytecode is blank.
pub(super) fn from_arguments(arguments: &[Value]) -> Option<PyResult> {
    let number = |index: usize| i32::try_from(arguments.get(index)?.as_small_int()?).ok().filter(|it| *it >= 0);
    let text = |index: usize| arguments.get(index)?.downcast::<Str>();
    let (bytecode, variables) = (arguments.get(6)?.downcast::<Bytes>()?, arguments.get(9)?.downcast::<Tuple>()?);
    let (counts, names) = ([number(0)?, number(1)?, number(2)?], [text(10)?, text(11)?, text(12)?]);
    let (flags, line) = (number(5)?, number(13)?);
    bytecode.as_slice().iter().all(|byte| *byte == 0).then(|| described(counts, flags, variables, names, line))
}
