//! The tree of exception classes, and the members that Python 3 dropped.

use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class;

use crate::patch;

const fn derived(name: &'static str, base: &'static TypeDef, doc: &'static str) -> TypeDef {
    TypeDef::of::<Exception>(name).base(base).doc(doc).subclassable()
}

static STANDARD_ERROR: TypeDef = derived("StandardError", &exc::Exception, "The base of the built-in errors.");
/// The runtime's `OSError` is Python 2's `EnvironmentError`, so the library catches both of these.
pub static IO_ERROR: TypeDef = derived("IOError", &exc::OSError, "An operation on a file failed.");
pub static OS_ERROR: TypeDef = derived("OSError", &exc::OSError, "A call to the operating system failed.");
pub static WINDOWS_ERROR: TypeDef = derived("WindowsError", &OS_ERROR, "A call to Windows failed.");

const STANDARD: &str = "ArithmeticError AssertionError AttributeError BufferError EOFError OSError ImportError \
    LookupError MemoryError NameError ReferenceError RuntimeError SyntaxError SystemError TypeError ValueError";

const OTHERS: &str = "BaseException Exception GeneratorExit KeyboardInterrupt SystemExit StopIteration \
    FloatingPointError OverflowError ZeroDivisionError IndexError KeyError UnboundLocalError NotImplementedError \
    IndentationError TabError UnicodeError UnicodeDecodeError UnicodeEncodeError UnicodeTranslateError Warning \
    BytesWarning DeprecationWarning FutureWarning ImportWarning PendingDeprecationWarning RuntimeWarning \
    SyntaxWarning UnicodeWarning UserWarning";

fn is_among(list: &str, def: &TypeDef) -> bool {
    list.split(' ').any(|name| name == def.name())
}

/// Those that `__builtin__` has.
pub fn names() -> impl Iterator<Item = &'static TypeDef> {
    let shared = exc::ALL.iter().copied().filter(|def| is_among(STANDARD, def) || is_among(OTHERS, def));
    shared.chain([&STANDARD_ERROR, &IO_ERROR, &OS_ERROR]).chain(cfg!(windows).then_some(&WINDOWS_ERROR))
}

static NEW: Lazy<Value> = Lazy::new();

pub(super) fn install() -> PyResult<()> {
    let standard = STANDARD_ERROR.class();
    // Each comes after its bases.
    for def in exc::ALL {
        if is_among(STANDARD, def) {
            def.class().set_bases(standard.clone(), Tuple::of([standard.to_value()]));
        }
        class::update_mro(def.class())?;
    }
    NEW.get(|| patch::original(&exc::BaseException, "__new__"));
    patch::add(&exc::BaseException, base_exception::MEMBERS);
    [&IO_ERROR, &OS_ERROR].into_iter().for_each(|def| patch::add(def, system_error::MEMBERS));
    if cfg!(windows) {
        patch::add(&WINDOWS_ERROR, windows_error::MEMBERS);
    }
    Ok(())
}

#[builtins("BaseException")]
mod base_exception {
    use super::*;

    /// Only `__init__` keeps the arguments.
    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], _: Keywords) -> PyResult {
        let kept = if class.style.get() == 0 { args } else { &[] };
        ops::call_args(NEW.get(Value::default), Args::new(&[&[class.to_value()], kept].concat()))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Exception>) -> PyResult<Obj<Str>> {
        this.as_value().class().name().concat(&ops::repr(this.args().as_value())?)
    }

    #[def("__unicode__(self, /)")]
    fn unicode(this: &Obj<Exception>) -> PyResult {
        let (args, unicode) = (this.args(), crate::text::UNICODE.class().as_value());
        let text = this.as_value().class().lookup(name!("__str__")).unwrap_or_default();
        match args.as_slice() {
            _ if !text.is(&patch::original(&exc::BaseException, "__str__")) => {
                ops::call(unicode, [ops::str(this.as_value())?.as_value()])
            }
            [] => ops::call(unicode, []),
            [only] => ops::call(unicode, [only]),
            _ => ops::call(unicode, [args.as_value()]),
        }
    }

    #[def("__getitem__(self, index, /)")]
    fn get_item(this: &Obj<Exception>, index: &Value) -> PyResult {
        ops::get_item(this.args().as_value(), index)
    }

    #[def("__getslice__(self, start, stop, /)")]
    fn get_slice(this: &Obj<Exception>, start: &Value, stop: &Value) -> PyResult {
        ops::call_method(this.args().as_value(), name!("__getslice__"), [start, stop])
    }

    #[getter("message")]
    fn message(this: &Obj<Exception>) -> PyResult {
        let name = name!("message");
        match (instance::get(this.as_value(), name), this.args().as_slice()) {
            (Some(deleted), _) if deleted.is_not_implemented() => {
                fail!(AttributeError, "message attribute was deleted")
            }
            (Some(assigned), _) => Ok(assigned),
            (None, args) => {
                let warning = "BaseException.message has been deprecated as of Python 2.6";
                exceptions::warn(&exc::DeprecationWarning, warning, 1)?;
                Ok(if let [only] = args { only.clone() } else { "".into() })
            }
        }
    }

    #[setter("message")]
    fn set_message(this: &Obj<Exception>, message: Option<&Value>) {
        instance::set(this.as_value(), name!("message"), message.cloned().unwrap_or(Value::NOT_IMPLEMENTED));
    }
}

#[builtins("EnvironmentError")]
mod system_error {
    use super::*;

    /// More than three arguments have no special meaning.
    #[def("__init__(self, /, *args)")]
    pub fn init(this: &Obj<Exception>, args: &[Value]) {
        let (kept, fields) = match args.len() {
            2 | 3 => (&args[..2], args),
            _ => (args, &[][..]),
        };
        this.args.set(Some(Tuple::from_slice(kept)));
        (0..=super::super::SECOND_FILENAME).for_each(|field| this.set_field(field, fields.get(field as usize)));
    }
}

#[builtins("WindowsError")]
mod windows_error {
    use super::super::{FILENAME, WINDOWS_CODE};
    use super::*;

    /// The first argument is the code of Windows, from which `errno` follows.
    #[def("__init__(self, /, *args)")]
    fn init(this: &Obj<Exception>, args: &[Value]) -> PyResult<()> {
        system_error::init(this, args);
        if let [code, message] | [code, message, _] = args {
            let mapped = ops::call(exc::OSError.class().as_value(), [code, message, &Value::NONE, code])?;
            this.set_field(0, Some(&ops::get_attr(&mapped, name!("errno"))?));
            this.set_field(WINDOWS_CODE, Some(code));
        }
        Ok(())
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult {
        let (Some(code), Some(message)) = (this.field(WINDOWS_CODE), this.field(1)) else {
            return ops::call(&patch::original(&exc::OSError, "__str__"), [this.as_value()]);
        };
        let file = this.field(FILENAME).map(|name| ops::repr(&name)).transpose()?;
        let file = file.map(|name| format!(": {name}")).unwrap_or_default();
        Ok(format!("[Error {}] {}{file}", ops::str(&code)?, ops::str(&message)?).into())
    }
}
