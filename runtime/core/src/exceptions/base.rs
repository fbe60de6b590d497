//! What every exception holds.

use super::Traceback;
use crate::object::instance;
use crate::prelude::*;

/// The further attributes of a subclass, such as `StopIteration.value`, are the [fields](TypeDef::fields) of its type.
#[derive(Default, Trace, Payload)]
#[payload(exc::BaseException)]
pub struct Exception {
    /// `None` stands for the empty tuple.
    pub args: Slot<Option<Obj<Tuple>>>,
    pub traceback: Slot<Option<Obj<Traceback>>>,
    pub cause: Slot<Option<Obj<Exception>>>,
    pub context: Slot<Option<Obj<Exception>>>,
    pub suppress_context: std::cell::Cell<bool>,
}

impl Exception {
    /// An instance of a built-in class, without running `__init__`, so its fields are `None`. Only one that
    /// repeats the sole argument, such as `ImportError.msg`, is set.
    pub fn new(class: &'static TypeDef, args: &[Value]) -> Obj<Exception> {
        let payload = Exception { args: Slot::new(Some(Tuple::from_slice(args))), ..Exception::default() };
        let this = Obj::with_def(class, payload);
        let repeating = [&exc::StopIteration, &exc::ImportError, &exc::SyntaxError, &exc::SystemExit];
        if let [only] = args
            && class.class().storage.slots > 0
            && repeating.into_iter().any(|class| this.as_value().is_instance(class))
        {
            this.set_field(0, Some(only));
        }
        this
    }

    pub fn args(&self) -> Obj<Tuple> {
        self.args.get().unwrap_or_else(|| Tuple::empty().clone())
    }

    /// `raise … from cause`
    pub fn set_cause(&self, cause: Option<Obj<Exception>>) {
        self.cause.set(cause);
        self.suppress_context.set(true);
    }
}

impl Obj<Exception> {
    /// The field of this number, if it is set.
    pub fn field(&self, number: u32) -> Option<Value> {
        instance::field(self.as_value(), number)
    }

    pub fn set_field(&self, number: u32, value: Option<&Value>) {
        instance::set_field(self.as_value(), number, value.cloned());
    }

    /// Makes `context` the context of this exception, and cuts the link that would close a cycle.
    pub fn chain_to(&self, context: Obj<Exception>) {
        if self.is(&context) {
            return;
        }
        // A program can build a cycle by hand. A second cursor at half speed meets the first inside it.
        let (mut ahead, mut behind, mut moves_behind) = (context.clone(), context.clone(), false);
        while let Some(next) = ahead.context.get() {
            if next.is(self) {
                ahead.context.take();
                break;
            }
            if next.is(&behind) {
                break;
            }
            if moves_behind && let Some(next) = behind.context.get() {
                behind = next;
            }
            (ahead, moves_behind) = (next, !moves_behind);
        }
        self.context.set(Some(context));
    }
}

impl Raised {
    /// Raises a new exception, whose cause is the one in flight.
    #[cold]
    pub fn explain(self, class: &'static TypeDef, message: std::fmt::Arguments) -> Raised {
        let (cause, exception) = (self.catch(), Exception::new(class, &[message.to_string().into()]));
        exception.context.set(Some(cause.clone()));
        exception.set_cause(Some(cause));
        exceptions::restore(exception)
    }
}
