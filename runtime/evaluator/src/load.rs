//! From encoded scopes to code objects. A body is decoded when it first runs.

use std::cell::OnceCell;
use std::ops::Range;
use std::ptr::NonNull;
use std::rc::Rc;

use ophid_bytecode::{Body, Header, Kind, Malformed, positions};
use ophid_runtime::exec::SlotLayout;
use ophid_runtime::import::Evaluator;
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{Code, CodeKind, Description, Flavor, Inspector, Spot};
use ophid_runtime::types::literal::parse;

use crate::link::{Program, Tables, link};
use crate::{helpers, run};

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

struct Loaded {
    program: Program,
    positions: Bytes,
    /// One for each instruction, once a traceback has asked.
    lines: OnceCell<Box<[u32]>>,
}

pub static EVALUATOR: Evaluator =
    Evaluator { load: load_embedded, load_fallback, body: run::advance, tracer: crate::tracing::TRACER };

/// The code object for the bytecode of a compiled function, whose inner scopes stay compiled.
fn load_fallback(bytes: &'static [u8], filename: &Obj<Str>, children: Box<[Obj<Code>]>) -> PyResult<Obj<Code>> {
    let code = load_embedded(bytes, filename)?;
    let script = script(&code).ok_or_else(|| malformed(Malformed))?;
    let (_, body) = decode(script)?;
    if body.children.len() != children.len() {
        return Err(malformed(Malformed));
    }
    load_body(script, &code, Some((body.constants.iter().map(|text| parse(text)).collect(), children)))?;
    Ok(code)
}

/// The code object for bytecode that the executable carries.
fn load_embedded(bytes: &'static [u8], filename: &Obj<Str>) -> PyResult<Obj<Code>> {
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
    Ok(if script(code).is_some() { &program(code)?.tables.children } else { &[] })
}

fn header(code: &Code) -> Option<&[u8]> {
    Some(script(code)?.header.get())
}

fn spot_at(code: &Code, place: u32) -> Option<Spot> {
    let Loaded { program, positions, lines } = &**script(code)?.loaded.get()?;
    let lines = lines.get_or_init(|| positions::decode(positions.get()).map(|row| row.position.line).collect());
    let index = program.stream.index_at(place)?;
    Some(Spot::of_instruction(*lines.get(index)?, index))
}

pub fn body(code: &Code) -> PyResult<Body<'_>> {
    decode(script(code).ok_or_else(|| malformed(Malformed))?).map(|(_, body)| body)
}

fn decode(script: &Script) -> PyResult<(Header<'_>, Body<'_>)> {
    Header::decode(script.header.get())
        .and_then(|header| Body::decode(&header).map(|body| (header, body)))
        .map_err(malformed)
}

fn constants(code: &Code) -> PyResult<Vec<Value>> {
    let tables = &program(code)?.tables;
    Ok(tables.constants.iter().cloned().chain(tables.children.iter().map(Obj::to_value)).collect())
}

/// Instructions rely on what their constants are, so only the code of inner scopes can change.
fn replace_constants(code: &mut Code, constants: &[Value]) -> PyResult<bool> {
    let (header, old) = (script(code).ok_or_else(|| malformed(Malformed))?.header.clone(), &program(code)?.tables);
    let Some((plain, children)) = constants.split_at_checked(old.constants.len()) else { return Ok(false) };
    if children.len() != old.children.len() || !plain.iter().zip(&old.constants).all(|(new, old)| new.is(old)) {
        return Ok(false);
    }
    let successor = |(old, new): (&Obj<Code>, &Value)| {
        let outline = |code: &Code| (code.kind, code.parameters, code.free.len());
        new.downcast::<Code>().filter(|new| outline(new) == outline(old)).cloned()
    };
    let Some(children) = old.children.iter().zip(children).map(successor).collect() else { return Ok(false) };
    let script = Script { header, loaded: OnceCell::new(), is_altered: true };
    load_body(&script, code, Some((plain.into(), children)))?;
    code.script = Some(Rc::new(script));
    code.loaded.set(None);
    Ok(true)
}

fn malformed(_: Malformed) -> Raised {
    error!(ValueError, "bad bytecode")
}

fn code(bytes: Bytes, filename: &Obj<Str>) -> PyResult<Obj<Code>> {
    let Header { qualname, first_line, kind, features, parameters, locals, free, registers, graft, .. } =
        Header::decode(bytes.get()).map_err(malformed)?;
    // Bytecode that has been through `marshal` may be another program's.
    if let (Bytes::Embedded(_), Some(compiled)) =
        (&bytes, graft.and_then(|scope| ophid_runtime::import::graft(filename, scope)))
    {
        return Ok(compiled);
    }
    let awaits_at_top_level = kind == Kind::AsyncModule;
    let suspends = !matches!(kind, Kind::Module | Kind::Class | Kind::Function);
    let kind = match kind {
        Kind::Module | Kind::AsyncModule => CodeKind::Module,
        Kind::Class => CodeKind::Class,
        Kind::Function => CodeKind::Function(Flavor::Plain),
        Kind::Generator => CodeKind::Function(Flavor::Generator),
        Kind::Coroutine => CodeKind::Function(Flavor::Coroutine),
        Kind::AsyncGenerator => CodeKind::Function(Flavor::AsyncGenerator),
    };
    let description = Description { qualname, first_line, kind, parameters, locals, free, doc: None };
    let mut code = description.to_code(run::start, filename.clone());
    if !suspends {
        code.entry = run::entry(code.parameters.count(), registers.into());
    }
    code.features = features;
    code.awaits_at_top_level = awaits_at_top_level;
    code.inspector = Some(&Inspector { header, constants, replace_constants, spot_at, encoded });
    code.script = Some(Rc::new(Script { header: bytes, loaded: OnceCell::new(), is_altered: false }));
    Ok(Obj::new(code))
}

#[inline(always)]
fn script(code: &Code) -> Option<&Script> {
    code.script.as_ref()?.downcast_ref()
}

#[inline(never)]
pub fn program(code: &Code) -> PyResult<&Program> {
    let script = script(code).ok_or_else(|| malformed(Malformed))?;
    let program = script.loaded.get().map_or_else(|| load_body(script, code, None), |loaded| Ok(&loaded.program))?;
    code.loaded.set(Some(NonNull::from(program).cast()));
    Ok(program)
}

/// [`program`], without asking the script for its type.
///
/// # Safety
/// The code outlives the result.
#[inline(always)]
#[expect(unsafe_code, reason = "the runtime cannot name the type")]
pub unsafe fn program_unchecked<'a>(code: &Code) -> PyResult<&'a Program> {
    let pointer = code.loaded.get().map_or_else(|| program(code).map(NonNull::from), |it| Ok(it.cast()))?;
    // SAFETY: the caller's promise. Only this file sets the pointer, and clears it when the script changes.
    Ok(unsafe { pointer.as_ref() })
}

/// A body's constants, and the code of the scopes inside it.
type Parts = (Box<[Value]>, Box<[Obj<Code>]>);

#[cold]
#[inline(never)]
fn load_body<'a>(script: &'a Script, parent: &Code, parts: Option<Parts>) -> PyResult<&'a Program> {
    let (header, body) = decode(script)?;
    let (layout, registers) =
        (SlotLayout { borrowed: body.borrowed.into(), variables: parent.variables.len() }, header.registers.into());
    if ![layout.borrowed, parent.parameters.count(), layout.variables, registers].is_sorted() {
        return Err(malformed(Malformed));
    }
    let helper = |name: &&str| helpers::find(name).ok_or_else(|| malformed(Malformed));
    let child = |header: &&[u8]| code(script.header.part(header), &parent.filename);
    let (constants, children) = match parts {
        Some(parts) => parts,
        None => (body.constants.iter().map(|text| parse(text)).collect(), map_exactly(&body.children, child)?),
    };
    let tables = Tables::new(&body, constants, children);
    let (stream, positions) =
        (link(&body, &tables, &map_exactly(&body.helpers, helper)?), script.header.part(body.positions));
    let program = Program { stream, layout, registers, regions: body.regions.into(), tables, probes: OnceCell::new() };
    crate::probes::on_load(&program, parent);
    Ok(&script.loaded.get_or_init(|| Box::new(Loaded { program, positions, lines: OnceCell::new() })).program)
}

/// Collecting results would grow the vector step by step.
fn map_exactly<A, B>(items: &[A], convert: impl Fn(&A) -> PyResult<B>) -> PyResult<Box<[B]>> {
    let mut converted = Vec::with_capacity(items.len());
    for item in items {
        converted.push(convert(item)?);
    }
    Ok(converted.into())
}
