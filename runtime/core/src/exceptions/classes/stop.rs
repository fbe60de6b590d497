//! The exceptions that end something and carry its result.

use super::initialize;
use crate::prelude::*;

#[builtins("StopIteration")]
pub mod stop_iteration {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        initialize(this, args, keywords).map(|()| this.set_field(0, args.first()))
    }
}

#[builtins("SystemExit")]
pub mod system_exit {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Exception>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        initialize(this, args, keywords)?;
        match args {
            [] => {}
            [code] => this.set_field(0, Some(code)),
            _ => this.set_field(0, Some(this.args().as_value())),
        }
        Ok(())
    }
}
