//! The built-in exception classes.

/// Each under its Python name.
#[expect(non_upper_case_globals, reason = "Python's names")]
pub mod exc {
    use crate::prelude::*;

    pub static BaseException: TypeDef =
        TypeDef::of::<super::super::Exception>("BaseException").subclassable().has_dict();

    macro_rules! tree {
        ($($name:ident($base:ident) $(.$option:ident($($argument:expr),*))*;)*) => {
            $(pub static $name: TypeDef = TypeDef::of::<super::super::Exception>(stringify!($name))
                .base(&$base)
                .subclassable()
                $(.$option($($argument),*))*;)*

            pub static ALL: &[&TypeDef] = &[&BaseException, $(&$name),*];
        };
    }

    tree! {
        GeneratorExit(BaseException);
        KeyboardInterrupt(BaseException);
        SystemExit(BaseException).fields(&["code"]);
        Exception(BaseException);
        ArithmeticError(Exception);
        OverflowError(ArithmeticError);
        ZeroDivisionError(ArithmeticError);
        AssertionError(Exception);
        AttributeError(Exception).fields(&["name", "obj"]);
        BufferError(Exception);
        EOFError(Exception);
        ImportError(Exception).fields(&["msg", "name", "path", "name_from"]);
        ModuleNotFoundError(ImportError);
        LookupError(Exception);
        IndexError(LookupError);
        KeyError(LookupError);
        MemoryError(Exception);
        NameError(Exception).fields(&["name"]);
        UnboundLocalError(NameError);
        OSError(Exception).fields(&["errno", "strerror", "filename", "filename2"]);
        RuntimeError(Exception);
        NotImplementedError(RuntimeError);
        RecursionError(RuntimeError);
        StopAsyncIteration(Exception);
        StopIteration(Exception).fields(&["value"]);
        SystemError(Exception);
        TypeError(Exception);
        ValueError(Exception);
        UnicodeError(ValueError);
        UnicodeDecodeError(UnicodeError).fields(&["encoding", "object", "start", "end", "reason"]);
        UnicodeEncodeError(UnicodeError).fields(&["encoding", "object", "start", "end", "reason"]);
        Warning(Exception);
        DeprecationWarning(Warning);
        RuntimeWarning(Warning);
    }
}
