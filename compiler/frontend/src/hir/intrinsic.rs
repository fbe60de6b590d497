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
    /// `sys.displayhook(value)`, which shows the value of an interactive statement.
    Display = display(value),
    Iter = iter(iterable),
    ListAppend = list_append(list, item),
    SetAdd = set_add(set, item),
    DictInsert = dict_insert(dict, key, value),
    /// Calls the type's `__aiter__`. `TypeError` if there is none, or if the result's type has no `__anext__`.
    Aiter = aiter(iterable),
    /// Calls the type's `__anext__`, and gives the result for `Await`. `TypeError` if that cannot be awaited.
    Anext = anext(iterator),
    /// The class `StopAsyncIteration`, whatever that name is bound to.
    StopAsyncIteration = stop_async_iteration(),
    /// `len(object)`, whatever that name is bound to.
    Len = len(object),
    /// Whether the subject's type is flagged as a sequence (`str`, `bytes` and `bytearray` are not) and its `len` is
    /// the `int` `length`, or at least that if the `bool` `or_more`. For "0 or more", `len` is not called.
    MatchSequence = match_sequence(subject, length, or_more),
    /// Whether the subject's type is flagged as a mapping and its `len` is at least `length`. For 0, `len` is not
    /// called.
    MatchMapping = match_mapping(subject, length),
    /// The tuple of `subject.get(key, missing)` for the tuple `keys`, or `None` at the first that is missing. A key
    /// equal to an earlier one is `ValueError("mapping pattern checks duplicate key (<repr>)")`.
    MatchKeys = match_keys(subject, keys),
    /// `None` unless `isinstance(subject, class)`. Else the tuple of the attributes named by the first `positional`
    /// (an `int`) of `class.__match_args__` and then by the tuple `names`, or `None` at an `AttributeError`. Without
    /// `__match_args__`, the one positional of `bool`, `bytearray`, `bytes`, `dict`, `float`, `frozenset`, `int`,
    /// `list`, `set`, `str`, `tuple` and their subclasses is the subject. `TypeError` if `class` is no class,
    /// `__match_args__` is too short or not a tuple of `str`, or a name comes twice.
    MatchClass = match_class(subject, class, positional, names),
    /// One `except*` clause: gives `(matched, rest)`, either of which may be `None`, as `exception` may be.
    /// `TypeError` if `class` is not fit for `except`, or is or holds a subclass of `BaseExceptionGroup`. An
    /// instance of `class` is matched whole, wrapped in `BaseExceptionGroup("", (exception,))` unless it is a group;
    /// any other group gives `exception.split(class)`. A `matched` that is not `None` takes the place of the
    /// exception being handled, until the enclosing handler ends.
    SplitException = split_exception(exception, class),
    /// Ends `except*`. `raised` is a list of what the clauses raised, and last the unmatched rest or `None`. Gives
    /// `None` if it holds no exception. Otherwise raises, as a bare `raise` does, with no new context: if `original`
    /// is no group, the first of `raised`. Else those with the traceback, cause and context of `original` count as
    /// raised again, and become one part of `original`, in its shape, after the new ones. If that leaves one
    /// exception it is raised alone, and several as `BaseExceptionGroup("", them)`.
    RaiseUnhandled = raise_unhandled(original, raised),
    /// Makes the class of `typing` that the `str` `kind` names: `TypeVar` (with `infer_variance`), `ParamSpec`
    /// (likewise) or `TypeVarTuple`. The last three operands are each `None` or a function, which is the
    /// `evaluate_bound`, `evaluate_constraints` or `evaluate_default`, and is called without arguments on first use.
    TypeParameter = type_parameter(kind, name, bound, constraints, default),
    /// Makes a `typing.TypeAliasType`. `parameters` is a tuple, maybe empty; `value` is its `evaluate_value`.
    TypeAlias = type_alias(name, parameters, value),
    /// `typing.Generic[*parameters]`, with each `TypeVarTuple` unpacked: the last base of a generic class.
    GenericBase = generic_base(parameters),
    /// Makes a `string.templatelib.Template`. `fields` is a tuple of `(value, expression, conversion, format_spec)`,
    /// the attributes of each `Interpolation`; `strings` is a tuple of one more `str` than that.
    Template = template(strings, fields),
}
