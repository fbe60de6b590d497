//! Warnings that the runtime itself gives.

use crate::prelude::*;

/// `warnings.warn(message, category, stack_level)`. Fails if a filter turns the warning into an error.
#[cold]
pub fn warn(category: &'static TypeDef, message: impl std::fmt::Display, stack_level: usize) -> PyResult<()> {
    let import = crate::modules::builtins::dict().get_name(name!("__import__")).unwrap_or_default();
    let Some(warnings) = ops::call(&import, [name!("warnings").as_value()]).unless(&exc::Exception)? else {
        eprintln!("{}: {message}", category.name());
        return Ok(());
    };
    let args = [&message.to_string().into(), category.class().as_value(), &stack_level.into()];
    ops::call_method(&warnings, name!("warn"), args).map(drop)
}
