//! From encoded scopes to code objects. A body is decoded when it first runs.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use ophid_bytecode::{Body, Header, Instruction, Kind, Malformed, Region};
use ophid_runtime::compiled::expansion::{Global, Site, parse};
use ophid_runtime::compiled::parts::{Description, TransientCaches};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{Code, CodeKind, Contents, Entry, Flavor, Inspector};

use crate::helpers::{self, Helper};
use crate::run;

#[derive(Clone)]
enum Bytes {
    Embedded(&'static [u8]),
    Owned(Rc<[u8]>, Range<usize>),
}

impl Bytes {
    fn get(&self) -> &[u8] {
        match self {
            Bytes::Embedded(bytes) => bytes,
            Bytes::Owned(whole, range) => &whole[range.clone()],
        }
    }

    /// `part` lies within these bytes.
    fn part(&self, part: &[u8]) -> Bytes {
        let start = part.as_ptr().addr() - self.get().as_ptr().addr();
        match self {
            Bytes::Embedded(bytes) => Bytes::Embedded(&bytes[start..start + part.len()]),
            Bytes::Owned(whole, range) => {
                Bytes::Owned(whole.clone(), range.start + start..range.start + start + part.len())
            }
        }
    }
}

/// What [`Code::script`] holds.
pub struct Script {
    header: Bytes,
    /// Boxed, since most functions of a library never run.
    loaded: OnceCell<Box<Loaded>>,
    /// Its children are not those that the header holds.
    is_altered: bool,
}

/// A body whose indices have been checked against these tables.
#[derive(Clone)]
pub struct Loaded {
    pub registers: usize,
    pub instructions: Vec<Instruction>,
    pub regions: Vec<Region>,
    pub constants: Vec<Value>,
    pub sites: &'static [Site],
    pub globals: &'static [Global],
    /// Of those two, in code that was made while the program runs.
    _owner: Option<Rc<TransientCaches>>,
    pub helpers: Vec<Helper>,
    pub children: Vec<Obj<Code>>,
}

/// The code object for bytecode that the executable carries.
pub fn load_embedded(bytes: &'static [u8], filename: &Obj<Str>) -> PyResult<Obj<Code>> {
    code(Bytes::Embedded(bytes), filename)
}

/// The code object for bytecode that was made while the program runs.
pub fn load_owned(bytes: &[u8], filename: &Obj<Str>) -> PyResult<Obj<Code>> {
    code(Bytes::Owned(bytes.into(), 0..bytes.len()), filename)
}

/// What [`load_owned`] makes this code from. `None` if it is compiled or altered.
pub fn encoded(code: &Code) -> Option<&[u8]> {
    Some(script(code).filter(|script| !script.is_altered)?.header.get())
}

/// The code of the scopes directly inside.
pub fn nested_code(code: &Code) -> PyResult<&[Obj<Code>]> {
    Ok(if script(code).is_some() { &body(code)?.children } else { &[] })
}

fn doc(code: &Code) -> Option<&[u8]> {
    Header::decode(script(code)?.header.get()).ok()?.doc
}

fn contents(code: &Code) -> PyResult<Contents> {
    let header = Header::decode(script(code).map_or(&[], |script| script.header.get()));
    let (tables, loaded) = (header.and_then(|header| Body::decode(header.body)).map_err(malformed)?, body(code)?);
    let mut seen = BTreeSet::new();
    Ok(Contents {
        constants: loaded.constants.iter().cloned().chain(loaded.children.iter().map(Obj::to_value)).collect(),
        names: tables
            .globals
            .into_iter()
            .chain(tables.sites)
            .filter(|name| seen.insert(*name))
            .map(Value::from)
            .collect(),
        lines: loaded.instructions.iter().map(|instruction| instruction.line).collect(),
    })
}

/// Instructions rely on what their constants are, so only the code of inner scopes can change.
fn replace_constants(code: &mut Code, constants: &[Value]) -> PyResult<bool> {
    let (header, mut loaded) = (script(code).ok_or_else(|| malformed(Malformed))?.header.clone(), body(code)?.clone());
    let Some((plain, children)) = constants.split_at_checked(loaded.constants.len()) else { return Ok(false) };
    if children.len() != loaded.children.len() || !plain.iter().zip(&loaded.constants).all(|(new, old)| new.is(old)) {
        return Ok(false);
    }
    for (old, new) in loaded.children.iter_mut().zip(children) {
        let fits =
            |new: &&Obj<Code>| (new.kind, new.parameters, new.free.len()) == (old.kind, old.parameters, old.free.len());
        let Some(new) = new.downcast::<Code>().filter(fits) else { return Ok(false) };
        *old = new.clone();
    }
    code.script = Some(Rc::new(Script { header, loaded: Box::new(loaded).into(), is_altered: true }));
    Ok(true)
}

fn malformed(_: Malformed) -> Raised {
    error!(ValueError, "bad bytecode")
}

fn code(bytes: Bytes, filename: &Obj<Str>) -> PyResult<Obj<Code>> {
    let Header { qualname, first_line, kind, future_annotations, parameters, locals, free, .. } =
        Header::decode(bytes.get()).map_err(malformed)?;
    let awaits_at_top_level = kind == Kind::AsyncModule;
    let (kind, entry): (_, Entry) = match kind {
        Kind::Module => (CodeKind::Module, run::call),
        Kind::Class => (CodeKind::Class, run::call),
        Kind::Function => (CodeKind::Function(Flavor::Plain), run::call),
        Kind::Generator => (CodeKind::Function(Flavor::Generator), run::start),
        Kind::Coroutine => (CodeKind::Function(Flavor::Coroutine), run::start),
        Kind::AsyncGenerator => (CodeKind::Function(Flavor::AsyncGenerator), run::start),
        Kind::AsyncModule => (CodeKind::Module, run::start),
    };
    let description = Description { qualname, first_line, kind, parameters, locals, free, doc: None };
    let mut code = description.to_code(entry, filename.clone());
    code.future_annotations = future_annotations;
    code.awaits_at_top_level = awaits_at_top_level;
    code.inspector = Some(&Inspector { contents, replace_constants, doc, encoded });
    code.script = Some(Rc::new(Script { header: bytes, loaded: OnceCell::new(), is_altered: false }));
    Ok(Obj::new(code))
}

#[inline(always)]
fn script(code: &Code) -> Option<&Script> {
    code.script.as_ref()?.downcast_ref()
}

#[inline(always)]
pub fn body(code: &Code) -> PyResult<&Loaded> {
    let script = script(code).ok_or_else(|| malformed(Malformed))?;
    script.loaded.get().map_or_else(|| load_body(script, code), |loaded| Ok(loaded))
}

#[cold]
fn load_body<'a>(script: &'a Script, parent: &Code) -> PyResult<&'a Loaded> {
    let body = Header::decode(script.header.get()).and_then(|header| Body::decode(header.body)).map_err(malformed)?;
    let helper = |name: &&str| helpers::find(name).ok_or_else(|| malformed(Malformed));
    let child = |header: &&[u8]| code(script.header.part(header), &parent.filename);
    let owner =
        matches!(script.header, Bytes::Owned(..)).then(|| Rc::new(TransientCaches::new(&body.sites, &body.globals)));
    let (sites, globals) = match &owner {
        #[expect(unsafe_code, reason = "operations take a cache for a static one")]
        // SAFETY: only the running body uses them, and that holds their owner.
        Some(owner) => unsafe { owner.lend() },
        None => {
            (lasting(&script.header, &body.sites, Site::new)?, lasting(&script.header, &body.globals, Global::new)?)
        }
    };
    let loaded = Loaded {
        registers: body.registers.into(),
        constants: body.constants.iter().map(|text| parse(text)).collect(),
        sites,
        globals,
        _owner: owner,
        helpers: map_exactly(&body.helpers, helper)?,
        children: map_exactly(&body.children, child)?,
        instructions: body.instructions,
        regions: body.regions,
    };
    Ok(script.loaded.get_or_init(|| Box::new(loaded)))
}

/// Collecting results would leave spare room in a vector that lasts as long as the code.
fn map_exactly<A, B>(items: &[A], convert: impl Fn(&A) -> PyResult<B>) -> PyResult<Vec<B>> {
    let mut converted = Vec::with_capacity(items.len());
    for item in items {
        converted.push(convert(item)?);
    }
    Ok(converted)
}

/// The caches for some names in bytecode that the executable carries.
fn lasting<T>(home: &Bytes, names: &[&str], new: fn(&'static str) -> T) -> PyResult<&'static [T]> {
    let cache = |name: &&str| match home.part(name.as_bytes()) {
        Bytes::Embedded(name) if let Ok(name) = std::str::from_utf8(name) => Ok(new(name)),
        _ => Err(malformed(Malformed)),
    };
    Ok(map_exactly(names, cache)?.leak())
}
