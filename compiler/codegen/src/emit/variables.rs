//! Reading, writing and deleting each kind of variable.

use ophid_frontend::hir::{CellRef, Expr, Line, LocalId, Variable, survey};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::{Code, Kind};
use super::function::Body;

impl Body<'_, '_> {
    pub fn local_name(&self, local: LocalId) -> &Ident {
        &self.locals[local.0 as usize]
    }

    /// The slot itself, which for a cell variable holds the cell.
    fn slot(&self, local: LocalId) -> Code {
        let name = self.local_name(local);
        if self.is_shared {
            Code::owned(quote!(#name.get()))
        } else if (local.0 as usize) < self.borrowed {
            Code::borrowed(name)
        } else if self.volatile.contains(&local) {
            Code::owned(quote!(#name.clone()))
        } else {
            Code::new(Kind::Variable, name)
        }
    }

    pub fn cell(&self, cell: CellRef) -> Code {
        match cell {
            CellRef::Local(local) => self.slot(local),
            CellRef::Free(free) => Code::borrowed(&self.free[free.0 as usize]),
        }
    }

    pub fn cell_of(&self, variable: &Variable) -> Option<Code> {
        match variable {
            Variable::Local(local) if self.scope.local(*local).is_cell => Some(self.slot(*local)),
            Variable::Free(free) => Some(self.cell(CellRef::Free(*free))),
            _ => None,
        }
    }

    /// The local, if it is a plain Rust variable that can be assigned.
    pub fn plain_local(&self, variable: &Variable) -> Option<LocalId> {
        match variable {
            Variable::Local(local) if !self.is_shared && !self.scope.local(*local).is_cell => Some(*local),
            _ => None,
        }
    }

    pub fn is_stable(&self, expr: &Expr) -> bool {
        survey::is_stable(expr, &self.volatile)
    }

    pub fn load(&mut self, variable: &Variable, checked: bool, line: Line) -> Code {
        match variable {
            Variable::Local(local) => self.load_local(*local, checked, line),
            Variable::Free(free) => {
                let cell = self.code_at(line, self.cell(CellRef::Free(*free))).receiver();
                let name = &self.scope.free[free.0 as usize];
                Code::owned(quote!(#cell.free(#name)?))
            }
            Variable::Global(name) => {
                let global = self.module.global(name);
                let global = if self.line == Some(line) { global } else { self.at(line, quote!(&#global)) };
                Code::owned(quote!(#global.get(frame)?))
            }
            Variable::Name(name) => {
                let global = self.module.global(name);
                let global = self.at(line, quote!(&#global));
                Code::owned(quote!(frame.load_name(#global)?))
            }
        }
    }

    fn load_local(&mut self, local: LocalId, checked: bool, line: Line) -> Code {
        let (name, identifier) = (&self.scope.local(local).name, self.local_name(local).clone());
        if self.scope.local(local).is_cell {
            let cell = self.code_at(line, self.slot(local)).receiver();
            return Code::owned(quote!(#cell.cell(#name)?));
        } else if !checked {
            return self.slot(local);
        }
        let slot = if self.line == Some(line) { quote!(#identifier) } else { self.at(line, quote!(&*#identifier)) };
        if self.is_shared {
            Code::owned(quote!(#slot.bound(#name)?))
        } else if self.volatile.contains(&local) {
            Code::owned(quote!(#slot.bound(#name)?.clone()))
        } else {
            Code::borrowed(quote!(#slot.bound(#name)?))
        }
    }

    pub fn store(&mut self, variable: &Variable, value: Code) -> TokenStream {
        let value = value.value();
        match variable {
            _ if let Some(cell) = self.cell_of(variable) => {
                let cell = cell.receiver();
                quote!(#cell.set_cell(#value);)
            }
            Variable::Local(local) => {
                let name = self.local_name(*local);
                if self.is_shared { quote!(#name.set(#value);) } else { quote!(*#name = #value;) }
            }
            Variable::Global(name) => {
                let global = self.module.global(name);
                quote!(#global.set(frame, #value);)
            }
            Variable::Name(name) => {
                let global = self.module.global(name);
                quote!(frame.store_name(&#global, #value)?;)
            }
            Variable::Free(_) => unreachable!("a free variable is in a cell"),
        }
    }

    /// `del`, which fails if the variable is not bound.
    pub fn delete(&mut self, variable: &Variable, line: Line) -> TokenStream {
        match variable {
            Variable::Local(_) | Variable::Free(_) => {
                let (check, unbind) = (self.load(variable, true, line).operand(), self.unbind(variable));
                quote!(#check; #unbind)
            }
            Variable::Global(name) => {
                let global = self.module.global(name);
                quote!(frame.delete_global(&#global)?;)
            }
            Variable::Name(name) => {
                let global = self.module.global(name);
                quote!(frame.delete_name(&#global)?;)
            }
        }
    }

    /// Leaves the variable unbound, whether it was bound or not.
    pub fn unbind(&mut self, variable: &Variable) -> TokenStream {
        match variable {
            _ if let Some(cell) = self.cell_of(variable) => {
                let cell = cell.receiver();
                quote!(#cell.clear_cell();)
            }
            Variable::Local(local) => {
                let name = self.local_name(*local);
                quote!(#name.unbind();)
            }
            _ => {
                [self.store(variable, Code::owned(quote!(Value::NONE))), self.delete(variable, 0)].into_iter().collect()
            }
        }
    }

    pub fn reset(&self, local: LocalId) -> TokenStream {
        let name = self.local_name(local);
        let renew = self.scope.local(local).is_cell.then(|| quote!(#name.make_cell();));
        quote!(#name.unbind(); #renew)
    }
}
