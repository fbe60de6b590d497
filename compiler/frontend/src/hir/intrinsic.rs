//! Operations of the runtime that desugared code calls.

macro_rules! intrinsics {
    ($($(#[$doc:meta])* $variant:ident = $name:ident($($operand:ident),*),)*) => {
        /// Each is the function of the same name in the runtime's `intrinsics`, which takes the running frame and
        /// these operands, and gives a value.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Intrinsic {
            $($(#[$doc])* $variant,)*
        }

        impl Intrinsic {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }

            pub fn operands(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$(stringify!($operand)),*],)*
                }
            }
        }
    };
}

intrinsics! {
    /// Calls `__import__`; `names` is `None` or a tuple.
    ImportName = import_name(module, names, level),
    ImportFrom = import_from(module, name),
    ImportStar = import_star(module),
    /// `builtins.__build_class__`, which a class statement calls.
    ClassBuilder = class_builder(),
    /// The namespace of the running class body.
    Namespace = namespace(),
    /// `namespace[name]` if it is there, else the content of the cell.
    LoadNameOrCell = load_name_or_cell(namespace, name, cell),
    /// `namespace[name]` if it is there, else the global.
    LoadNameOrGlobal = load_name_or_global(namespace, name),
    /// `callee()`, where `callee` was spelled `super` inside a function with a `__class__` cell and a positional
    /// parameter. If it is the builtin, it gets the content of the cell and that parameter.
    CallSuper = call_super(callee, class_cell, first),
    /// The class `AssertionError`, whatever that name is bound to.
    AssertionError = assertion_error(),
    /// The class `NotImplementedError`, likewise.
    NotImplementedError = not_implemented_error(),
    Iter = iter(iterable),
    ListAppend = list_append(list, item),
    SetAdd = set_add(set, item),
    DictInsert = dict_insert(dict, key, value),
}
