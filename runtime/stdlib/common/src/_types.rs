//! `_types`: the built-in types that have no name in `builtins`.

use ophid_runtime::exceptions::Traceback;
use ophid_runtime::memory::Payload;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;
use ophid_runtime::types::{
    builtin, cell, code, descriptors, frame, function, generator, mapping_proxy, method, module, namespace, singletons,
    typing,
};

pub static MODULE: NativeModule =
    NativeModule { name: "_types", doc: "Names for built-in types.", functions: &[], types: &[], init };

/// The names are one text, which costs no relocations.
macro_rules! named {
    ($($name:ident $def:expr;)*) => {
        concat!($(stringify!($name), " "),*).split(' ').zip([$($def),*])
    };
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let types = named! {
        AsyncGeneratorType &generator::ASYNC_GENERATOR;
        BuiltinFunctionType &builtin::BUILTIN;
        BuiltinMethodType &builtin::BUILTIN;
        CapsuleType &ophid_runtime::types::capsule::CAPSULE;
        CellType &cell::CELL;
        ClassMethodDescriptorType &builtin::CLASSMETHOD_DESCRIPTOR;
        CodeType &code::CODE;
        CoroutineType &generator::COROUTINE;
        EllipsisType &singletons::ELLIPSIS_TYPE;
        FrameType &frame::FRAME;
        FunctionType &function::FUNCTION;
        GeneratorType &generator::GENERATOR;
        GenericAlias &typing::alias::GENERIC_ALIAS;
        GetSetDescriptorType &descriptors::GETSET_DESCRIPTOR;
        LambdaType &function::FUNCTION;
        MappingProxyType &mapping_proxy::MAPPING_PROXY;
        MemberDescriptorType &descriptors::MEMBER_DESCRIPTOR;
        MethodDescriptorType &builtin::METHOD_DESCRIPTOR;
        MethodType &method::METHOD;
        MethodWrapperType &builtin::METHOD_WRAPPER;
        ModuleType &module::MODULE;
        NoneType &singletons::NONE_TYPE;
        NotImplementedType &singletons::NOT_IMPLEMENTED_TYPE;
        SimpleNamespace &namespace::NAMESPACE;
        TracebackType Traceback::def();
        UnionType &typing::union::UNION;
        WrapperDescriptorType &builtin::WRAPPER_DESCRIPTOR;
    };
    types.for_each(|(name, def)| globals.set_name(&intern::text(name), def.class().to_value()));
    Ok(())
}
