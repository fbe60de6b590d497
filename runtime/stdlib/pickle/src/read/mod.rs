//! From a pickle to objects.

mod containers;
mod global;
mod input;
mod memo;
mod objects;
mod scalars;
mod stack;
mod unpickler;

use std::cell::Cell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::memoryview::MEMORYVIEW;
use ophid_runtime::types::set::Set;

pub use self::global::Dialect;
pub use self::input::{Input, to_bytes};
pub use self::memo::Memo;
pub use self::objects::call_with_keywords;
use self::stack::Stack;
pub use self::unpickler::UNPICKLER;
use crate::buffer;
use crate::errors::unpickling;
use crate::opcode::*;

#[derive(Trace)]
pub struct Source {
    input: Input,
    /// These two are for the strings of Python 2.
    encoding: Obj<Str>,
    errors: Obj<Str>,
    /// An iterator of those that came beside the pickle.
    buffers: Option<Value>,
}

impl Source {
    pub fn new(input: Input, encoding: &Obj<Str>, errors: &Obj<Str>, buffers: Option<&Value>) -> PyResult<Source> {
        let buffers = buffers.filter(|buffers| !buffers.is_none()).map(ops::iter).transpose()?;
        Ok(Source { input, encoding: encoding.clone(), errors: errors.clone(), buffers })
    }
}

struct Reader<'a> {
    input: &'a mut Input,
    stack: Stack,
    memo: &'a Memo,
    dialect: &'a Cell<Dialect>,
    encoding: &'a Obj<Str>,
    errors: &'a Obj<Str>,
    buffers: Option<&'a Value>,
    /// The `Unpickler`, whose methods may be overridden.
    owner: Option<&'a Value>,
}

pub fn load(source: &mut Source, memo: &Memo, dialect: &Cell<Dialect>, owner: Option<&Value>) -> PyResult {
    // A pickle may call `loads` on itself.
    ophid_runtime::exec::stack::check(" while unpickling an object")?;
    let Source { input, encoding, errors, buffers } = source;
    input.begin();
    dialect.set(Dialect { protocol: 0, ..dialect.get() });
    let buffers = buffers.as_ref();
    let mut reader = Reader { input, stack: Stack::default(), memo, dialect, encoding, errors, buffers, owner };
    loop {
        let code = reader.input.opcode()?;
        if code == STOP {
            reader.input.finish()?;
            return reader.stack.pop();
        } else if let Some(made) = reader.step(code)? {
            reader.stack.push(made);
        }
    }
}

impl Reader<'_> {
    /// Gives what the instruction adds to the stack.
    #[inline(always)]
    fn step(&mut self, code: u8) -> PyResult<Option<Value>> {
        let nothing = |done: PyResult<()>| done.map(|()| None);
        Ok(Some(match code {
            NONE => Value::NONE,
            NEWTRUE => Value::TRUE,
            NEWFALSE => Value::FALSE,
            BININT1 => self.short()?.into(),
            BININT2 => u16::from_le_bytes(self.input.array()?).into(),
            BININT => self.signed()?.into(),
            LONG1 => self.counted::<1>("LONG", scalars::long)?,
            LONG4 => self.signed_count("LONG").and_then(|length| scalars::long(self.input.take(length)?))?,
            INT | LONG | FLOAT => scalars::number(code, self.filled_line()?)?,
            BINFLOAT => f64::from_be_bytes(self.input.array()?).into(),

            SHORT_BINUNICODE => self.counted::<1>("BINUNICODE", scalars::text)?,
            BINUNICODE => self.counted::<4>("BINUNICODE", scalars::text)?,
            BINUNICODE8 => self.counted::<8>("BINUNICODE", scalars::text)?,
            UNICODE => scalars::escaped_text(self.input.line()?)?,
            STRING | BINSTRING | SHORT_BINSTRING => self.old_string(code)?,
            SHORT_BINBYTES => self.bytes::<1>()?,
            BINBYTES => self.bytes::<4>()?,
            BINBYTES8 => self.bytes::<8>()?,
            BYTEARRAY8 => self.counted::<8>("BYTEARRAY8", |data| Ok(ByteArray::from_vec(data.to_vec()).into()))?,
            NEXT_BUFFER => self.next_buffer()?,
            READONLY_BUFFER => readonly(self.stack.pop()?)?,

            EMPTY_TUPLE => Tuple::empty().to_value(),
            TUPLE1 => Tuple::of::<1>(self.stack.pop_array()?).into(),
            TUPLE2 => Tuple::of::<2>(self.stack.pop_array()?).into(),
            TUPLE3 => Tuple::of::<3>(self.stack.pop_array()?).into(),
            TUPLE => Tuple::from_vec(self.stack.marked()?).into(),
            EMPTY_LIST => Vec::<Value>::new().into(),
            LIST => self.stack.marked()?.into(),
            EMPTY_DICT => Dict::new().into(),
            DICT => self.dict()?,
            EMPTY_SET => Value::new(Set::default()),
            FROZENSET => self.frozen_set()?,
            APPEND => return nothing(self.stack.beneath(1).and_then(|height| self.append(height))),
            APPENDS => return nothing(self.stack.unmark().and_then(|height| self.append(height))),
            SETITEM => return nothing(self.stack.beneath(2).and_then(|height| self.set_items(height))),
            SETITEMS => return nothing(self.stack.unmark().and_then(|height| self.set_items(height))),
            ADDITEMS => return nothing(self.add_items()),

            BINGET => self.memo.get(self.short()?.into())?,
            LONG_BINGET => self.memo.get(self.count::<4>("LONG_BINGET")?)?,
            GET => self
                .index_line()
                .and_then(|index| self.memo.get(index.try_into().map_err(|_| memo::missing(index))?))?,
            MEMOIZE => return nothing(self.stack.top().map(|top| self.memo.put(None, top))),
            PUT | BINPUT | LONG_BINPUT => return nothing(self.put(code)),

            GLOBAL => self.global_in_lines()?,
            STACK_GLOBAL => self.global_on_stack()?,
            EXT1 => self.short().and_then(|code| self.extension(code.into()))?,
            EXT2 => self.input.array().and_then(|code| self.extension(u16::from_le_bytes(code).into()))?,
            EXT4 => self.signed().and_then(|code| self.extension(code))?,
            PERSID | BINPERSID => self.persistent(code)?,
            REDUCE => self.call()?,
            NEWOBJ | NEWOBJ_EX => self.new_object(code == NEWOBJ_EX)?,
            INST | OBJ => self.old_instance(code)?,
            BUILD => return nothing(self.build()),

            MARK => {
                self.stack.mark();
                return Ok(None);
            }
            DUP => self.stack.top()?.clone(),
            POP => return nothing(self.stack.discard()),
            POP_MARK => return nothing(self.stack.marked().map(drop)),
            PROTO => return nothing(self.protocol()),
            FRAME => return nothing(self.count::<8>("FRAME length").and_then(|length| self.input.enter_frame(length))),
            _ => return Err(invalid(code)),
        }))
    }

    #[inline]
    fn short(&mut self) -> PyResult<u8> {
        self.input.array().map(u8::from_le_bytes)
    }

    #[inline]
    fn signed(&mut self) -> PyResult<i32> {
        self.input.array().map(i32::from_le_bytes)
    }

    /// An unsigned number of `N` bytes.
    #[inline]
    fn count<const N: usize>(&mut self, what: &str) -> PyResult<usize> {
        let mut wide = [0; 8];
        wide[..N].copy_from_slice(self.input.take(N)?);
        let refuse = |_| error!(OverflowError, "{what} exceeds system's maximum size of {} bytes", isize::MAX);
        usize::try_from(i64::from_le_bytes(wide)).map_err(refuse)
    }

    fn signed_count(&mut self, what: &str) -> PyResult<usize> {
        usize::try_from(self.signed()?).map_err(|_| unpickling(format_args!("{what} pickle has negative byte count")))
    }

    #[inline]
    fn counted<const N: usize>(&mut self, what: &str, make: impl FnOnce(&[u8]) -> PyResult) -> PyResult {
        let length = self.count::<N>(what)?;
        make(self.input.take(length)?)
    }

    fn bytes<const N: usize>(&mut self) -> PyResult {
        let length = self.count::<N>("BINBYTES")?;
        self.input.bytes(length).map(Value::from)
    }

    fn filled_line(&mut self) -> PyResult<&[u8]> {
        Some(self.input.line()?).filter(|line| !line.is_empty()).ok_or_else(crate::errors::truncated)
    }

    fn index_line(&mut self) -> PyResult<i64> {
        ops::to_i64(&scalars::decimal(self.filled_line()?)?)
    }

    fn put(&mut self, code: u8) -> PyResult<()> {
        let index = match code {
            BINPUT => self.short()?.into(),
            LONG_BINPUT => self.count::<4>("LONG_BINPUT")?,
            _ => usize::try_from(self.index_line()?).map_err(|_| error!(ValueError, "negative PUT argument"))?,
        };
        self.stack.top().map(|top| self.memo.put(Some(index), top))
    }

    fn protocol(&mut self) -> PyResult<()> {
        let protocol = self.short()?;
        if protocol > HIGHEST_PROTOCOL {
            fail!(ValueError, "unsupported pickle protocol: {protocol}");
        }
        self.dialect.set(Dialect { protocol, ..self.dialect.get() });
        Ok(())
    }

    fn next_buffer(&self) -> PyResult {
        let absent = || unpickling("pickle stream refers to out-of-band data but no *buffers* argument was given");
        ops::next(self.buffers.ok_or_else(absent)?)?.ok_or_else(|| unpickling("not enough out-of-band buffers"))
    }
}

fn readonly(object: Value) -> PyResult {
    let view = ops::call(MEMORYVIEW.class().as_value(), [&object])?;
    if buffer::is_readonly(&view)? { Ok(object) } else { ops::call_method(&view, name!("toreadonly"), []) }
}

#[cold]
fn invalid(code: u8) -> Raised {
    match code {
        b' '..=b'~' if code != b'\'' && code != b'\\' => {
            unpickling(format_args!("invalid load key, '{}'.", char::from(code)))
        }
        _ => unpickling(format_args!("invalid load key, '\\x{code:02x}'.")),
    }
}
