//! What Python can ask a generator about itself.

use crate::exec::generator::{Generator, State};
use crate::prelude::*;

#[builtins]
pub(super) mod common {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Generator>) -> String {
        format!("<{} object {} at {:#x}>", this.as_value().type_name(), this.qualname(), this.as_value().identity())
    }

    /// Does what the end of its life would do.
    #[def("__del__(self, /)")]
    fn del(this: &Obj<Generator>) {
        super::super::finalize(this);
    }

    /// Its size in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Generator>) -> usize {
        size_of::<Generator>() + this.function.code.get().variables.len() * size_of::<Value>()
    }

    /// The class with type arguments.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }

    fn text(value: Option<&Value>, attribute: &str) -> PyResult<Option<Obj<Str>>> {
        let text = value.and_then(Value::downcast).cloned();
        text.map(Some).ok_or_else(|| error!(TypeError, "{attribute} must be set to a string object"))
    }

    /// The name of its function, unless it was given another.
    #[getter("__name__")]
    fn name(this: &Obj<Generator>) -> Obj<Str> {
        this.extras.name.get().unwrap_or_else(|| this.function.code().name.clone())
    }

    #[setter("__name__")]
    fn set_name(this: &Obj<Generator>, name: Option<&Value>) -> PyResult<()> {
        text(name, "__name__").map(|name| this.extras.name.set(name))
    }

    /// The qualified name of its function, unless it was given another.
    #[getter("__qualname__")]
    fn qualname(this: &Obj<Generator>) -> Obj<Str> {
        this.qualname()
    }

    #[setter("__qualname__")]
    fn set_qualname(this: &Obj<Generator>, name: Option<&Value>) -> PyResult<()> {
        text(name, "__qualname__").map(|name| this.extras.qualname.set(name))
    }
}

/// The same attributes go by another prefix on each of the three types.
macro_rules! prefixed {
    ($module:ident: $code:literal $frame:literal $suspended:literal $delegate:literal; $($more:item)*) => {
        #[builtins]
        pub(super) mod $module {
            use super::*;

            #[getter($code)]
            fn code(this: &Obj<Generator>) -> Value {
                this.function.code.get().into()
            }

            #[getter($frame)]
            fn frame(this: &Obj<Generator>) -> Value {
                this.frame_object().into()
            }

            #[getter($suspended)]
            fn is_suspended(this: &Obj<Generator>) -> bool {
                this.state() == State::Suspended
            }

            /// The iterator that it waits for, or None.
            #[getter($delegate)]
            fn delegate(this: &Obj<Generator>) -> Option<Value> {
                this.delegate().filter(|_| is_suspended(this))
            }

            $($more)*
        }
    };
}

prefixed! {
    generator: "gi_code" "gi_frame" "gi_suspended" "gi_yieldfrom";

    #[getter("gi_running")]
    fn is_running(this: &Obj<Generator>) -> bool {
        this.state() == State::Running
    }
}

prefixed! {
    coroutine: "cr_code" "cr_frame" "cr_suspended" "cr_await";

    #[getter("cr_running")]
    fn is_running(this: &Obj<Generator>) -> bool {
        this.state() == State::Running
    }

    #[getter("cr_origin")]
    fn origin(this: &Obj<Generator>) -> Option<Value> {
        this.extras.attachment.get()
    }
}

prefixed! {
    async_generator: "ag_code" "ag_frame" "ag_suspended" "ag_await";

    #[getter("ag_running")]
    fn is_running(this: &Obj<Generator>) -> bool {
        this.extras.is_awaited.get()
    }
}
