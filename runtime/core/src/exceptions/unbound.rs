//! The errors for a variable that has no value.

use crate::prelude::*;

#[cold]
pub fn unbound_local(name: &str) -> Raised {
    error!(UnboundLocalError, "cannot access local variable '{name}' where it is not associated with a value")
}

#[cold]
pub fn unbound_free(name: &str) -> Raised {
    let ending = "where it is not associated with a value in enclosing scope";
    let exception = Exception::new(&exc::NameError, &[format!("cannot access free variable '{name}' {ending}").into()]);
    crate::object::instance::set_field(exception.as_value(), 0, Some(name.into()));
    exceptions::raise(exception)
}
