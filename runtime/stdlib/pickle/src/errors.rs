//! The module's exceptions.

use std::fmt::Display;

use ophid_runtime::prelude::*;
use ophid_runtime::types::class::full_name;

pub static BASE: TypeDef =
    TypeDef::of::<Exception>("_pickle.PickleError").base(&exc::Exception).has_weakrefs().subclassable();
pub static PICKLING: TypeDef = TypeDef::of::<Exception>("_pickle.PicklingError").base(&BASE).subclassable();
pub static UNPICKLING: TypeDef = TypeDef::of::<Exception>("_pickle.UnpicklingError").base(&BASE).subclassable();

#[cold]
pub fn pickling(message: impl Display) -> Raised {
    exceptions::raise_message(&PICKLING, format_args!("{message}"))
}

#[cold]
pub fn unpickling(message: impl Display) -> Raised {
    exceptions::raise_message(&UNPICKLING, format_args!("{message}"))
}

#[cold]
pub fn truncated() -> Raised {
    unpickling("pickle data was truncated")
}

pub fn type_of(object: &Value) -> String {
    full_name(&object.class())
}

/// Raises another exception, with the first as its context.
#[cold]
pub fn instead(raised: Raised, class: &'static TypeDef, message: impl FnOnce(&Value) -> PyResult<String>) -> Raised {
    let context = raised.catch();
    match message(context.as_value()) {
        Ok(message) => {
            let exception = Exception::new(class, &[message.into()]);
            exception.chain_to(context);
            exceptions::restore(exception)
        }
        Err(raised) => raised,
    }
}

/// Adds a note that tells which part of `owner` was being written.
#[cold]
pub fn note(raised: Raised, owner: &Value, part: impl Display) -> Raised {
    note_with(raised, owner, || Ok(part.to_string()))
}

/// A note that cannot be made, as at the end of the stack, is left out.
#[cold]
pub fn note_with(raised: Raised, owner: &Value, part: impl FnOnce() -> PyResult<String>) -> Raised {
    let exception = raised.catch();
    let noted = part().and_then(|part| {
        let note = format!("when serializing {} {part}", type_of(owner));
        ops::call_method(exception.as_value(), name!("add_note"), [&note.into()])
    });
    drop(noted.map_err(Raised::catch));
    exceptions::restore(exception)
}
