//! Warnings that the runtime itself gives.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Display;

use super::report::{print_error, source_line};
use crate::exec::thread;
use crate::memory::Locked;
use crate::prelude::*;

/// `warnings.warn(message, category, stack_level)`. Fails if a filter turns the warning into an error.
#[cold]
pub fn warn(category: &'static TypeDef, message: impl Display, stack_level: usize) -> PyResult<()> {
    warn_with(category, &message.to_string(), stack_level)
}

fn warn_with(category: &'static TypeDef, message: &str, stack_level: usize) -> PyResult<()> {
    let Some(warnings) = crate::import::module("warnings").unless(&exc::ImportError)? else {
        show_by_default(category, message, stack_level);
        return Ok(());
    };
    let args = [&message.into(), category.class().as_value(), &stack_level.into()];
    ops::call_method(&warnings, name!("warn"), args).map(drop)
}

/// `warnings.warn_explicit`, for a place in source that is being compiled.
#[cold]
pub fn warn_at(category: &'static TypeDef, message: &str, filename: &Obj<Str>, line: usize) -> PyResult<()> {
    let Some(warnings) = crate::import::module("warnings").unless(&exc::ImportError)? else {
        print_error(&format!("{filename}:{line}: {}: {message}\n", category.name()));
        return Ok(());
    };
    let args = [&message.into(), category.class().as_value(), filename.as_value(), &line.into()];
    ops::call_method(&warnings, name!("warn_explicit"), args).map(drop)
}

/// What the default filters do: show a warning once for each place, unless it is meant for a library's developers.
fn show_by_default(category: &'static TypeDef, message: &str, stack_level: usize) {
    static SHOWN: Locked<RefCell<BTreeSet<String>>> = Locked::new(RefCell::new(BTreeSet::new()));
    let place = thread::with_frame(|innermost| {
        let frame = std::iter::successors(innermost, |frame| frame.back()).nth(stack_level.saturating_sub(1))?;
        Some((frame.running_function().clone(), frame.current_line()))
    });
    let module = place.as_ref().and_then(|(function, _)| function.globals.get_name(name!("__name__")));
    let is_in_main = module.is_some_and(|name| name.downcast::<Str>().is_some_and(|name| **name == *"__main__"));
    let is = |class: &'static TypeDef| category.class().is_subclass(class.class());
    let hidden = [&exc::PendingDeprecationWarning, &exc::ImportWarning, &exc::ResourceWarning];
    if hidden.into_iter().any(is) || is(&exc::DeprecationWarning) && !is_in_main {
        return;
    }
    let text = match place.map(|(function, line)| (function.code.get(), line)) {
        Some((code, line)) => {
            let source = source_line(&code, line as usize).map(|source| format!("  {source}\n")).unwrap_or_default();
            format!("{}:{line}: {}: {message}\n{source}", code.filename, category.name())
        }
        None => format!("<sys>:0: {}: {message}\n", category.name()),
    };
    if SHOWN.borrow_mut().insert(text.clone()) {
        print_error(&text);
    }
}
