//! Calls.

use ophid_bytecode::{Op, Reg, Regs, Src};

use super::unit::Unit;
use crate::hir::{Argument, Constant, Expr, ExprKind, Line};

/// More arguments than this are gathered in a list, to bound the number of registers.
const MOST_DIRECT: usize = 250;

impl Unit<'_> {
    pub fn call(&mut self, to: Reg, callee: &Expr, arguments: &[Argument], line: Line) {
        let (mut values, mut names) = (Vec::new(), Vec::new());
        for argument in arguments {
            match argument {
                _ if values.len() == MOST_DIRECT => return self.general_call(to, callee, arguments, line),
                Argument::Positional(value) => values.push(value),
                Argument::Keyword(name, value) => {
                    names.push(Constant::Str(name.clone().into()));
                    values.push(value);
                }
                Argument::Star(_) | Argument::DoubleStar(_) => return self.general_call(to, callee, arguments, line),
            }
        }
        let has_keywords = !names.is_empty();
        let names = has_keywords.then_some(Expr { kind: ExprKind::Constant(Constant::Tuple(names)), line });
        values.extend(&names);
        let ExprKind::Attribute { object, name } = &callee.kind else {
            let (callee, arguments) = (self.operand(callee), self.evaluate_all(values));
            return self.emit_at(line, Op::Call { to, callee, arguments, has_keywords });
        };
        let (target, receiver) = (self.temporary(), self.temporary());
        let (object, site) = (self.briefly(|this| this.operand(object)), self.site(name));
        self.emit_at(callee.line, Op::Method { callee: target, receiver, object, site });
        let arguments = Regs { first: receiver.0, count: self.evaluate_all(values).count + 1 };
        self.emit_at(line, Op::CallMethod { to, callee: Src::temporary(target), arguments, has_keywords });
    }

    fn general_call(&mut self, to: Reg, callee: &Expr, arguments: &[Argument], line: Line) {
        let operands = self.temporaries(3);
        let [function, list, keywords] = [0, 1, 2].map(|index| operands.at(index));
        let positional =
            arguments.iter().filter(|argument| matches!(argument, Argument::Positional(_) | Argument::Star(_))).count();
        self.evaluate(function, callee);
        self.emit(Op::List { to: list, items: Regs { first: 0, count: 0 } });
        self.set_constant(keywords, &Constant::None);
        for argument in arguments {
            self.briefly(|this| {
                let (Argument::Positional(value)
                | Argument::Star(value)
                | Argument::Keyword(_, value)
                | Argument::DoubleStar(value)) = argument;
                let (value, so_far) = (this.operand(value), [Src::copy(function), Src::copy(keywords)]);
                this.line = line;
                match argument {
                    Argument::Positional(_) => this.emit(Op::Append { list, item: value }),
                    Argument::Star(_) if positional == 1 => this.emit(Op::Move { to: list, value }),
                    Argument::Star(_) => this.helper(list, "list_extend", &[Src::copy(list), value]),
                    Argument::Keyword(name, _) => {
                        let name = this.constant(&Constant::Str(name.clone().into()));
                        this.helper(keywords, "add_keyword", &[so_far[0], so_far[1], name, value]);
                    }
                    Argument::DoubleStar(_) => this.helper(keywords, "add_keywords", &[so_far[0], so_far[1], value]),
                }
            });
        }
        self.helper_on(to, "call", operands);
    }
}
