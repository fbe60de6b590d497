//! Calls.

use ophid_frontend::hir::survey::{is_global, positional_arguments};
use ophid_frontend::hir::{Argument, Expr, ExprKind, Intrinsic, Line};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::function::{Body, Tier, number};
use super::literals;
use super::loops::plain_call;
use ophid_optimiser::specialise::fusion::Fusion;
use ophid_optimiser::specialise::signature::{MOST_DIRECT, Resolved, Source, plain_arguments};

impl Body<'_, '_> {
    pub fn call(&mut self, call: &Expr, callee: &Expr, arguments: &[Argument]) -> TokenStream {
        let (plan, line, key) = (self.module.plan, call.line, std::ptr::from_ref(call));
        if let Some(fusion) = plan.fusions.get(&key) {
            return self.fused_call(callee, fusion, line);
        }
        let Some((values, names)) = plain_arguments(arguments).filter(|_| arguments.len() <= MOST_DIRECT) else {
            return self.general_call(callee, arguments, line);
        };
        if let Some(resolved) = plan.resolved.get(&key).filter(|_| self.tier == Tier::Specialised) {
            return self.resolved_call(callee, resolved, &values, &names, line);
        }
        if let Some(zipped) = self.zipped_call(callee, arguments, line) {
            return zipped;
        }
        let (room, callee) = (self.room(callee, &values), self.callee(callee));
        let operands: Vec<_> = values.into_iter().map(|value| self.operand(value)).collect();
        let operands = self.at(line, quote!((#(#operands,)*)));
        if names.is_empty() {
            quote!(#callee.call(#operands)? #room)
        } else {
            quote!(#callee.call_with(#operands, keywords!(#(#names),*))? #room)
        }
    }

    /// `dict(zip(keys, values))` in busy code, on one line.
    fn zipped_call(&mut self, outer: &Expr, arguments: &[Argument], line: Line) -> Option<TokenStream> {
        let [Argument::Positional(zip)] = arguments else { return None };
        let (inner, sequences) = plain_call(zip).filter(|(_, sequences)| sequences.len() == 2)?;
        (self.tier == Tier::Specialised && is_global(outer, "dict") && is_global(inner, "zip") && zip.line == line)
            .then(|| {
                let (outer, inner, sequences) =
                    (self.receiver(outer), self.value(inner), self.array_at(sequences, line));
                quote!(#outer.call_zipped(#inner, #sequences)?)
            })
    }

    /// For a class statement: the room that its instances need.
    fn room(&self, callee: &Expr, arguments: &[&Expr]) -> Option<TokenStream> {
        let (ExprKind::Intrinsic(Intrinsic::ClassBuilder, _), ExprKind::Function(body)) =
            (&callee.kind, &arguments.first()?.kind)
        else {
            return None;
        };
        let count =
            Some(self.module.plan.types.classes.field_count(self.unit.sibling(body.scope))).filter(|count| *count > 2);
        count.map(number).map(|count| quote!(.with_room_for(#count)))
    }

    fn callee(&mut self, callee: &Expr) -> TokenStream {
        let ExprKind::Attribute { object, name } = &callee.kind else { return self.receiver(callee) };
        let cache = self.attribute(name);
        match &object.kind {
            ExprKind::Intrinsic(Intrinsic::CallSuper, operands) if let [maker, cell, first] = &operands[..] => {
                let (maker, cell, first) =
                    (self.receiver(maker), self.value(cell), self.last(first, callee.line).value());
                quote!(#maker.bare_super_method(frame, #cell, #first, #cache)?)
            }
            ExprKind::Call { callee: maker, arguments }
                if is_global(maker, "super")
                    && let Some([class, first]) = positional_arguments(arguments).as_deref() =>
            {
                let (maker, class, first) =
                    (self.receiver(maker), self.value(class), self.last(first, callee.line).value());
                quote!(#maker.super_method(#class, #first, #cache)?)
            }
            _ => {
                let object = self.last(object, callee.line).receiver();
                quote!(#object.method(#cache)?)
            }
        }
    }

    fn resolved_call(
        &mut self,
        callee: &Expr,
        resolved: &Resolved,
        values: &[&Expr],
        names: &[&str],
        line: Line,
    ) -> TokenStream {
        let is_bound =
            Some(resolved.is_bound).filter(|_| matches!(callee.kind, ExprKind::Attribute { .. })).into_iter();
        let (callee, def, positional) =
            (self.callee(callee), self.module.def(resolved.unit), values.len() - names.len());
        let (mut operands, mut written) = (Vec::new(), Vec::new());
        for source in &resolved.sources {
            let (operand, word) = match *source {
                Source::Argument(index) => {
                    (self.operand(values[index]), index.checked_sub(positional).map(|it| names[it]))
                }
                Source::Default(value) => (literals::constant(value).operand(), Some("-")),
            };
            operands.push(operand);
            written.extend(word);
        }
        let (operands, written) = (self.at(line, quote!((#(#operands,)*))), written.join(" "));
        quote!(#callee.resolved(&#def, #(#is_bound,)* #written).call(#operands)?)
    }

    fn fused_call(&mut self, callee: &Expr, fusion: &Fusion, line: Line) -> TokenStream {
        let (callee, mut function) = (self.receiver(callee), self.value(fusion.function));
        if fusion.is_repeated {
            let slot = self.names.claim("genexpr");
            function = quote!(#slot.get_or_make(|| #function));
            self.function_slots.push(slot);
        }
        let (iterable, sink) = (self.last(fusion.iterable, line).value(), format_ident!("{}", fusion.sink));
        let body = self.module.function_name(fusion.unit.scope);
        quote!(#callee.consume::<sink::#sink, _>(#function, #iterable, fused::#body)?)
    }

    fn general_call(&mut self, callee: &Expr, arguments: &[Argument], line: Line) -> TokenStream {
        let positional =
            arguments.iter().filter(|argument| matches!(argument, Argument::Positional(_) | Argument::Star(_))).count();
        let mut tokens = self.receiver(callee);
        tokens.extend(quote!(.begin_call()));
        for argument in arguments {
            let value = self.last(argument.value(), line).value();
            tokens.extend(match argument {
                Argument::Positional(_) => quote!(.arg(#value)),
                Argument::Star(_) if positional == 1 => quote!(.only_star(#value)),
                Argument::Star(_) => quote!(.star(#value)?),
                Argument::Keyword(name, _) => quote!(.keyword(#name, #value)?),
                Argument::DoubleStar(_) => quote!(.double_star(#value)?),
            });
        }
        quote!(#tokens.finish()?)
    }
}
