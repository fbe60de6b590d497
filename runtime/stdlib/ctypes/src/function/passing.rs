//! How a value of each C type crosses a call.

use ophid_runtime::exec::stack;

use crate::prelude::*;

/// No calling convention that we run on puts a larger record into registers.
const LARGEST_IN_REGISTERS: usize = 64;

pub enum Passing {
    Nothing,
    Scalar(Code),
    Record {
        size: usize,
        alignment: usize,
        #[cfg_attr(windows, expect(dead_code, reason = "only the size counts there"))]
        parts: Parts,
    },
}

/// What the calling convention needs to know of a record's content.
pub enum Parts {
    /// One after another, each at its natural alignment.
    Scalars(#[cfg_attr(windows, expect(dead_code, reason = "only the size counts there"))] Vec<Code>),
    InMemory,
}

/// A scalar somewhere within a record.
struct Leaf {
    offset: usize,
    code: Code,
}

impl Leaf {
    fn end(&self) -> usize {
        self.offset + self.code.size()
    }
}

impl Passing {
    /// An array decays to a pointer, as it does in C.
    pub fn of(ctype: &CType) -> PyResult<Passing> {
        Ok(match ctype.kind {
            Kind::Simple(scalar) => Passing::Scalar(scalar.code),
            Kind::Array { .. } | Kind::Pointer | Kind::Function => Passing::Scalar(Code::Pointer),
            Kind::Record => {
                Passing::Record { size: ctype.size.get(), alignment: ctype.alignment.get(), parts: parts(ctype)? }
            }
        })
    }

    pub fn size(&self) -> usize {
        match self {
            Passing::Nothing => 0,
            Passing::Scalar(code) => code.size(),
            Passing::Record { size, .. } => *size,
        }
    }
}

fn parts(record: &CType) -> PyResult<Parts> {
    if record.size.get() > LARGEST_IN_REGISTERS {
        return Ok(Parts::InMemory);
    }
    let mut leaves = Vec::new();
    collect_leaves(record, 0, &mut leaves)?;
    // The members of a union may all be alike, and bit fields share their integer.
    leaves.sort_by_key(|leaf| leaf.offset);
    leaves.dedup_by_key(|leaf| (leaf.offset, leaf.code));
    let next =
        |end: usize, leaf: &Leaf| (end.next_multiple_of(leaf.code.alignment()) == leaf.offset).then(|| leaf.end());
    if leaves.iter().try_fold(0, next).is_some() {
        return Ok(Parts::Scalars(leaves.iter().map(|leaf| leaf.code).collect()));
    }
    let fits_no_register =
        |leaf: &Leaf| leaf.code == Code::LongDouble || !leaf.offset.is_multiple_of(leaf.code.alignment());
    Ok(if leaves.iter().any(fits_no_register) { Parts::InMemory } else { Parts::Scalars(merge(&leaves)) })
}

/// libffi knows no members that overlap. Each stretch counts as a float if nothing else lies in it, and else as an integer.
fn merge(leaves: &[Leaf]) -> Vec<Code> {
    let unit = leaves.iter().map(|leaf| leaf.code.size()).max().unwrap_or(1);
    let end = leaves.iter().map(Leaf::end).max().unwrap_or(0);
    let stretch = |start: usize| {
        let mut within = leaves.iter().filter(|leaf| leaf.offset < start + unit && leaf.end() > start);
        match (unit, within.all(|leaf| matches!(leaf.code, Code::Float | Code::Double))) {
            (8, true) => Code::Double,
            (8, false) => Code::LongLong,
            (4, true) => Code::Float,
            (4, false) => Code::Int,
            (2, _) => Code::Short,
            _ => Code::Byte,
        }
    };
    (0..end).step_by(unit).map(stretch).collect()
}

fn collect_leaves(ctype: &CType, offset: usize, leaves: &mut Vec<Leaf>) -> PyResult<()> {
    stack::check("")?;
    let size = ctype.size.get();
    match ctype.kind {
        _ if size == 0 => {}
        Kind::Simple(Scalar { code, .. }) => {
            let halves = (offset..offset + size).step_by(code.part().size());
            leaves.extend(halves.map(|offset| Leaf { offset, code: code.part() }));
        }
        Kind::Pointer | Kind::Function => leaves.push(Leaf { offset, code: Code::Pointer }),
        Kind::Array { length } => {
            let Some(item) = ctype.target.get().and_then(|item| CType::find(&item)) else { return Ok(()) };
            (0..length).try_for_each(|index| collect_leaves(&item, offset + index * (size / length), leaves))?;
        }
        Kind::Record => {
            for field in ctype.fields.borrow().iter() {
                collect_leaves(&*CType::of(&field.class)?, offset + field.offset, leaves)?;
            }
        }
    }
    Ok(())
}
