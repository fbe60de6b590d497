//! `pwd`: the database of users.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use crate::os::accounts::{self, Key, User};
use crate::system;

pub static MODULE: NativeModule = NativeModule {
    name: "pwd",
    doc: "The database of users.",
    functions: &[functions::MEMBERS],
    types: &[&ENTRY],
    init: |_| Ok(()),
};

static ENTRY: TypeDef = record!(
    ENTRY,
    "pwd.struct_passwd",
    ["pw_name", "pw_passwd", "pw_uid", "pw_gid", "pw_gecos", "pw_dir", "pw_shell"],
    []
)
.doc("What the system knows about a user.");

fn describe(user: User) -> PyResult {
    let texts = user.texts.iter().map(|text| text.as_deref().map_or(Ok(Value::NONE), system::decode));
    let mut fields = texts.collect::<PyResult<Vec<_>>>()?;
    fields.splice(2..2, [user.user, user.group].map(system::owner_value));
    record::new(&ENTRY, &fields)
}

#[builtins("pwd")]
mod functions {
    use super::*;

    /// The user who has this number.
    #[def("getpwuid(uidobj, /)")]
    fn getpwuid(number: &Value) -> PyResult {
        let Some(user) = system::owner(number, "uid").unless(&exc::OverflowError)? else {
            fail!(KeyError, "getpwuid(): uid not found");
        };
        let Some(user) = accounts::user(Key::Number(user)) else {
            fail!(KeyError, "getpwuid(): uid not found: {}", ops::str(number)?);
        };
        describe(user)
    }

    /// The user who has this name.
    #[def("getpwnam(name, /)")]
    fn getpwnam(name: &Obj<Str>) -> PyResult {
        let Some(user) = accounts::user(Key::Name(&system::encode(name.as_value())?)) else {
            fail!(KeyError, "getpwnam(): name not found: {}", ops::repr(name.as_value())?);
        };
        describe(user)
    }

    /// Every user.
    #[def("getpwall()")]
    fn getpwall() -> PyResult<Vec<Value>> {
        accounts::users().into_iter().map(describe).collect()
    }
}
