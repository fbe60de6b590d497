//! The file beside a module's: what Python knows about each function, the ways into them, and the inline caches.

use ophid_frontend::hir::{Flavor, Scope, ScopeId, ScopeKind};
use ophid_optimiser::mir::Type;
use ophid_optimiser::{Compiled, Form, Signature};

use super::RustFile;
use super::module::Module;
use super::operands::rust_type;
use super::text::{Lines, list, tame, tuple};

/// `annotations` are the functions that work annotations out.
pub fn emit(module: &Module, stem: &str, strips_source: bool, annotations: Lines) -> Vec<RustFile> {
    let (source, mut bytecode) = (module.source, Vec::new());
    let (mut defs, mut layouts) = (Lines::default(), Lines::default());
    for (id, compiled) in (0..).map(ScopeId).zip(module.scopes).filter(|(id, _)| source.compiles(*id)) {
        defs.append(describe(module, id, bytecode.len()));
        bytecode.extend(compiled.bytecode.iter().flatten());
        layouts.append(layout(module.name(id), compiled));
    }
    // The archive has the text of a module that is bytecode.
    let strips_source = strips_source || source.grafts.is_some();
    let text = if strips_source { "None".to_owned() } else { format!("Some(include_str!(\"{stem}.py\"))") };
    let (name, path) = (ophid_bundle::program::listed_name(&source.name, source.is_python2()), &source.path);
    let mut lines = Lines::from_iter([
        format!("//! The tables of `{}`.", tame(path)),
        "use super::*;".to_owned(),
        String::new(),
        format!(
            "pub static SOURCE: Source = Source {{ name: {name:?}, folder: Folder::{:?}, path: {path:?}, kind: ModuleKind::{:?}, text: {text}, body: &def::{} }};",
            source.folder,
            source.kind,
            module.name(ScopeId(0)),
        ),
        format!("globals! {{ {} }}", module.globals.declarations()),
        format!("names! {{ {} }}", module.attributes.declarations()),
        format!("attributes! {{ {} }}", list(&module.busy_attributes)),
    ]);
    if let Some(grafts) = &source.grafts {
        defs.push(format!(
            "pub static {}: Def = Def::of_bytecode(&SOURCE){};",
            module.name(ScopeId(0)),
            features(&source.hir)
        ));
        let functions = list(grafts.iter().map(|id| format!("({}, &def::{})", id.0, module.name(*id))));
        lines.push(format!("pub static GRAFTS: Grafts = Grafts {{ source: &SOURCE, functions: &[{functions}] }};"));
    }
    if !bytecode.is_empty() {
        lines.push(
            "/// For tracebacks, and for the evaluator, which takes over where a guard fails or a tracer looks on.",
        );
        lines.push(format!("static BYTECODE: [u8; {}] = *include_bytes!(\"{stem}.bin\");", bytecode.len()));
    }
    let (mut calls, mut methods) = (Lines::default(), Lines::default());
    module.functions.iter().for_each(|scope| calls.append(direct_call(module, *scope, false)));
    module.methods.iter().for_each(|scope| methods.append(direct_call(module, *scope, true)));
    let parts = [
        ("def", "What Python knows about each function, and how it calls that.", defs),
        ("layout", "The slots of each frame.", layouts),
        (
            "call",
            "Direct calls. Each makes an ordinary one if it finds another callee, or arguments of other types.",
            calls,
        ),
        ("method", "Likewise for methods.", methods),
    ];
    for (name, purpose, items) in parts.into_iter().filter(|(.., items)| !items.is_empty()) {
        let mut body = Lines::from_iter(["use super::{outline::*, *};"]);
        body.append(items);
        lines.append(Lines::from_iter([String::new(), format!("/// {purpose}")]));
        lines.block(&format!("pub(super) mod {name}"), body, "");
    }
    lines.append(annotations);
    let mut files = vec![RustFile::new(format!("{stem}.tables.rs"), lines.into_text())];
    files.extend((!strips_source).then(|| RustFile::new(format!("{stem}.py"), source.text.as_str())));
    files.extend((!bytecode.is_empty()).then(|| RustFile::new(format!("{stem}.bin"), bytecode)));
    files
}

fn size(compiled: &Compiled) -> String {
    format!("{}, {}", compiled.function.slots.len(), compiled.function.loops)
}

fn layout(name: &str, compiled: &Compiled) -> Lines {
    let unboxed = compiled.function.slots.iter().zip(0..).filter(|(slot, _)| slot.content.is_numeric());
    let mask: u64 = unboxed.map(|(_, index): (_, u32)| 1 << index).sum();
    let layout = format!("pub const {name}: Layout<{}> = Layout::new(&def::{name}, {mask:#b});", size(compiled));
    (!compiled.function.is_pure).then_some(layout).into_iter().collect()
}

/// The method of the runtime's guards that unboxes to this type.
fn unboxing(number: Type) -> &'static str {
    match number {
        Type::Int => "int",
        Type::Float => "float",
        _ => "number",
    }
}

/// What a function without a frame has given, as an object.
fn counted(result: &str, of: Type) -> String {
    match of {
        Type::Owned => result.to_owned(),
        Type::Borrowed => format!("{result}.own()"),
        Type::Bool => format!("make::bool({result}).own()"),
        number => format!("make::{}({result})", unboxing(number)),
    }
}

/// The closure that Python calls.
fn entry(name: &str, scope: &Scope, compiled: &Compiled) -> String {
    let count = if scope.kind == ScopeKind::Class { 1 } else { scope.parameters.count() };
    let body =
        if scope.kind == ScopeKind::Annotation { format!("super::{name}") } else { format!("super::super::{name}") };
    let signature = match &compiled.form {
        Form::Bytecode => unreachable!("nothing is made of it"),
        Form::Plain => return format!("|this, call| layout::{name}.call(this, call, {count}, {body})"),
        Form::Resumable => return format!("resumable!(layout::{name}, {}, {count}, {body})", size(compiled)),
        Form::Fused(_) => return format!("|this, call| call.evaluated(this, &def::{name})"),
        Form::Typed(signature) | Form::Pure(signature) => signature,
    };
    // The guards come first, since the evaluator needs all the arguments if one fails.
    let numbers = signature.parameters.iter().enumerate().filter(|(_, of)| of.is_numeric());
    let guards: String =
        numbers.map(|(index, of)| format!("let _{index} = args.peek({index}).{}()?; ", unboxing(*of))).collect();
    let argument = |(index, of): (usize, &Type)| match of {
        Type::Owned => format!("args.take({index})"),
        Type::Borrowed if compiled.function.is_pure => format!("args.peek({index})"),
        Type::Borrowed => format!("args.lend({index})"),
        _ => format!("_{index}"),
    };
    let call = format!(
        "{body}({})",
        list(
            ["py".to_owned(), "this".to_owned()]
                .into_iter()
                .chain(signature.parameters.iter().enumerate().map(argument))
        )
    );
    let result = if compiled.function.is_pure {
        format!("Ok({})", counted(&format!("{call}?"), signature.result))
    } else {
        call
    };
    let way = if compiled.function.is_pure { "frameless" } else { "typed" };
    format!("|this, call| call.{way}(this, &def::{name}, {count}, |py, args| {{ {guards}Some({result}) }})")
}

/// `offset` is where its bytecode starts.
fn describe(module: &Module, id: ScopeId, offset: usize) -> Lines {
    let (name, scope, compiled) = (module.name(id), module.source.hir.scope(id), &module.scopes[id.0 as usize]);
    let of_module = format!(".module(){}", features(&module.source.hir));
    let mut options = match (scope.kind, scope.flavor) {
        (ScopeKind::Module, _) => &of_module,
        (ScopeKind::Class, _) => ".class()",
        (_, Flavor::Plain) => "",
        (_, Flavor::Generator) => ".generator()",
        (_, Flavor::Coroutine) => ".coroutine()",
        (_, Flavor::AsyncGenerator) => ".async_generator()",
    }
    .to_owned();
    let lists = scope.name_lists(scope.kind == ScopeKind::Class);
    for (option, names) in [("parameters", &lists.parameters), ("locals", &lists.locals), ("free", &scope.free)] {
        options.extend((!names.is_empty()).then(|| format!(".{option}({:?})", names.join(", "))));
    }
    options.extend(scope.doc.as_deref().map(|doc| match std::str::from_utf8(doc) {
        Ok(doc) => format!(".doc({doc:?})"),
        Err(_) => format!(".doc_with_surrogates(b\"{}\")", doc.escape_ascii()),
    }));
    let stores = compiled
        .stores
        .as_ref()
        .map(|stores| list(stores.iter().map(|(name, stored)| format!("({name:?}, Stored::{stored:?})"))));
    let handlers = list(compiled.function.handlers.iter().rev().map(|slot| slot.0.to_string()));
    let children = list(compiled.children.iter().map(|child| format!("&def::{}", module.name(*child))));
    options.extend(stores.map(|stores| format!(".stores(&[{stores}])")));
    for (option, items) in [("handlers", handlers), ("children", children)] {
        options.extend((!items.is_empty()).then(|| format!(".{option}(&[{items}])")));
    }
    options.extend(compiled.bytecode.as_ref().map(|_| format!(".bytecode(BYTECODE.split_at({offset}).1)")));
    let (first, entry) = (scope.first_line, entry(name, scope, compiled));
    Lines::from_iter([format!(
        "pub static {name}: Def = Def::new(&SOURCE, {:?}, {first}, {entry}){options};",
        scope.qualname
    )])
}

fn direct_call(module: &Module, id: ScopeId, is_method: bool) -> Lines {
    let (name, form) = (module.name(id), &module.scopes[id.0 as usize].form);
    let (Form::Typed(Signature { parameters, result }) | Form::Pure(Signature { parameters, result })) = form else {
        unreachable!("only a function with a signature is called directly")
    };
    let given: Vec<_> = (0..)
        .zip(parameters)
        .skip(is_method.into())
        .map(|(index, of): (u32, _)| (format!("argument_{index}"), *of))
        .collect();
    let (mut body, mut tests, mut passed, mut lent) =
        (Lines::default(), Vec::new(), vec!["py".to_owned(), "this".to_owned()], Vec::new());
    if is_method {
        tests.push(format!("let Some((this, receiver)) = callee.made_by(&def::{name})"));
        passed.push(if parameters[0] == Type::Owned { "receiver.own()" } else { "receiver" }.to_owned());
    } else {
        tests.push(format!("let Some(this) = def::{name}.callee(callee.lend())"));
    }
    for (argument, of) in &given {
        match of {
            Type::Owned => passed.push(format!("{argument}.object().own()")),
            Type::Borrowed => {
                body.push(format!("let {argument} = {argument}.object();"));
                passed.push(format!("{argument}.lend()"));
            }
            number => {
                tests.push(format!("let Some({argument}_number) = {argument}.unboxed::<{}>()", rust_type(*number)));
                passed.push(format!("{argument}_number"));
            }
        }
        lent.extend((*of != Type::Owned).then(|| format!("{argument}.discard(py);")));
    }
    let call = format!("super::super::{name}({})", passed.join(", "));
    let outcome = if let Form::Pure(_) = form {
        tests.push(format!("let Some(result) = {call}"));
        format!("Ok({})", counted("result", *result))
    } else {
        format!("Returned::boxed({call})")
    };
    let ending = ["callee.release(py);".to_owned(), "return result;".to_owned()];
    body.block(
        &format!("if {}", tests.join(" && ")),
        [format!("let result = {outcome};")].into_iter().chain(lent.into_iter().rev()).chain(ending).collect(),
        "",
    );
    body.push(format!(
        "callee.call_instead({}, py)",
        tuple(given.iter().map(|(argument, _)| argument.clone()).collect())
    ));
    let callee = if is_method { "callee: Method<impl Object, true>" } else { "callee: impl Object" };
    let declared = given.iter().map(|(argument, _)| format!("{argument}: impl Argument"));
    let mut lines = Lines::from_iter(["#[inline(always)]"]);
    lines.block(
        &format!(
            "pub fn {name}({}) -> Flow",
            list([callee.to_owned()].into_iter().chain(declared).chain(["py: &mut Py".to_owned()]))
        ),
        body,
        "",
    );
    lines
}

/// The option of a module's body that tells its language.
fn features(module: &ophid_frontend::hir::Module) -> String {
    if module.features == 0 { String::new() } else { format!(".features({:#b})", module.features) }
}
