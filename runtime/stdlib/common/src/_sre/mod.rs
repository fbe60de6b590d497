//! `_sre`: the patterns and matches of `re`.

mod engine;
mod found;
mod pattern;
mod scanner;
mod subject;
mod substitute;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::unicode;

use engine::characters::{ascii_lower, ascii_upper};
use pattern::Pattern;
use substitute::Template;

/// The version of the code that the engine reads.
const MAGIC: u32 = 20230612;
const MAX_GROUPS: i64 = i32::MAX as i64 / 2;

pub static MODULE: NativeModule = NativeModule {
    name: "_sre",
    doc: "The engine of regular expressions.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("MAGIC"), MAGIC.into());
        globals.set_name(name!("CODESIZE"), size_of::<u32>().into());
        globals.set_name(name!("MAXREPEAT"), u32::MAX.into());
        globals.set_name(name!("MAXGROUPS"), MAX_GROUPS.into());
        Ok(())
    },
};

#[builtins("_sre")]
mod functions {
    use super::*;

    fn word(value: &Value) -> PyResult<u32> {
        let Some(int) = IntRef::of(value) else { fail!(TypeError, "an integer is required") };
        let word = int.to_i64().and_then(|word| u32::try_from(word).ok());
        word.ok_or_else(|| error!(OverflowError, "regular expression code size limit exceeded"))
    }

    /// Makes a pattern from the code that `re` has compiled.
    #[def("compile(pattern, flags, code, groups, groupindex, indexgroup)")]
    fn compile(
        source: &Value,
        flags: i64,
        code: &Obj<List>,
        groups: i64,
        numbers: &Obj<Dict>,
        names: &Obj<Tuple>,
    ) -> PyResult<Obj<Pattern>> {
        let code = code.iter().map(|value| word(&value)).collect::<PyResult<_>>()?;
        let flags = ophid_runtime::os::c_int(flags)?;
        if !(0..=MAX_GROUPS).contains(&groups) {
            fail!(RuntimeError, "invalid SRE code");
        }
        Pattern::new(source, flags, code, groups as u32, numbers, names).map(Obj::new)
    }

    /// Makes a template from literals with the numbers of groups between them.
    #[def("template(pattern, items, /)")]
    fn template(_: &Value, items: &Obj<List>) -> PyResult<Obj<Template>> {
        Template::new(&items.to_vec()).map(Obj::new)
    }

    /// The bytes in a word of code.
    #[def("getcodesize()")]
    fn code_size() -> usize {
        size_of::<u32>()
    }

    /// Whether the code point is an ASCII letter.
    #[def("ascii_iscased(character, /)")]
    fn is_ascii_cased(point: i64) -> bool {
        ascii_lower(point as u32) != ascii_upper(point as u32)
    }

    /// Whether the code point has another case.
    #[def("unicode_iscased(character, /)")]
    fn is_cased(point: i64) -> bool {
        let point = point as u32;
        unicode::first_of_lower(point) != point || unicode::first_of_upper(point) != point
    }

    /// The code point, in lower case if it is an ASCII letter.
    #[def("ascii_tolower(character, /)")]
    fn to_ascii_lower(point: i64) -> i32 {
        ascii_lower(point as u32) as i32
    }

    /// The code point in lower case.
    #[def("unicode_tolower(character, /)")]
    fn to_lower(point: i64) -> i32 {
        unicode::first_of_lower(point as u32) as i32
    }
}
