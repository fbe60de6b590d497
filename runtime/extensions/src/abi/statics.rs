//! The data that the C API exports. The types are filled when the first extension is loaded.
#![allow(non_upper_case_globals)]

use std::cell::Cell;

use ophid_bytecode::standard::VERSION;
use ophid_runtime::exceptions::{TRACEBACK, exc};
use ophid_runtime::memory::Locked;
use ophid_runtime::object::TypeDef;
use ophid_runtime::types::*;

use super::{CText, HeapType, Object, Type};
use crate::classes::instance_method::INSTANCE_METHOD;

/// A type of the runtime, at the address by which C knows it.
#[repr(transparent)]
pub struct StaticType(Locked<HeapType>);

impl StaticType {
    const fn new() -> StaticType {
        StaticType(Locked::new(HeapType::zeroed()))
    }

    const fn pointer(&self) -> *const Type {
        std::ptr::from_ref(self).cast()
    }

    pub fn whole(&self) -> &HeapType {
        &self.0
    }
}

impl std::ops::Deref for StaticType {
    type Target = Type;

    #[inline(always)]
    fn deref(&self) -> &Type {
        &self.0.plain
    }
}

macro_rules! types {
    ($($name:ident => $def:expr,)*) => {
        $(#[unsafe(no_mangle)] pub static $name: StaticType = StaticType::new();)*
        pub static TYPES: &[(&StaticType, &TypeDef)] = &[$((&$name, &$def)),*];
    };
}

types! {
    PyBaseObject_Type => object::OBJECT,
    PyType_Type => class::TYPE,
    PyTuple_Type => tuple::TUPLE,
    PyDict_Type => dict::DICT,
    PyUnicode_Type => str::STR,
    PyLong_Type => int::INT,
    PyBool_Type => int::BOOL,
    PyFloat_Type => float::FLOAT,
    PyComplex_Type => complex::COMPLEX,
    PyBytes_Type => bytes::BYTES,
    PyByteArray_Type => bytearray::BYTEARRAY,
    PyList_Type => list::LIST,
    PySet_Type => set::SET,
    PyFrozenSet_Type => set::FROZENSET,
    PyRange_Type => range::RANGE,
    PySlice_Type => slice::SLICE,
    PyMemoryView_Type => memoryview::MEMORYVIEW,
    PyDictKeys_Type => dict::views::KEYS,
    PyDictValues_Type => dict::views::VALUES,
    PyDictItems_Type => dict::views::ITEMS,
    PyDictProxy_Type => mapping_proxy::MAPPING_PROXY,
    _PyNone_Type => singletons::NONE_TYPE,
    _PyNotImplemented_Type => singletons::NOT_IMPLEMENTED_TYPE,
    PyEllipsis_Type => singletons::ELLIPSIS_TYPE,
    PyModule_Type => module::MODULE,
    PyFunction_Type => function::FUNCTION,
    PyMethod_Type => method::METHOD,
    PyInstanceMethod_Type => INSTANCE_METHOD,
    PyCFunction_Type => builtin::BUILTIN,
    PyMethodDescr_Type => builtin::METHOD_DESCRIPTOR,
    PyClassMethodDescr_Type => builtin::CLASSMETHOD_DESCRIPTOR,
    PyWrapperDescr_Type => builtin::WRAPPER_DESCRIPTOR,
    PyGetSetDescr_Type => descriptors::GETSET_DESCRIPTOR,
    PyMemberDescr_Type => descriptors::MEMBER_DESCRIPTOR,
    PyProperty_Type => descriptors::PROPERTY,
    PyClassMethod_Type => descriptors::CLASS_METHOD,
    PyStaticMethod_Type => descriptors::STATIC_METHOD,
    PySuper_Type => super_object::SUPER,
    PyCell_Type => cell::CELL,
    PyCode_Type => code::CODE,
    PyFrame_Type => frame::FRAME,
    PyTraceBack_Type => TRACEBACK,
    PyGen_Type => generator::GENERATOR,
    PyCoro_Type => generator::COROUTINE,
    PyAsyncGen_Type => generator::ASYNC_GENERATOR,
    PyCapsule_Type => capsule::CAPSULE,
    PyEnum_Type => iterators::ENUMERATE,
    PyReversed_Type => iterators::REVERSED,
    PyZip_Type => iterators::ZIP,
    PyMap_Type => iterators::MAP,
    PyFilter_Type => iterators::FILTER,
    PyListIter_Type => list::LIST_ITERATOR,
    Py_GenericAliasType => typing::alias::GENERIC_ALIAS,
    _PyWeakref_RefType => weakref::REFERENCE,
    _PyWeakref_ProxyType => weakref::PROXY,
    _PyWeakref_CallableProxyType => weakref::CALLABLE_PROXY,
}

macro_rules! imported_types {
    ($($name:ident => $module:literal $class:literal,)*) => {
        $(#[unsafe(no_mangle)] pub static $name: StaticType = StaticType::new();)*
        /// Those of native modules, by the module and the name.
        pub static IMPORTED_TYPES: &[(&StaticType, &std::primitive::str, &std::primitive::str)] =
            &[$((&$name, $module, $class)),*];
    };
}

imported_types! {
    PyContext_Type => "_contextvars" "Context",
    PyContextVar_Type => "_contextvars" "ContextVar",
    PyContextToken_Type => "_contextvars" "Token",
    PyODict_Type => "_collections" "OrderedDict",
}

/// Only marks the result of an extension's entry point.
#[unsafe(no_mangle)]
pub static PyModuleDef_Type: StaticType = StaticType::new();

type ExceptionType = Locked<Cell<Option<&'static Type>>>;

macro_rules! exceptions {
    ($($name:ident => $def:ident,)*) => {
        $(#[unsafe(no_mangle)] pub static $name: ExceptionType = Locked::new(Cell::new(None));)*
        pub static EXCEPTIONS: &[(&ExceptionType, &TypeDef)] = &[$((&$name, &exc::$def)),*];
    };
}

exceptions! {
    PyExc_BaseException => BaseException, PyExc_BaseExceptionGroup => BaseExceptionGroup,
    PyExc_Exception => Exception, PyExc_GeneratorExit => GeneratorExit, PyExc_KeyboardInterrupt => KeyboardInterrupt,
    PyExc_SystemExit => SystemExit, PyExc_ArithmeticError => ArithmeticError,
    PyExc_FloatingPointError => FloatingPointError, PyExc_OverflowError => OverflowError,
    PyExc_ZeroDivisionError => ZeroDivisionError, PyExc_AssertionError => AssertionError,
    PyExc_AttributeError => AttributeError, PyExc_BufferError => BufferError, PyExc_EOFError => EOFError,
    PyExc_ImportError => ImportError, PyExc_ModuleNotFoundError => ModuleNotFoundError,
    PyExc_LookupError => LookupError, PyExc_IndexError => IndexError, PyExc_KeyError => KeyError,
    PyExc_MemoryError => MemoryError, PyExc_NameError => NameError, PyExc_UnboundLocalError => UnboundLocalError,
    PyExc_OSError => OSError, PyExc_BlockingIOError => BlockingIOError, PyExc_ChildProcessError => ChildProcessError,
    PyExc_ConnectionError => ConnectionError, PyExc_BrokenPipeError => BrokenPipeError,
    PyExc_ConnectionAbortedError => ConnectionAbortedError, PyExc_ConnectionRefusedError => ConnectionRefusedError,
    PyExc_ConnectionResetError => ConnectionResetError, PyExc_FileExistsError => FileExistsError,
    PyExc_FileNotFoundError => FileNotFoundError, PyExc_InterruptedError => InterruptedError,
    PyExc_IsADirectoryError => IsADirectoryError, PyExc_NotADirectoryError => NotADirectoryError,
    PyExc_PermissionError => PermissionError, PyExc_ProcessLookupError => ProcessLookupError,
    PyExc_TimeoutError => TimeoutError, PyExc_ReferenceError => ReferenceError, PyExc_RuntimeError => RuntimeError,
    PyExc_NotImplementedError => NotImplementedError, PyExc_PythonFinalizationError => PythonFinalizationError,
    PyExc_RecursionError => RecursionError, PyExc_StopAsyncIteration => StopAsyncIteration,
    PyExc_StopIteration => StopIteration, PyExc_SyntaxError => SyntaxError,
    PyExc_IndentationError => IndentationError, PyExc_TabError => TabError, PyExc_SystemError => SystemError,
    PyExc_TypeError => TypeError, PyExc_ValueError => ValueError, PyExc_UnicodeError => UnicodeError,
    PyExc_UnicodeDecodeError => UnicodeDecodeError, PyExc_UnicodeEncodeError => UnicodeEncodeError,
    PyExc_UnicodeTranslateError => UnicodeTranslateError, PyExc_Warning => Warning,
    PyExc_BytesWarning => BytesWarning, PyExc_DeprecationWarning => DeprecationWarning,
    PyExc_EncodingWarning => EncodingWarning, PyExc_FutureWarning => FutureWarning,
    PyExc_ImportWarning => ImportWarning, PyExc_PendingDeprecationWarning => PendingDeprecationWarning,
    PyExc_ResourceWarning => ResourceWarning, PyExc_RuntimeWarning => RuntimeWarning,
    PyExc_SyntaxWarning => SyntaxWarning, PyExc_UnicodeWarning => UnicodeWarning, PyExc_UserWarning => UserWarning,
    PyExc_IOError => OSError, PyExc_EnvironmentError => OSError,
}

pub fn stop_iteration() -> Option<&'static Type> {
    PyExc_StopIteration.get()
}

#[unsafe(no_mangle)]
pub static _Py_NoneStruct: Locked<Object> = Locked::new(Object::immortal(_PyNone_Type.pointer()));
#[unsafe(no_mangle)]
pub static _Py_NotImplementedStruct: Locked<Object> = Locked::new(Object::immortal(_PyNotImplemented_Type.pointer()));
#[unsafe(no_mangle)]
pub static _Py_EllipsisObject: Locked<Object> = Locked::new(Object::immortal(PyEllipsis_Type.pointer()));

/// An integer with room for one digit.
#[repr(C)]
pub struct Truth {
    pub head: Object,
    tag: usize,
    digit: u32,
}

#[unsafe(no_mangle)]
pub static _Py_FalseStruct: Locked<Truth> =
    Locked::new(Truth { head: Object::immortal(PyBool_Type.pointer()), tag: 1, digit: 0 });
#[unsafe(no_mangle)]
pub static _Py_TrueStruct: Locked<Truth> =
    Locked::new(Truth { head: Object::immortal(PyBool_Type.pointer()), tag: 1 << 3, digit: 1 });

#[unsafe(no_mangle)]
static Py_Version: u64 = (VERSION.0 << 24 | VERSION.1 << 16 | VERSION.2 << 8 | 0xF0) as u64;
#[unsafe(no_mangle)]
static Py_FileSystemDefaultEncoding: Locked<CText> = Locked::new(CText::new(c"utf-8"));
#[unsafe(no_mangle)]
static Py_OptimizeFlag: i32 = 0;
#[unsafe(no_mangle)]
static Py_hexdigits: Locked<CText> = Locked::new(CText::new(c"0123456789abcdef"));
#[unsafe(no_mangle)]
static _PyByteArray_empty_string: Locked<Cell<u8>> = Locked::new(Cell::new(0));

macro_rules! byte_tables {
    ($($name:ident => [$item:ty; $length:literal] |$byte:ident| $content:expr;)*) => {$(
        #[unsafe(no_mangle)]
        static $name: [$item; $length] = {
            let (mut table, mut index) = ([0; $length], 0);
            while index < $length {
                let $byte = index as u8;
                table[index] = $content;
                index += 1;
            }
            table
        };
    )*};
}

byte_tables! {
    _Py_ascii_whitespace => [u8; 128] |byte| matches!(byte, 9..=13 | 28..=32) as u8;
    _Py_ctype_tolower => [u8; 256] |byte| byte.to_ascii_lowercase();
    _Py_ctype_toupper => [u8; 256] |byte| byte.to_ascii_uppercase();
    _Py_ctype_table => [u32; 256] |byte| byte.is_ascii_lowercase() as u32
        | (byte.is_ascii_uppercase() as u32) << 1
        | (byte.is_ascii_digit() as u32) << 2
        | (matches!(byte, 9..=13 | 32) as u32) << 3
        | (byte.is_ascii_hexdigit() as u32) << 4;
}
