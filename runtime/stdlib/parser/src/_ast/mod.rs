//! `_ast`: the classes of syntax trees.

mod classes;
pub(crate) mod from_objects;
mod node;
mod repr;
pub(crate) mod to_objects;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::compile::{ONLY_AST, OPTIMIZED_AST, TOP_LEVEL_AWAIT, TYPE_COMMENTS};

pub static MODULE: NativeModule =
    NativeModule { name: "_ast", doc: "The classes of syntax trees.", functions: &[], types: &[&node::AST], init };

pub(crate) fn is_node(value: &Value) -> bool {
    value.downcast::<node::Node>().is_some()
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    for kind in classes::all()?.values() {
        globals.set_name(&kind.class.name(), kind.class.to_value());
    }
    globals.set_name(name!("PyCF_ONLY_AST"), ONLY_AST.into());
    globals.set_name(name!("PyCF_OPTIMIZED_AST"), OPTIMIZED_AST.into());
    globals.set_name(name!("PyCF_TYPE_COMMENTS"), TYPE_COMMENTS.into());
    globals.set_name(name!("PyCF_ALLOW_TOP_LEVEL_AWAIT"), TOP_LEVEL_AWAIT.into());
    Ok(())
}
