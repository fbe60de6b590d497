//! From objects to a pickle.

mod containers;
mod global;
mod memo;
mod output;
mod pickler;
mod reduce;
mod scalars;

use std::collections::BTreeSet;

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::set::{FROZENSET, SET, Set};

pub use self::memo::Memo;
use self::output::Output;
pub use self::pickler::PICKLER;
use crate::buffer::PickleBuffer;
use crate::errors::pickling;
use crate::opcode::{self, HIGHEST_PROTOCOL};

#[derive(Clone, Trace)]
pub struct Settings {
    /// The method of the file, if there is one.
    write: Option<Value>,
    protocol: u8,
    fix_imports: bool,
    buffer_callback: Option<Value>,
    is_binary: bool,
    /// Nothing is memoized.
    is_fast: bool,
}

impl Settings {
    pub fn new(
        file: Option<&Value>,
        protocol: Option<i64>,
        fix_imports: bool,
        callback: Option<&Value>,
    ) -> PyResult<Self> {
        let protocol = match protocol {
            None | Some(..0) => HIGHEST_PROTOCOL,
            Some(protocol) if protocol <= HIGHEST_PROTOCOL.into() => protocol as u8,
            Some(_) => fail!(ValueError, "pickle protocol must be <= {HIGHEST_PROTOCOL}"),
        };
        let method = |file| {
            ops::find_attr(file, name!("write"))?.ok_or_else(|| error!(TypeError, "file must have a 'write' attribute"))
        };
        let write = file.map(method).transpose()?;
        if callback.is_some() && protocol < 5 {
            fail!(ValueError, "buffer_callback needs protocol >= 5");
        }
        Ok(Settings {
            write,
            protocol,
            fix_imports,
            buffer_callback: callback.cloned(),
            is_binary: protocol > 0,
            is_fast: false,
        })
    }
}

/// The attributes by which a `Pickler` is customised.
#[derive(Default)]
pub struct Hooks {
    persistent_id: Option<Value>,
    reducer_override: Option<Value>,
    dispatch_table: Option<Value>,
}

struct Writer<'a> {
    out: Output<'a>,
    protocol: u8,
    settings: &'a Settings,
    hooks: &'a Hooks,
    memo: &'a Memo,
    /// Without a memo, only these containers that are being written can tell of a cycle.
    open: BTreeSet<u64>,
    /// The last class found to leave pickling to `object`. Forgotten whenever a reducer runs.
    plain_class: Option<Obj<Class>>,
}

/// Gives the bytes, unless they have gone to a file.
pub fn dump(object: &Value, settings: &Settings, hooks: &Hooks, memo: &Memo) -> PyResult<Vec<u8>> {
    let (out, protocol) = (Output::new(settings.write.as_ref(), settings.protocol), settings.protocol);
    let mut writer = Writer { out, protocol, settings, hooks, memo, open: BTreeSet::new(), plain_class: None };
    writer.save(object)?;
    writer.out.op(opcode::STOP);
    writer.out.finish()
}

impl Writer<'_> {
    #[inline]
    fn save(&mut self, object: &Value) -> PyResult<()> {
        self.out.boundary()?;
        match &self.hooks.persistent_id {
            Some(identify) => self.save_or_refer(object, identify),
            None => self.save_itself(object),
        }
    }

    #[inline(never)]
    fn save_or_refer(&mut self, object: &Value, identify: &Value) -> PyResult<()> {
        let id = ops::call(identify, [object])?;
        if id.is_none() {
            return self.save_itself(object);
        }
        if self.settings.is_binary {
            self.save_itself(&id)?;
            self.out.op(opcode::BINPERSID);
            return Ok(());
        }
        let id = ops::str(&id)?;
        if !id.is_ascii() {
            return Err(pickling("persistent IDs in protocol 0 must be ASCII strings"));
        }
        self.out.line(opcode::PERSID, id.as_bytes());
        Ok(())
    }

    fn save_itself(&mut self, object: &Value) -> PyResult<()> {
        if let Some(int) = object.as_small_int() {
            self.word(int);
        } else if let Some(float) = float::exact(object) {
            self.float(float)?;
        } else if object.is_none() {
            self.out.op(opcode::NONE);
        } else if let Some(truth) = object.as_bool() {
            self.truth(truth);
        } else if let Some(index) = self.memo.find(object) {
            self.recall(index);
        } else if let Some(text) = object.exact::<Str>() {
            self.text(text)?;
        } else {
            self.save_other(object)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn save_other(&mut self, object: &Value) -> PyResult<()> {
        stack::check(" while pickling an object")?;
        if let Some(tuple) = object.exact::<Tuple>() {
            self.tuple(tuple)
        } else if let Some(list) = object.exact::<List>() {
            self.without_cycle(object, |writer| writer.list(list))
        } else if let Some(dict) = object.exact::<Dict>() {
            self.without_cycle(object, |writer| writer.dict(dict))
        } else if let Some(int) = IntRef::exact(object) {
            self.int(int)
        } else if let Some(bytes) = object.exact::<Bytes>() {
            self.bytes(bytes)
        } else if let Some(array) = object.exact::<ByteArray>() {
            self.byte_array(array)
        } else if let Some(buffer) = object.exact::<PickleBuffer>() {
            self.buffer(buffer)
        } else {
            match object.downcast::<Set>() {
                Some(set) if object.class().is(SET.class()) => self.set(set),
                Some(set) if object.class().is(FROZENSET.class()) => self.frozen_set(set),
                _ => self.object(object),
            }
        }
    }

    #[inline]
    fn without_cycle(&mut self, container: &Value, write: impl FnOnce(&mut Self) -> PyResult<()>) -> PyResult<()> {
        let (is_fast, identity) = (self.settings.is_fast, container.identity());
        if is_fast && !self.open.insert(identity) {
            let kind = container.type_name();
            fail!(ValueError, "fast mode: can't pickle cyclic objects including object type {kind} at {identity:#x}");
        }
        write(self)?;
        if is_fast {
            self.open.remove(&identity);
        }
        Ok(())
    }

    /// Has the reader remember the object that it has just made.
    #[inline]
    fn remember(&mut self, object: &Value) {
        if self.settings.is_fast {
            return;
        }
        let index = self.memo.add(object);
        if self.protocol >= 4 {
            self.out.op(opcode::MEMOIZE);
        } else {
            self.memo_op([opcode::PUT, opcode::BINPUT, opcode::LONG_BINPUT], index);
        }
    }

    fn recall(&mut self, index: u32) {
        self.memo_op([opcode::GET, opcode::BINGET, opcode::LONG_BINGET], index);
    }

    fn memo_op(&mut self, [text, short, long]: [u8; 3], index: u32) {
        match u8::try_from(index) {
            _ if !self.settings.is_binary => self.out.line(text, index.to_string().as_bytes()),
            Ok(index) => self.out.op_with(short, [index]),
            Err(_) => self.out.op_with(long, index.to_le_bytes()),
        }
    }
}
