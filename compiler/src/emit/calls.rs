//! Calls.

use ophid_frontend::hir::{Argument, Expr, ExprKind, Line};
use proc_macro2::TokenStream;
use quote::quote;

use super::function::Body;

/// The longest tuple that the runtime takes as arguments.
const MOST_DIRECT: usize = 12;

impl Body<'_, '_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Argument], line: Line) -> TokenStream {
        let is_starred = |argument: &Argument| matches!(argument, Argument::Star(_) | Argument::DoubleStar(_));
        if arguments.len() > MOST_DIRECT || arguments.iter().any(is_starred) {
            return self.general_call(callee, arguments, line);
        }
        let callee = match &callee.kind {
            ExprKind::Attribute { object, name } => {
                let object = self.last(object, callee.line).receiver();
                quote!(#object.method(site!(#name))?)
            }
            _ => self.receiver(callee),
        };
        let (mut operands, mut names) = (Vec::new(), Vec::new());
        for argument in arguments {
            let (Argument::Positional(value)
            | Argument::Keyword(_, value)
            | Argument::Star(value)
            | Argument::DoubleStar(value)) = argument;
            operands.push(self.operand(value));
            if let Argument::Keyword(name, _) = argument {
                names.push(name);
            }
        }
        let operands = self.at(line, quote!((#(#operands,)*)));
        if names.is_empty() {
            quote!(#callee.call(#operands)?)
        } else {
            quote!(#callee.call_with(#operands, keywords!(#(#names),*))?)
        }
    }

    fn general_call(&mut self, callee: &Expr, arguments: &[Argument], line: Line) -> TokenStream {
        let positional =
            arguments.iter().filter(|argument| matches!(argument, Argument::Positional(_) | Argument::Star(_))).count();
        let mut tokens = self.receiver(callee);
        tokens.extend(quote!(.begin_call()));
        for argument in arguments {
            let (Argument::Positional(value)
            | Argument::Keyword(_, value)
            | Argument::Star(value)
            | Argument::DoubleStar(value)) = argument;
            let value = self.last(value, line).value();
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
