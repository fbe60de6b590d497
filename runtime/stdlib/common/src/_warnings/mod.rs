//! `_warnings`, on which `warnings` is built. Being native, it adds no frames to a traceback, and works during shutdown.

mod filters;

use ophid_runtime::exec::{Frame, thread};
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::prelude::*;

use self::filters::Warning;

pub static MODULE: NativeModule = NativeModule {
    name: "_warnings",
    doc: "Gives warnings. Use it through warnings.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: filters::init,
};

/// Whether a frame is of the import system, whose caller is to blame.
fn is_importing(frame: &Frame) -> bool {
    let filename = frame.running_function().code().filename.to_string();
    filename.contains("importlib") && (filename.contains("_bootstrap") || filename.contains("_frozen_importlib"))
}

/// The globals, the file and the line that are so many levels up.
fn blamed(level: i64, skipped: &[Obj<Str>]) -> Option<(Obj<Dict>, Value, u32)> {
    thread::with_frame(|innermost| {
        let innermost = innermost?;
        let is_skipped = |frame: &Frame| {
            let code = frame.running_function().code();
            is_importing(frame) || skipped.iter().any(|prefix| code.filename.as_bytes().starts_with(prefix.as_bytes()))
        };
        let counts_all = level <= 1 || is_importing(innermost);
        let callers =
            std::iter::successors(innermost.back(), |frame| frame.back()).filter(|it| counts_all || !is_skipped(it));
        let frame = std::iter::once(innermost).chain(callers).nth(level.max(1) as usize - 1)?;
        let function = frame.running_function();
        Some((function.globals.clone(), function.code().filename.to_value(), frame.current_line()))
    })
}

fn is_instance(message: &Value) -> PyResult<bool> {
    ops::is_instance(message, exc::Warning.class().as_value())
}

fn category_of(message: &Value, given: &Value) -> PyResult {
    if is_instance(message)? {
        return Ok(message.class().to_value());
    }
    let category = if given.is_none() { exc::UserWarning.class().as_value() } else { given };
    match category.downcast::<Class>() {
        Some(class) if class.is_subclass(exc::Warning.class()) => Ok(category.clone()),
        _ => fail!(TypeError, "category must be a Warning subclass, not '{}'", category.type_name()),
    }
}

#[builtins("_warnings")]
mod functions {
    use super::*;

    /// Gives a warning, which the filters may hide or turn into an exception.
    #[def("warn(message, category=None, stacklevel=1, source=None, *, skip_file_prefixes=...)")]
    fn warn(
        message: &Value,
        category: &Value,
        level: i64,
        source: &Value,
        skipped: Option<&Obj<Tuple>>,
    ) -> PyResult<()> {
        let category = category_of(message, category)?;
        let prefix = |it: &Value| {
            let refusal = || error!(TypeError, "Found non-str '{}' in skip_file_prefixes.", it.type_name());
            it.downcast::<Str>().cloned().ok_or_else(refusal)
        };
        let skipped = skipped.iter().flat_map(|it| it.iter()).map(prefix).collect::<PyResult<Vec<_>>>()?;
        let level = if skipped.is_empty() { level } else { level.max(2) };
        let (globals, filename, line) =
            blamed(level, &skipped).unwrap_or_else(|| (sys::dict().clone(), "<sys>".into(), 0));
        let module =
            globals.get_name(name!("__name__")).filter(|name| name.is_none() || name.downcast::<Str>().is_some());
        let registry = globals.get_name(name!("__warningregistry__")).unwrap_or_else(|| {
            let registry = Value::from(Dict::new());
            globals.set_name(name!("__warningregistry__"), registry.clone());
            registry
        });
        let module = module.unwrap_or_else(|| "<string>".into());
        Warning::new(message, &category, filename, line.into(), module, source)?.give(&registry)
    }

    /// Like warn, for a place that the caller names.
    #[def(
        "warn_explicit(message, category, filename, lineno, module=..., registry=None, module_globals=None, source=None)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn warn_explicit(
        message: &Value,
        category: &Value,
        filename: &Obj<Str>,
        line: i64,
        module: Option<&Value>,
        registry: &Value,
        globals: &Value,
        source: &Value,
    ) -> PyResult<()> {
        if !globals.is_none() && globals.downcast::<Dict>().is_none() {
            fail!(TypeError, "module_globals must be a dict, not '{}'", globals.type_name());
        }
        let module = match module {
            Some(module) => module.clone(),
            None if filename.as_bytes().is_empty() => "<unknown>".into(),
            None => ops::call_method(filename.as_value(), name!("removesuffix"), [&".py".into()])?,
        };
        Warning::new(message, category, filename.to_value(), line, module, source)?.give(registry)
    }

    #[def("_acquire_lock()")]
    fn acquire_lock() -> PyResult<()> {
        filters::lock(name!("acquire"))
    }

    #[def("_release_lock()")]
    fn release_lock() -> PyResult<()> {
        filters::lock(name!("release"))
    }

    #[def("_filters_mutated_lock_held()")]
    fn filters_mutated() {
        filters::VERSION.update(|version| version + 1);
    }
}
