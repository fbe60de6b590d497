//! One Python module as one Rust file: its globals, a function for each scope, and the table that describes those.

use std::collections::BTreeMap;

use ophid_frontend::hir::ScopeId;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::function;
use super::heat::Heat;
use super::names::Names;
use super::print::{Printer, tame};
use crate::program::SourceModule;

/// What the functions of a module share.
pub struct Module<'a> {
    pub source: &'a SourceModule,
    pub heat: &'a Heat<'a>,
    pub printer: Printer,
    functions: Vec<Ident>,
    globals: BTreeMap<String, Ident>,
    global_names: Names,
}

impl Module<'_> {
    pub fn function_name(&self, scope: ScopeId) -> &Ident {
        &self.functions[scope.0 as usize]
    }

    /// The path of a global's inline cache.
    pub fn global(&mut self, name: &str) -> TokenStream {
        let identifier = self.globals.entry(name.to_owned()).or_insert_with(|| self.global_names.claim(name));
        quote!(global::#identifier)
    }

    fn declare_globals(&self) -> String {
        let mut text = String::from("globals! {\n");
        for (name, identifier) in &self.globals {
            let spelling = if identifier == name { String::new() } else { format!(" = {}", quote!(#name)) };
            text += &format!("    {identifier}{spelling},\n");
        }
        text + "}\n"
    }
}

/// `root` holds the items that only the crate's root has. There is no `source_file` if the source is stripped.
pub fn emit(source: &SourceModule, heat: &Heat, source_file: Option<&str>, root: Option<TokenStream>) -> String {
    let mut names = Names::for_functions();
    let functions = source.hir.scopes.iter().map(|scope| names.claim(&scope.qualname)).collect();
    let (printer, globals, global_names) = (Printer::default(), BTreeMap::new(), Names::for_variables());
    let mut module = Module { source, heat, printer, functions, globals, global_names };

    let (mut bodies, mut defs) = (Vec::new(), Vec::new());
    for scope in 0..source.hir.scopes.len() {
        let (body, def) = function::emit(&mut module, ScopeId(scope as u32));
        bodies.push(module.printer.print(body));
        defs.push(def);
    }

    let (name, path, body) = (&source.name, &source.path, module.function_name(ScopeId(0)));
    let [kind, folder] = [format!("{:?}", source.kind), format!("{:?}", source.folder)].map(|it| format_ident!("{it}"));
    let head = quote! {
        #![allow(unused, unreachable_code, unreachable_patterns, nonstandard_style, clippy::all)]
        use ophid_runtime::compiled::*;
    };
    let table = quote! {
        /// What Python knows about each function above.
        mod def {
            use super::*;
            #(#defs)*
        }
    };
    let text = source_file.map_or_else(|| quote!(None), |file| quote!(Some(include_str!(#file))));
    let description = quote! {
        pub static SOURCE: Source =
            Source { name: #name, folder: Folder::#folder, path: #path, kind: ModuleKind::#kind, text: #text, body: &def::#body };
    };
    let print = |items| module.printer.print(items);
    let mut parts = vec![format!("//! `{}`, compiled by ophid.\n", tame(path)), print(head)];
    parts.append(&mut bodies);
    parts.extend([module.declare_globals(), print(table), print(description)]);
    parts.extend(root.map(print));
    parts.join("\n")
}
