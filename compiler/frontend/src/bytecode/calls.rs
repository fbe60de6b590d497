//! Calls.

use ophid_bytecode::{Op, Reg, Src};

use super::unit::Unit;
use crate::hir::{Argument, Constant, Expr, ExprKind, Extent, Position, survey};

/// More arguments than this are gathered in a list, to bound the number of registers.
const MOST_DIRECT: usize = 250;

impl Unit<'_> {
    pub fn call(&mut self, to: Reg, callee: &Expr, arguments: &[Argument], at: Position) {
        let (mut values, mut names) = (Vec::new(), Vec::new());
        for argument in arguments {
            match argument {
                _ if values.len() == MOST_DIRECT => return self.general_call(to, callee, arguments, at),
                Argument::Positional(value) => values.push(value),
                Argument::Keyword(name, value) => {
                    names.push(Constant::Str(name.clone().into()));
                    values.push(value);
                }
                Argument::Star(_) | Argument::DoubleStar(_) => return self.general_call(to, callee, arguments, at),
            }
        }
        let has_keywords = !names.is_empty();
        let kind = ExprKind::Constant(Constant::Tuple(names));
        let names = has_keywords.then_some(Expr { kind, line: at.line, extent: Extent::of(at) });
        values.extend(&names);
        let ExprKind::Attribute { object, name } = &callee.kind else {
            let operands = self.operands([callee].into_iter().chain(values));
            let operands = self.list(&operands);
            return self.emit_at(at, Op::Call { to, operands, has_keywords });
        };
        let (name, inherited) = (self.attribute(name), survey::super_operands(object));
        if inherited.is_none() && values.iter().all(|value| self.is_at_hand(value)) {
            let operands = self.operands([&**object].into_iter().chain(values));
            let operands = self.list(&operands);
            self.emit_at(callee.position(), Op::Part {});
            return self.emit_at(at, Op::CallMethod { to, name, operands, has_keywords });
        }
        let (found, receiver) = (self.temporary(), self.temporary());
        let lookup = self.briefly(|this| match inherited {
            Some((operands, is_bare)) => {
                let [function, class, object] = operands.map(|operand| this.operand(operand));
                Op::SuperMethod { callee: found, receiver, function, class, object, name, is_bare }
            }
            None => Op::Method { callee: found, receiver, object: this.operand(object), name },
        });
        self.emit_at(callee.position(), lookup);
        self.mark(super::Moment::After(callee));
        self.mark_register(super::Content::Method(callee), found);
        let operands = [vec![Src::temporary(found), Src::temporary(receiver)], self.operands(values)].concat();
        let operands = self.list(&operands);
        self.emit_at(at, Op::CallFound { to, operands, has_keywords });
    }

    /// Whether reading it has no effect, and cannot fail.
    fn is_at_hand(&self, value: &Expr) -> bool {
        let is_cell = matches!(&value.kind, ExprKind::Load { variable, .. } if self.plain_local(variable).is_none());
        survey::is_stable(value, &self.volatile) && !is_cell
    }

    fn general_call(&mut self, to: Reg, callee: &Expr, arguments: &[Argument], at: Position) {
        let [function, list, keywords] = [(); 3].map(|()| self.temporary());
        let is_positional = |argument: &&Argument| matches!(argument, Argument::Positional(_) | Argument::Star(_));
        let (positional, named): (Vec<_>, Vec<_>) = arguments.iter().partition(is_positional);
        self.evaluate(function, callee);
        let iterable = match positional[..] {
            [] => self.constant(&Constant::Tuple(Vec::new())),
            [Argument::Star(iterable)] => self.operand(iterable),
            _ => {
                self.gather_positional(list, &positional, at);
                Src::temporary(list)
            }
        };
        let mut operands = vec![Src::temporary(function), iterable];
        match named[..] {
            [] => {}
            [Argument::DoubleStar(mapping)] => operands.push(self.operand(mapping)),
            _ => {
                self.gather_keywords(keywords, function, &named, at);
                operands.push(Src::temporary(keywords));
            }
        }
        self.locate(at);
        self.helper(to, "call", &operands);
    }

    fn gather_positional(&mut self, list: Reg, arguments: &[&Argument], at: Position) {
        let plain = |argument: &&'_ Argument| matches!(argument, Argument::Positional(_));
        let (leading, rest) = arguments.split_at(arguments.iter().take(MOST_DIRECT).take_while(|it| plain(it)).count());
        self.briefly(|this| {
            let items = this.operands(leading.iter().map(|argument| value_of(argument)));
            let items = this.list(&items);
            this.emit(Op::List { to: list, items });
        });
        for argument in rest {
            let item = self.briefly(|this| this.operand(value_of(argument)));
            self.locate(at);
            match argument {
                Argument::Positional(_) => self.emit(Op::Append { list, item }),
                _ => self.helper(list, "list_extend", &[Src::copy(list), item]),
            }
        }
    }

    fn gather_keywords(&mut self, keywords: Reg, function: Reg, arguments: &[&Argument], at: Position) {
        self.helper(keywords, "dict", &[]);
        for argument in arguments {
            self.briefly(|this| {
                let mut operands = vec![Src::copy(function), Src::copy(keywords), this.operand(value_of(argument))];
                if let Argument::Keyword(name, _) = argument {
                    operands.push(this.constant(&Constant::Str(name.clone().into())));
                }
                this.locate(at);
                this.helper(keywords, if operands.len() == 4 { "add_keyword" } else { "add_keywords" }, &operands);
            });
        }
    }
}

fn value_of(argument: &Argument) -> &Expr {
    let (Argument::Positional(value)
    | Argument::Star(value)
    | Argument::Keyword(_, value)
    | Argument::DoubleStar(value)) = argument;
    value
}
