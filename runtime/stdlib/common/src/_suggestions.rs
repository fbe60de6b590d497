//! `_suggestions`: what `traceback` offers for a misspelt name.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_suggestions",
    doc: "Finds the name that a misspelt one stands for.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

#[builtins("_suggestions")]
mod functions {
    use super::*;

    /// The candidate that is nearest to the item, or None if none is near.
    #[def("_generate_suggestions(candidates, item, /)")]
    fn generate(candidates: &Value, wrong: &str) -> PyResult {
        let Some(candidates) = candidates.exact::<List>() else { fail!(TypeError, "candidates must be a list") };
        let spell = |candidate: Value| match candidate.downcast::<Str>() {
            Some(name) => name.to_utf8().map(String::from),
            None => fail!(TypeError, "all elements in 'candidates' must be strings"),
        };
        let names: Vec<String> = candidates.iter().map(spell).collect::<PyResult<_>>()?;
        Ok(exceptions::closest_name(wrong, &names).into())
    }
}
