//! Which built-in exception class derives from which.

/// Each under its Python name.
#[expect(non_upper_case_globals, reason = "Python's names")]
pub mod exc {
    use super::super::{common, group, lookup, os, stop, syntax, unicode};
    use crate::prelude::*;

    pub static BaseException: TypeDef = TypeDef::of::<exceptions::Exception>("BaseException")
        .doc("The base of every exception.")
        .members(&[common::base_exception::MEMBERS])
        .subclassable()
        .has_dict();

    macro_rules! tree {
        ($($name:ident($base:ident) $doc:literal $(.$option:ident($($argument:expr),*))*;)*) => {
            $(pub static $name: TypeDef = TypeDef::of::<exceptions::Exception>(stringify!($name))
                .doc($doc)
                .base(&$base)
                .subclassable()
                $(.$option($($argument),*))*;)*

            pub static ALL: &[&TypeDef] = &[&BaseException, $(&$name),*];
        };
    }

    /// Other names that `builtins` has for `OSError`.
    pub const OS_ERROR_ALIASES: [&str; 2 + cfg!(windows) as usize] = [
        "EnvironmentError",
        "IOError",
        #[cfg(windows)]
        "WindowsError",
    ];

    tree! {
        BaseExceptionGroup(BaseException) "Several unrelated exceptions, raised together."
            .fields(&["", "", ""]).members(&[group::members::MEMBERS]);
        Exception(BaseException) "The base of every exception that is not a request to exit.";
        GeneratorExit(BaseException) "A generator or a coroutine is being closed.";
        KeyboardInterrupt(BaseException) "The user interrupted the program.";
        SystemExit(BaseException) "A request to end the program."
            .fields(&["code"]).members(&[stop::system_exit::MEMBERS]);

        ArithmeticError(Exception) "The base of the errors of arithmetic.";
        FloatingPointError(ArithmeticError) "An operation on floats failed.";
        OverflowError(ArithmeticError) "A result is too large to represent.";
        ZeroDivisionError(ArithmeticError) "A divisor is zero.";
        AssertionError(Exception) "An assertion does not hold.";
        AttributeError(Exception) "An attribute is missing, or cannot be changed."
            .fields(&["name", "obj"]).members(&[lookup::attribute_error::MEMBERS]);
        BufferError(Exception) "An operation on a buffer is not possible.";
        EOFError(Exception) "The input has ended.";
        ExceptionGroup(BaseExceptionGroup) "Several unrelated instances of Exception, raised together."
            .second_base(&Exception).has_weakrefs();
        ImportError(Exception) "A module, or a name in one, cannot be imported."
            .fields(&["msg", "name", "path", "name_from"]).members(&[lookup::import_error::MEMBERS]);
        ModuleNotFoundError(ImportError) "There is no such module.";
        LookupError(Exception) "The base of the errors of indexing.";
        IndexError(LookupError) "An index is out of range.";
        KeyError(LookupError) "A key is not in a mapping.".members(&[lookup::key_error::MEMBERS]);
        MemoryError(Exception) "There is not enough memory.";
        NameError(Exception) "A name is not defined.".fields(&["name"]).members(&[lookup::name_error::MEMBERS]);
        UnboundLocalError(NameError) "A local variable has no value.";

        OSError(Exception) "A call to the operating system failed."
            .fields(os::FIELDS).members(&[os::members::MEMBERS]);
        BlockingIOError(OSError) "The operation would have to wait.";
        ChildProcessError(OSError) "An operation on a child process failed.";
        ConnectionError(OSError) "The base of the errors of connections.";
        BrokenPipeError(ConnectionError) "The other end no longer reads.";
        ConnectionAbortedError(ConnectionError) "The connection was aborted.";
        ConnectionRefusedError(ConnectionError) "The connection was refused.";
        ConnectionResetError(ConnectionError) "The connection was reset.";
        FileExistsError(OSError) "The file exists already.";
        FileNotFoundError(OSError) "There is no such file.";
        InterruptedError(OSError) "A signal interrupted the call.";
        IsADirectoryError(OSError) "The operation does not work on a directory.";
        NotADirectoryError(OSError) "The operation works only on a directory.";
        PermissionError(OSError) "The operation is not permitted.";
        ProcessLookupError(OSError) "There is no such process.";
        TimeoutError(OSError) "The operation took too long.";

        ReferenceError(Exception) "The object behind a weak proxy is gone.";
        RuntimeError(Exception) "An error of no other kind.";
        NotImplementedError(RuntimeError) "The operation has no implementation.";
        PythonFinalizationError(RuntimeError) "The operation is not possible while the program shuts down.";
        RecursionError(RuntimeError) "Calls are nested too deeply.";
        StopAsyncIteration(Exception) "An asynchronous iterator has no more items.";
        StopIteration(Exception) "An iterator has no more items."
            .fields(&["value"]).members(&[stop::stop_iteration::MEMBERS]);
        SyntaxError(Exception) "The source is not valid Python."
            .fields(&["msg", "filename", "lineno", "offset", "text", "end_lineno", "end_offset", "_metadata",
                "print_file_and_line"])
            .members(&[syntax::members::MEMBERS]);
        IndentationError(SyntaxError) "A line is indented wrongly.";
        TabError(IndentationError) "Tabs and spaces are mixed in indentation.";
        _IncompleteInputError(SyntaxError) "The source ends too early.";
        SystemError(Exception) "The runtime has found a fault in itself.";
        TypeError(Exception) "An object is of the wrong type.";
        ValueError(Exception) "An object of the right type has a wrong value.";
        UnicodeError(ValueError) "The base of the errors of encodings.";
        UnicodeDecodeError(UnicodeError) "Bytes cannot be decoded."
            .fields(unicode::FIELDS).members(&[unicode::range::MEMBERS, unicode::decode::MEMBERS]);
        UnicodeEncodeError(UnicodeError) "Text cannot be encoded."
            .fields(unicode::FIELDS).members(&[unicode::range::MEMBERS, unicode::encode::MEMBERS]);
        UnicodeTranslateError(UnicodeError) "Text cannot be translated."
            .fields(unicode::FIELDS).members(&[unicode::range::MEMBERS, unicode::translate::MEMBERS]);

        Warning(Exception) "The base of every category of warning.";
        BytesWarning(Warning) "Bytes are mixed up with text.";
        DeprecationWarning(Warning) "A feature is deprecated.";
        EncodingWarning(Warning) "An encoding is left to the locale.";
        FutureWarning(Warning) "A feature will change its meaning.";
        ImportWarning(Warning) "An import is probably mistaken.";
        PendingDeprecationWarning(Warning) "A feature will be deprecated.";
        ResourceWarning(Warning) "A resource was not released.";
        RuntimeWarning(Warning) "The program does something doubtful.";
        SyntaxWarning(Warning) "The source is doubtful.";
        UnicodeWarning(Warning) "A conversion of text is doubtful.";
        UserWarning(Warning) "A warning from the program's own code.";
    }
}
