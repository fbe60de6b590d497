//! One Python module as one Rust file: a function for each scope, their quick and general parts, the caches, and the
//! table that describes the functions to Python.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ophid_frontend::hir::{Line, Scope, ScopeId, ScopeKind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::Names;
use super::print::{Printer, tame};
use super::{function, quick};
use ophid_bundle::program::SourceModule;
use ophid_optimiser::specialise::{Plan, Unit};

/// What the modules of one crate need to know about each other.
pub struct Crate<'a> {
    plan: &'a Plan<'a>,
    stems: &'a [Ident],
    /// Whether the first module is the crate's root, and so the parent of the others rather than their sibling.
    has_root: bool,
    /// By module and scope.
    functions: Vec<Vec<Ident>>,
    quick_functions: Vec<Ident>,
    /// Those with a quick version, which relies on the caches that they fill.
    inlined: HashSet<Unit>,
}

impl<'a> Crate<'a> {
    pub fn new(plan: &'a Plan<'a>, stems: &'a [Ident], has_root: bool) -> Self {
        let functions = plan.units.0.iter().map(|module| {
            let mut names = Names::for_functions();
            module.hir.scopes.iter().map(|scope| names.claim(&scope.qualname)).collect()
        });
        let (all, mut names) = (&plan.quick.functions.all, Names::for_functions());
        let quick_functions = all.iter().map(|function| {
            let qualname = &plan.units.scope(function.unit).qualname;
            names.claim(qualname.strip_suffix(".__init__").filter(|_| function.constructs).unwrap_or(qualname))
        });
        let inlined = all.iter().map(|function| function.unit).collect();
        Crate {
            plan,
            stems,
            has_root,
            functions: functions.collect(),
            quick_functions: quick_functions.collect(),
            inlined,
        }
    }
}

/// The names that one of the runtime's macros declares.
struct Declared {
    identifiers: BTreeMap<String, Ident>,
    names: Names,
}

impl Declared {
    fn new() -> Self {
        Declared { identifiers: BTreeMap::new(), names: Names::for_caches() }
    }

    fn identifier(&mut self, name: &str) -> &Ident {
        self.identifiers.entry(name.to_owned()).or_insert_with(|| self.names.claim(name))
    }

    fn declare(&self, macro_name: &str) -> Option<String> {
        let mut text = format!("{macro_name}! {{\n");
        for (name, identifier) in &self.identifiers {
            let spelling = if identifier == name { String::new() } else { format!(" = {}", quote!(#name)) };
            text += &format!("    {identifier}{spelling},\n");
        }
        (!self.identifiers.is_empty()).then(|| text + "}\n")
    }
}

/// What the functions of a module share.
pub struct Module<'a> {
    pub source: &'a SourceModule,
    pub plan: &'a Plan<'a>,
    pub printer: Printer,
    /// The functions of `mod general`.
    pub general: Vec<TokenStream>,
    general_names: Names,
    whole: &'a Crate<'a>,
    index: usize,
    /// The other modules that this one names.
    neighbours: BTreeSet<usize>,
    globals: Declared,
    attributes: Declared,
}

impl Module<'_> {
    pub fn function_name(&self, scope: ScopeId) -> &Ident {
        &self.whole.functions[self.index][scope.0 as usize]
    }

    pub fn general_name(&mut self, unit: Unit, line: Line) -> Ident {
        self.general_names.claim(&format!("{} line {line}", self.plan.units.scope(unit).qualname))
    }

    pub fn is_inlined(&self, unit: Unit) -> bool {
        self.whole.inlined.contains(&unit)
    }

    /// The doc comment of a function.
    pub fn heading(&self, scope: &Scope) -> String {
        format!(" {}:{}  {}", tame(&self.source.path), scope.header_line, tame(&scope.qualname))
    }

    /// The path of a global's inline cache.
    pub fn global(&mut self, name: &str) -> TokenStream {
        let identifier = self.globals.identifier(name);
        quote!(global::#identifier)
    }

    /// Likewise for an attribute.
    pub fn attribute(&mut self, name: &str) -> TokenStream {
        let identifier = self.attributes.identifier(name);
        quote!(attr::#identifier)
    }

    pub fn def(&mut self, unit: Unit) -> TokenStream {
        let (home, name) = (self.home(unit.module), &self.whole.functions[unit.module][unit.scope.0 as usize]);
        quote!(#home def::#name)
    }

    pub fn quick_function(&mut self, number: usize) -> TokenStream {
        let (home, name) =
            (self.home(self.plan.quick.functions.all[number].unit.module), &self.whole.quick_functions[number]);
        quote!(#home quick::#name)
    }

    fn home(&mut self, module: usize) -> Option<TokenStream> {
        let stem = &self.whole.stems[module];
        (module != self.index).then(|| self.neighbours.insert(module)).map(|_| quote!(#stem::))
    }

    fn imports(&self) -> TokenStream {
        let import = |module: &usize| match &self.whole.stems[*module] {
            _ if self.whole.has_root && self.index == 0 => quote!(),
            stem if self.whole.has_root && *module == 0 => quote!(mod #stem { pub use super::super::*; }),
            stem => quote!(use super::#stem::{self};),
        };
        self.neighbours.iter().map(import).collect()
    }
}

fn inner_module(name: &str, doc: &str, head: TokenStream, items: &[TokenStream]) -> Option<TokenStream> {
    let (name, doc) = (format_ident!("{name}"), format!(" {doc}"));
    (!items.is_empty()).then(|| quote!(#[doc = #doc] pub mod #name { use super::*; #head #(#items)* }))
}

/// `root` holds the items that only the crate's root has. There is no `source_file` if the source is stripped.
pub fn emit(whole: &Crate, index: usize, source_file: Option<&str>, root: Option<TokenStream>) -> String {
    let (plan, source) = (whole.plan, whole.plan.units.0[index]);
    let mut module = Module {
        source,
        plan,
        printer: Printer::default(),
        general: Vec::new(),
        general_names: Names::for_functions(),
        whole,
        index,
        neighbours: BTreeSet::new(),
        globals: Declared::new(),
        attributes: Declared::new(),
    };

    let (mut bodies, mut asides, mut fused, mut defs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for unit in plan.units.of_module(index) {
        let (body, def) = function::emit(&mut module, unit);
        // These run only if a program asks for annotations, so they stand after the code that a reader looks for.
        let is_aside = plan.units.scope(unit).kind == ScopeKind::Annotation;
        if is_aside { &mut asides } else { &mut bodies }.push(module.printer.print(body));
        defs.push(def);
        fused.extend(plan.fused.contains(&unit).then(|| function::emit_fused(&mut module, unit)));
    }
    let own = plan.quick.functions.all.iter().zip(&whole.quick_functions).filter(|(it, _)| it.unit.module == index);
    let quick: Vec<_> = own.map(|(function, name)| quick::function(&mut module, name, function)).collect();

    let (name, path, body, imports) = (&source.name, &source.path, module.function_name(ScopeId(0)), module.imports());
    let [kind, folder] = [format!("{:?}", source.kind), format!("{:?}", source.folder)].map(|it| format_ident!("{it}"));
    let head = quote! {
        #![allow(unused, unused_comparisons, unreachable_code, unreachable_patterns, nonstandard_style, clippy::all)]
        use ophid_runtime::compiled::*;
        #imports
    };
    let inner = [
        inner_module("fused", "Generator expressions as loops that feed a builtin.", quote!(), &fused),
        inner_module(
            "quick",
            "Small functions without their frames. Each gives `None` on any surprise.",
            quote!(),
            &quick,
        ),
        inner_module(
            "general",
            "What runs where a quick attempt has given up.",
            quote!(
                use outline::*;
            ),
            &module.general,
        ),
    ];
    let table = inner_module("def", "What Python knows about each function.", quote!(), &defs);
    let text = source_file.map_or_else(|| quote!(None), |file| quote!(Some(include_str!(#file))));
    let description = quote! {
        pub static SOURCE: Source =
            Source { name: #name, folder: Folder::#folder, path: #path, kind: ModuleKind::#kind, text: #text, body: &def::#body };
    };
    let print = |items| module.printer.print(items);
    let mut parts = vec![format!("//! `{}`, compiled by ophid.\n", tame(path)), print(head)];
    parts.extend(bodies.into_iter().chain(asides));
    parts.extend(inner.into_iter().flatten().map(print));
    parts.extend([module.globals.declare("globals"), module.attributes.declare("attributes")].into_iter().flatten());
    parts.extend([table, Some(description), root].into_iter().flatten().map(print));
    parts.join("\n")
}
