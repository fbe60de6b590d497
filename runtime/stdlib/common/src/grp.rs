//! `grp`: the database of groups.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use crate::os::accounts::{self, Group, Key};
use crate::system;

pub static MODULE: NativeModule = NativeModule {
    name: "grp",
    doc: "The database of groups.",
    functions: &[functions::MEMBERS],
    types: &[&ENTRY],
    init: |_| Ok(()),
};

static ENTRY: TypeDef = record!(ENTRY, "grp.struct_group", ["gr_name", "gr_passwd", "gr_gid", "gr_mem"], [])
    .doc("What the system knows about a group.");

fn describe(group: Group) -> PyResult {
    let text = |text: Option<Vec<u8>>| text.as_deref().map_or(Ok(Value::NONE), system::decode);
    let members = group.members.iter().map(|name| system::decode(name)).collect::<PyResult<Vec<_>>>()?;
    record::new(&ENTRY, &[text(group.name)?, text(group.password)?, system::owner_value(group.number), members.into()])
}

#[builtins("grp")]
mod functions {
    use super::*;

    /// The group that has this number.
    #[def("getgrgid(id)")]
    fn getgrgid(number: &Value) -> PyResult {
        let Some(group) = accounts::group(Key::Number(system::owner(number, "gid")?)) else {
            fail!(KeyError, "getgrgid(): gid not found: {}", ops::str(number)?);
        };
        describe(group)
    }

    /// The group that has this name.
    #[def("getgrnam(name)")]
    fn getgrnam(name: &Obj<Str>) -> PyResult {
        let Some(group) = accounts::group(Key::Name(&system::encode(name.as_value())?)) else {
            fail!(KeyError, "getgrnam(): name not found: {}", ops::repr(name.as_value())?);
        };
        describe(group)
    }

    /// Every group.
    #[def("getgrall()")]
    fn getgrall() -> PyResult<Vec<Value>> {
        accounts::groups().into_iter().map(describe).collect()
    }
}
