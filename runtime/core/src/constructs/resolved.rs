//! Calls whose keywords and defaults the compiler has put in their places, for the function that it expects.

use crate::memory::ArgBuffer;
use crate::prelude::*;
use crate::types::str::intern;

static AS_WRITTEN: TypeDef = TypeDef::of::<AsWritten>("call_as_written").members(&[methods::MEMBERS]);

/// Takes the arguments of a resolved call, and makes the call that the source has.
#[derive(Trace, Payload)]
#[payload(AS_WRITTEN)]
struct AsWritten {
    callee: Value,
    written: &'static str,
}

/// What to call with the resolved arguments if the callee is another than was expected. `written` has a word for each of
/// the last of those: its keyword, or `-` for a default.
#[cold]
#[inline(never)]
pub(crate) fn as_written(callee: Value, written: &'static str) -> Value {
    Value::new(AsWritten { callee, written })
}

#[builtins]
mod methods {
    use super::*;

    #[def("__call__(self, /, *args)")]
    fn call(this: &Obj<AsWritten>, args: &[Value]) -> PyResult {
        let words = this.written.split(' ');
        let (positional, rest) = args.split_at(args.len().saturating_sub(words.clone().count()));
        let mut buffer = ArgBuffer::from_parts(positional, Keywords::default());
        for (keyword, value) in words.zip(rest).filter(|(word, _)| *word != "-") {
            buffer.push_keyword(intern::text(keyword), value.clone());
        }
        buffer.pass(|args| ops::call_args(&this.callee, args))
    }
}
