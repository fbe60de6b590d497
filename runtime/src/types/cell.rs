//! The cell that holds a variable which an inner scope captures.

use crate::prelude::*;

pub static CELL: TypeDef = TypeDef::of::<Cell>("cell").core(Core::Cell).unhashable();

#[derive(Trace, Payload)]
#[payload(CELL, core = Cell)]
pub struct Cell(pub Slot<Option<Value>>);
