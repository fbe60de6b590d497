//! From a decoded body to threaded code, whose instructions hold their constants and caches themselves.

use std::cell::OnceCell;
use std::rc::Rc;

use ophid_bytecode::{Body, Op, Region, Src, Srcs};
use ophid_runtime::cache::{NameCache, OwnedGlobals};
use ophid_runtime::exec::SlotLayout;
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;
use ophid_runtime::types::str::intern;

use crate::helpers::Helper;
use crate::instructions::{arithmetic, attributes, branches, calls, displays, items, loops, rare, returns, variables};
use crate::machine::Operand;
use crate::probes::Probes;
use crate::stream::{Builder, Stream};

/// What a body's indices have been checked against.
pub struct Tables {
    pub constants: Box<[Value]>,
    pub children: Box<[Obj<Code>]>,
    pub globals: OwnedGlobals,
    pub attributes: Box<[Rc<NameCache>]>,
}

pub struct Program {
    pub stream: Stream,
    pub layout: SlotLayout,
    pub registers: usize,
    pub regions: Box<[Region]>,
    pub tables: Tables,
    /// Once anything has watched it run.
    pub probes: OnceCell<Rc<Probes>>,
}

impl Tables {
    pub fn new(body: &Body, constants: Box<[Value]>, children: Box<[Obj<Code>]>) -> Self {
        let attributes = body.attributes.iter().map(|name| NameCache::of(&intern::text(name))).collect();
        Tables { constants, children, globals: OwnedGlobals::new(&body.globals), attributes }
    }

    pub fn operand(&self, source: Src) -> Operand {
        Operand::new(source, &self.constants)
    }

    /// For an instruction of the program that has these tables.
    #[expect(unsafe_code, reason = "operations take a cache for a static one")]
    pub fn global(&self, name: ophid_bytecode::GlobalId) -> &'static ophid_runtime::cache::Global {
        // SAFETY: only the running program uses it, and that holds its owner.
        unsafe { self.globals.lend(name.0 as usize) }
    }

    /// Likewise.
    #[expect(unsafe_code, reason = "an instruction cannot name the lifetime of its program")]
    pub fn attribute(&self, name: ophid_bytecode::NameId) -> &'static NameCache {
        // SAFETY: as above.
        unsafe { &*Rc::as_ptr(&self.attributes[name.0 as usize]) }
    }
}

pub fn link(body: &Body, tables: &Tables, helpers: &[Helper]) -> Stream {
    let mut builder = Builder::new(body.instructions.len());
    let out = &mut builder;
    let all: Vec<_> = body.operands.iter().map(|source| tables.operand(*source)).collect();
    let list = |operands: Srcs| &all[operands.first as usize..][..operands.count.into()];
    let (one, attribute) = (|source| tables.operand(source), |name| tables.attribute(name));
    for op in &body.instructions {
        match *op {
            Op::Pass {} => branches::pass(out),
            Op::Part {} => out.skip(),
            Op::Move { to, value } => variables::assign(out, to, one(value)),
            Op::Load { to, constant } => {
                variables::assign(out, to, Operand::constant(&tables.constants[constant.0 as usize]))
            }
            Op::Clear { register } => variables::clear(out, register),
            Op::Check { variable } => variables::check(out, variable),
            Op::LoadCell { to, cell } => variables::load_cell(out, to, cell),
            Op::LoadFree { to, free } => variables::load_free(out, to, free),
            Op::FreeCell { to, free } => variables::free_cell(out, to, free),
            Op::StoreCell { cell, value } => variables::store_cell(out, one(cell), one(value)),
            Op::LoadGlobal { to, name } => variables::load_global(out, to, tables.global(name)),
            Op::StoreGlobal { name, value } => variables::store_global(out, tables.global(name), one(value)),

            Op::Attr { to, object, name } => attributes::load(out, to, one(object), attribute(name)),
            Op::SetAttr { object, name, value } => attributes::store(out, one(object), attribute(name), one(value)),
            Op::Method { callee, receiver, object, name } => {
                attributes::method(out, [callee, receiver], one(object), attribute(name));
            }
            Op::SuperMethod { callee, receiver, function, class, object, name, is_bare } => {
                attributes::inherited(
                    out,
                    [callee, receiver],
                    [function, class, object].map(one),
                    is_bare,
                    attribute(name),
                );
            }
            Op::Item { to, object, key } => items::load(out, to, one(object), one(key)),
            Op::SetItem { object, key, value } => items::store(out, one(object), one(key), one(value)),
            Op::SliceOf { to, object, start, stop, step } => {
                items::slice(out, to, [object, start, stop, step].map(one))
            }

            Op::Binary { op, is_in_place, to, left, right } => {
                arithmetic::binary(out, BinaryOp::numbered(op), is_in_place, to, [left, right].map(one));
            }
            Op::Unary { op, to, operand } => arithmetic::unary(out, UnaryOp::numbered(op), to, one(operand)),
            Op::Compare { op, to, left, right } => {
                arithmetic::compare(out, CompareOp::numbered(op), to, [left, right].map(one))
            }

            Op::Jump { target } => branches::jump(out, target),
            Op::JumpIf { when, test, target } => branches::on_truth(out, when, one(test), target),
            Op::JumpIfCompare { op, when, left, right, target } => {
                branches::on_comparison(out, CompareOp::numbered(op), when, [left, right].map(one), target);
            }
            Op::JumpIfSame { when, left, right, target } => {
                branches::on_identity(out, when, [left, right].map(one), target)
            }
            Op::JumpIfIn { when, item, container, target } => {
                branches::on_membership(out, when, [item, container].map(one), target);
            }

            Op::Repeat { target } => loops::repeat(out, target),
            Op::Iterate { source, index, iterable } => loops::begin(out, source, index, one(iterable)),
            Op::Next { to, source, index, target } => loops::next(out, (to, None), source, index, target),
            Op::NextPair { first, second, source, index, target } => {
                loops::next(out, (first, Some(second)), source, index, target)
            }

            Op::UnpackPair { first, second, iterable } => displays::unpack_pair(out, [first, second], one(iterable)),
            Op::Unpack { to, iterable } => displays::unpack(out, to, None, one(iterable)),
            Op::UnpackStarred { to, star, iterable } => displays::unpack(out, to, Some(star), one(iterable)),
            Op::Tuple { to, items } => displays::tuple(out, to, list(items)),
            Op::List { to, items } => displays::list(out, to, list(items)),
            Op::Append { list, item } => displays::append(out, list, one(item)),
            Op::Function { to, child, closure } => displays::function(out, to, child, list(closure)),

            Op::Call { to, operands, has_keywords } => calls::plain(out, to, list(operands), has_keywords),
            Op::CallFound { to, operands, has_keywords } => calls::found(out, to, list(operands), has_keywords),
            Op::CallMethod { to, name, operands, has_keywords } => {
                calls::method(out, to, attribute(name), list(operands), has_keywords)
            }
            Op::Helper { to, helper, operands } => {
                calls::helper(out, to, helpers[usize::from(helper.0)], list(operands))
            }

            Op::Return { value } => returns::give(out, one(value)),
            Op::Yield { to, value } => returns::suspend(out, to, one(value), false),
            Op::Delegate { to, iterator } => returns::suspend(out, to, one(iterator), true),
            op => rare::any(out, op),
        }
    }
    builder.finish()
}
