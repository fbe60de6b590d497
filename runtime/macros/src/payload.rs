//! The derives that let a Rust type live in a Python object.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Fields};

pub fn trace(item: &DeriveInput) -> TokenStream {
    let variants: Vec<(TokenStream, &Fields)> = match &item.data {
        Data::Struct(data) => vec![(quote!(Self), &data.fields)],
        Data::Enum(data) => (data.variants.iter())
            .map(|variant| {
                let name = &variant.ident;
                (quote!(Self::#name), &variant.fields)
            })
            .collect(),
        Data::Union(_) => return quote!(compile_error!("a union cannot be traced");),
    };
    let (mut types, mut traces, mut clears) = (Vec::new(), Vec::new(), Vec::new());
    for (path, fields) in variants {
        let (members, field_types): (Vec<_>, Vec<_>) = (fields.members().zip(fields))
            .filter(|(_, field)| !field.attrs.iter().any(|attribute| attribute.path().is_ident("untraced")))
            .map(|(member, field)| (member, &field.ty))
            .unzip();
        let names: Vec<_> = (0..members.len()).map(|index| format_ident!("field{index}")).collect();
        let pattern = quote!(#path { #(#members: #names,)* .. });
        traces.push(quote!(#pattern => { #(::ophid_runtime::memory::Trace::trace(#names, visit);)* }));
        clears.push(quote!(#pattern => { #(::ophid_runtime::memory::Trace::release(#names);)* }));
        types.extend(field_types);
    }
    let name = &item.ident;
    quote! {
        impl ::ophid_runtime::memory::Trace for #name {
            const HOLDS_OBJECTS: bool = false #(|| <#types as ::ophid_runtime::memory::Trace>::HOLDS_OBJECTS)*;

            fn trace(&self, visit: &mut ::ophid_runtime::memory::Visitor<'_>) {
                let _ = &visit;
                match self { #(#traces)* }
            }

            fn release(&self) {
                match self { #(#clears)* }
            }
        }
    }
}

pub fn payload(item: &DeriveInput) -> syn::Result<TokenStream> {
    let (mut def, mut core, mut own_hooks) = (None, None, false);
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("payload")) {
        attribute.parse_nested_meta(|meta| {
            if meta.path.is_ident("core") {
                core = Some(meta.value()?.parse::<syn::Ident>()?);
            } else if meta.path.is_ident("hooks") {
                own_hooks = true;
            } else {
                def = Some(meta.path);
            }
            Ok(())
        })?;
    }
    let name = &item.ident;
    let def = def.ok_or_else(|| syn::Error::new_spanned(name, "name its type with #[payload(TYPE_DEF)]"))?;
    let memory = quote!(::ophid_runtime::memory);
    let core = core.map(|core| quote!(const CORE: Option<#memory::Core> = Some(#memory::Core::#core);));
    let hooks = (!own_hooks).then(|| quote!(impl #memory::Hooks for #name {}));
    Ok(quote! {
        impl #memory::Payload for #name {
            #core

            #[inline]
            fn def() -> &'static ::ophid_runtime::object::TypeDef {
                &#def
            }

            #[inline]
            fn kind_cell() -> &'static #memory::KindCell<Self> {
                static KIND: #memory::KindCell<#name> = #memory::KindCell::unassigned();
                &KIND
            }
        }
        #hooks
    })
}
