//! Calls of the builtins, and of the functions in `math`, whose work the quick path does itself.

use ophid_frontend::hir::{Expr, ExprKind};

use super::builder::{Builder, Built, Operand};
use super::node::{Form, Node, SMALL_BITS};
use crate::specialise::types::Kinds;

/// The Python name, the runtime's `Known`, Rust's method, and whether an infinite result may stand for an error.
const REAL_FUNCTIONS: [(&str, &str, &str, bool); 7] = [
    ("math.sqrt", "Sqrt", "sqrt", false),
    ("math.sin", "Sin", "sin", false),
    ("math.cos", "Cos", "cos", false),
    ("math.tan", "Tan", "tan", false),
    ("math.fabs", "Fabs", "abs", false),
    ("math.exp", "Exp", "exp", true),
    ("math.log", "Log", "ln", true),
];

/// The Python name and the runtime's `Known`.
const CONTAINERS: [(&str, &str); 5] =
    [("dict", "Dict"), ("list", "List"), ("set", "Set"), ("str", "Str"), ("tuple", "Tuple")];

impl<'a> Builder<'_, 'a> {
    pub fn builtin(&mut self, name: &str, callee: &'a Expr, arguments: &[&'a Expr]) -> Built<Node<'a>> {
        let small = Form::Int(SMALL_BITS);
        // These take strings and much else too.
        let are_numbers = arguments.iter().any(|it| self.types.of(it).kinds.has(Kinds::NUMBER))
            && arguments.iter().all(|it| !self.types.of(it).kinds.has(Kinds::STR));
        let (known, result) = match (name, arguments) {
            ("len", [object]) => {
                self.lacks(&self.types.of(object), &["__len__"])?;
                if self.types.of(object).kinds.is_only(Kinds::OTHER) {
                    return self.refuse("calls `len` on what is no built-in container");
                }
                ("Len", self.expr(object)?.borrowed().attempt("length", [], small))
            }
            ("type", [object]) => ("Type", self.expr(object)?.read("own_class", [])),
            ("ord", [text]) => ("Ord", self.expr(text)?.borrowed().attempt("code_point", [], Form::Int(22))),
            ("isinstance", [object, classes]) => ("IsInstance", self.is_instance(object, classes)?),
            ("abs", [number]) => ("Abs", absolute(self.number(number)?)),
            ("int", [number]) if are_numbers => ("Int", truncated(self.number(number)?)),
            ("float", [number]) if are_numbers => ("Float", self.number(number)?.real()),
            ("min", [first, second]) if are_numbers => {
                ("Min", extreme(self.number(first)?, self.number(second)?, ["min", "least"]))
            }
            ("max", [first, second]) if are_numbers => {
                ("Max", extreme(self.number(first)?, self.number(second)?, ["max", "greatest"]))
            }
            ("math.floor", [number]) => {
                ("Floor", truncated(self.number(number)?.real().method("floor", [], Form::Float)))
            }
            (_, [number])
                if let Some(&(_, known, method, may_overflow)) = REAL_FUNCTIONS.iter().find(|row| row.0 == name) =>
            {
                let result = self.number(number)?.real().method(method, [], Form::Float);
                (known, if may_overflow { result.method("finite", [], Form::Float) } else { result })
            }
            _ => return self.refuse(format!("calls `{name}`")),
        };
        Ok(self.expr(callee)?.borrowed().method("is_known", [Node::path("Known", known)], Form::Other).then(result))
    }

    fn is_instance(&mut self, object: &'a Expr, classes: &'a Expr) -> Built<Node<'a>> {
        // The classes of libraries are often abstract, and then answer in Python.
        let (guess, is_display) = (self.types.of(classes), matches!(classes.kind, ExprKind::Tuple(_)));
        let guess = if is_display { guess.items() } else { guess };
        if guess.external().is_some_and(|name| name.contains('.')) {
            return self.refuse("calls `isinstance` with a library's class");
        }
        let may_be_number = self.types.of(object).kinds.has(Kinds::NUMBER);
        let container = CONTAINERS.iter().find(|row| guess.external() == Some(row.0) && may_be_number && !is_display);
        let (object, classes, mut bindings) = (self.expr(object)?.borrowed(), self.expr(classes)?, Vec::new());
        if let Some((_, known)) = container {
            return Ok(object.attempt("is_container", [classes.borrowed(), Node::path("Known", known)], Form::Bool));
        }
        if !is_display || classes.operands.is_empty() {
            return Ok(object.attempt("is_instance_of", [classes.borrowed()], Form::Bool));
        }
        // Every class is evaluated, even after one has matched.
        let object = self.hold(object, "object", &mut bindings);
        let classes: Vec<_> =
            classes.operands.into_iter().map(|class| self.hold(class, "class", &mut bindings)).collect();
        let tests = classes.into_iter().map(|class| object.clone().attempt("is_instance_of", [class], Form::Bool));
        Ok(Node::block(
            bindings,
            tests.reduce(|any, test| any.infix("||", test, Form::Bool)).expect("there is a class"),
        ))
    }

    /// `dict.get`
    pub fn get(&mut self, dict: Operand<'a>, key: &'a Expr, default: Option<&'a Expr>) -> Built<Node<'a>> {
        self.lacks(&self.types.of(key), &["__hash__", "__eq__"])?;
        let (key, default) = (self.expr(key)?, default.map_or(Ok(Node::none()), |default| self.expr(default))?);
        Ok(dict.node.read("get_or", [Node::attribute("get"), key.borrowed(), default.borrowed()]))
    }
}

fn absolute(number: Node) -> Node {
    match number.form {
        Form::Int(bits) => number.attempt("checked_abs", [], Form::Int(64.min(bits + 1))),
        form => number.method("abs", [], form),
    }
}

fn truncated(number: Node) -> Node {
    if matches!(number.form, Form::Int(_)) { number } else { number.attempt("truncated", [], Form::Int(SMALL_BITS)) }
}

fn extreme<'a>(first: Node<'a>, second: Node<'a>, [of_ints, of_others]: [&'static str; 2]) -> Node<'a> {
    let form = first.form.join(second.form);
    let (first, second) = (first.into_form(form), [second.into_form(form)]);
    if matches!(form, Form::Int(_)) {
        first.method(of_ints, second, form)
    } else {
        first.attempt(of_others, second, form)
    }
}
