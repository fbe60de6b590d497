//! The instructions. Each public function adds one to a stream, with the handler that suits its operands.
//!
//! A handler is compiled once for each kind of operand. The common cases call nothing, and leave the rest to a general
//! handler, which may [specialise](crate::stream::At::specialise) the instruction to the types that it sees.

pub mod arithmetic;
pub mod attributes;
pub mod branches;
pub mod calls;
pub mod displays;
pub mod items;
pub mod loops;
pub mod rare;
pub mod returns;
pub mod variables;

use ophid_bytecode::Reg;
use ophid_runtime::ops::fast;
use ophid_runtime::prelude::*;

use crate::machine::{ANY, Kind, Machine, Operand, by_kind};
use crate::stream::{At, Builder, Exit, Handler, Patience};

/// In the place of a value that would have to be dropped.
const NOTHING: Value = Value::NONE;
