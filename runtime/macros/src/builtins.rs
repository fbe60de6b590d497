//! Turns marked Rust functions into a table of members, with a thin wrapper for each.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, FnArg, Ident, Item, ItemFn, ItemMod, LitStr, Result, Token, Type};

use crate::signature::{Parameter, Signature};

pub fn expand(owner: &str, mut module: ItemMod) -> Result<TokenStream> {
    let Some((_, items)) = &mut module.content else {
        return Err(Error::new_spanned(module, "needs an inline module"));
    };
    let mut members = Vec::new();
    for item in items.iter_mut() {
        let Item::Fn(function) = item else { continue };
        let (mut kept, earlier) = (Vec::new(), members.len());
        for attribute in function.attrs.clone() {
            match (Declared { owner, function }).members(&attribute)? {
                Some(declared) => members.extend(declared),
                None => kept.push(attribute),
            }
        }
        // The documentation of a member is written for Python, so Rust's tools are not to read it as Markdown.
        kept.retain(|attribute| members.len() == earlier || !attribute.path().is_ident("doc"));
        function.attrs = kept;
    }
    items.push(Item::Verbatim(quote! {
        pub(crate) const MEMBERS: &[::ophid_runtime::call::Member] = {
            use ::ophid_runtime::call::declare as __rt;
            &[#(#members),*]
        };
    }));
    Ok(quote!(#module))
}

struct Declared<'a> {
    owner: &'a str,
    function: &'a ItemFn,
}

impl Declared<'_> {
    /// `None` if the attribute is not one of ours.
    fn members(&self, attribute: &Attribute) -> Result<Option<Vec<TokenStream>>> {
        let Some(marker) = attribute.path().get_ident() else { return Ok(None) };
        Ok(Some(match marker.to_string().as_str() {
            "def" => vec![self.def(&attribute.parse_args()?)?],
            "getter" => vec![self.getter(&attribute.parse_args()?, quote!(Getter))],
            "read_only" => vec![self.getter(&attribute.parse_args()?, quote!(ReadOnly))],
            "shown_as" => Vec::new(),
            "setter" => vec![self.setter(&attribute.parse_args()?)],
            "comparisons" => self.comparisons(),
            "operators" => self.operators(attribute.parse_args_with(Punctuated::parse_terminated)?),
            _ => return Ok(None),
        }))
    }

    fn def(&self, source: &LitStr) -> Result<TokenStream> {
        let signature = Signature::parse(&source.value());
        let mut signature = signature.ok_or_else(|| Error::new_spanned(source, "bad signature"))?;
        if let Some(shown) = self.function.attrs.iter().find(|attribute| attribute.path().is_ident("shown_as")) {
            signature.text = shown.parse_args::<LitStr>()?.value();
        }
        if signature.parameters.len() != self.function.sig.inputs.len() {
            return Err(Error::new_spanned(source, "the Rust function has a different number of parameters"));
        }
        let mut named = 0usize..;
        let mut arguments = Vec::new();
        for (position, parameter) in signature.parameters.iter().enumerate() {
            arguments.push(match parameter {
                Parameter::StarArgs => quote!(__native.star_args(&__args)),
                Parameter::StarKwargs => quote!(__native.star_kwargs(&__args)),
                Parameter::Named { default, .. } => {
                    argument(named.next().unwrap_or_default(), default.as_deref(), self.is_optional(position))
                        .ok_or_else(|| Error::new_spanned(source, "this default needs an Option parameter"))?
                }
            });
        }
        let function = &self.function.sig.ident;
        Ok(self.native(&signature, quote!(#function(#(#arguments),*))))
    }

    /// `call` sees the bound arguments as `__bound`.
    fn native(&self, signature: &Signature, call: TokenStream) -> TokenStream {
        let Signature { name, text, positional, positional_only, parameters } = signature;
        let (names, defaults): (Vec<_>, Vec<_>) = (parameters.iter())
            .filter_map(|parameter| match parameter {
                Parameter::Named { name, default } => Some((name.as_str(), default.is_some())),
                _ => None,
            })
            .unzip();
        let required = defaults.iter().rev().fold(0u32, |mask, has_default| mask << 1 | u32::from(!has_default));
        let least = (u32::BITS - required.leading_zeros()) as usize;
        let star_args = parameters.iter().any(|parameter| matches!(parameter, Parameter::StarArgs));
        let star_kwargs = parameters.iter().any(|parameter| matches!(parameter, Parameter::StarKwargs));
        // A required keyword-only parameter rules out every purely positional call.
        let most = if star_args && least <= *positional { quote!(usize::MAX) } else { quote!(#positional) };
        let role = match signature.receiver() {
            Some("self") => quote!(Method),
            Some(_) if name == "__new__" => quote!(Constructor),
            Some(_) => quote!(ClassMethod),
            None => quote!(Function),
        };
        let (owner, doc, count, names) = (self.owner, self.doc(), names.len(), names.join(" "));
        let (positional_u8, positional_only) = (*positional as u8, *positional_only as u8);
        quote!(__rt::Member::Native(__rt::Native {
            name: #name, owner: #owner, doc: #doc, signature: #text, parameters: #names, role: __rt::Role::#role,
            positional: #positional_u8, positional_only: #positional_only, required: #required,
            has_star_args: #star_args, has_star_kwargs: #star_kwargs,
            call: |__native, __args| {
                let __bound = __native.bind::<#count>(&__args, ::std::ops::RangeInclusive::new(#least, #most), #positional)?;
                __rt::IntoResult::into_result(#call)
            },
        }))
    }

    fn getter(&self, name: &LitStr, variant: TokenStream) -> TokenStream {
        let (function, doc) = (&self.function.sig.ident, self.doc());
        quote!(__rt::Member::#variant {
            name: #name,
            doc: #doc,
            get: |__this| __rt::IntoResult::into_result(#function(__rt::attribute_operand(__this, #name)?)),
        })
    }

    fn setter(&self, name: &LitStr) -> TokenStream {
        let function = &self.function.sig.ident;
        let value = if self.is_optional(1) {
            quote!(__value.map(|value| __rt::attribute_operand(value, #name)).transpose()?)
        } else {
            quote!(__rt::attribute_operand(__rt::not_deleted(__value, #name)?, #name)?)
        };
        quote!(__rt::Member::Setter {
            name: #name,
            set: |__this, __value| __rt::IntoResult::into_result(#function(__rt::attribute_operand(__this, #name)?, #value)),
        })
    }

    fn comparisons(&self) -> Vec<TokenStream> {
        let member = |op: &str| {
            let variant = format_ident!("{op}");
            self.binary_method(&op.to_lowercase(), [0, 1], quote!(__rt::CompareOp::#variant))
        };
        ["Lt", "Le", "Eq", "Ne", "Gt", "Ge"].map(member).into()
    }

    fn operators(&self, variants: Punctuated<Ident, Token![,]>) -> Vec<TokenStream> {
        let members = |variant: Ident| {
            let (name, op) = (variant.to_string().to_lowercase(), quote!(__rt::BinaryOp::#variant));
            [self.binary_method(&name, [0, 1], op.clone()), self.binary_method(&format!("r{name}"), [1, 0], op)]
        };
        variants.into_iter().flat_map(members).collect()
    }

    fn binary_method(&self, name: &str, order: [usize; 2], op: TokenStream) -> TokenStream {
        let signature = Signature::parse(&format!("__{name}__(self, value, /)")).expect("a fixed, valid signature");
        let (function, [left, right]) = (&self.function.sig.ident, order.map(|index| argument(index, None, false)));
        self.native(&signature, quote!(#function(#left, #right, #op)))
    }

    fn is_optional(&self, position: usize) -> bool {
        let Some(FnArg::Typed(parameter)) = self.function.sig.inputs.iter().nth(position) else { return false };
        matches!(&*parameter.ty, Type::Path(path) if path.path.segments.last().is_some_and(|last| last.ident == "Option"))
    }

    /// The doc comment, which becomes `__doc__`.
    fn doc(&self) -> String {
        let line = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value().trim().to_owned()),
            _ => None,
        };
        let docs = self.function.attrs.iter().filter(|attribute| attribute.path().is_ident("doc"));
        docs.filter_map(line).collect::<Vec<_>>().join("\n")
    }
}

/// The expression that converts the bound argument at `index`.
fn argument(index: usize, default: Option<&str>, optional: bool) -> Option<TokenStream> {
    let given = quote!(__bound[#index]);
    let place = quote!(__rt::Place::Argument(__native, #index));
    let default = match default {
        None if optional => return Some(quote!(__rt::optional(#given, true, #place)?)),
        Some(default) if optional => {
            let none_is_absent = default == "None";
            return Some(quote!(__rt::optional(#given, #none_is_absent, #place)?));
        }
        None | Some("None") => quote!(__rt::Value::none_ref()),
        Some("True") => quote!(&__rt::Value::TRUE),
        Some("False") => quote!(&__rt::Value::FALSE),
        Some(text) if text.starts_with('\'') => {
            let text = text.trim_matches('\'');
            quote!(::ophid_runtime::name!(#text).as_value())
        }
        Some(number) => match number.parse::<i64>() {
            Ok(number) => quote!(&__rt::Value::from(#number)),
            Err(_) => number.parse::<f64>().ok().map(|number| quote!(&__rt::Value::from(#number)))?,
        },
    };
    Some(quote!(__rt::FromArg::from_arg(#given.unwrap_or(#default), #place)?))
}
