//! Wraps Rust functions as functions of CPython's C API.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{FnArg, Item, ItemFn, ItemMod, ReturnType, Type};

pub fn expand(mut module: ItemMod) -> TokenStream {
    for item in module.content.iter_mut().flat_map(|(_, items)| items) {
        if let Item::Fn(function) = item
            && ["Py", "_Py", "ophid_"].iter().any(|start| function.sig.ident.to_string().starts_with(start))
        {
            *item = Item::Verbatim(export(function));
        }
    }
    module.into_token_stream()
}

fn spelling(kind: &impl ToTokens) -> String {
    kind.to_token_stream().to_string().replace(' ', "")
}

/// The parameters that C passes for one of Rust's, and the statements that convert them.
fn parameter(name: &syn::Ident, kind: &Type) -> (TokenStream, TokenStream) {
    let (text, boundary) = (spelling(kind), quote!(crate::boundary));
    let inner = text.strip_prefix("Option<").and_then(|rest| rest.strip_suffix('>'));
    let (object, string) = (quote!(#name: Option<&crate::abi::Object>), quote!(#name: crate::abi::CText));
    let loan = quote!(let #name = #boundary::loan(#name)?; let #name = #name.as_deref(););
    let (passed, conversion) = match inner.unwrap_or(&text) {
        "&Object" => (object, quote!()),
        "&Value" => (object, loan),
        "&CStr" => (string, quote!(let #name = #name.get();)),
        "&str" => (string, quote!(let #name = #boundary::utf8(&#name)?;)),
        typed if typed.starts_with("&Obj<") => (object, quote!(#loan let #name = #boundary::typed(#name)?;)),
        slice if slice.starts_with("&[") => {
            let length = format_ident!("{name}_length");
            let conversion = quote!(let #name = unsafe { #boundary::slice(#name.cast(), #length) }?;);
            return (quote!(#name: *const (), #length: isize), conversion);
        }
        _ => return (quote!(#name: #kind), quote!()),
    };
    let requirement = inner.is_none().then(|| quote!(let #name = #boundary::required(#name)?;));
    (passed, quote!(#conversion #requirement))
}

fn export(function: &ItemFn) -> TokenStream {
    let ItemFn { attrs, sig, block, .. } = function;
    let (name, inputs, output) = (&sig.ident, &sig.inputs, &sig.output);
    // Only extensions call it, so the linker would find no reason to keep it.
    let kept = quote!(const _: () = { #[used] static KEPT: Locked<*const ()> = Locked::new(#name as *const ()); };);
    let kept = quote!(const _: () = { use ::ophid_runtime::memory::Locked; #kept };);
    let head =
        quote!(#kept #(#attrs)* #[allow(non_snake_case, unsafe_code, clippy::too_many_arguments)] #[unsafe(no_mangle)]);
    let result = match output {
        ReturnType::Type(_, result) if spelling(result).starts_with("PyResult") => result,
        _ => return quote!(#head pub(crate) extern "C" fn #name(#inputs) #output #block),
    };
    let kinds = inputs.iter().filter_map(|input| if let FnArg::Typed(typed) = input { Some(&*typed.ty) } else { None });
    let names: Vec<_> = (0..inputs.len()).map(|index| format_ident!("argument{index}")).collect();
    let (passed, conversions): (Vec<_>, Vec<_>) =
        names.iter().zip(kinds).map(|(name, kind)| parameter(name, kind)).unzip();
    quote! {
        #head
        pub(crate) extern "C" fn #name(#(#passed),*) -> <#result as crate::boundary::Finish>::C {
            #[inline(always)]
            fn body(#inputs) #output #block
            #[allow(unused_mut)]
            let mut attempt = move || { #(#conversions)* body(#(#names),*) };
            crate::boundary::Finish::finish(attempt())
        }
    }
}
