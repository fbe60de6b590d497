//! The exceptions for something that was not found: a key, a name, an attribute or a module.

use super::common::plain_text;
use super::{reduced, state, store_args};
use crate::prelude::*;

#[builtins("KeyError")]
pub mod key_error {
    use super::*;

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<Obj<Str>> {
        if let [key] = this.args().as_slice() { ops::repr(key) } else { plain_text(this) }
    }
}

#[builtins("NameError")]
pub mod name_error {
    use super::*;

    pub const NAME: u32 = 0;

    #[def("__init__(self, /, *args, name=...)")]
    fn init(this: &Obj<Exception>, args: &[Value], name: Option<&Value>) {
        store_args(this, args);
        this.set_field(NAME, name);
    }
}

#[builtins("AttributeError")]
pub mod attribute_error {
    use super::*;

    pub const NAME: u32 = 0;
    pub const OBJECT: u32 = 1;

    #[def("__init__(self, /, *args, name=..., obj=...)")]
    fn init(this: &Obj<Exception>, args: &[Value], name: Option<&Value>, object: Option<&Value>) {
        store_args(this, args);
        this.set_field(NAME, name);
        this.set_field(OBJECT, object);
    }

    /// The attributes to pickle. `obj` is left out, since it often cannot be pickled.
    #[def("__getstate__(self, /)")]
    fn get_state(this: &Obj<Exception>) -> Obj<Dict> {
        let state = state(this, &[(name!("name"), NAME)]);
        state.set_name(name!("args"), this.args().into());
        state
    }

    /// How to pickle the exception.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Exception>) -> Value {
        reduced(this, this.args(), get_state(this))
    }
}

#[builtins("ImportError")]
pub mod import_error {
    use super::*;

    const MESSAGE: u32 = 0;
    pub const NAME: u32 = 1;
    const PATH: u32 = 2;
    pub const NAME_FROM: u32 = 3;

    #[def("__init__(self, /, *args, name=..., path=..., name_from=...)")]
    fn init(this: &Obj<Exception>, args: &[Value], name: Option<&Value>, path: Option<&Value>, from: Option<&Value>) {
        store_args(this, args);
        this.set_field(MESSAGE, args.first().filter(|_| args.len() == 1));
        this.set_field(NAME, name);
        this.set_field(PATH, path);
        this.set_field(NAME_FROM, from);
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<Obj<Str>> {
        this.field(MESSAGE).and_then(|message| message.exact().cloned()).map_or_else(|| plain_text(this), Ok)
    }

    /// How to pickle the exception.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Exception>) -> Value {
        let fields = [(name!("name"), NAME), (name!("path"), PATH), (name!("name_from"), NAME_FROM)];
        reduced(this, this.args(), state(this, &fields))
    }
}
