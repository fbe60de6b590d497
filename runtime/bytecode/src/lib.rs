//! Register bytecode: what the front end writes and the evaluator runs. An executable carries the evaluator that it
//! was built with, so the format may change freely.
//!
//! A scope is a [`Header`] followed by its encoded [`Body`], which holds the scopes inside it. So a function that is
//! never called is never decoded.

pub mod archive;
pub mod content;
mod encoding;
mod fallback;
pub mod features;
mod ops;
pub mod positions;
pub mod profile;
pub mod standard;

use encoding::{Field, Limits, record};
pub use encoding::{Malformed, Reader};
pub use fallback::{Exit, Fallback, Handover, LoopMove, SlotMove};
pub use ops::{Child, Constant, FreeId, GlobalId, HelperId, NameId, Op, Reg, Regs, Src, Srcs, Target};
pub use positions::Position;

/// The lists of names are in the form that the runtime's `Def` takes.
#[derive(Clone, Debug, PartialEq)]
pub struct Header<'a> {
    pub qualname: &'a str,
    pub first_line: u32,
    pub kind: Kind,
    /// Of [`features`].
    pub features: u8,
    pub parameters: &'a str,
    pub locals: &'a str,
    pub free: &'a str,
    pub doc: Option<&'a [u8]>,
    /// The variables come first, then temporaries.
    pub registers: u16,
    /// Its number among the scopes of its module, if the program may have it compiled too.
    pub graft: Option<u32>,
    pub body: &'a [u8],
}

record!(Header<'a> { qualname, first_line, kind, features, parameters, locals, free, doc, registers, graft, body });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Module,
    Class,
    Function,
    Generator,
    Coroutine,
    AsyncGenerator,
    /// A module's body that awaits at its top level.
    AsyncModule,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Body<'a> {
    /// One of the [`positions`] for each instruction. They come first, so that a traceback need decode nothing else.
    pub positions: &'a [u8],
    /// How many of the first parameters are never rebound, and so can be borrowed from the caller.
    pub borrowed: u16,
    pub instructions: Vec<Op>,
    /// What each [`Srcs`] is a part of.
    pub operands: Vec<Src>,
    /// Innermost first.
    pub regions: Vec<Region>,
    /// Each in the syntax of the runtime's `constant!`.
    pub constants: Vec<&'a str>,
    pub attributes: Vec<&'a str>,
    pub globals: Vec<&'a str>,
    /// The names of the HIR's intrinsics, and of the evaluator's own rare operations.
    pub helpers: Vec<&'a str>,
    /// Encoded headers.
    pub children: Vec<&'a [u8]>,
}

record!(Body<'a> {
    positions,
    borrowed,
    instructions,
    operands, regions, constants, attributes, globals, helpers, children
});

/// Instructions whose exceptions need attention on their way out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub start: u32,
    pub end: u32,
    /// Holds what was being handled before, while this construct handles an exception; else it is unbound.
    pub saved: Reg,
    /// Where to handle the exception. Without one, the region is a handler itself, which the exception ends.
    pub handler: Option<Target>,
    /// The registers from this one on are emptied first.
    pub live: u16,
}

record!(Region { start, end, saved, handler, live });

impl<'a> Header<'a> {
    pub fn encode(&self) -> Vec<u8> {
        encoding::encode(self)
    }

    pub fn decode(bytes: &'a [u8]) -> Result<Self, Malformed> {
        Field::read(&mut Reader(bytes))
    }

    /// As [`Body::positions`].
    pub fn positions(&self) -> Result<&'a [u8], Malformed> {
        Field::read(&mut Reader(self.body))
    }
}

impl<'a> Body<'a> {
    pub fn encode(&self) -> Vec<u8> {
        encoding::encode(self)
    }

    /// Every index in the result is within its table, and no instruction runs off the end.
    pub fn decode(header: &Header<'a>) -> Result<Self, Malformed> {
        let body: Body = Field::read(&mut Reader(header.body))?;
        let limits = Limits {
            registers: header.registers.into(),
            instructions: body.instructions.len(),
            operands: body.operands.len(),
            constants: body.constants.len(),
            attributes: body.attributes.len(),
            globals: body.globals.len(),
            helpers: body.helpers.len(),
            children: body.children.len(),
        };
        let ends_well = matches!(body.instructions.last(), Some(Op::Return { .. }));
        if ends_well && body.is_within(&limits) { Ok(body) } else { Err(Malformed) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(op: Op) -> Body<'static> {
        let (instructions, operands) = ([op, Op::Return { value: Src::constant(0) }].into(), vec![Src::copy(Reg(0))]);
        Body { instructions, operands, constants: vec!["None"], ..Body::default() }
    }

    fn decode(body: &[u8]) -> Result<Body<'_>, Malformed> {
        let (qualname, parameters, locals, free, kind) = ("f", "", "", "", Kind::Function);
        let (first_line, features, doc, registers) = (1, 0, None, 2);
        Body::decode(&Header {
            qualname,
            first_line,
            kind,
            features,
            parameters,
            locals,
            free,
            doc,
            registers,
            graft: None,
            body,
        })
    }

    #[test]
    fn a_body_survives_encoding() {
        let original = body(Op::JumpIf { when: true, test: Src::temporary(Reg(1)), target: Target(1) });
        assert_eq!(decode(&original.encode()), Ok(original));
    }

    #[test]
    fn what_points_outside_is_refused() {
        let outside = [
            Op::Clear { register: Reg(2) },
            Op::Move { to: Reg(0), value: Src::constant(1) },
            Op::Jump { target: Target(2) },
            Op::Unpack { to: Regs { first: 1, count: 2 }, iterable: Src::constant(0) },
            Op::Tuple { to: Reg(0), items: Srcs { first: 0, count: 2 } },
        ];
        assert!(outside.into_iter().all(|op| decode(&body(op).encode()) == Err(Malformed)));
        let whole = body(Op::Clear { register: Reg(1) }).encode();
        assert!((0..whole.len()).all(|length| decode(&whole[..length]) == Err(Malformed)));
    }
}
